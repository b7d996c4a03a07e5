"""The 27 public loss runs. The chain ladder's figures were worked out apart from claimlife."""

from pytest import approx

TWELVE_TESTS = """
    from results.unpaid_backtest_totals
    where year(valuation_date) between 2014 and 2018 and years <= 3
"""


def test_every_open_claim_has_an_estimate_and_the_table_ties_to_the_files(lossrx_project):
    sums = lossrx_project.read(
        "select sum(paid)::varchar, sum(paid + case_reserve)::varchar from results.unpaid_by_year"
    )
    assert sums.iloc[0].tolist() == ["36074758.5800", "41401533.0400"]
    opened = lossrx_project.read("from results.unpaid_claims where is_open")
    assert len(opened) == 182
    assert (opened["unpaid"] > 0).all()
    start = lossrx_project.read(
        "select sum(amount)::varchar from results.unpaid_bridge where step = 'in_latest_files'"
    )
    assert start.iloc[0, 0] == "5326774.4600"


def test_the_total_is_forecast_within_twelve_percent(lossrx_project):
    tests = lossrx_project.read(TWELVE_TESTS)
    errors = tests[["expected", "chain_ladder"]].div(tests["actual"], axis=0).sub(1).abs().mean()
    assert len(tests) == 12
    assert errors["chain_ladder"] == approx(0.159, abs=0.0005)
    assert errors["expected"] <= 0.12


def test_open_claims_are_forecast_better_than_by_chain_ladder(lossrx_project):
    errors = lossrx_project.read(
        f"""
        select
            sqrt(wavg(open_claim_rmse ^ 2, open_claims)),
            sqrt(wavg(chain_ladder_rmse ^ 2, open_claims))
        {TWELVE_TESTS} and years = 1
        """
    )
    ours, chain_ladder = errors.iloc[0]
    assert chain_ladder == approx(35_868, abs=1)
    assert ours <= 0.92 * chain_ladder
