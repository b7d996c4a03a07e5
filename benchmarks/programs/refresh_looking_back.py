"""One refresh, with the time that it spends at earlier dates."""

import json
import sys
import time

from claimlife.analyses.valuation import as_of
from claimlife.pipeline.refresh import refresh
from claimlife.pipeline.side_warehouses import SideWarehouses
from claimlife.project import Project

spent = []


def timed(work):
    def run(*arguments, **options):
        started = time.perf_counter()
        found = work(*arguments, **options)
        spent.append(time.perf_counter() - started)
        return found

    return run


as_of.as_of, SideWarehouses._close = timed(as_of.as_of), timed(SideWarehouses._close)
refresh(Project.at(sys.argv[1]), force=True)
print(json.dumps({"seconds": sum(spent) if len(spent) > 1 else 0, "each": spent}))
