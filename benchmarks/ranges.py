"""Check a refresh's range against what books really cost, and print the table in docs/triangles.md.

Made-up books have a known true cost. For the lossrx runs, cut off at earlier year-ends, the outcome
is what was paid by 2019 and the case reserves left then, which understates the cost. Every book is
a source of one project, and is then developed and given its range alone.
"""

import argparse
import shutil
import tempfile
from datetime import date
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from claimlife.analyses import plan
from claimlife.analyses.running import Runner
from claimlife.pipeline.refresh import refresh
from claimlife.project import Project
from claimlife.settings import load_settings
from claimlife.simulation import RunOffDesign, simulate_run_off
from claimlife.warehouse.connection import native, read_frame, writing

LOSSRX = Path(__file__).resolve().parents[2] / "shared/data/lossrx"
VALUATION = date(2024, 12, 31)
SEEDS = 10
DESIGNS = {
    "5,000 claims, ten year-ends": {"claims": 5000},
    "The same, case reserves slow to rise": {"claims": 5000, "stair_step_years": 2.0},
    "400 claims": {"claims": 400},
    "1,500 claims, three years old": {
        "claims": 1500,
        "first_injury": date(2022, 1, 1),
        "first_evaluation": date(2022, 12, 31),
    },
    "1,500 claims, one evaluation": {"claims": 1500, "first_evaluation": VALUATION},
}
BY_SOURCE = (
    "marts.fct_development",
    "results.unpaid_by_year",
    "results.unpaid_claims",
    "results.unpaid_backtest",
)


class Book(NamedTuple):
    kind: str
    outcome: float
    settings: str = ""


def made_up(inbox: Path) -> dict[str, Book]:
    books = {}
    for kind, terms in DESIGNS.items():
        for case in range(SEEDS):
            # Case reserves from 70% to 130% of the truth.
            adequacy = 0.7 + 0.6 * case / (SEEDS - 1)
            design = RunOffDesign(seed=100 + len(books), case_adequacy=adequacy, **terms)
            book, name = simulate_run_off(design), f"book{len(books)}"
            (inbox / name).mkdir(parents=True)
            book.write(inbox / name, format="parquet")
            books[name] = Book(f"Made up: {kind}", book.unpaid(VALUATION).sum())
    return books


def lossrx(inbox: Path, folder: Path) -> dict[str, Book]:
    runs = {
        path: pd.read_csv(path, sep="\t").query("coverage == 'WC'") for path in folder.iterdir()
    }
    dated = dict(sorted((run["eval_date"].iloc[0], path) for path, run in runs.items()))
    latest, books = runs[dated["2019-12-31"]], {}
    for day in (f"{year}-12-31" for year in range(2013, 2018)):
        cost = latest[latest["loss_date"] <= day]["total_incurred"].sum()
        outcome = cost - runs[dated[day]]["total_paid"].sum()
        for kind, days in (("every run", [d for d in dated if d <= day]), ("one run", [day])):
            name = f"lossrx{len(books)}"
            (inbox / name).mkdir(parents=True)
            for each in days:
                shutil.copyfile(dated[each], inbox / name / dated[each].name)
            books[name] = Book(f"lossrx, 2013-17: {kind}", outcome, 'where = { coverage = "WC" }')
    return books


def range_alone(project: Project, source: str) -> dict[str, float]:
    settings, analyses = load_settings(project), plan.named("development", "range")
    copy = shutil.copyfile(project.warehouse, project.work / project.warehouse.name)
    with writing(copy, settings.resources) as connection:
        for table in BY_SOURCE:
            native(connection).execute(f"delete from {table} where source != ?", [source])
        runner = Runner(project, settings, connection)
        runner.forget(analyses)
        for analysis in analyses:
            runner.run(analysis)
        found = read_frame(connection, "from results.unpaid_range").set_index("confidence")
    low, high = found["unpaid"][[0.05, 0.95]]
    return {"low": low, "high": high, "estimate": high - found["margin"][0.95]}


def measure(root: Path, runs: Path) -> str:
    books = made_up(root / "inbox") | lossrx(root / "inbox", runs)
    project = Project(root)
    project.settings_file.write_text(
        "".join(
            f'[[source]]\nname = "{name}"\nfiles = "inbox/{name}/*"\n{book.settings}\n'
            for name, book in books.items()
        )
    )
    refresh(project)
    rows = pd.DataFrame(book._asdict() | range_alone(project, name) for name, book in books.items())
    lines = ["| Books | Below | Within | Above | Width |", "| --- | --: | --: | --: | --: |"]
    for kind, own in rows.groupby("kind", sort=False):
        below, above = (own["outcome"] < own["low"]).sum(), (own["outcome"] > own["high"]).sum()
        width = ((own["high"] - own["low"]) / own["estimate"]).median()
        lines.append(f"| {kind} | {below} | {len(own) - below - above} | {above} | {width:.2f} |")
    return "\n".join(lines)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("lossrx", nargs="?", type=Path, default=LOSSRX)
    with tempfile.TemporaryDirectory() as scratch:
        print(measure(Path(scratch).resolve(), parser.parse_args().lossrx))
