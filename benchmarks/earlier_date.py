"""The demo and the smaller call are each refreshed with one look back to their last year-end but
one: to restate a booked opening, to open where nothing was kept, and to backtest. The clock covers
all that is done as of that date, from loading to valuing, and is set beside the rest of the same
process. The first two must give the figures of a real `refresh --as-of`, claim by claim, and the
backtest those that it gives from that refresh's warehouse. Once each.
"""

import re
import shutil
import sys
from collections.abc import Iterator
from contextlib import nullcontext
from dataclasses import replace
from datetime import date
from pathlib import Path

from call_projects import SMALL, call_files, new_project, query
from harness import CLAIMLIFE, PROGRAMS, Bench, Failure, agree, measure
from rows import Row, compared

from claimlife.analyses.inputs import Inputs
from claimlife.analyses.results import Rows
from claimlife.analyses.valuation.reserve_backtest import backtest
from claimlife.pipeline.booking import write_booking
from claimlife.project import Project
from claimlife.settings import load_settings
from claimlife.simulation.demo import write_demo
from claimlife.warehouse.connection import engine

_HELD = "select unpaid, discounted, retained from results.{} and unpaid != 0 order by claim_id"
_TOTALS = "select sum(unpaid), sum(discounted), sum(retained) from results.{}"


def run(bench: Bench) -> Iterator[Row]:
    demo = write_demo(bench.scratch / "earlier-demo").root
    yield from _looks_back("the demo", demo, date(2023, 12, 31))
    files = call_files(bench, SMALL)
    call = new_project(bench.scratch / "earlier-call", files)
    yield from _looks_back("the call", call, None)


def _looks_back(name: str, unbuilt: Path, day: date | None) -> Iterator[Row]:
    def copy(case: str) -> Path:
        return Path(shutil.copytree(unbuilt, unbuilt.with_name(f"{unbuilt.name}-{case}")))

    def timed(work: str, root: Path) -> Row:
        done = measure(sys.executable, PROGRAMS / "refresh_looking_back.py", root)
        if not (spent := done.answer["seconds"]):
            raise Failure(f"{work}: the refresh did not look back.")
        rest = done.seconds - spent
        return compared(f"{work}, on {name}", spent, "The rest of that refresh", rest, at_most=0.25)

    booked = copy("booked")
    day = day or _last_but_one(booked)
    measure(CLAIMLIFE, "refresh", "--as-of", day, "-p", booked)
    claims = query(booked, _HELD.format("unpaid_claims where true"))
    totals = query(booked, _TOTALS.format("unpaid_by_year"))
    as_of = shutil.copyfile(booked / "warehouse.duckdb", booked.with_suffix(".duckdb"))
    write_booking(Project.at(booked), "For the benchmark")
    # The files are now read on other terms, which change no row of them.
    _add(booked, "[[source]]", "max_rejected = 0.25")
    yield timed("Restating a booked opening", booked)
    if query(booked, "from results.unpaid_roll_forward where step = 'corrected_files'"):
        raise Failure("The same rows, valued again, do not give what was booked.")

    unkept = _add(copy("unkept"), "[valuation]", f"roll_forward_from = {day}")
    row = timed("Both openings at roll_forward_from", unkept)
    opening = "where step = 'opening'"
    agree("Opening claims", query(unkept, _HELD.format(f"claim_steps {opening}")), claims)
    agree("The opening", query(unkept, _TOTALS.format(f"unpaid_roll_forward {opening}")), totals)
    yield row

    tested = _add(copy("backtest"), "[valuation]", f"backtest_from = {day}")
    row = timed("A backtest", tested)
    _agree_on_backtest(Project.at(tested), as_of, day)
    yield row


def _agree_on_backtest(project: Project, as_of: Path, day: date) -> None:
    """It is worked out again, with the whole warehouse `as_of` in place of its own look back."""
    settings = load_settings(project)
    with (
        engine(project.warehouse, read_only=True).connect() as served,
        engine(as_of, read_only=True).connect() as earlier,
    ):
        then, now = Inputs.of(project, settings, earlier, day), Inputs.of(project, settings, served)
        results = backtest(replace(now, side_builder=lambda **_: nullcontext(then)))
        again = next(each.frame for each in results if isinstance(each, Rows))
        ours, theirs = (
            rows.sort_values(["basis", "measure"])[["claims", "expected", "actual", "z"]].fillna(0)
            for rows in (now.read("from results.backtest"), again)
        )
    agree("The backtest", ours, theirs, relative=1e-6, absolute=1e-4)


def _last_but_one(root: Path) -> date:
    """The call's files are named for their years."""
    year = re.findall(r"\d{4}", sorted(root.glob("inbox/*"))[-2].name)[-1]
    return date(int(year), 12, 31)


def _add(root: Path, heading: str, line: str) -> Path:
    path = root / "claimlife.toml"
    text = path.read_text()
    text += "" if f"\n{heading}" in text else f"\n{heading}\n"
    path.write_text(text.replace(f"\n{heading}", f"\n{heading}\n{line}", 1))
    return root
