"""The estimates that stand between the opening and the closing in the roll-forward.

No change of today's interest bears on them, so they are analyses apart, and are not made again.
"""

from dataclasses import replace

import pandas as pd

from claimlife.analyses.analysis import Part
from claimlife.analyses.booking import provenance, revaluing
from claimlife.analyses.booking.dated_estimate import DatedEstimate
from claimlife.analyses.booking.opening import choose_opening
from claimlife.analyses.booking.stored import Stored
from claimlife.analyses.inputs import Inputs
from claimlife.analyses.results import Results, Rows
from claimlife.analyses.unpaid.components import MEASURES
from claimlife.errors import NotEstimable
from claimlife.progress import detail

_TABLES = ("raw.restated_claims", "raw.restated_by_year", "raw.restated_payments")
_LINKS = "raw.restated_estimates"
RESTATED, UNCHANGED, REFITTED, CLOSING = "restated", "unchanged", "refitted", "closing"


def _parts(*names: str) -> tuple[Part, ...]:
    return tuple(Part(table, "estimate", name) for table in _TABLES for name in names)


ON_TODAYS_FILES = _parts(RESTATED)
ON_OPENING_ASSUMPTIONS: tuple[str | Part, ...] = (*_parts(UNCHANGED, REFITTED), _LINKS)


def restate_opening(inputs: Inputs) -> Results:
    """Nothing, unless files up to the opening date have changed since it was valued."""
    opening = choose_opening(inputs)
    if not opening or not opening.stored or provenance.has_same_claims(inputs, opening.stored):
        return
    if provenance.evaluated(inputs, opening.day):
        detail(f"Valuing the corrected files at {opening.day}")
        yield from _rows(RESTATED, revaluing.restated(inputs, opening.stored))


def restated_opening(inputs: Inputs, stored: Stored, opening: DatedEstimate) -> DatedEstimate:
    """`opening` itself, if no file has changed."""
    restated = _read(inputs, RESTATED, opening)
    if len(restated.by_year) or not provenance.evaluated(inputs, opening.day):
        return restated
    if not provenance.has_same_claims(inputs, stored):
        raise NotEstimable("No roll-forward of the estimate, since its opening cannot be restated.")
    return opening


def value_on_opening_assumptions(inputs: Inputs) -> Results:
    """Today's claims, where those assumptions or their life tables are not today's."""
    opening = choose_opening(inputs)
    if not opening or not opening.stored:
        return
    unchanged, refitted = revaluing.on_opening_assumptions(
        inputs, opening.stored, has_same_settings=bool(inputs.answer)
    )
    stored_as = {UNCHANGED: CLOSING, REFITTED: CLOSING}
    if unchanged:
        yield from _rows(UNCHANGED, _held_only(unchanged))
        stored_as[UNCHANGED] = UNCHANGED
    if refitted and refitted is not unchanged:
        yield from _rows(REFITTED, _held_only(refitted))
    if refitted:
        stored_as[REFITTED] = UNCHANGED if refitted is unchanged else REFITTED
    yield Rows(_LINKS, pd.DataFrame(stored_as.items(), columns=["estimate", "stored_as"]))


def on_opening_assumptions(
    inputs: Inputs, closing: DatedEstimate
) -> tuple[DatedEstimate, DatedEstimate] | None:
    """With the opening's life tables, and with refits. None if they could not be valued."""
    stored_as = dict(inputs.read(f"select estimate, stored_as from {_LINKS}").to_numpy())
    found = {name: _read(inputs, name, closing) for name in {*stored_as.values()} - {CLOSING}}
    found[CLOSING] = closing
    return (found[stored_as[UNCHANGED]], found[stored_as[REFITTED]]) if stored_as else None


def _held_only(found: DatedEstimate) -> DatedEstimate:
    """Most of a large book's claims have nothing in either estimate."""
    amounts = found.claims[[*MEASURES, "excess_paid"]]
    return replace(found, claims=found.claims[(amounts != 0).any(axis="columns")])


def _rows(name: str, found: DatedEstimate) -> Results:
    for table, frame in zip(_TABLES, (found.claims, found.by_year, found.payments), strict=True):
        yield Rows(table, frame.assign(estimate=name))


def _read(inputs: Inputs, name: str, dated_as: DatedEstimate) -> DatedEstimate:
    query = "select * exclude (estimate) from {} where estimate = :name order by 1, 2, 3"
    return DatedEstimate(dated_as.day, *(inputs.read(query.format(t), name=name) for t in _TABLES))
