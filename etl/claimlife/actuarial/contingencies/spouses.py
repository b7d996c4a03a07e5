"""The time for which a surviving spouse is paid: a reversionary annuity, ended by remarriage."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from claimlife.actuarial.arrays import FloatArray, IntArray
from claimlife.actuarial.contingencies.annuities import TICKS
from claimlife.actuarial.contingencies.lives import MONTHS, ReversionaryLives, TableLives


@dataclass(frozen=True, eq=False)
class SpouseLives(ReversionaryLives):
    """Spouses, each paid from the worker's death on an open claim. The lives are independent."""

    worker: TableLives
    spouse: TableLives
    married: FloatArray
    """The chance that there is a spouse today."""
    covered: FloatArray
    """The time after which the worker's death leaves the spouse nothing."""
    unmarried: TableLives | None = None
    """The spouses again, on a table of remarriage."""

    @property
    def keys(self) -> tuple[NDArray[Any], ...]:
        remarrying = self.unmarried.keys if self.unmarried else ()
        return (*self.worker.keys, *self.spouse.keys, *remarrying, self.married, self.covered)

    def take(self, rows: IntArray) -> Self:
        return replace(
            self,
            worker=self.worker.take(rows),
            spouse=self.spouse.take(rows),
            married=self.married[rows],
            covered=self.covered[rows],
            unmarried=self.unmarried and self.unmarried.take(rows),
        )

    def aged(self, years: FloatArray) -> Self:
        """Those known to be married are taken to be so still, as is the same share of the rest."""
        return replace(
            self,
            worker=self.worker.aged(years),
            spouse=self.spouse.aged(years),
            covered=np.maximum(self.covered - years, 0),
            unmarried=self.unmarried and self.unmarried.aged(years),
        )

    @cached_property
    def staying_single(self) -> FloatArray:
        if self.unmarried is None:
            return np.ones((1, len(MONTHS)))
        return np.maximum(self.unmarried.survival(MONTHS[None]), 1e-100)

    @cached_property
    def covered_deaths(self) -> FloatArray:
        """The chance of a covered death in each month, over that of staying single until then.

        Remarriage counts only from the death, so the part before it is divided out here.
        """
        surviving = np.maximum(self.worker.survival(MONTHS[None]), 1e-300)
        force = np.maximum(-12 * np.diff(np.log(surviving)), 1e-300)
        dying = -np.diff(surviving) * np.maximum(1 - self.worker.closure_force[:, None] / force, 0)
        covered = np.clip(12 * (self.covered[:, None] - MONTHS[:-1]), 0, 1)
        single = np.sqrt(self.staying_single[:, :-1] * self.staying_single[:, 1:])
        return np.asarray(dying * covered / single)

    @cached_property
    def chances(self) -> FloatArray:
        widowed = (
            np.pad(np.cumsum(self.covered_deaths, axis=1), ((0, 0), (1, 0))) * self.staying_single
        )
        return np.asarray(self.married[:, None] * self.spouse.survival(MONTHS[None]) * widowed)

    def spell(self, chance: FloatArray, rng: np.random.Generator) -> tuple[FloatArray, FloatArray]:
        """When payment starts and stops, if each worker's claim lasts to survival `chance`."""
        start = self.worker.lifetime(chance)
        soon = np.maximum(self.worker.survival(start + 1 / TICKS), 1e-300)
        force = np.log(np.maximum(chance, soon) / soon) * TICKS
        has_died = rng.random(chance.shape) * force >= self.worker.closure_force[:, None]
        is_married = rng.random(chance.shape) < self.married[:, None]
        stop = self.spouse.lifetime(rng.random(chance.shape))
        if self.unmarried is not None:
            single = self.unmarried.survival(start) * rng.random(chance.shape)
            stop = np.minimum(stop, self.unmarried.lifetime(single))
        is_paid = has_died & is_married & (start < self.covered[:, None])
        return start, np.where(is_paid, np.maximum(stop, start), start)
