"""A made-up book that reaches every branch of the models, and a comparison of two warehouses."""

import csv
import shutil
from datetime import date
from pathlib import Path

from claimlife import duck
from claimlife.analyses.plan import AFTER_MODELS
from claimlife.ingest import take_in
from claimlife.project import Project
from claimlife.settings import load_settings
from claimlife.simulation import Design, pensioners, simulate, write_call, write_loss_runs
from claimlife.simulation.design import FAULTS
from claimlife.warehouse.catalog import declared_tables

SETTINGS = """
engine = "{engine}"

[[source]]
name = "carriers"
files = "inbox/call/*.dat"
layout = "ncci_call"

[[source]]
name = "administrator"
files = "inbox/administrator/*.csv"
attributes = ["Department"]

[[source]]
name = "ledger"
files = "inbox/ledger"
reserve_changes = "incurred"

[[source]]
name = "old"
files = "inbox/old/*"

[[source]]
name = "new"
files = "inbox/new/*"
continues = "old"
renumbered = "numbers.csv"

[[source]]
name = "sold"
files = "inbox/sold/*"
ended = 2023-06-30

[[source]]
name = "awkward"
files = "inbox/awkward/*"

[[source]]
name = "shared"
files = "inbox/shared/*"
open_only = true

{study}
"""
# The two studies differ in every setting that changes a model's SQL.
STUDIES = {
    "annual": """
        [mortality]
        cohort = "all"
        tables = ["us_1979_81", "us_2024"]
        [termination]
        cohort = "all"
    """,
    "exact": """
        [mortality]
        exposure = "exact"
        study_start = 2021-03-01
        study_end = 2023-10-31
        year_end_month = 12
        [termination]
        estimator = "as_published"
    """,
}
# Text that SQL, Jinja, or Spark's own substitution of variables would misread.
DEPARTMENTS = ["Parks", "O'Hare \\ yard", "{{ 1 + 1 }}", "${spark.master}", "Écoles", ""]
# Each kind of doubtful number. The other claims share an occurrence with those of the same day.
OCCURRENCES = ["N/A", "CAT 12", "1.2E+11", "77", *[None] * 16]
LEDGER = {
    "run 2022-06-30.csv": "Claim No,DOL,Status,Total Paid,Total Incurred\nA,2019-02-01,O,900,990\n",
    "entries.csv": """Claim No,DOL,Posting Date,Transaction Type,Reserve Type,Amount
A,2019-02-01,2022-02-10,Payment,Medical,100.25
A,2019-02-01,2022-09-10,Reserve,Indemnity,700
B,2022-03-01,2022-03-05,Reserve,Medical,600
B,2022-03-01,2022-12-20,Payment,Medical,300
B,2022-03-01,2022-12-20,Payment,Medical,300
A,2019-02-01,2023-12-05,Recovery,Indemnity,-250
""",
}
ABOUT_THE_BUILD = {"audit.build", "audit.checksums", "raw.built_objects", "raw.stages"}
# Results that are kept in raw, out of analysts' way. No model reads them.
WORKINGS = {"raw.analysis_notes"} | {
    table for each in AFTER_MODELS for table in each.tables if table.startswith("raw.")
}


def write_settings(root, engine, exposure="annual"):
    text = SETTINGS.format(engine=engine, study=STUDIES[exposure])
    (root / "claimlife.toml").write_text(text, encoding="utf-8")


