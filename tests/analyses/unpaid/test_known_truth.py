"""Made-up books whose every payment is known in advance."""

import pandas as pd
import pytest
from pytest import approx

from support.projects import refreshed
from support.unpaid import DESIGNS, TODAY, book, claims_of, total, write_run_off

each_book = pytest.mark.parametrize("name", DESIGNS)


@each_book
def test_the_estimate_is_within_a_tenth_of_the_truth_though_the_case_reserves_are_not(
    run_off, name
):
    truth = book(name).unpaid(TODAY).sum()
    assert total(run_off, f"source = '{name}'") == approx(truth, rel=0.1)
    assert claims_of(run_off, name)["case_reserve"].sum() != approx(truth, rel=0.15)


@each_book
def test_next_years_payments_are_forecast_for_the_claims_that_make_them(run_off, name):
    truth, claims = book(name), claims_of(run_off, name)
    paid = truth.paid(TODAY.replace(year=2025)) - truth.paid(TODAY)
    paid = pd.Series(paid, truth.claims["claim_number"])[claims.index]
    assert claims["next_year"].sum() == approx(paid.sum(), rel=0.1)
    assert claims["next_year"].corr(paid) > 0.7


@each_book
def test_unreported_claims_are_counted_from_report_dates_or_from_first_appearance(run_off, name):
    late = (book(name).claims["report_date"] > pd.Timestamp(TODAY)).sum()
    expected = run_off.read(
        "select sum(claims) from results.unpaid_by_year "
        "where component = 'unreported' and source = :name",
        name=name,
    )
    assert expected.iloc[0, 0] == approx(late, abs=2.5 * late**0.5)


def test_the_estimate_is_split_where_the_file_is_and_not_elsewhere(run_off):
    low, high = (claims_of(run_off, name) for name in DESIGNS)
    parts = low[["medical_unpaid", "indemnity_unpaid", "expense_unpaid"]]
    assert parts.sum(axis=1).to_numpy() == approx(low["unpaid"].to_numpy(), abs=1e-6)
    assert low["expense_unpaid"].sum() == approx(0.08 * low["unpaid"].sum(), rel=0.01)
    assert high.loc[high["unpaid"] > 0, "medical_unpaid"].isna().all()


def test_the_backtest_sets_the_true_payments_beside_each_forecast(run_off):
    tests = run_off.read("from results.unpaid_backtest_totals where source = 'low'")
    assert len(tests) == 6 + 5 + 4 + 3 + 2 + 1
    then, truth = pd.Timestamp("2021-12-31"), book("low")
    test = tests.set_index(["valuation_date", "years"]).loc[(then, 2)]
    paid = truth.unpaid(then.date()) - truth.unpaid(TODAY.replace(year=2023))
    assert test["actual"] == approx(paid[truth.claims["injury_date"] <= then].sum(), abs=50)
    assert test["expected"] == approx(test["actual"], rel=0.1)
    assert test["hindsight"] == approx(truth.unpaid(then.date()).sum(), rel=0.1)


def test_open_claims_are_forecast_better_than_by_chain_ladder(run_off):
    errors = run_off.read(
        "select sum(open_claim_rmse ^ 2), sum(chain_ladder_rmse ^ 2) "
        "from results.unpaid_backtest_totals where years = 1 and chain_ladder is not null"
    )
    assert errors.iloc[0, 0] < 0.92**2 * errors.iloc[0, 1]


def test_a_sound_estimate_gets_no_warning(run_off):
    assert run_off.read("from results.notes where analysis = 'unpaid' and kind = 'warning'").empty


@pytest.mark.slow
def test_deleting_the_later_files_changes_no_forecast(run_off, tmp_path):
    write_run_off(tmp_path)
    for path in tmp_path.glob("inbox/*/202[34]-*"):
        path.unlink()
    earlier = refreshed(tmp_path, only=["estimate", "unpaid_backtest"])
    for forecasts in (
        """
        select source, valuation_date, component, future_year, expected
        from results.unpaid_backtest
        where year(valuation_date) + future_year <= 2022 and expected != 0 order by all
        """,
        """
        select source, valuation_date, years, expected, chain_ladder, unpaid, case_reserve
        from results.unpaid_backtest_totals where year(valuation_date) + years <= 2022 order by all
        """,
    ):
        assert len(earlier.read(forecasts)) >= 20
        pd.testing.assert_frame_equal(earlier.read(forecasts), run_off.read(forecasts), rtol=1e-9)
    # And the last date's backtest is the estimate that was made then.
    then = run_off.read(
        "select sum(unpaid), sum(expected) from results.unpaid_backtest_totals "
        "where valuation_date = '2022-12-31' and years = 1"
    )
    first = earlier.read("select sum(amount) from results.unpaid_payments where future_year = 1")
    assert then.iloc[0].tolist() == approx([total(earlier), first.iloc[0, 0]], rel=1e-6)
