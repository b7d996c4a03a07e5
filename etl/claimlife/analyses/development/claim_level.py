"""The claim-level estimate, put on the triangles' footing, and the tail that it implies."""

import numpy as np
import pandas as pd

from claimlife.actuarial.development.ultimates import Projections, Tail
from claimlife.analyses.unpaid.components import FOR_LIFE
from claimlife.analyses.unpaid.liability import YEAR, Liability


def claim_level(liability: Liability, limit: float) -> pd.DataFrame:
    """By source and origin. `claim_level` is what is unpaid within the limit on each claim."""
    claims, keys = liability.claims, [*YEAR, "component"]
    paid = claims["paid"].fillna(0)
    above = (paid + claims["unpaid"] - limit).clip(lower=0) - (paid - limit).clip(lower=0)
    over = claims.loc[above != 0, keys].astype({"component": str})
    over = over.assign(excess=(above * claims["weight"])[above != 0])
    rows = liability.by_year[[*keys, "unpaid", "case_reserve"]].merge(
        over.groupby(keys, as_index=False).sum(), on=keys, how="left"
    )
    amounts = rows[["unpaid", "excess", "case_reserve"]].astype(float).fillna(0.0)
    for_life = amounts.mul(rows["component"].isin(FOR_LIFE), axis="index")
    columns = {
        "claim_level": amounts["unpaid"] - amounts["excess"],
        "excess": amounts["excess"],
        "lifetime": for_life["unpaid"],
        "lifetime_excess": for_life["excess"],
        "case_reserve": amounts["case_reserve"],
        "lifetime_case_reserve": for_life["case_reserve"],
    }
    years = [rows["source"], rows["injury_year"].rename("origin")]
    return pd.DataFrame(columns).groupby(years).sum().round(2)


def tail_for(projections: Projections, estimate: pd.DataFrame, payments: pd.DataFrame) -> Tail:
    """The selected tail; else that of the claims for life, with a fitted one for the others.

    Young years have claims for life that are not yet known as such, so the mature years set the
    factor, unless all years together give a higher one.
    """
    if (selected := projections.selections.tail) is not None:
        return Tail(selected, "selected")
    triangle, fitted = projections.triangle, projections.fitted_tail
    paid = triangle.by_origin(projections.chain_ladder("paid"))
    years = estimate.groupby("origin").sum().reindex(paid.index, fill_value=0.0).assign(paid=paid)
    years["beyond"] = _beyond_last_lag(projections, years, payments)
    years = years.dropna(subset="paid")
    mature, everything = years[years.index <= projections.last_mature_origin].sum(), years.sum()
    if everything["lifetime"] <= 0 or min(mature["paid"], everything["paid"]) <= 0:
        return fitted
    for_life = max(each["beyond"] / each["paid"] for each in (mature, everything))
    if mature["case_reserve"] > 0:
        others = 1 - mature["lifetime_case_reserve"] / mature["case_reserve"]
    else:
        others = 1 - everything["lifetime"] / (everything["claim_level"] + everything["excess"])
    return Tail(1 + for_life + np.clip(others, 0, 1) * (fitted.factor - 1), "lifetime_claims")


def _beyond_last_lag(
    projections: Projections, years: pd.DataFrame, payments: pd.DataFrame
) -> "pd.Series[float]":
    """What each year's claims for life will pay after the last lag, within the limit."""
    triangle, payments = projections.triangle, payments[payments["component"].isin(FOR_LIFE)]
    payments = payments.drop(columns="component").rename(columns={"injury_year": "origin"})
    ages = payments["origin"].map(triangle.cohorts.groupby("origin")["months"].max())
    is_after = (payments["future_year"] - (triangle.months[-1] - ages) / 12).clip(0, 1)
    totals = payments.assign(after=payments["amount"] * is_after).groupby("origin").sum()
    share = (totals["after"] / totals["amount"]).reindex(years.index).fillna(0)
    # A claim reaches its limit last, so the excess comes out of the latest payments.
    return (share * years["lifetime"] - years["lifetime_excess"]).clip(lower=0)