def write_book(root):
    """Calls with every coding fault; loss runs with rejects, a correction and a repeated part."""
    years = {"first_evaluation": date(2020, 12, 31), "missing_sex": 0.1}
    faults = dict.fromkeys(FAULTS, 0.06)
    calls = pensioners(900, last_injury=date(2020, 12, 31), faults=faults, carriers=2, **years)
    write_call(simulate(calls), root / "inbox" / "call")
    folder = root / "inbox" / "administrator"
    runs = Design(1_500, first_injury=date(2016, 1, 1), carriers=1, **years)
    write_loss_runs(simulate(runs), folder, omit=["annual_benefit"])
    occurrences = {}
    for number, path in enumerate(sorted(folder.iterdir())):
        with path.open(encoding="utf-8", newline="") as file:
            rows = list(csv.DictReader(file))
        for position, row in enumerate(rows):
            row["Department"] = DEPARTMENTS[position % len(DEPARTMENTS)]
            row["Occurrence No"] = occurrences.setdefault(
                row["claim_number"], OCCURRENCES[position % len(OCCURRENCES)] or row["injury_date"]
            )
        if number == 1:
            del rows[::3]
        else:
            # Paid over two years, so that the yearly benefit falls on half a cent.
            rows.append(_pensioner(rows[0], indemnity_paid=4096.11 if number else 0))
        if number == 2:
            rows[5]["injury_date"] = "not a date"
            rows[6]["birth_date"] = "1850-01-01"
            _write(path.with_stem(f"{path.stem}_part"), rows[10:20])
        if number == 3:
            corrected = [row | {"medical_incurred": "123456.78"} for row in rows[:5]] + rows[5:]
            correction = path, corrected
        _write(path, rows)
    (root / "inbox" / "ledger").mkdir()
    for name, content in LEDGER.items():
        (root / "inbox" / "ledger" / name).write_text(content)
    _write_awkward(root)
    write_settings(root, "duckdb")
    project = Project.at(root)
    project.work.mkdir()
    take_in(project, load_settings(project))
    _write(*correction)
    return project


def _write_awkward(root):
    """Linked, ended and purged sources, and the histories that a reviewer would question."""
    cases = Path(__file__).parents[1] / "fixtures" / "histories" / "inbox"
    folders = {"annual": "awkward", "multi": "shared", "oldtpa": "old", "newtpa": "new"}
    for case, source in folders.items():
        shutil.copytree(cases / case, root / "inbox" / source)
    (root / "numbers.csv").write_text("old_number,new_number\nMOVED,MOVED\n")
    purged = [
        {"claim_number": n, "evaluation_date": "2022-12-31", "injury_date": date(1990, 1, 1 + n)}
        | {"status": "open"}
        for n in range(25)
    ]
    (root / "inbox" / "sold").mkdir()
    _write(root / "inbox" / "sold" / "run.csv", purged)


def _pensioner(like, indemnity_paid):
    return dict.fromkeys(like, "") | {
        "carrier": like["carrier"],
        "evaluation_date": like["evaluation_date"],
        "claim_number": "HALF-CENT",
        "injury_date": "2016-02-29",
        "birth_date": "1960-02-29",
        "status": "open",
        "benefit_type": "permanent_total",
        "indemnity_paid": indemnity_paid,
    }


def _write(path, rows):
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, rows[0])
        writer.writeheader()
        writer.writerows(rows)


def snapshot(connection):
    """The columns and rows of every table and view that the catalog says a model reads or makes."""
    return {
        table.full_name: _contents(connection, table.full_name)
        for table in declared_tables()
        if table.schema != "results"
        and table.full_name not in ABOUT_THE_BUILD | WORKINGS
        # How DuckDB stores raw.claim_reports, which is itself compared.
        and table.full_name != "raw.stored_reports"
    }


def _contents(connection, table):
    columns = [row[:2] for row in connection.execute(f"describe {table}").fetchall()]
    # Floats come last, so that the order of rows does not depend on their last digits.
    order = (duck.identifier(name) for name, _ in sorted(columns, key=lambda c: c[1] == "DOUBLE"))
    rows = connection.execute(f"from {table} order by {', '.join(order)}").fetchall()
    if table.startswith(("staging.", "intermediate.")):
        # A working table has no contract, and each engine widens integers in its own way.
        columns = [(name, None) for name, _ in columns]
    return columns, rows


def differences(expected, actual):
    """How two snapshots differ. Only a float may, by the order in which it was added up."""
    found = []
    for table, (columns, rows) in expected.items():
        their_columns, their_rows = actual[table]
        if columns != their_columns:
            found.append(f"{table} has columns {their_columns}, not {columns}")
        elif len(rows) != len(their_rows):
            found.append(f"{table} has {len(their_rows)} rows, not {len(rows)}")
        else:
            found += [
                f"{table}.{name} is {b!r}, not {a!r}, in the row {row[:3]}"
                for row, their_row in zip(rows, their_rows, strict=True)
                for (name, _), a, b in zip(columns, row, their_row, strict=True)
                if a != b and not _close(a, b)
            ][:3]
    return found


def _close(a, b):
    return isinstance(a, float) and isinstance(b, float) and abs(a - b) <= 1e-11 * max(abs(a), 1)
