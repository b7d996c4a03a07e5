"""The claim-level estimate, put on the triangles' footing, and the tail that it implies."""

import numpy as np
import pandas as pd

from claimlife.actuarial.development.projections import Projections, Tail
from claimlife.analyses.context import Context

FOR_LIFE = "component in ('lifetime', 'future_medical')"

BY_YEAR = f"""
    with above_limit as (
        select source, injury_year, component, sum(
            greatest(coalesce(paid, 0) + unpaid - cast(:limit as double), 0)
            - greatest(coalesce(paid, 0) - cast(:limit as double), 0)
        ) as excess
        from results.unpaid_claims
        where greatest(coalesce(paid, 0) + unpaid, paid) > cast(:limit as double)
        group by all
    )
    select
        source, injury_year as origin,
        sum(unpaid - coalesce(above_limit.excess, 0)) as claim_level,
        coalesce(sum(above_limit.excess), 0) as excess,
        coalesce(sum(unpaid) filter ({FOR_LIFE}), 0) as lifetime,
        coalesce(sum(above_limit.excess) filter ({FOR_LIFE}), 0) as lifetime_excess,
        coalesce(sum(case_reserve), 0) as case_reserve,
        coalesce(sum(case_reserve) filter ({FOR_LIFE}), 0) as lifetime_case_reserve
    from results.unpaid_by_year left join above_limit using (source, injury_year, component)
    where component != 'unallocated_expense'
    group by all
"""

LIFETIME_PAYMENTS = f"""
    select injury_year as origin, future_year, sum(amount) as amount
    from results.unpaid_payments where {FOR_LIFE} group by all
"""


def claim_level(context: Context) -> pd.DataFrame:
    """By source and origin. `claim_level` is what is unpaid within the limit on each claim."""
    limit = context.settings.development.claim_limit or np.inf
    return context.read(BY_YEAR, limit=limit).set_index(["source", "origin"])


def tail_for(context: Context, projections: Projections, estimate: pd.DataFrame) -> Tail:
    """The selected tail; else that of the claims for life, with a fitted one for the others.

    Young years have claims for life that are not yet known as such, so the mature years set the
    factor, unless all years together give a higher one.
    """
    if (selected := projections.selections.tail) is not None:
        return Tail(selected, "selected")
    triangle, fitted = projections.triangle, projections.fitted_tail
    paid = triangle.by_origin(projections.chain_ladder("paid"))
    years = estimate.groupby("origin").sum().reindex(paid.index, fill_value=0.0).assign(paid=paid)
    years["beyond"] = _beyond_last_lag(context, projections, years)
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
    context: Context, projections: Projections, years: pd.DataFrame
) -> "pd.Series[float]":
    """What each year's claims for life will pay after the last lag, within the limit."""
    triangle, payments = projections.triangle, context.read(LIFETIME_PAYMENTS)
    ages = payments["origin"].map(triangle.cohorts.groupby("origin")["months"].max())
    is_after = (payments["future_year"] - (triangle.months[-1] - ages) / 12).clip(0, 1)
    totals = payments.assign(after=payments["amount"] * is_after).groupby("origin").sum()
    share = (totals["after"] / totals["amount"]).reindex(years.index).fillna(0)
    # A claim reaches its limit last, so the excess comes out of the latest payments.
    return (share * years["lifetime"] - years["lifetime_excess"]).clip(lower=0)
