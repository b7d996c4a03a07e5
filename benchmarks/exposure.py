"""Exact exposure and deaths by age and calendar year, 2022 to 2024. Our clock starts with the
claims loaded in the raw schema. It covers importing dbt, reading its saved parse of the project,
running `int_exposures` and every model before it (cleaning included, data tests not), writing each
to disk, and the query for the rates. The peers are given clean lives in memory, and their clocks
leave out imports and reading: actxps exposes by calendar year, splits at birthdays and summarises;
`pyears` tabulates, and keeps no rows. actxps must agree on every cell's deaths exactly, and on its
exposure to 0.3%, since it counts days in the year of age and we in the calendar year. `pyears`
has ages of 365.25 days, so it must agree exactly by calendar year and nearly by age.
"""

import json
import shutil
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import pandas as pd
import peers
from datasets import cached, open_after, write_matrix
from harness import PROGRAMS, Bench, Measurement, Runs, agree, in_turn, measure, peak, timed
from rows import Row, compared, seconds, size

from claimlife.ingest import take_in
from claimlife.pipeline.build import Build
from claimlife.pipeline.variables import dbt_variables
from claimlife.project import Project
from claimlife.settings import load_settings
from claimlife.simulation import pensioners, write_claims
from claimlife.warehouse.dbt_folder import lay_out

LIVES = 1_000_000
START, END = "2022-01-01", "2024-12-31"
SETTINGS = f"""
[[source]]
name = "lives"
files = "inbox/*.parquet"
columns = {{ injury_date = "injury_date", entry_date = "injury_date" }}
open_only = true  # It lacks the claims that closed before the study, but was not purged later.

[mortality]
exposure = "exact"
study_start = {START}
"""


def write_lives(folder: Path, lives: int) -> None:
    """All are in force when the study starts, since actxps has no late entry."""
    book = open_after(pensioners(lives * 3 // 2), START, lives)
    write_claims(book, folder / "claims.parquet")
    claims, epoch = book.claims, pd.Timestamp(0)
    columns = {
        "birth": (claims["birth_date"] - epoch).dt.days,
        "close": (claims["close_date"] - epoch).dt.days,
        "is_death": claims["close_reason"] == "death",
    }
    write_matrix(folder / "lives.f64", pd.DataFrame(columns))


def run(bench: Bench) -> Iterator[Row]:
    lives = bench.scaled(LIVES)
    data = cached(write_lives, lives)
    study = (data / "lives.f64", START, END)
    loaded, folder, variables = _load(bench.scratch / "exposure", data / "claims.parquet")

    def dbt(action: str) -> Measurement:
        database = shutil.copyfile(loaded, loaded.with_name("warehouse.duckdb"))
        program = PROGRAMS / "exposure_claimlife.py"
        return measure(sys.executable, program, action, folder, database, variables)

    dbt("parse")
    actxps = partial(measure, peers.python_with("actxps"), PROGRAMS / "exposure_actxps.py", *study)
    ours, peer = in_turn(bench.repeats, partial(dbt, "run"), actxps)
    mine, theirs = _cells(ours).align(_cells(peer), fill_value=0)
    agree("Deaths beside actxps", mine["deaths"], theirs["deaths"])
    agree("Exposure beside actxps", mine["lives"], theirs["lives"], relative=0.003)

    name, work = peers.label("actxps"), f"Exposure and rates for {lives:,} lives"
    yield compared(work, timed(ours), name, timed(peer), at_most=1 / 2)
    yield compared("... peak memory", peak(ours), name, peak(peer), at_most=1 / 2, unit=size)
    yield Row("... of which dbt's start-up", seconds(timed(ours, "start_up")))
    yield compared("... all models, without it", timed(ours, "models"), name, timed(peer))
    yield compared("... exposure models alone", timed(ours, "exposure"), name, timed(peer))

    if not (survival := peers.r_survival()):
        yield Row("... beside R", beside="`pyears`", verdict=peers.NO_R)
        return
    (r,) = in_turn(bench.repeats, partial(measure, "Rscript", PROGRAMS / "exposure.R", *study))
    for by, tolerance in {"year": 1e-9, "age": 0.005}.items():
        mine, theirs = (_cells(runs).groupby(by).sum() for runs in (ours, r))
        mine, theirs = mine.align(theirs, join="outer", axis=0, fill_value=0)
        margin = tolerance * theirs["years"].max()
        agree(f"Years by {by} beside pyears", mine["years"], theirs["years"], absolute=margin)
        if by == "year":
            agree("Deaths by year beside pyears", mine["deaths"], theirs["deaths"])
    yield compared("... beside R", timed(ours), f"`pyears`, {survival}", timed(r))
    yield compared("... peak memory", peak(ours), "`pyears`", peak(r), unit=size)


def _load(root: Path, claims: Path) -> tuple[Path, Path, str]:
    """Do what a refresh does before dbt. Returns the database, dbt's folder and its variables."""
    (root / "inbox").mkdir(parents=True)
    (root / "inbox" / claims.name).hardlink_to(claims)
    (root / "claimlife.toml").write_text(SETTINGS)
    project = Project.at(root)
    settings = load_settings(project)
    build = Build(project, settings, take_in(project, settings), root / "loaded.duckdb")
    build.load()
    lay_out(root / "dbt", project, settings, unit_tests=False)
    return build.path, root / "dbt", json.dumps(dbt_variables(settings), default=str)


def _cells(runs: Runs) -> pd.DataFrame:
    return pd.DataFrame(runs[-1].answer["cells"]).set_index(["year", "age"]).sort_index()
