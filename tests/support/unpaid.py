"""Made-up books for the estimate, refreshed once, and a way to estimate again without dbt."""

import shutil
from contextlib import ExitStack
from dataclasses import replace
from datetime import date
from functools import cache

import pandas as pd
import pytest

from claimlife.project import Project
from claimlife.settings import Settings, parse_toml
from claimlife.simulation import RunOffDesign, simulate_run_off
from claimlife.warehouse.connection import writing
from support.projects import shared_project
from support.sandbox import Sandbox

TODAY = date(2024, 12, 31)
_DESIGN = RunOffDesign(
    12_000, first_injury=date(2016, 1, 1), first_evaluation=date(2018, 12, 31), cost_spread=1.0
)
_TOTALS_ONLY = [
    f"{k}_{a}" for k in ("medical", "indemnity", "expense") for a in ("paid", "incurred")
]
DESIGNS = {
    "low": replace(_DESIGN, case_adequacy=0.7, seed=70),
    "high": replace(_DESIGN, case_adequacy=1.3, seed=130),
}


@cache
def book(name):
    return simulate_run_off(DESIGNS[name])


def sources(*names):
    return "".join(f'[[source]]\nname = "{n}"\nfiles = "inbox/{n}/*"\n' for n in names)


def write_run_off(root):
    """`high` gives only what the estimate must need: number, dates, status, paid and incurred."""
    book("low").write(root / "inbox/low", format="parquet")
    bare = [*_TOTALS_ONLY, "report_date", "benefit_type"]
    book("high").write(root / "inbox/high", format="parquet", omit=bare)
    (root / "claimlife.toml").write_text(sources(*DESIGNS) + "[valuation]\ntrials = 0\n")


def _history(
    number, years=range(2020, 2025), *, medical=(6_000,) * 5, case=(90_000, 400_000), **facts
):
    """A man of 55 on a pension of 30,000, with these years' medical payments, but for `facts`."""
    paid = 20_000 + pd.Series(medical, dtype=float).cumsum().to_numpy()
    indemnity = [100_000 + facts.get("indemnity", 30_000) * n for n in range(len(paid))]
    facts.pop("indemnity", None)
    columns = {
        "claim_number": number,
        "evaluation_date": [f"{year}-12-31" for year in years],
        "injury_date": "2010-06-30",
        "birth_date": "1969-12-31",
        "sex": "M",
        "status": "open",
        "benefit_type": "permanent_total",
        "annual_benefit": 30_000,
        "medical_paid": paid,
        "medical_incurred": paid + case[0],
        "indemnity_paid": indemnity,
        "indemnity_incurred": pd.Series(indemnity) + case[1],
    }
    return pd.DataFrame(columns | facts)


def _lives():
    partial = {"benefit_type": "permanent_partial", "annual_benefit": None, "indemnity": 5_000}
    yield _history("PLAIN")
    yield _history("SPIKE", medical=(6_000, 6_000, 6_000, 150_000, 6_000))
    yield _history("ACUTE", (2023, 2024), medical=(200_000, 80_000), injury_date="2023-02-01")
    yield _history("AGELESS", birth_date=None)
    yield _history("WIDOW", benefit_type="death", medical=(0,) * 5, case=(0, 250_000))
    yield _history("PARTIAL", case=(10_000, 20_000), **partial)
    yield _history("DUPLICATE", case=(1_000, 0), is_non_claim="Y", **partial)
    yield _history("LEFTOVER", case=(700, 0), status="closed", **partial)
    yield _history("GONE", range(2020, 2024), medical=(6_000,) * 4, **partial)
    settled = _history("SETTLED", medical=(6_000, 6_000, 6_000, 6_000, 180_000))
    settled.loc[4, "medical_incurred"] = settled.loc[4, "medical_paid"]
    yield settled


def _totals():
    """The plain pensioner, in a file that gives only his totals."""
    for number, benefit in (("STATED", 30_000), ("UNSTATED", None)):
        frame = _history(number, annual_benefit=benefit)
        for amount in ("paid", "incurred"):
            frame[f"total_{amount}"] = sum(
                frame.pop(f"{k}_{amount}") for k in ("medical", "indemnity")
            )
        yield frame


def _blanks():
    """Two claims that pay 1,000 a year against 9,000 incurred. Each has one report left blank."""
    for number, blank in (("EARLIER", 2022), ("LATEST", 2024)):
        for year in range(2021, 2025):
            amounts = {"total_paid": 1_000 * (year - 2020), "total_incurred": 9_000}
            dates = {"evaluation_date": f"{year}-12-31", "injury_date": "2021-03-01"}
            yield {"claim_number": number, "status": "open", **dates, **amounts} | (
                dict.fromkeys(amounts) if year == blank else {}
            )


