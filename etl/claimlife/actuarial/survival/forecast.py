"""How much longer an open claim stays open: its Cox curve, held within a life table."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import Self

import numpy as np
import pandas as pd

from claimlife.actuarial.arrays import FloatArray, IntArray
from claimlife.actuarial.calendar_time import DAYS_PER_YEAR
from claimlife.actuarial.mortality.life_table import LifeTable

# With fewer claims at risk, one closure is a large step in the baseline, and no guide.
MIN_AT_RISK = 10
# Days ahead at which a curve is evaluated for its integral: each about 20% after the last.
NODES = np.unique(np.round(1.2 ** np.arange(60))).astype(np.int64)
# A hazard changes on the scale of the time already open, so nodes start at this share of it.
FIRST_NODE_SHARE = 1 / 32
OLDEST_AGE = 150
CHUNK = 1_000


@dataclass(frozen=True)
class OpenClaims:
    days_open: IntArray
    risk_score: FloatArray
    age: FloatArray
    """Exact age now; NaN if unknown."""

    def __len__(self) -> int:
        return len(self.age)

    def chunks(self) -> Iterator[tuple[slice, Self]]:
        for start in range(0, len(self), CHUNK):
            rows = slice(start, start + CHUNK)
            yield rows, type(self)(self.days_open[rows], self.risk_score[rows], self.age[rows])


@dataclass(frozen=True)
class Forecast:
    """The curves of claims that share a stratum and a column of the life table.

    While the data lasts, a claim's chance of being open is the lower of the model's and the life
    table's. After that, only death ends it.
    """

    baseline: FloatArray
    """The cumulative hazard on each day since injury, for as long as the data lasts."""
    table: LifeTable
    sex: str
    birth_year: int | None = None

    def still_open(self, claims: OpenClaims, years: FloatArray) -> FloatArray:
        """The chance, for each claim and each of `years` ahead, that the claim is still open.

        A claim of unknown age has the model's curve alone, and NaN beyond the data.
        """
        chances, days = np.empty((len(claims), len(years))), years * DAYS_PER_YEAR
        for rows, chunk in claims.chunks():
            covered = self._days_covered(chunk)
            modelled, dying = self._modelled(chunk, days), self._dying(chunk, days)
            at_end = self._dying(chunk, covered)
            within = np.fmax(modelled, dying)
            beyond = np.maximum(modelled, at_end) + dying - at_end
            chances[rows] = np.exp(-np.where(days <= covered, within, beyond))
        return chances

    def years_remaining(self, claims: OpenClaims) -> tuple[FloatArray, FloatArray]:
        """The expected years still open, and the part of them that lies beyond the data."""
        within, open_at_end = np.empty((2, len(claims)))
        for rows, chunk in claims.chunks():
            covered = self._days_covered(chunk)
            first = FIRST_NODE_SHARE * chunk.days_open.min()
            nodes = NODES[np.searchsorted(NODES, first) : np.searchsorted(NODES, covered.max())]
            days = np.minimum(np.concatenate([[0], nodes, [covered.max()]]), covered)
            hazard = np.maximum(self._modelled(chunk, days), self._dying(chunk, days))
            chance, steps = np.exp(-hazard), np.maximum(np.diff(hazard), 1e-12)
            # The hazard is taken as constant between nodes.
            lived = chance[:, :-1] * np.diff(days) * -np.expm1(-steps) / steps
            within[rows], open_at_end[rows] = lived.sum(axis=1) / DAYS_PER_YEAR, chance[:, -1]
        age_at_end = claims.age + self._days_covered(claims)[:, 0] / DAYS_PER_YEAR
        beyond = open_at_end * self.table.life_expectancy(self.sex, age_at_end, self.birth_year)
        lifetime = self.table.life_expectancy(self.sex, claims.age, self.birth_year)
        # The minimum only takes up the error of the nodes, where the life table binds throughout.
        total = np.minimum(within + beyond, lifetime)
        return total, np.minimum(beyond, total)

    def _days_covered(self, claims: OpenClaims) -> IntArray:
        return np.maximum(len(self.baseline) - 1 - claims.days_open, 0)[:, None]

    def _modelled(self, claims: OpenClaims, days: FloatArray | IntArray) -> FloatArray:
        return _rise(self.baseline, claims.days_open, days) * np.exp(claims.risk_score)[:, None]

    def _dying(self, claims: OpenClaims, days: FloatArray | IntArray) -> FloatArray:
        days_lived = np.rint(np.nan_to_num(claims.age) * DAYS_PER_YEAR).astype(np.int64)
        hazard = _rise(_daily_mortality(self.table, self.sex, self.birth_year), days_lived, days)
        hazard[np.isnan(claims.age)] = np.nan
        return hazard


def daily_baseline(baseline: pd.DataFrame) -> FloatArray:
    """One stratum's cumulative hazard on each day, up to its last well-observed termination."""
    last = baseline["days"][baseline["at_risk"] >= MIN_AT_RISK].to_numpy().max(initial=0)
    terminations = np.searchsorted(baseline["days"], np.arange(last + 1), side="right")
    return np.asarray(np.append(0, baseline["cumulative_hazard"])[terminations], float)


@lru_cache(maxsize=256)
def _daily_mortality(table: LifeTable, sex: str, birth_year: int | None) -> FloatArray:
    ages = np.arange(OLDEST_AGE * DAYS_PER_YEAR) / DAYS_PER_YEAR
    return table.cumulative_hazard(sex, ages, birth_year)


def _rise(daily: FloatArray, now: IntArray, days: FloatArray | IntArray) -> FloatArray:
    """How far `daily` rises in the `days` after `now`. It is level past its end."""
    whole = days.astype(np.int64)
    then = now[:, None] + whole
    reached = daily.take(then, mode="clip")
    if days.dtype.kind == "f":
        reached += (days - whole) * (daily.take(then + 1, mode="clip") - reached)
    return np.asarray(reached - daily.take(now, mode="clip")[:, None])
