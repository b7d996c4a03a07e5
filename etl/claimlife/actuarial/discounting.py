"""The value today of a later payment, at a level rate or on a yield curve."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from claimlife.actuarial.arrays import FloatArray, divide_or
from claimlife.actuarial.contingencies.annuities import (
    YEARS,
    Instalments,
    annuity_certain,
    level_annuity_certain,
)
from claimlife.actuarial.contingencies.by_claim import ByClaim

_WHOLE_YEARS = np.arange(YEARS + 1.0)
_LEAST_FORCE = 1e-12


@dataclass(frozen=True)
class YieldCurve:
    """Yearly effective spot rates at whole years, with a level forward rate within each year.

    >>> curve = YieldCurve.through([1, 3], [0.02, 0.04])
    >>> (1 / curve.factor([1, 2, 5])).round(6).tolist()  # 1.02, 1.03 ** 2 and 1.04 ** 5
    [1.02, 1.0609, 1.216653]
    """

    spots: tuple[float, ...]
    """For 1, 2, ... YEARS years, or one rate for every term."""

    @classmethod
    def level(cls, rate: float) -> Self:
        return cls((float(rate),))

    @classmethod
    def through(cls, terms: ArrayLike, rates: ArrayLike) -> Self:
        """Linear between rising `terms`. The first rate holds before them, and the last after."""
        spots = np.interp(_WHOLE_YEARS[1:], np.asarray(terms, float), np.asarray(rates, float))
        return cls.level(spots[0]) if (spots == spots[0]).all() else cls(tuple(spots.tolist()))

    @property
    def rate(self) -> float | None:
        """The level rate, or None if the curve is not flat."""
        return self.spots[0] if len(self.spots) == 1 else None

    @cached_property
    def forces(self) -> FloatArray:
        """The forward force of interest in each future year. The last holds for ever."""
        return np.diff(self._accumulated)

    @cached_property
    def mid_years(self) -> FloatArray:
        """The value today of 1 in the middle of each future year."""
        return self.factor(_WHOLE_YEARS[:-1] + 0.5)

    @cached_property
    def unwinding(self) -> FloatArray:
        """The rate at which each future year's value grows on coming a year nearer."""
        between = (self.forces[:-1] + self.forces[1:]) / 2
        return np.asarray(np.expm1(np.append(self.forces[0], between)))

    def factor(self, time: ArrayLike) -> FloatArray:
        """The value today of 1 after each time, in years."""
        time = np.asarray(time, dtype=float)
        if self.rate is not None:
            return np.asarray((1 + self.rate) ** -time)
        beyond = np.maximum(time - YEARS, 0) * self.forces[-1]
        return np.asarray(np.exp(-np.interp(time, _WHOLE_YEARS, self._accumulated) - beyond))

    def shifted(self, change: float) -> Self:
        return type(self)(tuple(spot + change for spot in self.spots))

    def after(self, years: float) -> Self:
        """The curve that today's forward rates imply for a valuation `years` later."""
        if self.rate is not None:
            return self
        terms = _WHOLE_YEARS[1:]
        growth = self.factor(years) / self.factor(years + terms)
        return self.through(terms, growth ** (1 / terms) - 1)

    def annuity_certain(
        self, term: FloatArray, payments: Instalments, growth: FloatArray
    ) -> FloatArray:
        """As the function of that name. `term` has a row for each of the column `growth`."""
        if self.rate is not None:
            return annuity_certain(term, self.rate, payments, growth)
        at_start = (1 + growth) ** _WHOLE_YEARS[:-1] * self.factor(_WHOLE_YEARS[:-1])
        in_year = at_start * self._within_years(payments)
        before = np.cumsum(in_year, axis=1) - in_year
        year = np.minimum(term, YEARS - 1).astype(np.int64)
        rest = level_annuity_certain(term - year, self._nonzero_forces[year], payments)
        whole, level = (np.take_along_axis(each, year, axis=1) for each in (before, at_start))
        return np.asarray(whole + level * rest)

    @property
    def working_rate(self) -> float:
        """The level rate at which to value yearly payments for `revalue`."""
        if self.rate is not None:
            return self.rate
        # The last year holds all later ones, and at its own rate it needs no revaluing.
        return float(np.expm1(self.forces[-1])) if abs(self.forces[-1]) > 0.005 else 0.03

    def revalue(self, flows: FloatArray, payments: Instalments) -> FloatArray:
        """Each year's payments on the curve, from `flows`: at the working rate, and undiscounted.

        The two show how much earlier in the year the payments fall than if nobody died. That is
        exact for yearly payments, and within a part in a million for a life annuity's.
        """
        at_rate, paid = flows
        force = float(np.log1p(self.working_rate))
        one_year = level_annuity_certain(np.array(1.0), force, payments)
        if_even = paid * np.exp(-force * _WHOLE_YEARS[:-1]) * one_year
        is_paid = (if_even > 1e-200) & (at_rate > 1e-200)
        earlier = np.log(divide_or(at_rate, if_even, 1, where=is_paid))
        even = self.factor(_WHOLE_YEARS[:-1]) * self._within_years(payments)
        earlier = np.clip(earlier / force, -YEARS, 1)
        return np.asarray(paid * even * np.exp(self.forces * earlier))

    @cached_property
    def _accumulated(self) -> FloatArray:
        """The force of interest, summed up to each whole year."""
        return np.append(0.0, _WHOLE_YEARS[1:] * np.log1p(self.spots))

    @property
    def _nonzero_forces(self) -> FloatArray:
        return np.where(np.abs(self.forces) < _LEAST_FORCE, _LEAST_FORCE, self.forces)

    def _within_years(self, payments: Instalments) -> FloatArray:
        """The value of each year's payments of 1, at the start of that year."""
        return level_annuity_certain(np.array(1.0), self._nonzero_forces, payments)


Interest = float | YieldCurve | ByClaim[YieldCurve]


def curves_of(interest: Interest, claims: int) -> ByClaim[YieldCurve]:
    if isinstance(interest, ByClaim):
        return interest
    curve = interest if isinstance(interest, YieldCurve) else YieldCurve.level(interest)
    return ByClaim.same(curve, claims)


NO_DISCOUNT = YieldCurve.level(0.0)
