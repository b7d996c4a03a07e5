"""Summaries of a cloud of points by bins, for plots whose size does not grow with the claims."""

import numpy as np
import pandas as pd

from claimlife.actuarial.arrays import BoolArray, FloatArray, IntArray


def quantile_bins(x: FloatArray, bins: int) -> IntArray:
    """Each value's bin, from 0. The bins are about equally full, but ties are never split."""
    ordered = np.sort(x)
    edges = ordered[len(x) * np.arange(1, bins) // bins]
    # A value common enough to be an edge twice, such as an indicator's 0, has a bin to itself.
    common = edges[:-1][np.diff(edges) == 0]
    after = np.minimum(np.searchsorted(ordered, common, side="right"), len(x) - 1)
    edges = np.unique(np.concatenate([edges, ordered[after]]))
    return np.searchsorted(edges[edges > ordered[0]], x, side="right")


def summarise(bins: IntArray, x: FloatArray, y: FloatArray) -> pd.DataFrame:
    """The mean of `x`, and the mean and range of `y`, in each bin."""
    count = np.bincount(bins)
    mean = np.bincount(bins, y) / count
    squares = np.maximum(np.bincount(bins, y * y) - count * mean**2, 0)
    least, greatest = np.full(len(count), np.inf), np.full(len(count), -np.inf)
    np.minimum.at(least, bins, y)
    np.maximum.at(greatest, bins, y)
    return pd.DataFrame(
        {
            "claims": count,
            "x": np.bincount(bins, x) / count,
            "y": mean,
            "std_error": np.sqrt(squares / np.where(count > 1, count * (count - 1.0), np.nan)),
            "y_min": least,
            "y_max": greatest,
        }
    )


def nelson_aalen(times: FloatArray, ended: BoolArray, points: int) -> pd.DataFrame:
    """The cumulative hazard of `times` at evenly spaced points, up to the last that ended."""
    order = np.argsort(times)
    times, ended = times[order], ended[order]
    steps = ended / np.arange(len(times), 0, -1)
    edges = np.linspace(0, times[ended][-1], points + 1)[1:]
    passed = np.searchsorted(times, edges, side="right")
    claims = np.diff(np.append(passed[:-1], len(times)), prepend=0)
    hazard, variance = (np.append(0, np.cumsum(each))[passed] for each in (steps, steps**2))
    return pd.DataFrame({"claims": claims, "x": edges, "y": hazard, "std_error": np.sqrt(variance)})
