"""The whole estimate, from a book and settings. It changes nothing, and is quick to repeat."""

from dataclasses import dataclass

from claimlife.analyses.development.method_comparison import with_selection
from claimlife.analyses.inputs import Inputs
from claimlife.analyses.unpaid.ceding import Cover, Excess
from claimlife.analyses.unpaid.estimate import ClaimEstimates, estimate
from claimlife.analyses.unpaid.estimate_tables import tabulate
from claimlife.analyses.unpaid.known_book import KnownBook
from claimlife.analyses.unpaid.liability import Liability
from claimlife.analyses.valuation.claim_terms import interest_of


@dataclass(frozen=True, eq=False)
class WholeEstimate:
    liability: Liability
    workings: ClaimEstimates
    """How each claim's part was arrived at."""
    excess: Excess | None
    """How its excess was. None if there is no retention."""


def whole_estimate(inputs: Inputs, book: KnownBook, cover: Cover | None = None) -> WholeEstimate:
    """On the first basis. For other assumptions, pass `inputs.on_basis(...)` or the like.

    What the book has learnt from its history is not learnt again, nor its `cover` read if given.
    """
    settings, interest = inputs.settings.unpaid, interest_of(inputs, inputs.settings.bases[0])
    cover = cover or Cover.of(inputs, book)
    found = estimate(inputs, book, keep_entries=cover is not None)
    excess = Excess.of(found, cover) if cover else None
    liability = tabulate(found, excess, interest)
    liability = with_selection(inputs, liability, book.history.day)
    liability = liability.with_unallocated_expense(settings.unallocated_expense, interest)
    return WholeEstimate(liability, found, excess)
