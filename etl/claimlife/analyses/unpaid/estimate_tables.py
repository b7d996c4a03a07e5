"""From the estimate of each claim to its tables, with the unreported and the years' overrides."""

from dataclasses import replace

import numpy as np
import pandas as pd

from claimlife.actuarial.arrays import FloatArray
from claimlife.actuarial.discounting import YieldCurve
from claimlife.actuarial.unpaid.cash_flows import KINDS, UNSPLIT
from claimlife.actuarial.unpaid.run_off import RunOff, has_split
from claimlife.actuarial.unpaid.unreserved import UNRESERVED
from claimlife.analyses.unpaid.ceding import Excess
from claimlife.analyses.unpaid.components import MEASURES
from claimlife.analyses.unpaid.estimate import ClaimEstimates
from claimlife.analyses.unpaid.liability import (
    YEAR,
    Liability,
    payments_in_cents,
    with_excess,
)
from claimlife.analyses.unpaid.overrides import list_overrides

_DESCRIBED = [
    *("claim_id", *YEAR, "is_open", "component", "method", "reason", "paid", "case_reserve"),
    *("years_open", "weight", "segment"),
]


def tabulate(found: ClaimEstimates, excess: Excess | None, interest: YieldCurve) -> Liability:
    claims = _claims(found, excess)
    groups = _by_group(claims, found)
    amounts = groups.columns.difference(found.groups.columns, sort=False).tolist()
    by_year = groups.groupby([*YEAR, "component"], as_index=False)[amounts].sum(min_count=1)
    payments = payments_in_cents(
        groups, found.payments.flows, excess.claims.flows if excess else None
    )
    growth = excess.growth if excess else None
    liability = Liability(claims, with_excess(by_year.round(2)), payments, pd.DataFrame(), growth)
    liability = _with_unreported(liability, found, excess)
    differences, changes = _override_years(liability.years, found)
    overrides = list_overrides(found.claims, found.overrides, found.changes | changes)
    return replace(liability.with_component("override", differences, interest), overrides=overrides)


def _claims(found: ClaimEstimates, excess: Excess | None) -> pd.DataFrame:
    payments = found.payments
    # Rounding the running total keeps the parts' sum equal to the whole.
    running = np.round(np.cumsum(payments.by_kind, axis=1), 2)
    unpaid, parts = running[:, -1], np.diff(running, axis=1, prepend=0)
    is_unsplit = (parts[:, UNSPLIT] > 0) | ~has_split(found.claims)
    is_unsplit &= ~parts[:, :UNSPLIT].any(axis=1)
    discounted, ceded = np.round(payments.discounted, 2), np.zeros((3, 1))
    left = excess.cover.occurrences.retention_left(payments.next_year) if excess else np.nan
    if excess:
        paid_above = excess.cover.occurrences.excess_paid
        ceded = np.round([excess.claims.excess, excess.claims.discounted, paid_above], 2)
    retained = np.round(np.maximum(unpaid - ceded[0], 0), 2) if excess else unpaid
    present = np.round(np.maximum(discounted - ceded[1], 0), 2) if excess else discounted
    return found.claims[_DESCRIBED].assign(
        unpaid=unpaid,
        discounted=discounted,
        retained=retained,
        excess=np.round(unpaid - retained, 2),
        retained_discounted=present,
        excess_paid=np.broadcast_to(ceded[2], len(unpaid)),
        retention_left=np.round(left, 2),
        next_year=np.round(payments.next_year, 2),
        interest_rate=payments.interest_rate,
        beyond_observed=np.round(payments.beyond_observed, 2),
        **{
            f"{kind}_unpaid": np.where(is_unsplit, np.nan, parts[:, index])
            for index, kind in enumerate(KINDS[:UNSPLIT])
        },
    )


def _by_group(claims: pd.DataFrame, found: ClaimEstimates) -> pd.DataFrame:
    """`found.groups`, with its claims' amounts. One that no claim of a group has stays blank."""
    group, weight, size = found.payments.group, found.payments.weight, len(found.groups)

    def summed(amounts: FloatArray) -> FloatArray:
        # In cents, so that a sum of millions of claims is exact.
        cents = np.bincount(group, weight * np.rint(100 * np.nan_to_num(amounts)), size)
        return np.where(np.bincount(group, ~np.isnan(amounts), size), np.rint(cents) / 100, np.nan)

    sums = {name: summed(claims[name].to_numpy()) for name in ("paid", "case_reserve", *MEASURES)}
    return found.groups.assign(claims=np.bincount(group, weight, size), **sums)


def _with_unreported(
    liability: Liability, found: ClaimEstimates, excess: Excess | None
) -> Liability:
    late = found.unreported
    if late.groups.empty:
        return liability
    keys = [late.groups["source"], late.groups["injury_year"]]
    parts = (late.flows, excess.unreported if excess else 0 * late.flows)
    flows, ceded = (pd.DataFrame(each).groupby(keys).sum().to_numpy() for each in parts)
    rows = late.groups.groupby(keys)["claims"].sum().reset_index()
    present = found.discounts(rows)
    unpaid = flows.sum(axis=1)
    rows = rows.assign(
        component="unreported",
        unpaid=unpaid,
        discounted=(flows * present).sum(axis=1),
        retained=(flows - ceded).sum(axis=1),
        retained_discounted=((flows - ceded) * present).sum(axis=1),
    )
    is_held = unpaid >= 0.005
    return liability.with_rows(rows[is_held], flows[is_held], ceded[is_held])


def _override_years(
    years: pd.DataFrame, found: ClaimEstimates
) -> tuple[pd.DataFrame, dict[int, float]]:
    """A year's override stands beside its claims: the difference by year, and by override."""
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
    return years.assign(unpaid=years["wanted"] - years["unpaid"]), changes


def run_off_ratios(run_off: RunOff, source: str) -> pd.DataFrame:
    model, late = run_off.development, run_off.late_payments
    unreserved = run_off.unreserved.payments[UNRESERVED].sum(axis=1)
    duration, effect = np.arange(model.observed + 1), run_off.size_effect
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
            "size_power": effect.power if effect else np.nan,
            "size_delay": effect.delay if effect else np.nan,
        }
    )
