"""One refresh, with the time of each dbt node and each analysis."""

import json
import logging
import sys
import time
from collections import Counter

from claimlife.analyses.running import Runner
from claimlife.pipeline.refresh import refresh
from claimlife.progress import log
from claimlife.project import Project

nodes, analyses, run_step = Counter(), Counter(), Runner.run


class NodeTimes(logging.Handler):
    def emit(self, record):
        if record.msg == "%s: %.2f s":
            nodes[record.args[0]] += record.args[1]


def timed_step(runner, analysis):
    started = time.perf_counter()
    to_keep = run_step(runner, analysis)
    analyses[analysis.topic] += time.perf_counter() - started
    return to_keep


log.addHandler(NodeTimes())
log.setLevel(logging.DEBUG)
Runner.run = timed_step
run = refresh(Project.at(sys.argv[1]))
print(json.dumps({"stages": run.seconds, "nodes": nodes, "analyses": analyses}))
