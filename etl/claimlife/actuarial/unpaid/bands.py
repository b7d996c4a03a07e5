"""Whole years since injury, pooled until each band holds enough claims to measure."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from claimlife.actuarial.arrays import BoolArray, FloatArray, IntArray, divide_or

CLAIMS_IN_BAND = 30
"""Neighbouring durations are pooled until they hold this many years of open claims."""
CLAIMS_IN_TAIL = 100
"""The older half of the durations stands for all beyond, and takes in more to hold this many."""


@dataclass(frozen=True, eq=False)
class Bands:
    """Gives a row for each duration that was observed, then one for all later years."""

    duration: IntArray
    weight: FloatArray
    """Of each year of a claim. Zero for one that is not measured."""
    pooling: FloatArray
    """For each row, ones at the durations whose experience it uses."""
    claims: FloatArray
    """The years of open claims behind each row."""

    @classmethod
    def of(cls, years: pd.DataFrame, is_measured: BoolArray | bool = True) -> "Bands":
        """Each of `years` stands for `weight` claims, and adds `share` of a year's evidence."""
        duration = years["duration"].to_numpy(dtype=np.int64)
        counts = np.bincount(duration, years["share"].to_numpy() * is_measured).astype(float)
        pooling = _pooling(counts)
        return cls(duration, years["weight"].to_numpy() * is_measured, pooling, pooling @ counts)

    def total(self, values: ArrayLike) -> FloatArray:
        weighted = self.weight * np.asarray(values, dtype=float)
        return np.asarray(self.pooling @ np.bincount(self.duration, weighted))

    def ratio(self, top: ArrayLike, bottom: ArrayLike = 1.0) -> FloatArray:
        return share_of(self.total(top), self.total(bottom))

    @property
    def is_in_tail(self) -> BoolArray:
        return np.asarray(self.pooling[-1, self.duration] * self.weight > 0)


def share_of(top: FloatArray, bottom: FloatArray) -> FloatArray:
    """The ratio, or 0 where it would be negative or has no base."""
    return np.maximum(divide_or(top, bottom, 0), 0)


def _pooling(counts: FloatArray) -> FloatArray:
    band, held = np.zeros(len(counts), dtype=np.int64), 0.0
    older = np.cumsum(counts[::-1])[::-1]
    for duration in range(1, len(counts)):
        held += counts[duration - 1]
        is_new = min(held, older[duration]) >= CLAIMS_IN_BAND
        band[duration], held = band[duration - 1] + is_new, 0 if is_new else held
    first = min(np.flatnonzero(older >= CLAIMS_IN_TAIL).max(initial=0), len(counts) // 2)
    # The year of injury is unlike any other, so it joins the tail only where there is little else.
    first = max(first, min(band[-1], 1))
    return np.vstack([band[:, None] == band, np.arange(len(band)) >= first]).astype(float)
