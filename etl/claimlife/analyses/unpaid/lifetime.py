"""The benefits that the estimate holds for life, on the first basis."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from claimlife.actuarial.arrays import BoolArray, FloatArray, IntArray
from claimlife.actuarial.unpaid.cash_flows import INDEMNITY, MEDICAL, CashFlows
from claimlife.analyses.inputs import Inputs
from claimlife.analyses.shift import UNSPLIT_MEDICAL
from claimlife.analyses.unpaid.known_book import KnownBook
from claimlife.analyses.unpaid.run_off_fitting import RunOffFit
from claimlife.analyses.valuation.basis_valuation import BasisValuation
from claimlife.analyses.valuation.claim_terms import Terms
from claimlife.analyses.valuation.claims import flags, numbers, read_open_claims
from claimlife.settings.basis import Assumptions, Basis

_HELD_FOR_LIFE = """
    select claim_id from results.unpaid_claims
    where component = 'lifetime' and method = 'lifetime'
        and claim_id in (select claim_id from results.unpaid_annuities where person = 'claimant')
"""


@dataclass(frozen=True, eq=False)
class ForLife:
    rows: IntArray
    """Of the book's claims."""
    valuation: BasisValuation

    def pay(self, payments: CashFlows) -> None:
        for kind, method in zip((INDEMNITY, MEDICAL), self.valuation.counted, strict=True):
            for benefit in method.benefits:
                payments.add_benefit(self.rows, kind, benefit)
        payments.unsplit(self.rows[flags(self.valuation.claims, "is_whole")])


def first_basis(inputs: Inputs, book: KnownBook) -> Basis:
    """At a past date, a table fitted to the whole history gives way to the study's standard."""
    basis = inputs.settings.bases[0]
    if not book.is_past:
        return basis
    standard = inputs.settings.mortality.tables[0]

    def without_fits(given: Assumptions) -> dict[str, Any]:
        fitted = [key for key, name in given.tables.items() if inputs.origin(name).is_own]
        return {key: standard if key == "table" else None for key in fitted}

    segments = tuple(each.model_copy(update=without_fits(each)) for each in basis.segments)
    return basis.model_copy(update=without_fits(basis) | {"segment": segments or None})


def value_for_life(inputs: Inputs, book: KnownBook, is_chosen: BoolArray) -> ForLife:
    rows, facts = book.inputs_of(is_chosen)
    return ForLife(rows, _valued(inputs, first_basis(inputs, book), facts))


def value_awards(
    inputs: Inputs, book: KnownBook, is_award: BoolArray, learned: dict[str, RunOffFit]
) -> ForLife:
    """Medical care while the award stays open. One that cannot be weighted so is left out.

    An award whose yearly cost the adjustments file states is valued in any case.
    """
    rows, facts = book.inputs_of(is_award)
    basis = first_basis(inputs, book).model_copy(update={"medical_method": "medical_projected"})
    closure, load = np.full(len(rows), np.nan), np.ones(len(rows))
    claims = book.claims.iloc[rows]
    for source, fit in learned.items():
        if seen := fit.awards:
            own = (claims["source"] == source).to_numpy()
            closure[own] = seen.closure_rate(claims["duration"].to_numpy()[own])
            load[own] = seen.settlement_load
    closure = numbers(facts, "closure_rate", closure)
    terms = Terms.of(inputs, basis, facts)
    origins = terms.bases.map(lambda each: inputs.origin(each.medical_table or each.table))
    is_weighted = origins.array(lambda origin: origin.includes_closures) | ~np.isnan(closure)
    is_weighted |= terms.number("closure_rate") > 0
    is_stated = flags(facts, "is_medical_stated")
    facts = facts.assign(
        is_pension=False,
        closure_rate=closure,
        annual_medical=(_recurring_medical(facts) * np.where(is_stated, 1, load)),
    )
    is_kept = is_weighted | is_stated
    kept = facts[is_kept].reset_index(drop=True)
    return ForLife(rows[is_kept], BasisValuation.of(inputs, basis, kept))


def lifetime_valuation(inputs: Inputs) -> BasisValuation:
    """The valuation behind the estimate's claims for life, from its results."""
    facts = read_open_claims(inputs)
    is_held = facts["claim_id"].isin(inputs.read(_HELD_FOR_LIFE)["claim_id"])
    return _valued(inputs, inputs.settings.bases[0], facts[is_held].reset_index(drop=True))


def _valued(inputs: Inputs, basis: Basis, facts: pd.DataFrame) -> BasisValuation:
    """Unsplit payments are the stated benefit and medical care, or else are all a pension."""
    benefit, total = (numbers(facts, name) for name in ("annual_benefit", "recurring_total"))
    medical = _recurring_medical(facts)
    is_whole = np.isnan(benefit) & ~np.isnan(total)
    benefit = np.where(is_whole, np.maximum(total - np.nan_to_num(medical), 0), benefit)
    facts = facts.assign(
        is_pension=True,
        is_whole=is_whole,
        annual_benefit=benefit,
        annual_medical=np.where(np.isnan(medical), np.maximum(total - benefit, 0), medical),
    )
    if extra := inputs.shift.medical_trend * UNSPLIT_MEDICAL:
        rise = Terms.of(inputs, basis, facts).number("cost_of_living")
        facts = facts.assign(cost_of_living=rise + extra * is_whole)
    return BasisValuation.of(inputs, basis, facts)


def _recurring_medical(facts: pd.DataFrame) -> FloatArray:
    """Without acute care and one-off costs, whether the payments show them or the actuary does."""
    average, recurring = (numbers(facts, x) for x in ("annual_medical", "recurring_medical"))
    recurring = np.where(flags(facts, "has_one_off"), np.minimum(average, recurring), recurring)
    return np.where(flags(facts, "is_medical_stated"), average, recurring)
