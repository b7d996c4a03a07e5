"""A pension reserve for each open permanent-total claim, on each basis."""

import numpy as np
import pandas as pd

from claimlife.actuarial.annuities import OLDEST_AGE, Payments, life_annuity
from claimlife.actuarial.calendar_time import years_between
from claimlife.analyses.context import Context, Unsupported
from claimlife.errors import ClaimlifeError
from claimlife.settings.basis import Basis

PENSIONERS = """
    select
        claim_id, sex, birth_date, valuation_date, is_disappeared,
        annual_benefit as annual_amount,
        coalesce(is_benefit_derived, false) as is_benefit_derived,
        valuation_date < (select max(valuation_date) from marts.dim_claims) as is_out_of_date
    from marts.dim_claims
    where benefit_type = 'permanent_total' and is_non_claim is not true
        and (status <> 'closed' or is_disappeared)
"""
TOTALS = """
    select
        own.basis, own.method, count(*) as claims, sum(own.annual_amount) as annual_amount,
        sum(own.reserve) / sum(own.annual_amount) as annuity_factor,
        sum(own.reserve) as reserve, sum(own.undiscounted) as undiscounted,
        max(other.basis) as compared_with,
        sum(own.reserve - other.reserve) as difference,
        sum(own.reserve - other.reserve) / sum(other.reserve) as difference_share
    from results.claim_reserves as own
    left join results.claim_reserves as other
        on own.claim_id = other.claim_id and other.basis = :first and own.basis <> :first
    where own.basis = :basis
    group by all
"""


def value_claims(context: Context) -> None:
    claims = context.read(PENSIONERS)
    if claims.empty:
        raise Unsupported("No permanent-total claim is open, so there is no pension to value.")
    claims["age"] = years_between(claims["birth_date"], claims["valuation_date"])
    first = None
    for basis in context.settings.bases:
        reason = _write_reserves(context, basis, claims)
        listed = claims.assign(basis=basis.name, method="pension", reason=reason)[reason != ""]
        context.write("results.unvalued_claims", listed[["claim_id", "basis", "method", "reason"]])
        if len(listed):
            context.warn(
                f'Basis "{basis.name}" leaves {len(listed):,} pensions unvalued, most often because'
                f" {listed['reason'].mode()[0]}. See results.unvalued_claims."
            )
        if len(listed) < len(claims):
            first = first or basis.name
            totals = context.read(TOTALS, basis=basis.name, first=first)
            context.write("results.reserve_totals", totals.assign(unvalued_claims=len(listed)))
            total = totals.iloc[0]
            change = f', {total["difference_share"]:+.1%} on "{first}"' * (first != basis.name)
            context.finding(
                f'On basis "{basis.name}", {total["claims"]:,} pensions need'
                f" {total['reserve']:,.0f} ({total['undiscounted']:,.0f} undiscounted){change}."
            )
    if earlier := int((claims["is_out_of_date"] & ~claims["is_disappeared"].eq(True)).sum()):
        context.warn(
            f"{earlier:,} claims are valued at an earlier date than the rest, since their carrier"
            " has sent no later evaluation. They are flagged is_out_of_date."
        )


def _write_reserves(context: Context, basis: Basis, claims: pd.DataFrame) -> pd.Series:
    """Write what can be valued, and return the reason against each claim that cannot."""
    try:
        table = context.table(basis.table)
    except Unsupported:
        return pd.Series(f'the table "{basis.table}" could not be fitted', claims.index)
    if not table.all_cause:
        raise ClaimlifeError(
            f'Basis "{basis.name}": the table "{basis.table}" covers only some causes of death, so'
            " it cannot say how long a claimant lives.\nName an all-cause table."
        )
    age = claims["age"]
    faults = {
        "it was open when last reported and has since disappeared": claims["is_disappeared"].eq(
            True
        ),
        "the claimant's age is unknown": age.isna(),
        f"the claimant would be older than {OLDEST_AGE}": age > OLDEST_AGE,
        "the claimant is younger than the table's first age": age < table.first_age,
        "no annual benefit is given or can be derived": ~(claims["annual_amount"] > 0),
    }
    masks = [mask.to_numpy(dtype=bool) for mask in faults.values()]
    reason = pd.Series(np.select(masks, list(faults), ""), claims.index)
    valued = claims[reason == ""].assign(basis=basis.name, method="pension")
    sexes = valued["sex"].where(np.full(len(valued), not basis.unisex), "U")
    cohorts = [sexes, valued["birth_date"].dt.year * table.is_generational]
    for (sex, born), rows in valued.groupby(cohorts):
        factor, expected = (
            life_annuity(
                table,
                sex,
                rows["age"].to_numpy(),
                rate,
                Payments.named(basis.payments),
                born or None,
            )
            for rate in (basis.interest, 0.0)
        )
        reserves = rows.drop(columns=["sex", "birth_date", "is_disappeared"]).assign(
            annuity_factor=factor,
            reserve=rows["annual_amount"] * factor,
            undiscounted=rows["annual_amount"] * expected,
            is_beyond_table=rows["age"] >= table.last_age + 1,
        )
        context.write("results.claim_reserves", reserves)
    return reason
