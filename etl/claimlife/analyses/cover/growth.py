"""How the excess moves when remaining costs move in proportion, while retentions stay."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from claimlife.actuarial.arrays import FloatArray, IntArray, divide_or
from claimlife.actuarial.excess.ceded import Layers
from claimlife.actuarial.excess.layers import UncertainCosts


@dataclass(frozen=True, eq=False)
class Growth:
    years: pd.DataFrame
    """By source and injury_year: the `unpaid` that can move, and the `late_excess` of its
    unreported claims, which is taken to move in proportion."""
    year: IntArray
    """The row of `years` of each occurrence that can move. The rest are by occurrence too."""
    weight: FloatArray
    paid: FloatArray
    costs: UncertainCosts
    layers: Layers
    excess: FloatArray

    def added_excess(self, scale: FloatArray) -> FloatArray:
        """For each of `years`, if its remaining costs were `scale` times as much."""
        rows = np.flatnonzero((scale != 1)[self.year] & (self.layers.start < self.layers.end))
        factor, layer = scale[self.year[rows]], [point[rows] for point in self.layers]
        before, after = self._unscaled[rows], self.costs[rows].scaled(factor).between(*layer)
        # The shape of a cost with lives in it is rough, and a fall must end at no excess at all.
        fall = self.excess[rows] * (np.where(before > 0, after, 0) / np.maximum(before, 1e-300) - 1)
        added = self._by_year(rows, np.where(factor < 1, fall, after - before))
        return np.asarray(added + self.years["late_excess"].to_numpy() * (scale - 1))

    def ceded_share(self, changes: pd.DataFrame, claim_limit: float = np.inf) -> FloatArray:
        """Of each change, in `unpaid` by source and injury_year, within any limit on a claim."""
        keys = ["source", "injury_year"]
        change = self.years[keys].merge(changes, how="left")["unpaid"].fillna(0).to_numpy()
        if np.isinf(claim_limit):
            scale = _scale(change, self.years["unpaid"].to_numpy())
            ceded, moved = self.added_excess(scale), change
        else:
            rows = np.flatnonzero((change != 0)[self.year])
            room, costs = np.maximum(claim_limit - self.paid[rows], 0), self.costs[rows]
            scale = _scale(change, self._by_year(rows, costs.between(0 * room, room)))
            scaled = costs.scaled(scale[self.year[rows]])
            ceded, moved = (
                self._by_year(rows, scaled.between(*layer) - costs.between(*layer))
                for layer in ([np.minimum(x[rows], room) for x in self.layers], [0 * room, room])
            )
        share = divide_or(ceded, moved, 0, where=moved != 0)
        shares = changes[keys].merge(self.years[keys].assign(share=share), how="left")
        return np.asarray(shares["share"].fillna(0).clip(0, 1))

    @cached_property
    def _unscaled(self) -> FloatArray:
        return self.costs.between(*self.layers)

    def _by_year(self, rows: IntArray, amounts: FloatArray) -> FloatArray:
        weighted = self.weight[rows] * amounts
        return np.bincount(self.year[rows], weighted, len(self.years)).astype(float)


def _scale(change: FloatArray, base: FloatArray) -> FloatArray:
    return np.maximum(1 + divide_or(change, base, 0), 0)
