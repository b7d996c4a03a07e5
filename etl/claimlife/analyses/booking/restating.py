"""The opening estimate as today's files would have made it.

This is an analysis apart, so that a change of today's assumptions does not build models again.
"""

from dataclasses import replace

from claimlife.analyses.booking import provenance, revaluing
from claimlife.analyses.booking.dated_estimate import DatedEstimate
from claimlife.analyses.booking.opening import choose_opening
from claimlife.analyses.booking.stored import Stored
from claimlife.analyses.inputs import Inputs
from claimlife.analyses.results import Results, Rows
from claimlife.errors import NotEstimable
from claimlife.progress import detail

TABLES = ("raw.restated_claims", "raw.restated_by_year", "raw.restated_payments")


def restate_opening(inputs: Inputs) -> Results:
    """Nothing, unless files up to the opening date have changed since it was valued."""
    opening = choose_opening(inputs)
    if not opening or not opening.stored or provenance.has_same_claims(inputs, opening.stored):
        return
    if provenance.evaluated(inputs, opening.day):
        detail(f"Valuing the corrected files at {opening.day}")
        found = revaluing.restated(inputs, opening.stored)
        frames = (found.claims, found.by_year, found.payments)
        yield from map(Rows, TABLES, frames)


def restated_opening(inputs: Inputs, stored: Stored, opening: DatedEstimate) -> DatedEstimate:
    """`opening` itself, if no file has changed."""
    claims, by_year, payments = (inputs.read(f"from {table}") for table in TABLES)
    if len(by_year) or not provenance.evaluated(inputs, opening.day):
        return replace(opening, claims=claims, by_year=by_year, payments=payments)
    if not provenance.has_same_claims(inputs, stored):
        raise NotEstimable("No roll-forward of the estimate, since its opening cannot be restated.")
    return opening
