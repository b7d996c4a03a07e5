"""Mortality improvement: how a table's rates fall from one calendar year to the next."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from claimlife.actuarial.arrays import FloatArray, IntArray


@dataclass(frozen=True, eq=False)
class Improvement:
    """A scale under which q(age, year) = q(age, year - 1) * (1 - rate(age, year)).

    `rates` holds, for each sex, a row for each age from `first_age` and a column for each year
    from `first_year`. Beyond an edge the nearest rate holds, so a scale by age alone is one column.
    """

    rates: Mapping[str, FloatArray]
    first_age: int
    first_year: int
    base_year: int
    """The calendar year that the unimproved table describes."""

    def factor(self, sex: str, age: IntArray, year: IntArray) -> FloatArray:
        """The rate of death in `year` over that in the base year."""
        yearly = np.log1p(-self.rates[sex])
        running = np.cumsum(yearly, axis=1)
        row = np.clip(age - self.first_age, 0, len(yearly) - 1)

        def through(last_year: IntArray) -> FloatArray:
            offset = last_year - self.first_year
            column = np.clip(offset, 0, yearly.shape[1] - 1)
            return np.asarray(running[row, column] + (offset - column) * yearly[row, column])

        return np.exp(through(year) - through(np.asarray(self.base_year)))
