"""The estimate's death claims: which they are, and what is said of them."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from claimlife.actuarial.arrays import BoolArray, FloatArray, IntArray
from claimlife.actuarial.contingencies.lifetime_simulation import simulate_costs
from claimlife.actuarial.contingencies.lives import TableLives
from claimlife.actuarial.contingencies.projection import project
from claimlife.actuarial.unpaid.cash_flows import INDEMNITY, CashFlows
from claimlife.analyses.inputs import Inputs
from claimlife.analyses.unpaid.known_book import KnownBook
from claimlife.analyses.valuation.claim_terms import Terms
from claimlife.analyses.valuation.claims import flags, numbers, or_else, read_open_claims
from claimlife.analyses.valuation.side_files import refuse_any
from claimlife.analyses.valuation.survivors import (
    Survivors,
    assumed_survivors,
    listed_survivors,
    value_survivors,
)
from claimlife.errors import ClaimlifeError
from claimlife.settings.basis import Basis

_VALUED = "select distinct claim_id from results.unpaid_annuities where survivors_line is not null"


@dataclass(frozen=True, eq=False)
class DeathClaims:
    rows: IntArray
    """Of the book's claims."""
    survivors: Survivors

    def pay(self, payments: CashFlows) -> None:
        for each in self.survivors.entitlements:
            rows = self.rows[self.survivors.rows(each)]
            payments.add_benefit(rows, INDEMNITY, each.benefit, each.life)

    def cost_of_a_spouse(self, is_chosen: BoolArray) -> FloatArray:
        """Undiscounted, were each chosen claim's benefit paid to one. NaN where it is unknown."""
        terms, costs = (
            self.survivors.terms.take(np.flatnonzero(is_chosen)),
            np.zeros(len(is_chosen)),
        )
        try:
            assumed = value_survivors(terms, assumed_survivors(terms), is_past=True)
        except ClaimlifeError:
            return np.full(is_chosen.sum(), np.nan)
        for each in assumed.entitlements:
            costs[assumed.rows(each)] += project(each.benefit).undiscounted
        return np.where(assumed.is_valued, costs[: len(terms.claims)], np.nan)


def with_listed_deaths(inputs: Inputs, book: KnownBook, lines: pd.DataFrame | None) -> KnownBook:
    """Listing survivors marks a death claim, where the files do not say what kind it is."""
    if lines is None:
        return book
    rows, facts = book.inputs_of(book.claims["claim_id"].isin(lines["claim_id"]).to_numpy())
    kind = book.claims["benefit_type"].iloc[rows]
    is_unknown = (kind.isna() | (kind == "other")).to_numpy()
    died = facts["claim_id"].map(lines.groupby("claim_id")["death_date"].max().to_dict())
    was_alive = (pd.to_datetime(died) > facts["valuation_date"]).to_numpy()
    is_dead = flags(facts, "is_survivors") | (is_unknown & ~was_alive)
    if not book.is_past and inputs.as_of is None:
        message = (
            "the files have this claimant as alive. Remove the line, or give the claim a death_date"
            " or the benefit type death."
        )
        is_alive = lines["claim_id"].isin(facts["claim_id"][~is_dead])
        refuse_any(str(inputs.settings.valuation.survivors), lines, {message: is_alive})
    dead, facts = facts["claim_id"][is_dead], book.reserve_inputs
    is_dead = facts["claim_id"].isin(dead).to_numpy()
    # As in the adjustments file, an amount says that the benefit goes on after all.
    is_stated = facts["claim_id"].isin(lines["claim_id"][lines["annual_benefit"].notna()])
    facts = facts.assign(
        is_survivors=facts["is_survivors"] | is_dead,
        is_indemnity_settled=facts["is_indemnity_settled"] & ~(is_dead & is_stated),
    )
    is_for_life = flags(book.claims, "is_for_life") | book.claims["claim_id"].isin(dead)
    return replace(book, claims=book.claims.assign(is_for_life=is_for_life), reserve_inputs=facts)


def value_death_claims(
    inputs: Inputs, basis: Basis, book: KnownBook, is_chosen: BoolArray, lines: pd.DataFrame | None
) -> DeathClaims:
    rows, facts = book.inputs_of(is_chosen)
    return DeathClaims(rows, _valued(inputs, basis, facts, lines, is_past=book.is_past))


def deviation_of_survivors(inputs: Inputs, trials: int) -> tuple[float, float]:
    """The standard deviation of what the estimate's survivors will be paid, and its mean.

    Those next in line and lump sums only make up for an early end, so it errs high without them.
    """
    if (lines := listed_survivors(inputs)) is None:
        return 0.0, 0.0
    facts = read_open_claims(inputs)
    facts = facts[facts["claim_id"].isin(inputs.read(_VALUED)["claim_id"])].assign(
        is_survivors=True
    )
    valued = _valued(inputs, inputs.settings.bases[0], facts.reset_index(drop=True), lines)
    rng, variance, mean = np.random.default_rng(inputs.settings.valuation.seed), 0.0, 0.0
    for benefit in (each.benefit for each in valued.entitlements):
        mean += project(benefit).undiscounted.sum()
        if isinstance(benefit.lives, TableLives):
            ones = np.ones(len(benefit))
            costs = simulate_costs([benefit], np.inf * ones, np.inf * ones, ones, trials, rng)
            variance += costs[1].var(ddof=1)
    return variance**0.5, mean


def _valued(
    inputs: Inputs,
    basis: Basis,
    facts: pd.DataFrame,
    lines: pd.DataFrame | None,
    *,
    is_past: bool = False,
) -> Survivors:
    """Where a file gives only totals, all that recurs is the benefit."""
    benefit = or_else(numbers(facts, "annual_benefit"), numbers(facts, "recurring_total"))
    terms = Terms.of(inputs, basis, facts.assign(annual_benefit=benefit))
    return value_survivors(terms, lines, is_past=is_past)
