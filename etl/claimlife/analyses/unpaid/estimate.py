"""The estimate of a book at one date: each claim by the best method that its data allows."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from claimlife.actuarial.arrays import FloatArray, IntArray
from claimlife.actuarial.contingencies.lives import distinct
from claimlife.actuarial.unpaid.cash_flows import KINDS, UNSPLIT, CashFlows
from claimlife.analyses.inputs import Inputs
from claimlife.analyses.shift import UNSPLIT_MEDICAL
from claimlife.analyses.unpaid import run_off_fits
from claimlife.analyses.unpaid.balcarek import hold_balcarek
from claimlife.analyses.unpaid.breaks import is_just_after
from claimlife.analyses.unpaid.components import CLAIM_COMPONENTS
from claimlife.analyses.unpaid.death_claims import (
    DeathClaims,
    value_death_claims,
    with_listed_deaths,
)
from claimlife.analyses.unpaid.known_book import KnownBook
from claimlife.analyses.unpaid.lifetime import ForLife, first_basis, value_awards, value_for_life
from claimlife.analyses.unpaid.overrides import Matched, match_overrides
from claimlife.analyses.unpaid.run_off_fitting import RunOffFit
from claimlife.analyses.unpaid.unreported import Unreported, estimate_unreported
from claimlife.analyses.unpaid.worksheet import Worksheet
from claimlife.analyses.valuation.claim_terms import Terms
from claimlife.analyses.valuation.claims import flags
from claimlife.analyses.valuation.survivors import listed_survivors
from claimlife.settings.unpaid import Unpaid

LIFETIME, AWARD, OPEN, CLOSED = range(len(CLAIM_COMPONENTS))
_ASKED = (None, "lifetime", "regression", "case_development", "case_reserve")
USUAL, FOR_LIFE, REGRESSION, DEVELOPMENT, AT_CASE = range(len(_ASKED))


@dataclass(frozen=True, eq=False)
class ClaimEstimates:
    claims: pd.DataFrame
    """The book's, with component, method, reason, unpaid, years_open and the part held at_case."""
    groups: pd.DataFrame
    """The source, carrier, injury_year and component of each row of `payments.flows`."""
    payments: CashFlows
    unreported: Unreported
    learned: dict[str, RunOffFit]
    for_life: tuple[ForLife, ...]
    death_claims: DeathClaims
    overrides: list[Matched]
    changes: dict[int, float]
    """What each override of a claim's amount adds, by its position."""

    def discounts(self, years: pd.DataFrame) -> FloatArray:
        """For claims to come in each source and injury year: the value of 1 in each future year.

        They are taken to fall into segments as the reported claims' estimates do.
        """
        curves, factors = self.payments.curves, self.payments.factors[:, UNSPLIT]
        if len(factors) == 1:
            return np.tile(factors, (len(years), 1))
        size = self.payments.weight * self.payments.unpaid + 1e-9
        keys = [self.claims["source"], self.claims["injury_year"], curves.index]
        mix = pd.Series(size).groupby(keys).sum().unstack(fill_value=0)
        own = mix.reindex(pd.MultiIndex.from_frame(years[["source", "injury_year"]]))
        shares = own.fillna(mix.sum()).to_numpy()
        return np.asarray(shares / shares.sum(axis=1, keepdims=True) @ factors[mix.columns])


