"""The excess on claims not yet reported, whose sizes are taken to be those of recent claims."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from claimlife.actuarial.arrays import FloatArray
from claimlife.actuarial.contingencies.lives import distinct
from claimlife.actuarial.excess.layers import UncertainCosts


@dataclass(frozen=True, eq=False)
class Severity:
    """What one claim costs in all: a mixture of amounts paid, each with a cost still to come."""

    weight: FloatArray
    paid: FloatArray
    unpaid: UncertainCosts

    @classmethod
    def of(cls, paid: FloatArray, unpaid: UncertainCosts, weight: FloatArray) -> Self:
        """Claims within a few percent of each other are taken together."""
        total = np.maximum(paid + unpaid.mean, 1)
        keys = (20 * np.log(total), 4 * np.log1p(100 * unpaid.mean / total), 4 * unpaid.chance)
        kind, example = distinct(*(np.rint(key).astype(np.int64) for key in keys))
        count = np.bincount(kind, weight).astype(float)
        paid, mean = (np.bincount(kind, weight * each) / count for each in (paid, unpaid.mean))
        return cls(count, paid, UncertainCosts(mean, unpaid.chance[example], unpaid.sigma[example]))

    def share_above(self, points: FloatArray) -> FloatArray:
        """The share of all cost that lies above each of these amounts on one claim."""
        above = self.unpaid[:, None].above(points - self.paid[:, None])
        return np.asarray(self.weight @ above / (self.weight @ (self.paid + self.unpaid.mean)))
