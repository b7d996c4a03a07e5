"""Warning of a component whose forecasts have kept missing by more than chance."""

import numpy as np
import pandas as pd

from claimlife.analyses.inputs import Inputs
from claimlife.analyses.results import Note, Results
from claimlife.analyses.unpaid.backtest import Backtest
from claimlife.analyses.unpaid.components import COMPONENTS, TESTS_POOLED
from claimlife.analyses.unpaid.warnings import largest_claims
from claimlife.phrases import counted

TOLERATED_MISS = 1.25
"""A backtest rejects a component that is out by this factor, and by twice its standard error."""
MATERIAL = 0.02
"""The share of the estimate that must be at stake."""
YEARS_TESTED = {1: "year", 2: "second year", 3: "third year"}
_TEST = ["source", "valuation_date", "component"]


def recent_tests(tested: Backtest, future_year: int = 1) -> pd.DataFrame:
    """Only one year after each recent year-end, so that no payment counts twice."""
    rows = tested.payments[tested.payments["future_year"] == future_year]
    age = rows.groupby("source")["valuation_date"].rank(method="dense", ascending=False)
    return rows[age <= TESTS_POOLED]


def warn_of_rejections(inputs: Inputs, today: pd.DataFrame, tested: Backtest) -> Results:
    sums = today.groupby("component")["unpaid"].sum()
    held = {component: sums[component] for component in COMPONENTS if component in sums}
    claims = tested.claims.assign(
        **{name: tested.claims[name] * tested.claims["weight"] for name in ("expected", "actual")}
    )
    modelled = tested.modelled(_TEST)
    recent = {year: recent_tests(tested, year).merge(modelled) for year in YEARS_TESTED}
    for component in held:
        for future_year, when in YEARS_TESTED.items():
            tests = recent[future_year][recent[future_year]["component"] == component]
            each = claims.merge(tests[_TEST])
            ratio = _rejected_ratio(tests, each, tested)
            stake = held[component] * (ratio - 1)
            if abs(stake) < MATERIAL * sum(held.values()) or not stake:
                continue
            miss = (each["actual"] - each["expected"]).groupby(each["claim_id"]).sum()
            named = largest_claims(inputs, miss.index.to_frame(), miss * np.sign(ratio - 1))
            most = f", most of all on {named}" if named and future_year == 1 else ""
            paid, dates = tests["actual"].sum(), tests["valuation_date"].nunique()
            yield Note.warning(
                f"{COMPONENTS[component]} paid {paid:,.0f} in the {when} after"
                f" {counted(dates, 'recent year-end')}, {ratio:.2f} times the forecast{most}. At"
                f" that rate their estimate is {abs(stake):,.0f} too"
                f" {'low' if ratio > 1 else 'high'}. Look in results.unpaid_backtest for"
                " settlements or a change of practice, and allow for it with an [[override]].",
                stake,
            )
            break


def _rejected_ratio(tests: pd.DataFrame, claims: pd.DataFrame, tested: Backtest) -> float:
    """Actual over expected, or 1 if that is tolerable or could be chance."""
    expected, actual = tests["expected"].sum(), tests["actual"].sum()
    first = tested.payments[tested.payments["future_year"] == 1].merge(tests[_TEST])
    if min(expected, first["expected"].sum()) <= 0:
        return 1.0
    # The scatter about the ratio found, so that a miss common to all claims is not chance. Claims
    # are followed singly for their first year only, and are taken to vary no less in later ones.
    level = first["actual"].sum() / first["expected"].sum()
    scatter = ((claims["actual"] - level * claims["expected"]) ** 2).sum()
    is_tolerated = 1 / TOLERATED_MISS < actual / expected < TOLERATED_MISS
    return 1.0 if is_tolerated or (actual - expected) ** 2 < 4 * scatter else actual / expected
