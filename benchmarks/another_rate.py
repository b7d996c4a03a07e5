"""On the demo, with its bookings, the first basis's interest is changed. The refresh that follows
is set beside `refresh --force` of the same settings, each as a whole process, and every mart and
result must agree. `claimlife.estimate` is timed at that rate after a call at another, and must give
the forced rebuild's amounts for each year and component.
"""

import re
import shutil
import sys
from collections.abc import Iterator

from call_projects import agree_on_tables, query, refresh
from harness import CLAIMLIFE, PROGRAMS, Bench, Failure, agree, measure, timed, wall
from rows import Row, compared

_BY_YEAR = """
    select unpaid::double, discounted::double from results.unpaid_by_year
    order by source, injury_year, component
"""


def run(bench: Bench) -> Iterator[Row]:
    root, forced = bench.scratch / "demo", bench.scratch / "demo-forced"
    measure(CLAIMLIFE, "demo", root)
    settings, estimates, partial, whole = root / "claimlife.toml", [], [], []
    for turn in range(bench.repeats):
        rate = round(0.04 + 0.001 * turn, 3)
        estimates.append(measure(sys.executable, PROGRAMS / "estimate_again.py", root, rate))
        text = re.sub(r"(?m)^interest = \S+", f"interest = {rate}", settings.read_text(), count=1)
        settings.write_text(text)
        shutil.rmtree(forced, ignore_errors=True)
        shutil.copytree(root, forced)
        # Once untimed, since dbt parses everything again in a folder that has moved.
        measure(CLAIMLIFE, "refresh", "--force", "-p", forced)
        whole.append(measure(CLAIMLIFE, "refresh", "--force", "-p", forced))
        partial.append(refresh(root))
        if "estimate" not in partial[-1].answer["rerun"]:
            raise Failure("The change of interest did not rerun the estimate.")
        agree_on_tables(root, forced, "marts", "results")
        by_year = estimates[-1].answer["by_year"]
        agree("The estimate", by_year, query(forced, _BY_YEAR), absolute=0.005)

    rebuild = ("A forced rebuild", wall(whole))
    work = "A refresh of the demo after a change of interest"
    yield compared(work, wall(partial), *rebuild, at_most=1 / 4)
    work = "`estimate` again in one process, with another rate"
    yield compared(work, timed(estimates), *rebuild, at_most=1 / 20)
    yield compared("... its first call, imports included", timed(estimates, "first"), *rebuild)
