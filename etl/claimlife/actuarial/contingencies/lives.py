"""How long each of many benefits stays in payment.

Times are years after the valuation, in arrays with a row for each life or one row for all.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from claimlife.actuarial.arrays import FloatArray, IntArray
from claimlife.actuarial.contingencies.annuities import (
    CONTINUOUS,
    TICKS,
    YEARS,
    Cohort,
    Instalments,
    annuity_certain,
    to_ticks,
)
from claimlife.actuarial.mortality.life_table import SEXES, LifeTable

FOREVER = 1024.0
MONTHS = np.arange(12 * YEARS + 1) / 12


class Lives(ABC):
    @property
    @abstractmethod
    def keys(self) -> tuple[NDArray[Any], ...]:
        """Arrays in which two lives agree only if they have the same future."""

    @abstractmethod
    def take(self, rows: IntArray) -> Self: ...

    @abstractmethod
    def survival(self, time: FloatArray) -> FloatArray:
        """The chance of being in payment at each time."""

    @abstractmethod
    def lifetime(self, chance: FloatArray) -> FloatArray:
        """The time at which survival has fallen to `chance`."""

    @abstractmethod
    def deferred(self, time: FloatArray, interest: float, payments: Instalments) -> FloatArray:
        """Value now of 1 a year from each time onwards: discounted, then undiscounted, stacked."""

    def aged(self, years: FloatArray) -> "Lives":
        """The same lives `years` later, given that none has ended."""
        raise TypeError(f"{type(self).__name__} describes one valuation date only.")


@dataclass(frozen=True, eq=False)
class TableLives(Lives):
    """Lives that follow a life table."""

    cohorts: tuple[Cohort, ...]
    cohort: IntArray
    tick: IntArray

    @classmethod
    def of(
        cls,
        table: LifeTable,
        sex: IntArray,
        age: FloatArray,
        birth_year: IntArray | None = None,
        closure_rate: FloatArray | float = 0.0,
    ) -> Self:
        """Lives of these sexes and ages on one table.

        `sex` indexes SEXES. `closure_rate` is the chance a year of closing, were none to die.
        """
        born = birth_year if table.is_generational else None
        closure = np.broadcast_to(closure_rate, sex.shape)
        cohort, first = distinct(sex, closure, *([] if born is None else [born]))
        cohorts = tuple(
            Cohort(
                table,
                SEXES[sex[row]],
                None if born is None else int(born[row]),
                float(-np.log1p(-closure[row])),
            )
            for row in first
        )
        return cls(cohorts, cohort, to_ticks(age))

    @classmethod
    def joined(cls, parts: Sequence[tuple[IntArray, Self]]) -> Self:
        """From groups of lives, each with the rows that it fills."""
        cohort, tick = np.zeros((2, sum(len(rows) for rows, _ in parts)), dtype=np.int64)
        places: dict[Cohort, int] = {}
        for rows, lives in parts:
            own = np.array([places.setdefault(each, len(places)) for each in lives.cohorts], int)
            cohort[rows], tick[rows] = own[lives.cohort], lives.tick
        return cls(tuple(places), cohort, tick)

    def changed(self, change: Callable[[Cohort], Cohort]) -> Self:
        return replace(self, cohorts=tuple(map(change, self.cohorts)))

    def each(self, fact: Callable[[Cohort], Any]) -> NDArray[Any]:
        """Something of each life's cohort."""
        return np.asarray(np.array([fact(cohort) for cohort in self.cohorts])[self.cohort])

    @property
    def keys(self) -> tuple[IntArray]:
        return (self.cohort * (int(FOREVER) * TICKS) + self.tick,)

    @property
    def age(self) -> FloatArray:
        return self.tick / TICKS

    @property
    def closure_force(self) -> FloatArray:
        return self.each(lambda cohort: cohort.closure_force)

    def take(self, rows: IntArray) -> Self:
        return replace(self, cohort=self.cohort[rows], tick=self.tick[rows])

    def aged(self, years: FloatArray) -> Self:
        return replace(self, tick=self.tick + to_ticks(years))

    def expectancy(self) -> FloatArray:
        """The complete expectation of the time left."""
        return self.deferred(np.zeros((1, 1)), 0.0, CONTINUOUS)[1, :, 0]

    def survival(self, time: FloatArray) -> FloatArray:
        def at(ticks: IntArray) -> FloatArray:
            hazard = np.empty((len(self.tick), ticks.shape[1]))
            for cohort, rows, now, then in self._by_cohort(ticks):
                hazard[rows] = cohort.hazard(then) - cohort.hazard(now)
            return hazard

        return np.exp(-_interpolated(at, time, TICKS))

    def lifetime(self, chance: FloatArray) -> FloatArray:
        time = np.empty(chance.shape)
        for cohort, rows, now, _ in self._by_cohort(np.zeros((1, 1), dtype=np.int64)):
            time[rows] = cohort.age_at(cohort.hazard(now) - _log(chance[rows])) - now / TICKS
        return np.clip(time, 0, FOREVER)

    def deferred(self, time: FloatArray, interest: float, payments: Instalments) -> FloatArray:
        per_year = payments.per_year or TICKS

        def at(periods: IntArray) -> FloatArray:
            values = np.empty((2, len(self.tick), periods.shape[1]))
            for cohort, rows, now, then in self._by_cohort(periods * (TICKS // per_year)):
                surviving = np.exp(cohort.hazard(now) - cohort.hazard(then))
                values[0, rows] = surviving * cohort.annuity(then, interest, payments)
                values[1, rows] = surviving * cohort.annuity(then, 0.0, payments)
            values[0] *= np.exp(-np.log1p(interest) * periods / per_year)
            return values

        return _interpolated(at, time, per_year) * (time < FOREVER)

    def _by_cohort(
        self, ticks: IntArray
    ) -> Iterator[tuple[Cohort, IntArray | slice, IntArray, IntArray]]:
        """Each cohort present, with its rows, their ages now and their ages `ticks` later."""
        present = np.flatnonzero(np.bincount(self.cohort))
        for index in present:
            rows = np.flatnonzero(self.cohort == index) if len(present) > 1 else slice(None)
            now = self.tick[rows, None]
            yield self.cohorts[index], rows, now, now + (ticks if len(ticks) == 1 else ticks[rows])


@dataclass(frozen=True, eq=False)
class ExpectedLives(Lives):
    """Lives that each last exactly their expectation, as a reserving formula assumes."""

    lives: TableLives

    @cached_property
    def expectancy(self) -> FloatArray:
        return self.lives.expectancy()[:, None]

    @property
    def keys(self) -> tuple[IntArray]:
        return self.lives.keys

    def take(self, rows: IntArray) -> Self:
        return replace(self, lives=self.lives.take(rows))

    def aged(self, years: FloatArray) -> Self:
        return replace(self, lives=self.lives.aged(years))

    def survival(self, time: FloatArray) -> FloatArray:
        return np.asarray(time < self.expectancy, dtype=float)

    def lifetime(self, chance: FloatArray) -> FloatArray:
        return np.broadcast_to(self.expectancy, chance.shape)

    def deferred(self, time: FloatArray, interest: float, payments: Instalments) -> FloatArray:
        start = np.minimum(time, self.expectancy)
        undiscounted = self.expectancy - start
        if interest == 0:
            return np.stack([undiscounted, undiscounted])
        whole, past = (annuity_certain(t, interest, payments) for t in (self.expectancy, start))
        return np.stack([whole - past, undiscounted])


class MonthlyLives(Lives):
    """Lives whose chance of being in payment is known at each of MONTHS, and linear between."""

    @property
    @abstractmethod
    def chances(self) -> FloatArray: ...

    def survival(self, time: FloatArray) -> FloatArray:
        return _interpolated(lambda months: _pick(self.chances, months), time, 12)

    def lifetime(self, chance: FloatArray) -> FloatArray:
        # Lifting each row above the last lets one search serve them all.
        lift = 2.0 * np.arange(len(self.chances))[:, None]
        rising = (lift + 1 - self.chances).ravel()
        found = np.searchsorted(rising, lift + 1 - chance, side="right")
        month = np.clip(found - 1 - np.arange(len(lift))[:, None] * len(MONTHS), 0, len(MONTHS) - 2)
        before, after = _pick(self.chances, month), _pick(self.chances, month + 1)
        part = np.clip((before - chance) / np.maximum(before - after, 1e-300), 0, 1)
        return np.asarray((month + part) / 12)

    def deferred(self, time: FloatArray, interest: float, payments: Instalments) -> FloatArray:
        values = np.stack([self.chances * (1 + interest) ** -MONTHS, self.chances])
        if payments.per_year in (1, 12):
            per_year = payments.per_year
            values = values[..., :: 12 // per_year]
            paid = values[..., :-1] if payments.is_due else values[..., 1:]
        else:
            per_year, paid = 12, (values[..., :-1] + values[..., 1:]) / 2
        left = np.zeros(values.shape)
        left[..., :-1] = np.cumsum(paid[..., ::-1], axis=-1)[..., ::-1] / per_year
        return _interpolated(
            lambda n: np.stack([_pick(left[0], n), _pick(left[1], n)]), time, per_year
        )


class ReversionaryLives(MonthlyLives):
    """Lives that are paid only once another's benefit has ended."""

    @abstractmethod
    def spell(self, chance: FloatArray, rng: np.random.Generator) -> tuple[FloatArray, FloatArray]:
        """When payment starts and stops, if that other benefit lasts to survival `chance`."""


@dataclass(frozen=True, eq=False)
class CurveLives(MonthlyLives):
    """Lives with curves of their own, fetched a few at a time. One with none follows `fallback`."""

    curves: Callable[[IntArray, FloatArray], FloatArray]
    ids: IntArray
    fallback: TableLives

    @cached_property
    def chances(self) -> FloatArray:
        chances = np.array(self.curves(self.ids, MONTHS))
        missing = np.flatnonzero(np.isnan(chances[:, 0]))
        chances[missing] = self.fallback.take(missing).survival(MONTHS[None])
        return chances

    @property
    def keys(self) -> tuple[IntArray]:
        return (self.ids,)

    def take(self, rows: IntArray) -> Self:
        return replace(self, ids=self.ids[rows], fallback=self.fallback.take(rows))


def distinct(*columns: NDArray[Any]) -> tuple[IntArray, IntArray]:
    """Number the distinct rows of `columns` in sorted order: each row's number, and a row of each.

    >>> [part.tolist() for part in distinct(np.array([7, 5, 7]), np.array([1.0, 1.0, 1.0]))]
    [[1, 0, 1], [1, 2]]
    """
    size = len(columns[0])
    codes, count = np.zeros(size, dtype=np.int64), min(size, 1)
    for column in columns:
        if size and not (column == column[0]).all():
            numbered, values = _ranks(column)
            codes, count = _ranks(codes * values + numbered) if count > 1 else (numbered, values)
    example = np.empty(count, dtype=np.int64)
    example[codes] = np.arange(size)
    return codes, example


def _ranks(column: NDArray[Any]) -> tuple[IntArray, int]:
    """Each value's place among the distinct values, and how many there are."""
    if column.dtype.kind == "i" and column.min() >= 0 and column.max() <= 4 * len(column):
        # Ticking off small integers is several times as fast as hashing them.
        is_present = np.zeros(column.max() + 1, dtype=bool)
        is_present[column] = True
        places = np.cumsum(is_present) - 1
        return places[column], int(places[-1]) + 1
    numbered, values = pd.factorize(column, sort=True)
    return numbered.astype(np.int64, copy=False), len(values)


def _interpolated(at: Callable[[IntArray], FloatArray], time: FloatArray, steps: int) -> FloatArray:
    """`at`, which takes whole steps, read linearly between them."""
    position = np.minimum(time, FOREVER) * steps
    whole = np.floor(position + 1e-9)
    part = position - whole
    low = at(whole.astype(np.int64))
    if not (part > 1e-9).any():
        return low
    return np.asarray(low + np.where(part > 1e-9, part, 0) * (at(whole.astype(np.int64) + 1) - low))


def _pick(matrix: FloatArray, column: IntArray) -> FloatArray:
    return np.take_along_axis(matrix, np.minimum(column, matrix.shape[1] - 1), axis=1)


def _log(chance: FloatArray) -> FloatArray:
    return np.log(np.maximum(chance, 1e-300))
