"""Next year's payments and case reserves as ratios of this year's, by years since injury.

This is projected case estimation (Taylor, *Loss Reserving*), with the counts of open and closed
claims carried beside the case reserve so that reopenings and late payments have a base too.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from claimlife.actuarial.annuities import YEARS
from claimlife.actuarial.arrays import FloatArray, IntArray

CASE, OPEN, CLOSED = range(3)
"""What a claim brings to a year: its case reserve, and its chances of being open and closed."""

CLAIMS_IN_BAND = 30
"""Neighbouring durations are pooled until they hold this many years of open claims."""
CLAIMS_IN_TAIL = 100
"""The older half of the durations stands for all beyond, and takes in more to hold this many."""
USUAL_CASE_ERROR = 0.25
"""How far old claims' case reserves are taken to stray from the truth, before any evidence."""
TAIL_LIMITS = (0.5, 2.0)
SLOWEST_RUN_OFF = 0.93
"""The most that the tail carries into each next year: under 0.1% of it is left after a century."""


@dataclass(frozen=True, eq=False)
class CaseDevelopment:
    """A row for each whole year since injury that was observed, then one for all later years."""

    pays: FloatArray
    """Paid in the year, for each unit of CASE, OPEN and CLOSED at its start."""
    becomes: FloatArray
    """CASE, OPEN and CLOSED at the year's end (last axis), for each unit at its start."""
    claims: FloatArray
    """The years of open claims behind each row."""
    tail_factor: float
    """Paid in the end for each unit of case reserve that is older than the durations observed."""

    @property
    def observed(self) -> int:
        """Durations below this many years have been followed for a year."""
        return len(self.pays) - 1

    @classmethod
    def fit(cls, years: pd.DataFrame, tail_factor: float | None = None) -> "CaseDevelopment":
        """Learn from claims that were each followed for a year, of which some must be open.

        `years` has `duration`, `is_open` and `case` at the start; `paid_next`, `case_next` and
        `is_open_next` for the year; and `weight` and `share`, the claims that a row stands for and
        the part of a year's evidence that it adds.
        """
        opened, closed = years[years["is_open"]], years[~years["is_open"]]
        observed = int(opened["duration"].max()) + 1
        counts = _by_duration(opened, opened["share"], observed)
        pooling = _pooling(counts)
        has_case = bool((opened["case"] > 0).any())
        base = CASE if has_case else OPEN

        def ratio(top: "pd.Series[float]", bottom: "pd.Series[float] | float") -> FloatArray:
            weight = opened["weight"]
            sums = (pooling @ _by_duration(opened, weight * x, observed) for x in (top, bottom))
            return _share(*sums)

        pays, becomes = np.zeros((observed + 1, 3)), np.zeros((observed + 1, 3, 3))
        pays[:, base] = ratio(opened["paid_next"], opened["case"] if has_case else 1.0)
        becomes[:, CASE, CASE] = ratio(opened["case_next"], opened["case"])
        stays = ratio(opened["is_open_next"].astype(float), 1.0)
        stays[-1] = min(stays[-1], SLOWEST_RUN_OFF)
        becomes[:, OPEN, OPEN], becomes[:, OPEN, CLOSED] = stays, 1 - stays

        if has_case:
            oldest = opened[pooling[-1, opened["duration"].to_numpy(dtype=np.int64)] > 0]
            tail_factor = tail_factor or _tail_factor(oldest)
            # The reserve is used up as fast as it has been paid, so that it pays the factor in all.
            used = np.clip(pays[-1, CASE] / tail_factor, 1 - SLOWEST_RUN_OFF, 1)
            pays[-1, CASE], becomes[-1, CASE, CASE] = used * tail_factor, 1 - used

        paid, case, reopens = _emergence(closed, observed)
        pays[:, CLOSED], becomes[:, CLOSED, CASE], becomes[:, CLOSED, OPEN] = paid, case, reopens
        becomes[:, CLOSED, CLOSED] = 1 - reopens
        # Old claims stop closing as they dwindle, and so must stop reopening.
        becomes[-1, CLOSED, CLOSED] = stays[-1] * (1 - reopens[-1])
        becomes[-1, OPEN, CLOSED] = 0
        return cls(pays, becomes, pooling @ counts, tail_factor or np.nan)

    def row(self, duration: FloatArray) -> IntArray:
        return np.clip(duration, 0, self.observed).astype(np.int64)

    @cached_property
    def payments(self) -> FloatArray:
        """By row, unit held at the start (CASE, OPEN, CLOSED) and future year."""
        return np.asarray(np.einsum("rsyt,ryt->rsy", self._states, self.pays[self._later]))

    @cached_property
    def still_open(self) -> FloatArray:
        """For a claim open in each row, its chance of being open at the start of each year."""
        return self._states[:, OPEN, :, OPEN]

    @cached_property
    def is_beyond(self) -> FloatArray:
        """By row and future year: 1 where the claim is by then older than any observed."""
        return np.asarray(self._later == self.observed, dtype=float)

    @cached_property
    def _later(self) -> IntArray:
        return self.row(np.arange(self.observed + 1.0)[:, None] + np.arange(YEARS))

    @cached_property
    def _states(self) -> FloatArray:
        states = np.empty((self.observed + 1, 3, YEARS, 3))
        states[:, :, 0] = np.eye(3)
        for year in range(1, YEARS):
            states[:, :, year] = states[:, :, year - 1] @ self.becomes[self._later[:, year - 1]]
        return states


def _by_duration(years: pd.DataFrame, values: "pd.Series[float]", size: int) -> FloatArray:
    row = np.minimum(years["duration"].to_numpy(dtype=np.int64), size - 1)
    return np.bincount(row, values.to_numpy(dtype=float), size).astype(float)


def _share(top: FloatArray, bottom: FloatArray) -> FloatArray:
    return np.maximum(np.divide(top, bottom, out=np.zeros(len(top)), where=bottom > 0), 0)


def _pooling(counts: FloatArray) -> FloatArray:
    """For each duration, and then the tail, ones at the durations whose experience it uses."""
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


def _tail_factor(oldest: pd.DataFrame) -> float:
    """Payments over the case reserves that they used up, drawn towards 1 as far as it is unsure."""
    weight, paid = oldest["weight"].to_numpy(), oldest["paid_next"].to_numpy()
    development = paid + (oldest["case_next"] - oldest["case"]).to_numpy()
    if (total := weight @ paid) <= 0:
        return 1.0
    unreserved = weight @ development / total
    misses = weight * (development - unreserved * paid) / total
    variance = np.sum(misses**2 / oldest["share"].to_numpy())
    credible = unreserved * USUAL_CASE_ERROR**2 / (USUAL_CASE_ERROR**2 + variance)
    lowest, highest = TAIL_LIMITS
    return float(1 / np.clip(1 - credible, 1 / highest, 1 / lowest))


def _emergence(closed: pd.DataFrame, observed: int) -> FloatArray:
    """For each closed claim: a year's payments, and case reserves and reopenings at its end."""
    outcomes = (closed["paid_next"], closed["case_next"], closed["is_open_next"])
    exposed = _by_duration(closed, closed["weight"], observed)
    # Beyond those observed, the mean of the older half of the durations.
    pooling = np.vstack([np.eye(observed), np.arange(observed) >= observed // 2])
    return np.array(
        [
            _share(
                pooling @ _by_duration(closed, closed["weight"] * x, observed), pooling @ exposed
            )
            for x in outcomes
        ]
    )
