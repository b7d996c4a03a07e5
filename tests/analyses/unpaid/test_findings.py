import pandas as pd

from claimlife.analyses.unpaid.estimate_notes import backtest_in_words


def test_a_year_end_that_chain_ladder_cannot_forecast_still_counts_against_the_estimate():
    forecasts = pd.DataFrame(
        {
            "valuation_date": [2021, 2022],
            "actual": [100, 100],
            "expected": [50, 110],
            "chain_ladder": [None, 80],
        }
    )
    # (50 + 10) / 200 over both years; 10 and 20 of 100 in the second.
    assert backtest_in_words(forecasts) == (
        "Backtested at 2 year-ends, it missed the next year's payments by 30% on average. "
        "At those where paid chain ladder could forecast, it missed by 10% and chain ladder by 20%."
    )
    assert backtest_in_words(forecasts[1:]).endswith("by 10% on average (paid chain ladder 20%).")
