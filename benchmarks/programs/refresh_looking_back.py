"""One refresh, with the time that it spends at earlier dates."""

import json
import sys
import time

from claimlife.analyses.valuation import as_of
from claimlife.pipeline.refresh import refresh
from claimlife.project import Project

spent, as_of = [], as_of.as_of


def timed(*arguments, **options):
    started = time.perf_counter()
    found = as_of(*arguments, **options)
    spent.append(time.perf_counter() - started)
    return found


as_of.as_of = timed
refresh(Project.at(sys.argv[1]), force=True)
print(json.dumps({"seconds": sum(spent), "each": spent}))
