"""Next year's payments and case reserves as ratios of this year's, by years since injury.

Actuaries also call this the case outstanding method, or projected case estimates.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from scipy.linalg import toeplitz

from claimlife.actuarial.arrays import BoolArray, FloatArray, IntArray
from claimlife.actuarial.contingencies.annuities import YEARS
from claimlife.actuarial.unpaid.bands import Bands
from claimlife.actuarial.unpaid.cash_flows import LIFETIME_PAYOUT, declining, delayed
from claimlife.actuarial.unpaid.large_losses import spread_ratio

USUAL_CASE_ERROR = 0.25
"""How far old claims' case reserves are taken to stray from the truth, before any evidence."""
TAIL_LIMITS = (0.5, 2.0)
SLOWEST_RUN_OFF = 0.93
"""The most that the tail carries into each next year: under 0.1% of it is left after a century."""


@dataclass(frozen=True, eq=False)
class CaseDevelopment:
    """A row for each whole year since injury that was observed, then one for all later years.

    Where a book has no case reserves, each open claim counts as a reserve of 1.
    """

    paid_ratio: FloatArray
    """Paid in a year, over the case reserve at its start."""
    case_ratio: FloatArray
    """The case reserve at the year's end, over that at its start."""
    stays_open: FloatArray
    claims: FloatArray
    """The years of open claims behind each row."""
    tail_factor: float | None
    """Paid in the end for a unit of case reserve in the last row. None where claims are counted."""
    life_ratio: FloatArray
    """The reserves of claims that become ones for life, over all case reserves a year before."""

    @classmethod
    def fit(
        cls,
        years: pd.DataFrame,
        tail_factor: float | None = None,
        *,
        is_counted: bool = False,
        is_measured: BoolArray | bool = True,
    ) -> "CaseDevelopment":
        """Learn from open claims that were each followed for a year.

        `years` has `duration` and `case` at the start; `paid_next`, `case_next` and `is_open_next`
        for the year, and perhaps `case_for_life`; and `weight` and `share`, as for `Bands`.
        """
        bands = Bands.of(years, is_measured)
        paid, case = (bands.ratio(years[x], years["case"]) for x in ("paid_next", "case_next"))
        stays = bands.ratio(years["is_open_next"])
        stays[-1] = min(stays[-1], SLOWEST_RUN_OFF)
        if is_counted:
            return cls(paid, stays, stays, bands.claims, None, 0 * paid)
        for_life = (
            years["case_for_life"].to_numpy() if "case_for_life" in years else 0 * bands.weight
        )
        tail_factor = tail_factor or _tail_factor(years[bands.is_in_tail & (for_life == 0)])
        # The reserve is used up as fast as it has been paid, so that it pays the factor in all.
        used = np.clip(paid[-1] / tail_factor, 1 - SLOWEST_RUN_OFF, 1)
        paid[-1], case[-1] = used * tail_factor, 1 - used
        return cls(
            paid, case, stays, bands.claims, tail_factor, spread_ratio(years, bands, for_life)
        )

    @property
    def observed(self) -> int:
        """Durations below this many years have been followed for a year."""
        return len(self.claims) - 1

    def row(self, duration: FloatArray) -> IntArray:
        return np.clip(duration, 0, self.observed).astype(np.int64)

    @cached_property
    def later_rows(self) -> IntArray:
        """By row and future year: the row that the claim has reached when that year starts."""
        return self.row(np.arange(self.observed + 1.0)[:, None] + np.arange(YEARS))

    @cached_property
    def payments(self) -> FloatArray:
        """By row and future year, for a unit of case reserve, until the claim first closes."""
        held = self._carried(self.case_ratio)
        for_life = toeplitz(np.zeros(YEARS), self.for_life_pattern)
        paid, rated = (held * x[self.later_rows] for x in (self.paid_ratio, self.life_ratio))
        return np.asarray(paid + rated @ for_life)

    @cached_property
    def for_life_pattern(self) -> FloatArray:
        """How a reserve is paid, from the year in which its claim becomes one for life."""
        patterns, nearest = declining(np.array([LIFETIME_PAYOUT]))
        return np.asarray(delayed(patterns[nearest])[0])

    @cached_property
    def still_open(self) -> FloatArray:
        """By row and future year: the chance of not having closed when that year starts."""
        return self._carried(self.stays_open)

    @property
    def is_beyond(self) -> FloatArray:
        """By row and future year: 1 where the claim is by then older than any observed."""
        return np.asarray(self.later_rows == self.observed, dtype=float)

    def _carried(self, ratio: FloatArray) -> FloatArray:
        before = np.pad(ratio[self.later_rows[:, :-1]], ((0, 0), (1, 0)), constant_values=1)
        return np.cumprod(before, axis=1, dtype=np.float64)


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
