"""A made-up book with known mortality, closure and trend, valued through whole refreshes."""

import math
from dataclasses import replace
from datetime import date

import pytest

from claimlife.simulation import pensioners, simulate, write_loss_runs
from claimlife.simulation.design import BENEFITS
from support.projects import refreshed
from support.valuation import US

pytestmark = pytest.mark.slow

READ = ["mortality_fits", "valuation", "roll_forward", "backtest"]
CLOSURE_RATE, TREND = 0.02, 0.04
SETTINGS = f"""
[[source]]
name = "book"
files = "inbox/*.parquet"

[valuation]
backtest_from = 2022-12-31
roll_forward_from = 2022-12-31

[[basis]]
name = "true"
closure_rate = {CLOSURE_RATE}
medical_trend = {TREND}
trend_past_payments = true

[[basis]]
name = "wrong"
table = "us_2024"

[[basis]]
name = "fitted"
table = "fitted"
"""


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    root = tmp_path_factory.mktemp("backtest")
    level_closure = {"median_years": math.log(0.5) / math.log(1 - CLOSURE_RATE), "shape": 1}
    design = pensioners(
        20_000,
        first_evaluation=date(2019, 12, 31),
        last_injury=date(2017, 12, 31),
        mortality=US,
        benefits={"permanent_total": replace(BENEFITS["permanent_total"], **level_closure)},
        medical_trend=TREND,
    )
    write_loss_runs(simulate(design), root / "inbox", format="parquet")
    (root / "claimlife.toml").write_text(SETTINGS)
    return refreshed(root, only=READ)


def backtest(project, basis):
    return project.read("select * from results.backtest where basis = :b", b=basis).set_index(
        "measure"
    )


def test_on_the_true_basis_the_backtest_is_unbiased(project):
    found = backtest(project, "true").drop("medical_formula_payments")
    assert len(found) == 5
    assert found["z"].abs().max() < 3
    assert found.filter(like="payments", axis="index")["ratio"].tolist() == pytest.approx(
        [1, 1], abs=0.01
    )


def test_a_wrong_basis_is_found_out(project):
    found = backtest(project, "wrong")
    assert found.loc["pensioner_deaths", "z"] > 3
    assert found.loc["pension_payments", "z"] < -3
    assert found.loc["medical_formula_payments", "ratio"] > 1.05


def test_the_backtest_knows_only_what_was_known_then(project, tmp_path):
    """The same book, with the later files never received, must be valued alike."""
    (tmp_path / "inbox").mkdir()
    for file in (project.root / "inbox").iterdir():
        if not any(year in file.name for year in ("2023", "2024")):
            (tmp_path / "inbox" / file.name).write_bytes(file.read_bytes())
    (tmp_path / "claimlife.toml").write_text(
        SETTINGS.replace("backtest_from", "#").replace("roll_", "#")
    )
    then = refreshed(tmp_path, only=READ)
    where = "where basis = 'fitted' and method = 'pension'"
    flows = then.read(
        f"select sum(undiscounted) from results.cash_flows {where} and future_year <= 2"
    )
    assert backtest(project, "fitted").loc["pension_payments", "expected"] == pytest.approx(
        flows.iat[0, 0]
    )
    opening = project.read(f"select amount from results.roll_forward {where} and step = 'opening'")
    assert opening.iat[0, 0] == pytest.approx(
        then.read(f"select reserve from results.reserve_totals {where}").iat[0, 0]
    )


def test_side_builds_keep_no_valuation(project):
    kept = [file.name for file in (project.root / "history" / "valuations").iterdir()]
    assert kept == ["2024-12-31.001.parquet"]


def test_the_roll_forward_closes_to_the_cent(project):
    gaps = project.read("""
        select sum(amount) - any_value(reserve) as gap
        from results.roll_forward inner join results.reserve_totals using (basis, method)
        where step <> 'closing' group by basis, method
    """)["gap"]
    assert len(gaps) == 9
    assert gaps.abs().max() < 0.005
