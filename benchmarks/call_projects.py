"""Projects on the made-up call, which four of the benchmarks share."""

import json
import shutil
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import duckdb
from datasets import cached
from harness import CLAIMLIFE, Bench, Failure, Measurement, agree, measure

from claimlife import duck
from claimlife.simulation import pensioners, simulate, write_call

LARGE, SMALL = 10_000_000, 1_000_000
_RECORD_BYTES = 74
_RECORDS_A_CLAIM = 2.95
_SETTINGS = """
[[source]]
name = "call"
files = "inbox/*.dat"
layout = "ncci_call"
"""


def write_call_records(folder: Path, records: int) -> None:
    write_call(simulate(pensioners(round(records / _RECORDS_A_CLAIM))), folder)


def call_files(bench: Bench, records: int) -> list[Path]:
    """Four yearly files, of about `records` in all at full size."""
    return sorted(cached(write_call_records, bench.scaled(records)).iterdir())


def record_count(files: Iterable[Path]) -> int:
    return sum(file.stat().st_size for file in files) // _RECORD_BYTES


def new_project(root: Path, files: Iterable[Path], settings: str = "") -> Path:
    shutil.rmtree(root, ignore_errors=True)
    (root / "inbox").mkdir(parents=True)
    (root / "claimlife.toml").write_text(_SETTINGS + settings)
    for file in files:
        (root / "inbox" / file.name).hardlink_to(file)
    return root


def refresh(root: Path) -> Measurement:
    """One `claimlife refresh`. Its answer is the run's record."""
    run = measure(CLAIMLIFE, "refresh", "-p", root)
    record = json.loads(measure(CLAIMLIFE, "status", "--json", "-p", root).output)["runs"][0]
    return Measurement(run.seconds, run.peak_bytes, json.dumps(record))


def first_refresh(bench: Bench, records: int) -> Measurement:
    return refresh(new_project(bench.scratch / f"call-{records}", call_files(bench, records)))


def refreshed(bench: Bench, records: int) -> Path:
    """The project that `first_refresh` left in this run, which is made if there is none."""
    root = bench.scratch / f"call-{records}"
    if not (root / "warehouse.duckdb").exists():
        first_refresh(bench, records)
    return root


def query(root: Path, sql: str) -> list[tuple[Any, ...]]:
    with duckdb.connect(root / "warehouse.duckdb", read_only=True) as connection:
        return connection.execute(sql).fetchall()


def agree_on_tables(root: Path, reference: Path, *schemas: str) -> int:
    """Fail unless two warehouses hold the same in each table, and return how many were compared.

    Doubles depend on the order of addition, so their totals are compared. All else is hashed.
    """
    listing = f"""
        select table_schema || '.' || table_name, list((column_name, data_type))
        from information_schema.columns
        where list_contains({list(schemas)}, table_schema) and data_type not like 'TIMESTAMP%'
        group by all
    """
    tables = query(reference, listing)
    for table, columns in tables:
        exact = [duck.identifier(name) for name, kind in columns if kind != "DOUBLE"]
        doubles = [duck.identifier(name) for name, kind in columns if kind == "DOUBLE"]
        totals = "".join(f", coalesce(sum(abs({d})) filter (isfinite({d})), 0)" for d in doubles)
        sql = f"select sum(hash({', '.join(['0', *exact])})), count(*){totals} from {table}"
        [(our_hash, *ours)], [(their_hash, *theirs)] = query(root, sql), query(reference, sql)
        agree(f"The count and totals of {table}", ours, theirs, relative=1e-6, absolute=1e-9)
        if our_hash != their_hash:
            raise Failure(f"The rows of {table} differ.")
    return len(tables)