def _awards():
    """A hundred awards of 4,000 a year, of which a fifth of those open close in each mid-year."""
    last_open = [2021] * 20 + [2022] * 16 + [2024] * 64
    for number, last in enumerate(last_open):
        years = range(2021, 2024)
        medical = [4_000 if y <= last else 2_000 if y == last + 1 else 0 for y in years]
        yield _history(
            f"FM{number}",
            years,
            medical=medical,
            case=([8_000 * (y <= last) for y in years], 0),
            status=["open" if y <= last else "closed" for y in years],
            benefit_type="future_medical",
            annual_benefit=None,
            indemnity=0,
        )


OCCURRENCES = {
    "A-1": (47, 49, 50),
    "0": (45, 46),
    "N/A": (43, 44),
    "B": (9, 41),
    "CAT 12": (39, 40),
}


def _fifty():
    """One evaluation. Claim n has paid 1,000 n; the odd ones are open, with 100 n in reserve."""
    n = pd.Series(range(1, 51))
    return pd.DataFrame(
        {
            "claim_number": "T" + n.astype(str),
            "evaluation_date": "2024-12-31",
            "injury_date": n.map(lambda n: "2024-03-01" if n <= 10 else "2021-03-01"),
            "Occurrence No": n.map({n: key for key, each in OCCURRENCES.items() for n in each}),
            "status": (n % 2).map({0: "closed", 1: "open"}),
            "total_paid": 1_000 * n,
            "total_incurred": 1_000 * n + 100 * n * (n % 2),
        }
    )


def _listed(name):
    design = replace(_DESIGN, claims=1_500, first_evaluation=date(2022, 12, 31))
    reports = pd.concat(simulate_run_off(design).reports()).drop(columns=_TOTALS_ONLY)
    if name == "open_only":
        return reports[reports["status"] != "closed"]
    return reports.drop(columns="total_incurred").assign(occurrence_number=1)


CASES = sources("lives", "totals", "blanks", "awards", "fifty", "paid_only", "open_only") + (
    'open_only = true\n[[basis]]\ntable = "us_2024"\n'
)


def write_cases(root):
    frames = {"lives": pd.concat(_lives()), "awards": pd.concat(_awards()), "fifty": _fifty()}
    is_shared = frames["lives"]["claim_number"].isin(["SPIKE", "LEFTOVER", "DUPLICATE"])
    frames["lives"]["occurrence_number"] = is_shared.map({True: "bus"})
    frames |= {"totals": pd.concat(_totals()), "blanks": pd.DataFrame(_blanks())}
    for name, frame in (frames | {n: _listed(n) for n in ("paid_only", "open_only")}).items():
        (root / "inbox" / name).mkdir(parents=True)
        frame.to_csv(root / "inbox" / name / "run.csv", index=False)
    (root / "claimlife.toml").write_text(CASES)


@pytest.fixture(scope="session")
def run_off(tmp_path_factory):
    return shared_project(tmp_path_factory, "run-off", write_run_off)


@pytest.fixture(scope="session")
def cases(tmp_path_factory):
    return shared_project(tmp_path_factory, "unpaid-cases", write_cases)


@pytest.fixture
def estimate_again(tmp_path):
    """Runs the estimate's steps on a copy of a project's warehouse, with more settings."""

    def run(project, toml, *, backtest=False, first="select 1"):
        text = project.project.settings_file.read_text() + toml
        settings = parse_toml(text, Settings)
        quick = settings.unpaid.model_copy(update={"backtest": backtest})
        path = shutil.copyfile(project.project.warehouse, tmp_path / f"copy{len(made)}.duckdb")
        connection = stack.enter_context(writing(path, settings.resources))
        settings = settings.model_copy(update={"unpaid": quick})
        sandbox = Sandbox(Project(tmp_path), settings, connection)
        made.append(sandbox)
        sandbox.execute(first)
        sandbox.execute("delete from raw.analysis_notes")
        return sandbox.rerun("estimate", "bridge", "unpaid_backtest")

    made = []
    with ExitStack() as stack:
        yield run


def claims_of(project, source):
    query = "from results.unpaid_claims where source = :source"
    return project.read(query, source=source).set_index("claim_number")


def total(project, where="true"):
    query = f"select coalesce(sum(unpaid), 0) from results.unpaid_by_year where {where}"
    return project.read(query).iloc[0, 0]


def warning(project, words):
    """The one warning that has these words, from a refreshed project or from `estimate_again`."""
    if isinstance(project, Sandbox):
        notes = pd.DataFrame(project.notes)
    else:
        notes = project.read("from results.notes")
    found = notes[(notes["kind"] == "warning") & notes["message"].str.contains(words, regex=False)]
    assert len(found) == 1, notes["message"].tolist()
    return found.iloc[0]
