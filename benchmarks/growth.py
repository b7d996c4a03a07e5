"""First refreshes, as whole processes, of two books that differ only in size. Each is ten yearly
loss runs in CSV that keep their closed claims, with money, reopenings and all seven coding faults,
each drawn by 2% of claims. Every report and every cent must reach the marts.
"""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

from call_projects import new_project, query, refresh
from datasets import cached
from harness import Bench, Failure, Measurement, agree, in_turn, peak, wall
from rows import Row, compared, size

from claimlife import duck
from claimlife.simulation import FAULTS, Design, simulate, write_loss_runs

_SIZES = (1_000_000, 100_000)
_REPORTS_A_CLAIM = 8.5
_LOSS_RUNS = '[[source]]\nname = "tpa"\nfiles = "inbox/*"\n'
_TOTALS = "select count(*), sum((100 * (medical_paid + indemnity_paid))::bigint) from {}"


def write_faulty_runs(folder: Path, reports: int) -> None:
    design = Design(round(reports / _REPORTS_A_CLAIM), faults=dict.fromkeys(FAULTS, 0.02))
    write_loss_runs(simulate(design), folder)


def run(bench: Bench) -> Iterator[Row]:
    def first_refresh(root: Path, runs: Path) -> Measurement:
        new_project(root, runs.iterdir())
        (root / "claimlife.toml").write_text(_LOSS_RUNS)
        return refresh(root)

    books = {
        bench.scratch / f"faulty-{reports}": cached(write_faulty_runs, bench.scaled(reports))
        for reports in _SIZES
    }
    large, small = in_turn(
        bench.repeats, *(partial(first_refresh, *book) for book in books.items())
    )
    more, fewer = (_checked_count(*book) for book in books.items())
    work, beside = f"First refresh of {more:,} faulty reports", f"The same on {fewer:,}"
    yield compared(work, wall(large), beside, wall(small), at_most=more / fewer)
    yield compared(
        "... peak memory", peak(large), beside, peak(small), at_most=more / fewer, unit=size
    )


def _checked_count(root: Path, runs: Path) -> int:
    with duck.connect() as connection:
        files = f"read_csv({duck.literal(runs / '*.csv')})"
        [given] = connection.execute(_TOTALS.format(files)).fetchall()
    agree(
        "The reports and their paid", query(root, _TOTALS.format("marts.fct_evaluations"))[0], given
    )
    if not query(root, "from audit.adjustments limit 1"):
        raise Failure("The refresh found no coding fault.")
    return int(given[0])
