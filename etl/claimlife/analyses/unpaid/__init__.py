"""One estimate of everything unpaid, claim by claim, with its bridge and its backtests.

`estimate.py` is the whole method on one screen. Steps between ESTIMATE and SUMMARY may add a
component of their own.
"""

from claimlife.analyses.unpaid.components import add_component, add_unallocated_expense
from claimlife.analyses.unpaid.lifetime import lifetime_valuation
from claimlife.analyses.unpaid.steps import estimate_unpaid, summarise

__all__ = ["ESTIMATE", "SUMMARY", "add_component", "lifetime_valuation"]

ESTIMATE = (estimate_unpaid,)
SUMMARY = (add_unallocated_expense, summarise)
