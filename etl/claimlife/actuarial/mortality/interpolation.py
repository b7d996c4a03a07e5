"""Osculatory interpolation from evenly spaced pivots."""

import numpy as np

from claimlife.actuarial.arrays import FloatArray, IntArray

FEWEST_PIVOTS = 4


def jenkins(pivot_ages: FloatArray, pivots: FloatArray, ages: FloatArray) -> FloatArray:
    """Jenkins' modified fifth-difference formula, at `ages` from the first pivot to the last.

    It smooths as it interpolates: it misses each pivot by 1/36 of the fourth difference there.
    Two more pivots are made at each end by the cubic through the last four, so a cubic is exact.

    >>> x = np.array([0.0, 5, 10, 15])
    >>> jenkins(x, x**3, np.array([2.0, 11])).round(9).tolist()
    [8.0, 1331.0]
    """
    if len(pivots) < FEWEST_PIVOTS:
        raise ValueError(f"Jenkins' formula needs at least {FEWEST_PIVOTS} pivots.")
    gaps = np.diff(pivot_ages)
    if gaps[0] <= 0 or not np.allclose(gaps, gaps[0]):
        raise ValueError("Jenkins' formula needs evenly spaced pivots, in rising order of age.")
    if np.min(ages) < pivot_ages[0] or np.max(ages) > pivot_ages[-1]:
        raise ValueError("Jenkins' formula gives no values beyond the first and last pivots.")

    padded = _continued(_continued(np.asarray(pivots, dtype=float))[::-1])[::-1]
    value, second, fourth = padded[2:-2], np.diff(padded, 2)[1:-1], np.diff(padded, 4)

    def from_pivot(s: FloatArray, k: IntArray) -> FloatArray:
        return s * value[k] + s * (s**2 - 1) / 6 * second[k] - s**3 / 36 * fourth[k]

    position = (np.asarray(ages, dtype=float) - pivot_ages[0]) / gaps[0]
    below = np.minimum(position.astype(np.int64), len(value) - 2)
    return from_pivot(position - below, below + 1) + from_pivot(1 - (position - below), below)


def _continued(values: FloatArray) -> FloatArray:
    """Two more values, each of which leaves a fourth difference of zero."""
    for _ in range(2):
        values = np.append(values, values[-4:] @ [-1, 4, -6, 4])
    return values
