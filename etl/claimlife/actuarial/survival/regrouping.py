"""Merging the levels of a factor into four groups by how long their claims stay open."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from claimlife.actuarial.arrays import FloatArray, IntArray
from claimlife.actuarial.survival.kaplan_meier import median_days
from claimlife.actuarial.survival.library import kaplan_meier
from claimlife.actuarial.survival.spells import RiskTable, Spells, rows_by_level

GROUPS = 4


def quartile_groups(values: FloatArray, medians: FloatArray) -> IntArray:
    """The group, 1 to 4, of each value, cut at the quartiles of `medians`, closed on the left.

    >>> medians = np.array([1.0, 2, 3, 4, 5])
    >>> quartile_groups(medians, medians).tolist()
    [1, 2, 3, 4, 4]
    """
    if not len(medians):
        return np.ones(len(values), np.int64)
    cuts = np.quantile(medians, np.arange(1, GROUPS) / GROUPS)
    return np.asarray(1 + np.searchsorted(cuts, values, side="right"), np.int64)


@dataclass(frozen=True)
class Regrouping:
    levels: pd.DataFrame
    """Indexed by level: claims, median_days and level_group."""
    typical_group: int
    """The group nearest the median of all claims. It takes the levels not met in learning."""

    @classmethod
    def learn(cls, spells: Spells, factor: pd.Categorical) -> Self:
        rows = rows_by_level(factor.codes.astype(np.int64))
        medians, followed = np.array([_median(spells[each]) for each in rows.values()]).T
        overall, last_day = _median(spells)
        typical = last_day if np.isnan(overall) else overall
        # A level with no median outlasts its follow-up, which says little if that was short.
        placed = np.where(np.isnan(medians), np.maximum(followed, typical), medians)
        groups = quartile_groups(np.append(placed, typical), medians[~np.isnan(medians)])
        levels = pd.DataFrame(
            {
                "claims": [len(each) for each in rows.values()],
                "median_days": medians,
                "level_group": groups[:-1],
            },
            index=factor.categories[list(rows)],
        )
        # With few levels, the typical group may hold none of them, and so have no coefficient.
        return cls(levels, int(groups[np.argmin(np.abs(groups[:-1] - groups[-1]))]))

    def apply(self, factor: pd.Categorical) -> "pd.Categorical[str]":
        groups = self.levels["level_group"].reindex(factor.categories)
        codes = groups.fillna(self.typical_group).to_numpy(np.int8) - 1
        names = pd.Index([str(group + 1) for group in range(GROUPS)])
        return pd.Categorical.from_codes(codes[factor.codes], categories=names)


def _median(spells: Spells) -> tuple[float, float]:
    """The median days open, and the last day observed."""
    return median_days(kaplan_meier(RiskTable.of(spells))), float(spells.exit.max())
