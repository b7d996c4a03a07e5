"""Holding a claim at its case reserve, where nothing better can be said."""

import numpy as np

from claimlife.actuarial.arrays import FloatArray, IntArray, divide_or
from claimlife.actuarial.unpaid.cash_flows import CashFlows, declining


def hold_at_case(
    payments: CashFlows, rows: IntArray, amounts: FloatArray, payout: FloatArray | float
) -> None:
    patterns, nearest = declining(np.broadcast_to(payout, len(rows)))
    payments.add(rows, amounts, patterns, nearest)


def floored(parts: FloatArray) -> FloatArray:
    """Case reserves by kind, with none below zero and the same total, unless that is below zero."""
    above = np.maximum(parts, 0)
    total, gross = np.maximum(parts.sum(axis=1), 0), above.sum(axis=1)
    return np.asarray(above * divide_or(total, gross, 0)[:, None])
