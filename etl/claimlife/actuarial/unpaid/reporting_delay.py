"""How many claims have happened and are not yet known, from how late the known ones came in."""

import numpy as np
import pandas as pd

from claimlife.actuarial.arrays import FloatArray, divide_or
from claimlife.actuarial.contingencies.annuities import YEARS


def reported_share(counts: pd.DataFrame, periods: int) -> FloatArray:
    """The share of a period's injuries that are known 0, 1, ... periods after its end.

    `counts` has the `claims` that became known at each `lag`, and the `known` claims that had by
    the end of that lag. This is the chain ladder on counts.

    >>> counts = pd.DataFrame({"lag": [1, 2], "claims": [20, 0], "known": [100, 50]})
    >>> reported_share(counts, 3)
    array([0.8, 1. , 1. ])
    """
    late, known = (
        np.bincount(counts["lag"], counts[name], periods + 1)[1:] for name in ("claims", "known")
    )
    earlier = 1 - divide_or(late, known, 0, where=known > late)
    return np.cumprod(earlier[::-1], dtype=np.float64)[::-1][:periods]


def unreported_claims(reported: FloatArray, share: FloatArray, per_year: int) -> FloatArray:
    """By period of injury, latest first, and future year: the claims that will be reported then.

    Each twelve months' injuries are taken to be spread evenly over them, so that a last period
    with few claims, or none, does not decide its own total.

    >>> unreported_claims(np.array([40.0, 90.0]), np.array([0.8, 1.0]), 1)[:, :2]
    array([[10.,  0.],
           [ 0.,  0.]])
    """
    period = np.arange(len(reported))
    year = period // per_year
    injuries = (np.bincount(year, reported) / np.bincount(year, share[period]))[year]
    lag = period[:, None] + per_year * np.arange(YEARS + 1)
    known = np.append(share, 1)[np.minimum(lag, len(share))]
    return np.asarray(injuries[:, None] * np.diff(known, axis=1))
