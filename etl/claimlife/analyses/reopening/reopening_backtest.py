"""The reopening reserve of an earlier date, beside what followed."""

import pandas as pd

from claimlife.actuarial.calendar_time import years_between
from claimlife.actuarial.unpaid.reopened_claims import remaining_probability
from claimlife.analyses.inputs import Inputs
from claimlife.analyses.reopening.reserve import estimate
from claimlife.analyses.reopening.severity import develop
from claimlife.errors import NotEstimable

_CARRIER = ["source", "carrier"]


def backtest(then: Inputs, now: Inputs) -> pd.DataFrame:
    """Reopenings of the claims that were closed `then`, from then to `now`, and their cost.

    The columns are measure, expected and actual. The actual cost includes developed case reserves.
    """
    found = estimate(then)
    latest = now.read(
        "select source, carrier, valuation_date as latest_date from intermediate.int_books"
    )
    closings = found.closings.merge(latest, on=_CARRIER)
    years = years_between(closings["valuation_date"], closings["latest_date"])
    if not (years > 0).any():
        raise NotEstimable("No closed claims have been followed since the backtest's date.")
    still_to_come = closings["closed_claims"] * remaining_probability(
        found.pattern.probabilities, (closings["years_elapsed"] + years).to_numpy()
    )
    expected = closings["expected_reopenings"] - still_to_come

    valued = closings[[*_CARRIER, "valuation_date"]].drop_duplicates()
    later = develop(now).reopenings.merge(valued, on=_CARRIER)
    actual = later[
        (later["closed_evaluation_date"] <= later["valuation_date"])
        & (later["reopened_evaluation_date"] > later["valuation_date"])
    ]
    rows = [("reopenings", expected.sum(), float(len(actual)))]
    if closings["cost"].notna().any():
        rows.append(("reopening_cost", (expected * closings["cost"]).sum(), actual["cost"].sum()))
    return pd.DataFrame(rows, columns=["measure", "expected", "actual"])
