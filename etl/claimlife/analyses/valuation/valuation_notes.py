"""What a valuation says in words."""

import json

import numpy as np
import pandas as pd

from claimlife.actuarial.arrays import BoolArray
from claimlife.analyses.inputs import Inputs
from claimlife.analyses.results import Note, Results
from claimlife.analyses.valuation.basis_valuation import BasisValuation
from claimlife.analyses.valuation.claims import numbers, years_until
from claimlife.analyses.valuation.pensions import HAS_DIED
from claimlife.phrases import counted, listed

YEARS_AVERAGED = 3
TOTALS = """
    select
        basis, medical_method, claims, pension, medical, reserve, undiscounted, excess,
        compared_with, difference_share, case_reserve, case_difference
    from results.basis_totals
    left join (
        select basis, compared_with, difference_share
        from results.reserve_totals where method = 'pension'
    ) using (basis)
    left join (
        select basis, sum(case_reserve) as case_reserve, sum(case_difference) as case_difference
        from results.reserve_totals where is_in_total group by basis
    ) using (basis)
    where reserve is not null
    order by basis_order
"""
SPLIT = """
    select medical_differences.*
    from results.medical_differences inner join results.basis_totals using (basis)
    where abs(survival) + abs(trend) + abs(discount) > 1
    order by basis_order limit 1
"""
UNVALUED = """
    select reason, count(distinct claim_id) as claims, list(distinct method) as methods,
        list(distinct basis) as bases
    from results.unvalued_claims
    where reason != :has_died
    group by reason order by claims desc, reason
"""
OTHER_OPEN = """
    select count(*) as claims
    from intermediate.int_reserve_inputs where is_latest and is_open and not is_lifetime
"""
DERIVED = """
    select count(*) as claims, coalesce(sum(benefit), 0)::double as benefits
    from (
        select max(annual_amount) filter (method = 'pension') as benefit
        from results.claim_reserves where is_benefit_derived group by claim_id
    )
"""
UNREADABLE = """
    select count(*) as claims
    from marts.dim_claims
    where
        last_evaluation_date < valuation_date
        and claim_id in (select claim_id from results.claim_reserves)
"""


def comment_on_valuation(inputs: Inputs) -> Results:
    yield from state_findings(inputs)
    yield from warn_of_defaults(inputs)
    yield from warn_of_gaps(inputs)
    yield from warn_of_weak_inputs(inputs)


def state_findings(inputs: Inputs) -> Results:
    totals = [row for _, row in inputs.read(TOTALS).iterrows()]
    if not totals:
        return
    first, *others = totals
    yield Note.finding(f"{_total_in_words(first)}{_context_in_words(inputs, first)}")
    if others:
        yield Note.finding(f"The reserve is {'; '.join(map(_alternative_in_words, others))}.")
    for _, row in inputs.read(SPLIT).iterrows():
        yield Note.finding(
            f'On basis "{row["basis"]}", future medical is {row["medical_formula"]:,.0f} by'
            f" formula or {row['medical_projected']:,.0f} projected: survival"
            f" {row['survival']:+z,.0f}, trend {row['trend']:+z,.0f},"
            f" discount {row['discount']:+z,.0f}."
        )


def _total_in_words(row: pd.Series) -> str:
    parts = {
        "pensions": row["pension"],
        f"{row['medical_method'].removeprefix('medical_')} medical": row["medical"],
    }
    named = " and ".join(f"{name} {part:,.0f}" for name, part in parts.items() if pd.notna(part))
    excess = f"; {row['excess']:,.0f} of it is above the retention" if row["excess"] else ""
    return (
        f'By the papers\' methods on basis "{row["basis"]}", the reserve for'
        f" {_claims(row['claims'])} with permanent disability is"
        f" {row['reserve']:,.0f} ({row['undiscounted']:,.0f} undiscounted): {named}{excess}."
    )


def _context_in_words(inputs: Inputs, row: pd.Series) -> str:
    """The adjusters' view, and what the total leaves out."""
    words = ""
    if row["case_reserve"] > 0:
        share = row["case_difference"] / row["case_reserve"]
        side = "below" if share < 0 else "above"
        words += f" It is {abs(share):.1%} {side} the case reserves, on claims that have one."
    others = inputs.read(OTHER_OPEN)["claims"].iloc[0]
    omitted = ["permanent-partial and survivors' indemnity", "expense", "closed claims"]
    omitted += [counted(others, "other open claim")] * bool(others)
    return f"{words} Unlike the estimate, it omits {listed([*omitted, 'claims not yet reported'])}."


