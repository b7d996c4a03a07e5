"""Uncertain costs, and the part of them that is expected to fall in a layer."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from scipy.special import ndtr, ndtri

from claimlife.actuarial.arrays import FloatArray, IntArray

_TINY = 1e-12


@dataclass(frozen=True, eq=False)
class UncertainCosts:
    """Each is nothing, or else with `chance` is lognormal. A `sigma` of 0 leaves no doubt of size.

    >>> cost = UncertainCosts(np.array([100.0]), np.array([0.5]), np.array([0.0]))
    >>> cost.above(np.array([150.0])).tolist()  # Half of the time it is 200.
    [25.0]
    """

    mean: FloatArray
    chance: FloatArray
    sigma: FloatArray

    @classmethod
    def matching(cls, mean: FloatArray, variance: FloatArray, chance: FloatArray) -> Self:
        """The costs that have these means and variances."""
        second_moment = 1 + variance / np.maximum(mean, _TINY) ** 2
        return cls(mean, chance, np.sqrt(np.log(np.maximum(chance * second_moment, 1))))

    def __getitem__(self, index: Any) -> "UncertainCosts":
        return UncertainCosts(self.mean[index], self.chance[index], self.sigma[index])

    @property
    def variance(self) -> FloatArray:
        return np.asarray(self.mean**2 * (np.exp(self.sigma**2) / self.chance - 1))

    def scaled(self, factor: FloatArray | float) -> "UncertainCosts":
        return UncertainCosts(self.mean * factor, self.chance, self.sigma)

    def summed(self, group: IntArray, groups: int) -> "UncertainCosts":
        """The total of each group's independent costs, as one cost of its mean and variance."""
        never = np.log(np.maximum(1 - self.chance, 1e-300)) * (self.mean > 0)
        mean, variance, never = (
            np.bincount(group, each, groups).astype(float)
            for each in (self.mean, self.variance, never)
        )
        return UncertainCosts.matching(mean, variance, np.where(mean > 0, -np.expm1(never), 1))

    def above(self, point: FloatArray) -> FloatArray:
        """The expected amount by which each cost passes `point`, which may be infinite."""
        floor, sigma = np.clip(point, _TINY, 1e100), np.maximum(self.sigma, _TINY)
        d = np.log(np.maximum(self.mean, 1e-100) / (self.chance * floor)) / sigma + sigma / 2
        beyond = self.mean * ndtr(d) - self.chance * floor * ndtr(d - sigma)
        return np.where(point <= 0, self.mean - point, np.maximum(beyond, 0))

    def between(self, start: FloatArray, end: FloatArray) -> FloatArray:
        """The expected part of each cost that lies in the layer from `start` to `end`."""
        if np.isinf(end).all():
            return self.above(start)
        return np.maximum(self.above(start) - self.above(end), 0)

    def slices(self, edges: FloatArray) -> FloatArray:
        """A row for each cost: its mean over each slice of its outcomes, from cheapest to dearest.

        `edges` are cumulative chances that run from 0 to 1.
        """
        beyond = np.minimum((1 - edges) / self.chance[:, None], 1)
        share_beyond = ndtr(ndtri(beyond) + self.sigma[:, None])
        return np.asarray(self.mean[:, None] * -np.diff(share_beyond) / np.diff(edges))


def sigma_of(variation: float) -> float:
    """Of a lognormal with this coefficient of variation."""
    return float(np.sqrt(np.log1p(variation**2)))
