"""Benefits in payment to the survivors of workers who have died. The lives are independent."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from claimlife.actuarial.arrays import BoolArray, FloatArray, IntArray, divide_or
from claimlife.actuarial.contingencies.annuities import CONTINUOUS, TICKS
from claimlife.actuarial.contingencies.lives import (
    FOREVER,
    MONTHS,
    MonthlyLives,
    ReversionaryLives,
    TableLives,
    distinct,
)
from claimlife.actuarial.contingencies.projection import CHUNK, BenefitStreams, chunks


@dataclass(frozen=True, eq=False)
class LastSurvivor(MonthlyLives):
    """Groups that last while any of their members does."""

    members: tuple[TableLives, ...]

    @property
    def keys(self) -> tuple[NDArray[Any], ...]:
        return tuple(key for lives in self.members for key in lives.keys)

    def take(self, rows: IntArray) -> Self:
        return replace(self, members=tuple(lives.take(rows) for lives in self.members))

    @cached_property
    def chances(self) -> FloatArray:
        gone = [1 - lives.survival(MONTHS[None]) for lives in self.members]
        return np.asarray(1 - np.prod(gone, axis=0))


@dataclass(frozen=True, eq=False)
class NextInLine(ReversionaryLives):
    """Lives that keep a shared benefit in payment once all those `ahead` have lost it."""

    own: TableLives
    ahead: tuple[TableLives, ...]

    @property
    def keys(self) -> tuple[NDArray[Any], ...]:
        return tuple(key for lives in (self.own, *self.ahead) for key in lives.keys)

    def take(self, rows: IntArray) -> Self:
        return replace(self, own=self.own.take(rows), ahead=tuple(x.take(rows) for x in self.ahead))

    @cached_property
    def chances(self) -> FloatArray:
        return np.asarray(self.own.survival(MONTHS[None]) * (1 - LastSurvivor(self.ahead).chances))

    def spell(self, chance: FloatArray, rng: np.random.Generator) -> tuple[FloatArray, FloatArray]:
        first, *others = self.ahead
        start = first.lifetime(chance)
        if others:
            start = np.maximum(
                start, LastSurvivor(tuple(others)).lifetime(rng.random(chance.shape))
            )
        return start, np.maximum(start, self.own.lifetime(rng.random(chance.shape)))


@dataclass(frozen=True, eq=False)
class Remarriages(ReversionaryLives):
    """Spouses who on remarrying get `years` of benefit at once, or what is left before its `end`.

    `chances` is the lump sum expected in a year, for each 1 a year of benefit.
    """

    spouse: TableLives
    years: FloatArray
    end: FloatArray

    @property
    def keys(self) -> tuple[NDArray[Any], ...]:
        return (*self.spouse.keys, self.years, self.end)

    def take(self, rows: IntArray) -> Self:
        return replace(
            self, spouse=self.spouse.take(rows), years=self.years[rows], end=self.end[rows]
        )

    @cached_property
    def chances(self) -> FloatArray:
        single = self.spouse.survival(MONTHS[None])
        monthly = -np.diff(single) * self._share_remarrying(MONTHS[None])
        # Each month's chance is spread between its two ends, which keeps their sum.
        around = np.pad(monthly, ((0, 0), (1, 1)), "edge")
        lump = np.clip(self.end[:, None] - MONTHS, 0, self.years[:, None])
        return np.asarray(6 * (around[:, :-1] + around[:, 1:]) * lump)

    def spell(self, chance: FloatArray, rng: np.random.Generator) -> tuple[FloatArray, FloatArray]:
        """The time that the lump sum stands for."""
        start = self.spouse.lifetime(chance)
        instants = np.stack([start, start + 1 / TICKS], axis=2).reshape(len(start), -1)
        has_remarried = rng.random(chance.shape) < self._share_remarrying(instants)[:, ::2]
        return start, start + has_remarried * self.years[:, None]

    def _share_remarrying(self, time: FloatArray) -> FloatArray:
        """Of those whose benefit ends between one time and the next."""
        alive = self.spouse.changed(lambda cohort: replace(cohort, remarriage=None))
        dying, leaving = (
            -np.diff(np.log(np.maximum(lives.survival(time), 1e-300)))
            for lives in (alive, self.spouse)
        )
        return np.asarray(1 - divide_or(dying, leaving, 1))


@dataclass(frozen=True, eq=False)
class Entitlement:
    """A benefit for some of the people, no two of them on one claim."""

    people: IntArray
    benefit: BenefitStreams
    life: int
    """From 1. A claim's entitlements with the same number hang on one life."""


