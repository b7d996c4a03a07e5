"""The whole estimate again, with interest, medical trend and mortality each moved down and up."""

from dataclasses import replace

import numpy as np
import pandas as pd

from claimlife.analyses.inputs import Inputs
from claimlife.analyses.results import Results, Rows
from claimlife.analyses.shift import UNSPLIT_MEDICAL, Shift
from claimlife.analyses.unpaid.ceding import Cover
from claimlife.analyses.unpaid.components import CLAIM_COMPONENTS, MEASURES
from claimlife.analyses.unpaid.known_book import KnownBook
from claimlife.analyses.unpaid.liability import YEAR, Liability
from claimlife.analyses.unpaid.whole import whole_estimate
from claimlife.analyses.valuation.claim_terms import interest_of
from claimlife.errors import ClaimlifeError, NotEstimable

CHANGES = (
    ("interest", "1 point lower", Shift(interest=-0.01)),
    ("interest", "1 point higher", Shift(interest=0.01)),
    ("medical_trend", "1 point lower", Shift(medical_trend=-0.01)),
    ("medical_trend", "1 point higher", Shift(medical_trend=0.01)),
    ("mortality", "10% lower", Shift(mortality=0.9)),
    ("mortality", "10% higher", Shift(mortality=1.1)),
)
MOST_CLAIMS, SAMPLE = 25_000, 8_000
"""A larger book's changes are measured on a weighted sample of up to SAMPLE claims."""
FUTURES = 32
"""For each occurrence with lives in it. A change in the excess needs fewer than its amount."""

# Whole occurrences are drawn, half by their estimate and half evenly.
_SAMPLE = """
    with occurrences as (
        select
            occurrence_key, min(claim_id) as first_id, sum(unpaid) as together,
            bool_or(method = 'override') as has_override
        from results.unpaid_claims where occurrence_key is not null group by occurrence_key
    ),
    book as (select count(*) as claims, sum(unpaid)::double as total from results.unpaid_claims)
    select
        claim_id,
        if(
            coalesce(has_override, method = 'override'), 1,
            least(:size * (coalesce(together, unpaid) / total + 1 / claims) / 2, 1)
        ) as chance
    from results.unpaid_claims left join occurrences using (occurrence_key) cross join book
    where hash(coalesce(first_id, claim_id)) % 1000003 < chance * 1000003
"""
_HELD = """
    select
        count(*) as claims,
        coalesce(sum(unpaid) filter (medical_unpaid is null), 0) as unsplit,
        coalesce(sum(medical_unpaid), 0) as medical,
        (select count(*) from results.unpaid_annuities) as annuities
    from results.unpaid_claims
"""


def vary_assumptions(inputs: Inputs) -> Results:
    stored = inputs.read("from results.unpaid_by_year")
    if not stored["unpaid"].sum() > 0:
        return
    held = inputs.read(_HELD).iloc[0]
    if is_sampled := held["claims"] > MOST_CLAIMS:
        chance = inputs.read(_SAMPLE, size=SAMPLE).set_index("claim_id")["chance"]
        book = KnownBook.sample(inputs, 1 / chance)
        # Lenient, since the settings may name claims that the sample lacks.
        inputs = replace(inputs, as_of=book.claims["evaluation_date"].max().date())
    else:
        book = KnownBook.now(inputs)
    book, cover = book.with_facts(inputs, inputs.settings.bases[0]), Cover.of(inputs, book)
    cover = cover and replace(cover, futures=FUTURES)

    # A change is measured between two estimates made alike, so that their errors cancel.
    before = stored.groupby("component")[MEASURES].sum()
    unmoved = _by_component(inputs, book, cover, stored) if is_sampled or cover else before
    scale = before["unpaid"] / unmoved["unpaid"].where(unmoved["unpaid"] > 0)
    scale = scale[scale.index.isin([*CLAIM_COMPONENTS, "unreported"])].dropna()
    rows = []
    for position, (assumption, change, shift) in enumerate(CHANGES, 1):
        total = before.sum()
        if assumption != "mortality" or held["annuities"]:
            try:
                moved = _by_component(replace(inputs, shift=shift), book, cover, stored)
            except ClaimlifeError as error:
                tried = f"{assumption.replace('_', ' ')} {change}"
                raise NotEstimable(
                    f"No sensitivity, since {tried} cannot be valued. {error}"
                ) from None
            added = moved.sub(unmoved, fill_value=0)
            total += scale.reindex(added.index, fill_value=1) @ added
        labels = {"position": position, "assumption": assumption, "change": change}
        rows.append({**labels, **total.round(2), "note": _note(inputs, assumption, held)})
    yield Rows("results.unpaid_sensitivity", pd.DataFrame(rows))


def _by_component(
    inputs: Inputs, book: KnownBook, cover: Cover | None, stored: pd.DataFrame
) -> pd.DataFrame:
    settings = inputs.settings
    bare = {
        "development": settings.development.model_copy(update={"selections": None}),
        "unpaid": settings.unpaid.model_copy(update={"unallocated_expense": 0.0}),
    }
    plain = replace(inputs, settings=settings.model_copy(update=bare))
    interest = interest_of(inputs, settings.bases[0])
    liability = whole_estimate(plain, book, cover).liability
    if (stored["component"] == "selection").any():
        selected, limit = _selected(liability, stored), settings.development.claim_limit or np.inf
        liability = liability.with_component("selection", selected, interest, within=limit)
    liability = liability.with_unallocated_expense(settings.unpaid.unallocated_expense, interest)
    return liability.by_year.groupby("component")[MEASURES].sum()


def _selected(liability: Liability, stored: pd.DataFrame) -> pd.DataFrame:
    """A triangle knows of none of these assumptions, so its part moves as the rest of its year."""
    selected = stored[stored["component"] == "selection"].set_index(YEAR)["unpaid"]
    rest = stored[~stored["component"].isin(["selection", "unallocated_expense"])]
    before = rest.groupby(YEAR)["unpaid"].sum()
    ratio = liability.years.set_index(YEAR)["unpaid"] / before.where(before > 0)
    return (selected * ratio.reindex(selected.index).fillna(1)).reset_index()


def _note(inputs: Inputs, assumption: str, held: "pd.Series[float]") -> str:
    basis = inputs.settings.bases[0]
    if assumption == "interest":
        is_medical = any(each.discount_medical or each.medical_interest for each in basis.variants)
        is_apart = not is_medical and (held["medical"] or held["annuities"])
        rest = " Medical costs stay undiscounted." if is_apart else ""
        return f"Every rate of discount moves, at every term.{rest}"
    if assumption == "medical_trend":
        rest = (
            f" Of {held['unsplit']:,.0f} that the files do not split, {UNSPLIT_MEDICAL:.0%} is"
            " taken to be medical."
        )
        return "All future medical payments move, on every claim." + rest * bool(held["unsplit"])
    if not held["annuities"]:
        return "No claim is valued on a life table, so nothing moves."
    rest = " Claims' own Cox curves do not." * (basis.medical_table == "cox")
    return f"The rates of every life table move, for claimants and survivors.{rest}"
