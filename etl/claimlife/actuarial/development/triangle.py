"""Amounts by origin and age, set out as the methods need them."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from claimlife.actuarial.arrays import BoolArray, FloatArray

MEASURES = ("paid", "incurred", "reported_claims", "open_claims")

# The valuation's own month is preferred while it shows this share of the best month's development.
ENOUGH_PAIRS = 0.75


@dataclass(frozen=True, eq=False)
class Triangle:
    """A row for each cohort of injuries, and a column for each lag, twelve months apart.

    A cohort is an origin, or one carrier's part of it. Cohorts share their factors, but each has
    its own history and latest age, which may lie between two columns.
    """

    cohorts: pd.DataFrame
    """The keys, and the latest `months` and amounts."""
    cells: pd.DataFrame
    """Every observation, whether or not it falls on a column."""
    months: FloatArray
    """Each column's age, from the start of the origin."""

    @classmethod
    def of(cls, cells: pd.DataFrame, keys: Sequence[str] = ("origin",)) -> "Triangle":
        """From the `keys`, one of them origin, months, paid, and any other of the MEASURES."""
        cells = cells.sort_values([*keys, "months"], kind="stable", ignore_index=True)
        cells = cells.assign(row=cells.groupby(list(keys), sort=False, dropna=False).ngroup())
        cohorts = cells.dropna(subset="paid").drop_duplicates("row", keep="last")
        cohorts = cohorts.reset_index(drop=True)
        first = _first_age(cells, cohorts)
        last = cells["months"][(cells["months"] - first) % 12 == 0].max()
        return cls(cohorts, cells, np.arange(first, last + 1, 12, dtype=float))

    def has(self, measure: str) -> bool:
        return measure in self.cohorts and bool(self.cohorts[measure].notna().all())

    def amounts(self, measure: str) -> FloatArray:
        """Cohorts by lags, NaN where not observed."""
        on = self.cells[self.cells["months"].isin(self.months)]
        amounts = np.full((len(self.cohorts), len(self.months)), np.nan)
        amounts[on["row"], np.searchsorted(self.months, on["months"])] = on[measure]
        return amounts

    def latest(self, measure: str) -> FloatArray:
        return self.cohorts[measure].to_numpy(dtype=float)

    @cached_property
    def ages(self) -> FloatArray:
        return self.latest("months")

    @property
    def is_at_last_lag(self) -> BoolArray:
        return np.asarray(self.ages >= self.months[-1])

    @property
    def origins(self) -> "pd.Series[int]":
        return self.cohorts["origin"]

    def by_origin(self, amounts: FloatArray) -> "pd.Series[float]":
        """An origin's total is unknown if any cohort's is."""
        return pd.Series(amounts).groupby(self.origins).sum(skipna=False)


def elapsed(months: FloatArray) -> FloatArray:
    """The share of an origin's year, and so of its injuries, that has passed."""
    return np.minimum(months / 12, 1.0)


def mean_age(months: FloatArray) -> FloatArray:
    """The mean months since injury, of the injuries so far."""
    return np.where(months < 12, months / 2, months - 6)


def _first_age(cells: pd.DataFrame, cohorts: pd.DataFrame) -> int:
    """Which month of the year the columns stand at, as the first column's age."""

    def month(ages: "pd.Series[int]") -> "pd.Series[int]":
        return (ages - 1) % 12 + 1

    seen = cells.assign(month=month(cells["months"])).groupby(["month", "row"]).size()
    pairs = (seen - 1).groupby("month").sum()
    size = cohorts["paid"].abs().groupby(month(cohorts["months"])).sum()
    valuation, fullest = size.index[int(size.argmax())], pairs.index[pairs == pairs.max()][-1]
    return int(valuation if pairs[valuation] >= ENOUGH_PAIRS * pairs.max() else fullest)
