"""Whole processes, on the smaller call's project, with five times the usual number of runs. The
yardstick is `python -c "import duckdb"` in an environment that holds nothing else.
"""

from collections.abc import Iterator
from functools import partial

import peers
from call_projects import SMALL, query, refreshed
from harness import CLAIMLIFE, Bench, Failure, in_turn, measure, wall
from rows import Row, compared

QUERY = "select sum(deaths) from marts.mortality_by_age"


def run(bench: Bench) -> Iterator[Row]:
    root = refreshed(bench, SMALL)
    [(deaths,)] = query(root, QUERY)
    # Each command's arguments, and words that show it did its job.
    commands = {
        "A refresh with nothing new": (("refresh", "-p", root), "Nothing is new"),
        "`--help`": (("--help",), "refresh"),
        "A small `sql` query": (("sql", QUERY, "-p", root), str(deaths)),
    }
    yardstick, *ours = in_turn(
        5 * bench.repeats,
        partial(measure, peers.python_with("duckdb"), "-c", "import duckdb"),
        *(partial(measure, CLAIMLIFE, *arguments) for arguments, _ in commands.values()),
    )
    for (work, (_, expected)), runs in zip(commands.items(), ours, strict=True):
        if not all(expected in each.output.replace(",", "") for each in runs):
            raise Failure(f'{work} did not print "{expected}".')
        yield compared(work, wall(runs), "Importing duckdb", wall(yardstick), at_most=3)
