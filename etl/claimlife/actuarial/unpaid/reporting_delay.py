"""How many claims have happened and are not yet known, from how late the known ones came in."""

import numpy as np
import pandas as pd
from scipy.special import xlogy

from claimlife.actuarial.arrays import FloatArray, divide_or
from claimlife.actuarial.contingencies.annuities import YEARS

CLEAR_CHANGE = 12
"""Twice the gain in log-likelihood. Chance alone gives that in under one year of a hundred."""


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
    with few claims, or none, does not decide its own total. The latest twelve are cut in two if
    their counts show a change of rate, as when a book starts or stops taking injuries.

    >>> unreported_claims(np.array([40.0, 90.0]), np.array([0.8, 1.0]), 1)[:, :2]
    array([[10.,  0.],
           [ 0.,  0.]])
    """
    period = np.arange(len(reported))
    year = period // per_year + (period >= _last_change(reported[:per_year], share[:per_year]))
    injuries = divide_or(np.bincount(year, reported), np.bincount(year, share[period]), 0)[year]
    lag = period[:, None] + per_year * np.arange(YEARS + 1)
    known = np.append(share, 1)[np.minimum(lag, len(share))]
    return np.asarray(injuries[:, None] * np.diff(known, axis=1))


def _last_change(reported: FloatArray, share: FloatArray) -> int:
    """How many of the latest periods have a rate of their own: all, unless it clearly changed.

    >>> _last_change(np.array([0.0, 0.0, 30.0, 28.0]), np.array([0.5, 1.0, 1.0, 1.0]))
    2
    """
    late, exposed = np.cumsum(reported), np.cumsum(share)
    parts = ((late, exposed), (late[-1] - late, exposed[-1] - exposed))
    fit = np.sum([xlogy(count, count / np.maximum(size, 1e-9)) for count, size in parts], axis=0)
    # One short period is more likely a file cut before its last reports were keyed.
    fit[0] = fit[-1]
    return int(fit.argmax()) + 1 if 2 * (fit.max() - fit[-1]) > CLEAR_CHANGE else len(reported)
