"""Whole processes on both sides. Ours is `claimlife refresh` in a new project with default
settings: it archives, checks and parses the files, runs dbt from cold and then every analysis.
"Through the marts" is that less the recorded time of the later stages, so it includes start-up.
Bare DuckDB parses the same files into a table on disk and makes one window pass. They must agree
exactly on records, claims, paid amounts, deaths and closures. The floor is what a refresh would
take if its models and analyses cost nothing: the recorded time of reading the files, a process that
only copies the reports and the documented tables out of the finished warehouse, and one that only
runs its data tests and works out its checksums.
"""

import sys
from collections.abc import Iterator
from statistics import median

import peers
from call_projects import LARGE, SMALL, call_files, first_refresh, query, record_count, refreshed
from harness import PROGRAMS, Bench, Failure, Measurement, Runs, agree, in_turn, measure, peak, wall
from rows import GIB, Row, compared, seconds, size, verdict

TOTALS = """
    from (
        select count(*), count(distinct claim_id), sum(medical_paid + indemnity_paid)
        from marts.fct_evaluations
    ), (select sum(deaths), sum(closures) from marts.mortality_by_age)
"""
STAGES = ("ingest", "load", "dbt", "analyses", "finish", "swap")


def run(bench: Bench) -> Iterator[Row]:
    files, python = call_files(bench, LARGE), peers.python_with("duckdb")
    records, fewer = record_count(files), record_count(call_files(bench, SMALL))

    def bare() -> Measurement:
        database = bench.scratch / "bare.duckdb"
        database.unlink(missing_ok=True)
        return measure(python, PROGRAMS / "call_duckdb.py", database, *files)

    def copy() -> Measurement:
        database, built = bench.scratch / "copy.duckdb", refreshed(bench, LARGE)
        database.unlink(missing_ok=True)
        return measure(
            sys.executable, PROGRAMS / "copy_tables.py", built / "warehouse.duckdb", database
        )

    def check() -> Measurement:
        return measure(sys.executable, PROGRAMS / "check_tables.py", refreshed(bench, LARGE))

    large, small, peer = in_turn(
        bench.repeats,
        lambda: first_refresh(bench, LARGE),
        lambda: first_refresh(bench, SMALL),
        bare,
    )
    agree("The call's totals", query(refreshed(bench, LARGE), TOTALS)[0], peer[-1].answer)

    bare_name = f"Bare {peers.label('duckdb')}"
    to_marts = median(
        each.seconds - sum(each.answer["seconds"][stage] for stage in STAGES[3:]) for each in large
    )
    work = f"First refresh of {records:,} call records"
    yield compared(work, wall(large), bare_name, wall(peer), at_most=4)
    yield compared("... through the marts", to_marts, bare_name, wall(peer), at_most=2.5)
    yield Row(
        "... peak memory",
        size(peak(large)),
        bare_name,
        size(peak(peer)),
        target="at most 4 GiB",
        verdict=verdict(peak(large) <= 4 * GIB),
    )
    yield Row("... by stage", _by_stage(large))
    reading = median(each.answer["seconds"]["ingest"] for each in large)
    copies, checks = in_turn(bench.repeats, copy, check)
    if checks[-1].answer["failed"] or not checks[-1].answer["tests"]:
        raise Failure(f"The warehouse's checks gave {checks[-1].answer}.")
    yield compared("... floor: checking and caching the files", reading, bare_name, wall(peer))
    rows = copies[-1].answer["rows"]
    yield compared(
        f"... floor: writing {rows:,} documented rows", wall(copies), bare_name, wall(peer)
    )
    yield compared("... floor: data tests and checksums", wall(checks), bare_name, wall(peer))
    floor = reading + wall(copies) + wall(checks)
    yield compared("... floor: all three", floor, bare_name, wall(peer))
    notes = large[-1].answer["notes"]
    for note in notes:
        if note["kind"] == "skipped":
            yield Row(f"... skipped in {note['analysis']}", note["message"])
    beside = f"The same on {fewer:,}"
    yield compared("... growth", wall(large), beside, wall(small), at_most=records / fewer)


def _by_stage(runs: Runs) -> str:
    medians = {stage: median(each.answer["seconds"][stage] for each in runs) for stage in STAGES}
    return ", ".join(f"{stage} {seconds(value)}" for stage, value in medians.items())