def _alternative_in_words(row: pd.Series) -> str:
    share = row["difference_share"]
    change = f' (pensions {share:+.1%} on "{row["compared_with"]}")' if pd.notna(share) else ""
    return f'{row["reserve"]:,.0f} on "{row["basis"]}"{change}'


def warn_of_terms(valuation: BasisValuation) -> Results:
    place, pension = f'On basis "{valuation.basis.name}"', valuation.methods["pension"]
    yield from (Note.warning(each.warning) for each in valuation.methods.values() if each.warning)
    if ended := (pension.is_valued & (pension.projection.undiscounted == 0)).sum():
        yield Note.warning(
            f"{place}, the pension is already past its end or its cap on {_claims(ended)} still"
            " open, so nothing is held for it."
        )
    is_unknown = np.isfinite(valuation.unspent) & np.isnan(numbers(valuation.claims, "total_paid"))
    if is_unknown.any():
        yield Note.warning(
            f"{place}, the retention is taken as unspent on {_claims(is_unknown.sum())} with no"
            " amount paid to date."
        )


def warn_of_defaults(inputs: Inputs) -> Results:
    """A basis that means to change one thing from the first may have changed its table too."""
    first, *others = inputs.settings.bases
    reserves = inputs.read("select basis, reserve from results.basis_totals").set_index("basis")
    gaps = reserves["reserve"] - reserves["reserve"].get(first.name, np.nan)
    for basis in others:
        fallen_back = [
            f"{key} = {json.dumps(getattr(basis, key) or False)} where the first has "
            f"{json.dumps(getattr(first, key))}"
            for key in ("table", "interest", "discount_medical")
            if key not in basis.model_fields_set
            and (getattr(basis, key) or 0) != (getattr(first, key) or 0)
        ]
        if fallen_back and pd.notna(gap := gaps.get(basis.name)):
            yield Note.warning(
                f'Basis "{basis.name}" takes the default {" and ".join(fallen_back)}, which is '
                f'part of the difference of {gap:+,.0f} between them. Add base = "{first.name}" '
                "to start from that basis, or state the value.",
                gap,
            )


def warn_of_gaps(inputs: Inputs) -> Results:
    for _, row in inputs.read(UNVALUED, has_died=HAS_DIED).iterrows():
        kinds = sorted({method.partition("_")[0] for method in row["methods"]}, reverse=True)
        is_everywhere = len(row["bases"]) == len(inputs.settings.bases)
        bases = (
            ""
            if is_everywhere
            else " on basis " + ", ".join(f'"{b}"' for b in sorted(row["bases"]))
        )
        yield Note.warning(
            f"The papers' methods have no {' or '.join(kinds)} reserve{bases} for"
            f" {_claims(row['claims'])} in results.unvalued_claims:"
            f"{' in each case,' * (row['claims'] > 1)} {row['reason']}."
        )


def warn_of_early_payments(claims: pd.DataFrame, has_medical: BoolArray) -> Results:
    is_averaged = has_medical & ~np.isnan(numbers(claims, "years_counted"))
    is_recent = years_until(claims, "injury_date") > -YEARS_AVERAGED
    if recent := (is_averaged & is_recent).sum():
        yield Note.warning(
            f"Future medical on {_claims(recent)} injured in the last {YEARS_AVERAGED} years rests"
            " on early payments in the papers' methods: acute care overstates it, and a part year"
            " counted as a whole one understates it. Set annual_medical in the adjustments file."
        )


def warn_of_weak_inputs(inputs: Inputs) -> Results:
    """Reserves that are in the totals, but rest on less than the method expects."""
    derived, benefits = inputs.read(DERIVED).iloc[0]
    if derived:
        yield Note.warning(
            f"The files give no annual benefit for {_claims(derived)}, so it is derived from a"
            f" usual year's indemnity payments, at {benefits:,.0f} a year in all. If you know it,"
            " give annual_benefit in the adjustments file."
        )
    if unreadable := inputs.read(UNREADABLE)["claims"].iloc[0]:
        yield Note.warning(
            f"The totals include {_claims(unreadable)} whose latest row is in audit.rejects, valued"
            " as still open on the amounts of an earlier report."
        )


def _claims(count: float) -> str:
    return counted(count, "claim")
