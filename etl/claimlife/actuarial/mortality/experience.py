"""Deaths and exposure by age, and the chance model that ties them to a force of mortality."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy.special import gammaln, xlogy

from claimlife.actuarial.arrays import FloatArray, IntArray
from claimlife.actuarial.mortality.life_table import LifeTable


@dataclass(frozen=True, eq=False)
class Experience:
    """Deaths and exposure by age. A fit needs each age once, in rising order.

    Deaths are binomial on `lives`, unless the time lived is known: then they are Poisson on
    `years`. Throughout, `hazard` is a force integrated over each of these years of age.
    """

    age: IntArray
    lives: FloatArray
    deaths: FloatArray
    years: FloatArray | None = None
    age_offset: float = 0.0
    """How far past `age` the lives are, on average, when their year of exposure starts."""

    @property
    def exact_age(self) -> FloatArray:
        return np.asarray(self.age + self.age_offset, dtype=float)

    @property
    def exposure(self) -> FloatArray:
        return self.lives if self.years is None else self.years

    @property
    def q_observed(self) -> FloatArray:
        return self.deaths / self.lives

    def with_at_least(self, min_lives: float) -> Self:
        """The ages that have `min_lives` lives or more."""
        kept = (self.lives >= min_lives) & (self.exposure > 0)
        return replace(
            self,
            age=self.age[kept],
            lives=self.lives[kept],
            deaths=self.deaths[kept],
            years=None if self.years is None else self.years[kept],
        )

    def on_lives(self) -> Self:
        """The same deaths, read as binomial on `lives`."""
        return replace(self, years=None)

    def expected(self, hazard: FloatArray) -> FloatArray:
        return self.exposure * (-np.expm1(-hazard) if self.years is None else hazard)

    def variance(self, hazard: FloatArray) -> FloatArray:
        return self.expected(hazard) * (np.exp(-hazard) if self.years is None else 1.0)

    def hazard_expecting(self, deaths: FloatArray) -> FloatArray:
        """The inverse of `expected`."""
        rate = deaths / self.exposure
        return -np.log1p(-rate) if self.years is None else rate

    def log_likelihood(self, hazard: FloatArray) -> float:
        deaths = self.deaths
        if self.years is not None:
            mean = self.expected(hazard)
            return float(np.sum(xlogy(deaths, mean) - mean - gammaln(deaths + 1)))
        survivors = self.lives - deaths
        ways = gammaln(self.lives + 1) - gammaln(deaths + 1) - gammaln(survivors + 1)
        return float(np.sum(ways + xlogy(deaths, -np.expm1(-hazard)) - survivors * hazard))


def table_q(
    table: LifeTable, sex: str, age: IntArray, year: IntArray | None = None, age_offset: float = 0.0
) -> FloatArray:
    """The table's chance of dying within a year of exact age `age` + `age_offset`."""
    q = table.q(sex, age, year)
    if not age_offset:
        return q
    older = table.q(sex, np.asarray(age) + 1, year)
    return np.asarray(-np.expm1((1 - age_offset) * np.log1p(-q) + age_offset * np.log1p(-older)))
