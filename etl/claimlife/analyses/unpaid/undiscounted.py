"""The claim-level estimate in sums that no rate of interest bears on, for its backtests to use."""

import pandas as pd

from claimlife.analyses.inputs import Inputs
from claimlife.analyses.results import Rows
from claimlife.analyses.unpaid.estimate import ClaimEstimates

UNDISCOUNTED = "raw.undiscounted_estimate"
_KEYS = ["source", "carrier", "injury_year", "component"]


def undiscounted_rows(found: ClaimEstimates) -> Rows:
    sums = found.claims[["paid", "unpaid"]].groupby(found.payments.group).sum(min_count=1)
    parts, late = [found.groups.join(sums)], found.unreported
    if len(late.groups):
        parts.append(late.groups.assign(component="unreported", unpaid=late.flows.sum(axis=1)))
    rows = pd.concat(parts).groupby(_KEYS, as_index=False)[["paid", "unpaid"]].sum(min_count=1)
    is_measured = ~rows["source"].isin(late.unmeasured)
    return Rows(UNDISCOUNTED, rows.round(2).assign(is_delay_measured=is_measured))


def read_undiscounted(inputs: Inputs) -> pd.DataFrame:
    return inputs.read(f"from {UNDISCOUNTED} order by all")
