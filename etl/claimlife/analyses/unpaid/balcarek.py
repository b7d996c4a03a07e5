"""Balcarek's reserve for reopenings, shared among the closed claims that it is for."""

import numpy as np
import pandas as pd

from claimlife.actuarial.arrays import BoolArray, IntArray
from claimlife.actuarial.unpaid.cash_flows import KINDS, UNSPLIT, USUAL_PAYOUT, CashFlows
from claimlife.analyses.inputs import Inputs
from claimlife.analyses.unpaid.at_case import hold_at_case

_CLOSED = """
    select claim_id, closing_year, reserve
    from intermediate.int_closings
    inner join results.reopening_reserve using (closing_year)
    semi join (from intermediate.int_books where lists_closed_claims) using (source, carrier)
    where reopened_date is null and reserve > 0
"""


def hold_balcarek(
    inputs: Inputs, payments: CashFlows, claims: pd.DataFrame, is_closed: BoolArray
) -> IntArray:
    """Each closing year's reserve falls equally on its claims. Returns their rows."""
    closed = claims.loc[is_closed, ["claim_id"]].reset_index(names="row")
    closed = closed.merge(inputs.read(_CLOSED), on="claim_id")
    each = closed["reserve"] / closed.groupby("closing_year")["reserve"].transform("size")
    rows = closed["row"].to_numpy()
    amounts = each.to_numpy(dtype=float)[:, None] * np.eye(len(KINDS))[UNSPLIT]
    hold_at_case(payments, rows, amounts, USUAL_PAYOUT)
    return rows
