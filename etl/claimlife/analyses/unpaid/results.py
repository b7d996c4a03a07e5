"""Making the estimate at the latest evaluation, and writing its tables."""

import numpy as np
import pandas as pd

from claimlife.actuarial.arrays import FloatArray
from claimlife.actuarial.unpaid.payments import KINDS, UNSPLIT, discount_factors
from claimlife.actuarial.unpaid.run_off import RunOff, has_split
from claimlife.actuarial.unpaid.unreserved import UNRESERVED
from claimlife.analyses.context import Context
from claimlife.analyses.unpaid.components import add_component, write_component, write_payments
from claimlife.analyses.unpaid.estimate import Estimate
from claimlife.analyses.unpaid.overrides import write_overrides
from claimlife.analyses.unpaid.unreported import Unreported

# Paid and case come straight from the models, so that they stay exact.
_CLAIMS = """
    insert into results.unpaid_claims by name
    select
        found.*, claim_key, claim_number, years.source, years.injury_year, years.is_open,
        years.paid, years.case_reserve
    from found
    inner join (
        select
            claim_id, coalesce(*columns('^(standard_)?claim_key$')) as claim_key, claim_number,
            valuation_date
        from marts.dim_claims
    ) using (claim_id)
    inner join intermediate.int_claim_years as years
        on found.claim_id = years.claim_id and valuation_date = years.evaluation_date
"""
_BY_YEAR = """
    insert into results.unpaid_by_year by name
    select
        source, injury_year, component, count(*) as claims, sum(paid) as paid,
        sum(case_reserve) as case_reserve, sum(unpaid) as unpaid, sum(discounted) as discounted,
        sum(retained) as retained
    from results.unpaid_claims group by all order by all
"""


def write_estimate(context: Context, found: Estimate, excess: FloatArray) -> None:
    unpaid = _write_claims(context, found, excess)
    context.execute(_BY_YEAR)
    totals = np.bincount(found.payments.group, unpaid, len(found.groups))
    write_payments(context, found.groups.assign(unpaid=totals), found.payments.flows)
    _write_unreported(context, found.unreported)
    changes = found.changes | _override_years(context, found)
    write_overrides(context, found.claims, found.overrides, changes)
    for source, learned in found.learned.items():
        if learned.run_off:
            context.write("results.unpaid_development", _ratios(learned.run_off, source))


def _write_claims(context: Context, found: Estimate, excess: FloatArray) -> FloatArray:
    payments = found.payments
    # Rounding the running total keeps the parts' sum equal to the whole.
    running = np.round(np.cumsum(payments.by_kind, axis=1), 2)
    unpaid, parts = running[:, -1], np.diff(running, axis=1, prepend=0)
    is_unsplit = (parts[:, UNSPLIT] > 0) | ~has_split(found.claims)
    is_unsplit &= ~parts[:, :UNSPLIT].any(axis=1)
    frame = found.claims[["claim_id", "component", "method", "reason", "years_open"]].assign(
        unpaid=unpaid,
        discounted=np.round(payments.discounted, 2),
        retained=np.maximum(unpaid - np.round(excess, 2), 0),
        next_year=np.round(payments.next_year, 2),
        beyond_observed=np.round(payments.beyond_observed, 2),
        **{
            f"{kind}_unpaid": np.where(is_unsplit, np.nan, parts[:, index])
            for index, kind in enumerate(KINDS[:UNSPLIT])
        },
    )
    context.execute(_CLAIMS, found=frame)
    return np.asarray(unpaid)


def _write_unreported(context: Context, late: Unreported) -> None:
    if late.groups.empty:
        return
    keys = [late.groups["source"], late.groups["injury_year"]]
    flows = pd.DataFrame(late.flows).groupby(keys).sum().to_numpy()
    rows = late.groups.groupby(keys)["claims"].sum().reset_index()
    present = discount_factors(np.array([context.settings.bases[0].interest]))[0]
    unpaid = flows.sum(axis=1)
    rows = rows.assign(
        component="unreported", unpaid=unpaid, retained=unpaid, discounted=flows @ present
    )
    write_component(context, rows[unpaid >= 0.005], flows[unpaid >= 0.005])


def _override_years(context: Context, found: Estimate) -> dict[int, float]:
    """A year's override stands beside its claims, as the difference. Returns each difference."""
    years = context.read(
        "select source, injury_year, sum(unpaid) as unpaid from results.unpaid_by_year "
        "group by all order by all"
    )
    years["wanted"], changes = years["unpaid"], {}
    # Those for one source come last, and so change the whole year's amount.
    for each in found.overrides:
        given = each.override
        if each.is_applied and given.unpaid is not None and not each.is_for_claim:
            is_covered = (years["injury_year"] == given.injury_year) & (
                (years["source"] == given.source) | (given.source is None)
            )
            now = years.loc[is_covered, "wanted"]
            fixed = found.claims["unpaid"][each.covers & (found.claims["method"] == "override")]
            if fixed.sum() > given.unpaid + 0.005:
                raise each.refusal(
                    f"{given.unpaid:,.0f} for {each.scope} is less than the {fixed.sum():,.0f} that"
                    " other overrides give its claims. A year's amount includes them: raise it."
                )
            shares = now if now.sum() > 0 else now + 1
            running = (given.unpaid * shares.cumsum() / shares.sum()).round(2)
            years.loc[is_covered, "wanted"] = running.diff().fillna(running)
            changes[each.position] = given.unpaid - now.sum()
    add_component(context, "override", years.assign(unpaid=years["wanted"] - years["unpaid"]))
    return changes


def _ratios(run_off: RunOff, source: str) -> pd.DataFrame:
    model, late = run_off.development, run_off.late_payments
    unreserved = run_off.unreserved.payments[UNRESERVED].sum(axis=1)
    duration = np.arange(model.observed + 1)
    return pd.DataFrame(
        {
            "source": source,
            "duration": duration,
            "is_tail": duration == model.observed,
            "base": "open_claims" if run_off.is_counted else "case_reserve",
            "claims": model.claims,
            "paid_ratio": model.paid_ratio,
            "case_ratio": model.case_ratio,
            "life_ratio": model.life_ratio,
            "ultimate_ratio": model.payments.sum(axis=1),
            "stays_open": model.stays_open,
            "unreserved_cost": unreserved if run_off.token else np.nan,
            "cost_after_closing": late.level_at(duration.astype(float))
            * late.payments[0].sum(axis=1),
            "regression_weight": run_off.regression_weight,
        }
    )