def estimate(inputs: Inputs, book: KnownBook, *, keep_entries: bool = False) -> ClaimEstimates:
    settings, basis = inputs.settings.unpaid, first_basis(inputs, book)
    survivors = listed_survivors(inputs)
    book = with_listed_deaths(inputs, book, survivors).with_facts(inputs, basis)
    claims, terms = book.claims, Terms.of(inputs, basis, book.claims)
    overrides = match_overrides(inputs, claims, is_past=book.is_past)
    applied = [each for each in overrides if each.is_applied]
    asked, component = _classify(book, applied, settings)
    claims = claims.assign(
        component=pd.Categorical.from_codes(component, pd.Index(CLAIM_COMPONENTS)),
        segment=terms.labels,
    )
    group, groups = _groups(claims, applied)
    learned = _learn(inputs, book, component)
    payments = replace(_no_payments(terms, group), entries=[] if keep_entries else None)

    sheet = Worksheet(book, payments)
    sheet.leave_out()
    is_free = sheet.is_owed.any(axis=1) & (asked != AT_CASE)
    sheet.release_settled(is_free & (flags(claims, "is_permanent_disability") | (component < OPEN)))
    is_for_life, is_death = is_free & (component == LIFETIME), book.is_survivors
    deaths = value_death_claims(inputs, basis, book, is_for_life & is_death, survivors)
    sheet.take_death_claims(deaths)
    lifetime = value_for_life(inputs, book, is_for_life & ~is_death)
    sheet.take_for_life(lifetime, "lifetime")
    awards = value_awards(inputs, book, is_free & (component == AWARD) & (asked == USUAL), learned)
    sheet.take_for_life(awards, "weighted_lifetime")
    is_free &= component != LIFETIME
    if settings.closed_claims == "balcarek" and not book.is_past:
        is_closed = is_free & (component == CLOSED)
        sheet.label(hold_balcarek(inputs, payments, claims, is_closed), "balcarek")
        is_free &= ~is_closed
    for source, fit in learned.items():
        is_own = is_free & (claims["source"] == source).to_numpy()
        # The regression rests on recent payments, which a break leaves unknown.
        is_plain = (asked == DEVELOPMENT) | is_just_after(claims, fit.breaks.items())
        if fit.run_off and not fit.run_off.is_counted and (is_own & sheet.is_blank).any():
            spec = run_off_fits.RunOffSpec.of(source, book.history.day, False, inputs)
            sheet.run_off_blanks(fit.run_off, book.history.fits[spec], is_own, is_plain)
            is_own &= ~sheet.is_blank
        sheet.run_off(fit, is_own, is_plain)
    sheet.hold_the_rest(component == LIFETIME, np.array(settings.case_factors))
    changes = sheet.override(applied)

    claims = claims.assign(**sheet.columns())
    late = estimate_unreported(claims, groups, payments.flows, book.history, settings.history_years)
    for_life = (lifetime, awards)
    return ClaimEstimates(
        claims, groups, payments, late, learned, for_life, deaths, overrides, changes
    )


def _no_payments(terms: Terms, group: IntArray) -> CashFlows:
    weight = terms.claims["weight"].to_numpy()
    payments = CashFlows.empty(group, weight, terms.interest, terms.medical_interest)
    if extra := terms.inputs.shift.medical_trend:
        shares = [{"medical": 1, "unsplit": UNSPLIT_MEDICAL}.get(kind, 0) for kind in KINDS]
        payments = replace(payments, inflating=np.array(shares), extra_trend=extra)
    return payments


def _classify(
    book: KnownBook, overrides: Sequence[Matched], settings: Unpaid
) -> tuple[IntArray, ...]:
    """The method asked for each claim, and its component."""
    claims, facts = book.claims, book.reserve_inputs
    has_benefit, has_medical = (
        claims["claim_id"].isin(facts.loc[flags(facts, name), "claim_id"]).to_numpy()
        for name in ("is_benefit_stated", "is_medical_stated")
    )
    is_for_life = run_off_fits.is_for_life(claims, settings.for_life) | has_benefit
    asked = np.full(len(claims), USUAL)
    for each in (each for each in overrides if each.override.method):
        method = _ASKED.index(each.override.method)
        # Only by naming it is a claim for life run off like any other.
        is_spared = is_for_life & (method in (REGRESSION, DEVELOPMENT) and not each.is_for_claim)
        asked[each.covers & ~is_spared] = method
    is_for_life = (is_for_life & np.isin(asked, (USUAL, AT_CASE))) | (asked == FOR_LIFE)
    is_award = flags(claims, "is_future_medical") | has_medical
    is_closed = ~flags(claims, "is_open")
    return asked, np.select([is_closed, is_for_life, is_award], [CLOSED, LIFETIME, AWARD], OPEN)


def _groups(claims: pd.DataFrame, overrides: Sequence[Matched]) -> tuple[IntArray, pd.DataFrame]:
    """A claim whose amount is overridden has a group to itself, so that it can be scaled."""
    apart = np.zeros(len(claims), dtype=np.int64)
    for each in overrides:
        if each.is_for_claim:
            apart[each.covers] = each.position
    keys = ["source", "carrier", "injury_year", "component"]
    group, example = distinct(*(pd.factorize(claims[key])[0] for key in keys), apart)
    return group, claims[keys].iloc[example].astype({"component": str}).reset_index(drop=True)


def _learn(inputs: Inputs, book: KnownBook, component: IntArray) -> dict[str, RunOffFit]:
    claims, history = book.claims, book.history
    is_ordinary = np.isin(component, (AWARD, OPEN))
    has_reserves = (claims["case"] > 0)[is_ordinary].groupby(claims["source"][is_ordinary]).any()
    known = has_reserves.to_dict()
    return {
        source: history.fits[
            run_off_fits.RunOffSpec.of(source, history.day, known.get(source), inputs)
        ]
        for source in claims["source"].unique()
    }
