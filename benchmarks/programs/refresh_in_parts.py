"""One refresh, with the time of each dbt node and each analysis."""

import json
import logging
import sys
import time
from collections import Counter

from claimlife.analyses.context import Context, analysis_of
from claimlife.progress import log
from claimlife.project import Project
from claimlife.refresh import refresh

nodes, analyses, run_step = Counter(), Counter(), Context.run


class NodeTimes(logging.Handler):
    def emit(self, record):
        if record.msg == "%s: %.2f s":
            nodes[record.args[0]] += record.args[1]


def timed_step(context, step):
    started = time.perf_counter()
    run_step(context, step)
    analyses[analysis_of(step)] += time.perf_counter() - started


log.addHandler(NodeTimes())
log.setLevel(logging.DEBUG)
Context.run = timed_step
run = refresh(Project.at(sys.argv[1]))
print(json.dumps({"stages": run.seconds, "nodes": nodes, "analyses": analyses}))
