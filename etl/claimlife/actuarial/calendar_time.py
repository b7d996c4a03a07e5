"""Dates as years, on a scale where ages and the times between evaluations add up exactly."""

import numpy as np
from numpy.typing import ArrayLike

from claimlife.actuarial.arrays import FloatArray
from claimlife.actuarial.contingencies.annuities import TICKS

DAYS_PER_YEAR = 365.25
"""For a length that is counted in days, such as a spell. Ages go by `in_years`."""
DAYS_IN_MONTH = np.array([31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])


def in_years(dates: ArrayLike) -> FloatArray:
    """The end of each day as a number of years, to the nearest tick; NaN for a missing date.

    Every month is a twelfth of a year, and 29 February is the 28th.

    >>> in_years(np.array(["2019-12-31", "2020-02-29", "2020-06-30"], "datetime64[D]")).round(4)
    array([2020.    , 2020.1667, 2020.5   ])
    """
    days = np.asarray(dates).astype("datetime64[D]")
    is_known = ~np.isnat(days)
    years = np.full(days.shape, np.nan)
    if is_known.any():
        known = days[is_known]
        span = np.arange(known.min(), known.max() + 1)
        month = span.astype("datetime64[M]")
        count, day = month.astype(np.int64), (span - month).astype(np.int64) + 1
        months = count + np.minimum(day / DAYS_IN_MONTH[count % 12], 1)
        ticks = np.rint(months * (TICKS // 12)) + 1970 * TICKS
        years[is_known] = ticks[(known - span[0]).astype(np.int64)] / TICKS
    return years


def years_between(earlier: ArrayLike, later: ArrayLike) -> FloatArray:
    """The time from one day to another on the scale of `in_years`, so whole at an anniversary."""
    return np.asarray(np.rint((in_years(later) - in_years(earlier)) * TICKS) / TICKS)
