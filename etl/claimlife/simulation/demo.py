"""The sample project: a made-up pool's files, as they arrive over two year-ends."""

import shutil
from collections.abc import Callable
from dataclasses import replace
from datetime import date
from importlib.resources import files
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

from claimlife.dbt_home import SEEDS
from claimlife.errors import ClaimlifeError
from claimlife.project import Project
from claimlife.simulation.book import Book, simulate
from claimlife.simulation.claim_files import write_call, write_table
from claimlife.simulation.design import FAULTS, Benefit, Law
from claimlife.simulation.pool import DESIGN, Pool, simulate_pool
from claimlife.simulation.pool_reports import loss_runs
from claimlife.simulation.presets import pensioners

EXAMPLE_CLAIM = 7_000
"""The serial number of the pension that the manual explains."""
BOOKED_YEAR = DESIGN.last_evaluation.year - 1

LEGACY = pensioners(
    1_300,
    seed=7,
    first_injury=date(1968, 1, 1),
    last_injury=date(1989, 12, 31),
    first_evaluation=DESIGN.first_evaluation,
    carriers=2,
    states=DESIGN.states,
    benefits={"permanent_total": Benefit(1, 70, annual_benefit=5_000, annual_medical=1_400)},
    mortality=Law(female_multiple=0.65),
    missing_sex=0.03,
    faults=dict.fromkeys(FAULTS, 0.025) | {"disappeared": 0.15, "wrong_benefit_type": 0.008},
)

RETENTIONS = """\
start_date,end_date,retention,limit
1968-01-01,1989-12-31,400000,1000000
2010-01-01,2014-12-31,500000,5000000
2015-01-01,2019-12-31,750000,
2020-01-01,2024-12-31,1000000,
"""

# The later year's files wait in the first folder until the earlier year is booked.
_WAITING, _DUE = ".demo-waiting", ".demo-due"
# The earlier year has another rate, and skips work that no booking keeps.
_SETTINGS_THEN = {
    b"interest = 0.035": b"interest = 0.030",
    b"[unpaid]": b"[unpaid]\nbacktest = false",
    b"[valuation]": b"[valuation]\ntrials = 0",
}


def demo_pool() -> Pool:
    """Numbered on from the legacy claims, so that the example is a pension in payment."""
    pool = simulate_pool()
    claims, today = pool.book.claims, pd.Timestamp(DESIGN.last_evaluation)
    is_pension = (claims["benefit_type"] == "permanent_total") & (claims["close_date"] > today)
    example = claims.index[is_pension & (claims.index < EXAMPLE_CLAIM - LEGACY.claims)][-1]
    serial = pd.Series(claims.index + EXAMPLE_CLAIM - example).astype(str).str.zfill(8)
    return Pool(replace(pool.book, claims=claims.assign(claim_number="WC" + serial)))


def legacy_book() -> Book:
    """Its adjusters allow for longer lives than a simulated book's usually do."""
    book = simulate(LEGACY)
    return replace(
        book, claims=book.claims.assign(case_adequacy=1.6 * book.claims["case_adequacy"])
    )


def write_demo(root: Path, book: Callable[[Project], object] | None = None) -> Project:
    """Make the sample project in `root`, or leave it as it is if it is already there.

    `book` is called while the project stands at the year-end before the last. A folder that holds
    anything else is refused, and a demo that was interrupted is taken up where it stopped.
    """
    project = Project(root.resolve())
    settings = files("claimlife.simulation").joinpath("demo.toml").read_bytes()
    if not _starts_alike(project.settings_file, settings):
        _begin(root, project, settings)
    if (root / _WAITING).exists():
        if book:
            book(project)
        (root / _WAITING).rename(root / _DUE)
    if (root / _DUE).exists():
        for path in sorted((root / _DUE).rglob("*.*")):
            path.replace(root / path.relative_to(root / _DUE))
        shutil.rmtree(root / _DUE)
    return project


def _begin(root: Path, project: Project, settings: bytes) -> None:
    if root.exists() and (not root.is_dir() or any(root.glob("[!.]*"))):
        raise ClaimlifeError(
            f"{root} is in use and is not a demo, so nothing was written.\n"
            "Name a new or empty folder: claimlife demo DIR"
        )
    root.mkdir(parents=True, exist_ok=True)
    # Made aside, so that an interrupted demo leaves a folder that the next one accepts.
    with TemporaryDirectory(prefix=".demo-", dir=root) as aside:
        _write_files(Path(aside), Path(aside, _WAITING))
        Path(aside, _WAITING, project.settings_file.name).write_bytes(settings)
        for path in Path(aside).iterdir():
            path.rename(root / path.name)
    for now, then in _SETTINGS_THEN.items():
        settings = settings.replace(now, then)
    project.settings_file.write_bytes(settings)


def _write_files(then: Path, now: Path) -> None:
    pool = demo_pool()
    for run in loss_runs(pool):
        day = run["evaluation_date"].iloc[0]
        name = f"inbox/pool/{day:%Y-%m-%d}.csv"
        if day.year >= BOOKED_YEAR:
            write_table([run], now / name, ())
        if day.year <= BOOKED_YEAR:
            write_table([_mistyped(run) if day.year == BOOKED_YEAR else run], then / name, ())
    *_, latest = write_call(legacy_book(), then / "inbox/legacy")
    (now / "inbox/legacy").mkdir()
    latest.rename(now / latest.relative_to(then))
    # Only the claims that have been reported may be named.
    reported = pool.book.claims.query(f"report_date.dt.year <= {BOOKED_YEAR}")["claim_number"]
    survivors = pool.survivors
    survivors.to_csv(now / "survivors.csv", index=False)
    survivors[survivors["claim_number"].isin(reported)].to_csv(then / "survivors.csv", index=False)
    (then / "retentions.csv").write_text(RETENTIONS)
    pool.payroll.to_csv(then / "payroll.csv", index=False)
    (then / "tables").mkdir()
    ages = np.arange(20, 76)
    remarriage = pd.DataFrame({"age": ages, "rate": np.round(0.05 * 0.92 ** (ages - 20), 4)})
    remarriage.to_csv(then / "tables/made_up_remarriage.csv", index=False)
    for path in (SEEDS / "recipes").glob("adb_1996*"):
        shutil.copyfile(path, then / "tables" / path.name)


def _mistyped(run: pd.DataFrame) -> pd.DataFrame:
    """As first sent: the largest reserve of a partial disability has lost a digit."""
    case = run["indemnity_incurred"] - run["indemnity_paid"]
    claim = case[run["benefit_type"] == "permanent_partial"].idxmax()
    lost = np.where(run.index == claim, 0.9 * case.round(), 0)
    return run.assign(indemnity_incurred=(run["indemnity_incurred"] - lost).round(2))


def _starts_alike(path: Path, content: bytes) -> bool:
    """The first line of the settings marks a demo, so that the rest may be edited."""
    return path.is_file() and path.read_bytes().splitlines()[:1] == content.splitlines()[:1]