@dataclass(frozen=True, eq=False)
class Families:
    """A row for each person. Those who share a benefit are paid all of it while any is entitled."""

    claim: IntArray
    is_sharing: BoolArray
    lives: TableLives
    """With remarriage as a second decrement, for those who lose the benefit by it."""
    benefit: BenefitStreams
    """One stream on `lives`: the person's own amount or the whole shared one, until their end."""
    lump_years: FloatArray

    def take(self, people: IntArray) -> "Families":
        return Families(
            self.claim[people],
            self.is_sharing[people],
            self.lives.take(people),
            self.benefit.take(people),
            self.lump_years[people],
        )

    def capped(self, room: FloatArray) -> "Families":
        """Ended when the claim has paid `room`, which is given for each person and may be NaN.

        One amount ends exactly then. Beside several, the others count at their expected payments.
        """
        end = np.full(len(room), FOREVER)
        for claims in chunks(np.unique(self.claim[~np.isnan(room)]), CHUNK):
            people = np.flatnonzero(np.isin(self.claim, claims))
            end[people] = self.take(people)._time_to_pay(room[people])
        return replace(self, benefit=self.benefit.between(0, end))

    def entitlements(self) -> Iterator[Entitlement]:
        """The benefits that make up the families' payments, each with its own lives.

        A shared benefit goes to whoever is entitled longest, and then to the next in line.
        """
        end, part = self.benefit.streams[0].end, self._parts
        order = np.lexsort((self.lives.each(lambda cohort: not cohort.remarriage), -end, part))
        place = np.arange(len(order)) - np.searchsorted(part[order], part[order])
        life = 1 + part[order] - self._first_part_of_claim[order]
        group, example = distinct(life, place)
        for number, first in enumerate(example):
            at = np.flatnonzero(group == number)
            people = order[at]
            benefit, lives = self.benefit.take(people), self.lives.take(people)
            if place[first]:
                ahead = (self.lives.take(order[at - n]) for n in range(place[first], 0, -1))
                benefit = replace(benefit, lives=NextInLine(lives, tuple(ahead)))
            yield Entitlement(people, benefit, int(life[first]))
            may_remarry = lives.each(lambda cohort: cohort.remarriage is not None)
            if len(some := people[may_remarry & (self.lump_years[people] > 0)]):
                lumps = Remarriages(self.lives.take(some), self.lump_years[some], end[some])
                benefit = replace(self.benefit.take(some), lives=lumps, payments=CONTINUOUS)
                yield Entitlement(some, benefit, int(life[first]))

    @cached_property
    def _parts(self) -> IntArray:
        """Numbers the separate amounts, claim by claim."""
        apart = np.where(self.is_sharing, 0, 1 + np.arange(len(self.claim)))
        return distinct(self.claim, apart)[0]

    @property
    def _first_part_of_claim(self) -> IntArray:
        first = np.full(self.claim.max(initial=0) + 1, len(self.claim))
        np.minimum.at(first, self.claim, self._parts)
        return np.asarray(first[self.claim])

    def _time_to_pay(self, room: FloatArray) -> FloatArray:
        if_entitled = self.benefit.accrued(MONTHS[None])
        monthly = np.diff(if_entitled)
        entitled = self.lives.survival(MONTHS[None, :-1] + 1 / 24) * (monthly > 0)
        part, (claim, _) = self._parts, distinct(self.claim)
        payable, all_gone = np.zeros(monthly.shape), np.ones(monthly.shape)
        np.maximum.at(payable, part, monthly)
        np.multiply.at(all_gone, part, 1 - entitled)
        by_part, by_claim = payable * (1 - all_gone), np.zeros(monthly.shape)
        examples = np.unique(part, return_index=True)[1]
        np.add.at(by_claim, claim[examples], by_part[part[examples]])
        steps = monthly + by_claim[claim] - by_part[part]
        left = room[:, None] - (np.cumsum(steps, axis=1) - steps)
        months = np.clip(left / np.maximum(steps, 1e-9), 0, 1).sum(axis=1)
        return np.where(months < monthly.shape[1], months / 12, FOREVER)
