"""How widely a claim's remaining cost varies about its estimate, by the size of that estimate.

Past estimates are set beside what their claims have paid since and are now expected to pay. Each
outcome counts by its money, so the many claims that close for little do not set the large tail.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from claimlife.actuarial.arrays import BoolArray, FloatArray, IntArray
from claimlife.actuarial.excess.layers import UncertainCosts, sigma_of
from claimlife.actuarial.unpaid.run_off import LEAST_FOR_REGRESSION

LEAST_IN_BAND = LEAST_FOR_REGRESSION
"""Claim-years. Estimates within a factor of three or so share a band, or more to hold this many."""
LEAST_COSTLY = 30
"""The claim-years in a band that must have gone on to pay something."""
ROUNDS = 5
_EDGES = np.array([0, 0.1, 0.3, 0.5, 0.7, 0.85, 0.94, 0.98, 0.995, 1])


@dataclass(frozen=True, eq=False)
class Spread:
    """A row for each band of estimates. Sizes between two bands are read between them."""

    estimate: FloatArray
    claim_years: FloatArray
    chance: FloatArray
    sigma: FloatArray

    @classmethod
    def assumed(cls, variation: float) -> Self:
        return cls(np.ones(1), np.zeros(1), np.ones(1), np.array([sigma_of(variation)]))

    def of(self, mean: FloatArray) -> UncertainCosts:
        size, sizes = np.log(np.maximum(mean, 1e-9)), np.log(self.estimate)
        return UncertainCosts(
            mean, *(np.interp(size, sizes, each) for each in (self.chance, self.sigma))
        )


@dataclass(frozen=True, eq=False)
class Spreads:
    open: Spread
    closed: Spread

    @classmethod
    def assumed(cls, variation: float) -> Self:
        return cls(Spread.assumed(variation), Spread.assumed(variation))

    def of(self, mean: FloatArray, is_open: BoolArray) -> UncertainCosts:
        chance, sigma = np.empty((2, len(mean)))
        for spread, rows in ((self.open, is_open), (self.closed, ~is_open)):
            costs = spread.of(mean[rows])
            chance[rows], sigma[rows] = costs.chance, costs.sigma
        return UncertainCosts(mean, chance, sigma)

    def learnt(self, years: pd.DataFrame) -> "Spreads":
        """These spreads, replaced where `years` holds enough claim-years.

        Each has its `estimate` and `is_open` at the time, `paid_since`, `unpaid_now` and
        `is_open_now`, and `weight` and `share` as for `Bands`. What is still unpaid varies as the
        spreads say, so they are fitted again until they agree with themselves.
        """
        years, spreads = years[years["estimate"] > 0], self
        kinds = [years[years["is_open"]], years[~years["is_open"]]]
        bands = [_bands(each) for each in kinds]
        for _ in range(ROUNDS):
            spreads = Spreads(
                *(
                    default if band is None else _fitted(each, band, spreads)
                    for each, band, default in zip(
                        kinds, bands, (self.open, self.closed), strict=True
                    )
                )
            )
        return spreads


def _bands(years: pd.DataFrame) -> IntArray | None:
    """Each claim-year's band, from the largest estimates down. None if there are too few."""
    size = np.floor(2 * np.log10(years["estimate"].to_numpy())).astype(np.int64)
    step, share = size.max(initial=0) - size, years["share"].to_numpy()
    evidence = np.column_stack(
        [
            np.bincount(step, share) / LEAST_IN_BAND,
            np.bincount(step, share * (years["paid_since"] > 0)) / LEAST_COSTLY,
        ]
    )
    if evidence.sum(axis=0).min() < 1:
        return None
    band, first = np.zeros(len(evidence), dtype=np.int64), 0
    for at in range(1, len(band)):
        if min(evidence[first:at].sum(axis=0).min(), evidence[at:].sum(axis=0).min()) >= 1:
            band[at:], first = band[at] + 1, at
    return np.asarray(band[step])


def _fitted(years: pd.DataFrame, band: IntArray, spreads: Spreads) -> Spread:
    """By money, log(cost / mean) has variance sigma**2 and mean sigma**2 / 2 - log(chance)."""
    estimate, weight = years["estimate"].to_numpy(), years["weight"].to_numpy()
    left = spreads.of(years["unpaid_now"].to_numpy(), years["is_open_now"].to_numpy())
    sizes = UncertainCosts(left.mean / left.chance, np.ones(len(years)), left.sigma).slices(_EDGES)
    chances = np.column_stack([1 - left.chance, left.chance[:, None] * np.diff(_EDGES)])
    outcomes = years[["paid_since"]].to_numpy() + np.pad(sizes, ((0, 0), (1, 0)))
    money = weight[:, None] * chances * outcomes
    total, expected = np.bincount(band, money.sum(axis=1)), np.bincount(band, weight * estimate)
    # Only the spread is wanted: a band's mean stays that of the estimate.
    ratio = np.log(np.maximum(outcomes, 1e-9) / (estimate * (total / expected)[band])[:, None])
    mean, square = (np.bincount(band, (money * x).sum(axis=1)) / total for x in (ratio, ratio**2))
    mean = np.maximum(mean, 0)
    variance = np.clip(square - mean**2, 0, 2 * mean)
    typical = np.exp(np.bincount(band, weight * estimate * np.log(estimate)) / expected)
    columns = (
        typical,
        np.bincount(band, years["share"]),
        np.exp(variance / 2 - mean),
        variance**0.5,
    )
    return Spread(*(np.asarray(column[::-1], dtype=float) for column in columns))
