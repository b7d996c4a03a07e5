"""How the size of a case reserve bears on what is paid after the first year, and when.

Case development says what each duration's claims pay in each later year. This shares it among them.
Where adjusters err at random, the largest reserves overstate, and so take less than their share.
Large claims also stay open longer, and so take more of the late years and less of the early ones.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from claimlife.actuarial.arrays import FloatArray, IntArray
from claimlife.actuarial.calendar_time import years_between
from claimlife.actuarial.contingencies.annuities import YEARS
from claimlife.actuarial.unpaid.bands import Bands, share_of
from claimlife.actuarial.unpaid.case_development import CaseDevelopment

HORIZON = 15
"""The years after the first that are told apart. The last stands for all the rest."""
STEPS = 16
"""The sizes for which payments are worked out. A claim is read between the nearest two."""
USUAL_POWER, USUAL_DELAY = 0.15, 0.3
"""How far each is taken to stray from zero, before any evidence."""
ROUNDS = 3
STEEPEST_TREND = 0.1
_NO_SPREAD = 1e-9
_LATENESS = np.log1p(np.minimum(np.arange(YEARS), HORIZON - 1))


@dataclass(frozen=True, eq=False)
class SizeEffect:
    unit: float
    """A size is log(1 + case reserve / unit), so that small reserves are all much alike."""
    largest: float
    """No claim is taken to be of a larger size than this, the largest seen."""
    held: FloatArray
    """By row of `development` and step of size: the reserves that were expected to be left."""
    power: float
    """What is paid for each 1 of reserve left is in proportion to exp(power * size)."""
    delay: float
    """Its share that falls n years after the first is in proportion to n ** (delay * size)."""
    development: CaseDevelopment

    @classmethod
    def fit(
        cls,
        years: pd.DataFrame,
        first_year: FloatArray,
        case_left: FloatArray,
        development: CaseDevelopment,
    ) -> "SizeEffect":
        """`first_year` and `case_left` are the forecasts of `paid_next` and `case_next`.

        `years` is as for `CaseDevelopment.fit`, with `is_reserved`. A claim's years are joined by
        `claim_id`, where one's `end_date` is another's `evaluation_date`.
        """
        case, case_next = years["case"].to_numpy(), years["case_next"].to_numpy()
        bands, prices = Bands.of(years, years["is_reserved"].to_numpy()), _to_todays_prices(years)
        unit = float(np.average(years["paid_next"], weights=years["weight"]))
        size, size_next = np.log1p(prices * [case, case_next] / unit)
        plain = cls(unit, size.max(), np.zeros(0), 0.0, 0.0, development)
        step, part = plain.place(case * prices[0])
        held = [
            bands.total(case_left * ((step == at) * (1 - part) + (step == at - 1) * part))
            for at in range(STEPS)
        ]
        duration = years["duration"].to_numpy()
        row, claim = development.row(duration + 1), pd.factorize(years["claim_id"])[0]
        ultimate = development.payments.sum(axis=1)
        later, last = _paid_later(years, development)
        cost = years["paid_next"].to_numpy() + later.sum(axis=1)

        def slope(paid: FloatArray, expected: FloatArray) -> float:
            return _slope(size, bands.weight * paid, bands.weight * expected, bands.duration, claim)

        # A reserve that is still held is itself read by its size, until the two readings agree.
        whole, hindsight = case * ultimate[development.row(duration)], cost
        for _ in range(ROUNDS):
            lean = slope(hindsight + years["case_for_life"].to_numpy(), whole)
            level = bands.ratio(whole, whole * np.exp(lean * size))[row]
            factor = level * np.exp(lean * np.minimum(size_next, size.max()))
            hindsight = cost + (case_next * ultimate[row] * (factor - 1))[last]
        return replace(
            plain,
            held=np.transpose(held),
            # What the first year's forecast misses is made up later, so that the whole is right.
            power=slope(hindsight - first_year, case_left * ultimate[row]),
            delay=_delay(size, bands.weight[:, None] * later, bands.duration, claim),
        )

    def place(self, case: FloatArray) -> tuple[IntArray, FloatArray]:
        """The step of size below each case reserve, and how far it is towards the next."""
        steps = (STEPS - 1) * np.minimum(np.log1p(case / self.unit) / self.largest, 1)
        below = np.minimum(steps.astype(np.int64), STEPS - 2)
        return below, steps - below

    @cached_property
    def payments(self) -> FloatArray:
        """By row at the start, step of size and year after the first: for a unit of reserve left.

        On the reserves `held`, each row pays in each year just what case development says.
        """
        model, sizes = self.development, np.linspace(0, self.largest, STEPS)
        usual, lean = model.payments[model.later_rows[:, 1]], np.exp(self.power * sizes)
        mix = share_of(self.held, self.held.sum(axis=1, keepdims=True))
        totals = lean * share_of(usual.sum(axis=1), mix @ lean)[:, None]
        paid = usual[:, None] * np.exp(self.delay * sizes[:, None] * _LATENESS)
        for _ in range(30):
            paid *= share_of(usual, np.einsum("rs,rsy->ry", mix, paid))[:, None]
            paid *= share_of(totals, paid.sum(axis=2))[..., None]
        return np.asarray(paid)


def _to_todays_prices(years: pd.DataFrame) -> FloatArray:
    """Factors on the reserves at each year's start and end, by their trend at the same duration.

    Without them, inflation alone would make today's reserves seem large.
    """
    dates = years["evaluation_date"]
    ago = years_between(dates, [dates.max()]) + 1
    weight = (years["weight"] * years["is_reserved"]).to_numpy()
    duration = years["duration"].to_numpy(dtype=np.int64)
    apart = ago - share_of(_summed(duration, weight * ago), _summed(duration, weight))
    level = np.log1p(years["case"].to_numpy())
    spread = weight @ apart**2
    trend = -(weight @ (apart * level)) / spread if spread > _NO_SPREAD * weight.sum() else 0.0
    return np.asarray(
        np.exp(np.clip(trend, -STEEPEST_TREND, STEEPEST_TREND) * np.stack([ago, ago - 1]))
    )


def _paid_later(years: pd.DataFrame, model: CaseDevelopment) -> tuple[FloatArray, IntArray]:
    """What each reserve left went on to pay, by year; and the last of that claim's `years`.

    A reserve that is still held then is taken to pay as case development says.
    """
    pattern, for_life = (
        np.add.reduceat(each, np.arange(HORIZON), axis=-1)
        for each in (model.payments, model.for_life_pattern)
    )
    paid = years[["case_next"]].to_numpy() * pattern[model.row(years["duration"].to_numpy() + 1)]
    rows, after = _followed(years)
    pensions = years["case_for_life"].to_numpy()[after, None] * for_life
    paid[rows, 0] = np.maximum(years["paid_next"].to_numpy()[after], 0)
    for year in range(1, HORIZON - 1):
        paid[rows, year] = pensions[:, year] + paid[after, year - 1]
    last, paid[rows, -1] = np.arange(len(years)), 0
    while (last[rows] != last[after]).any():
        last[rows] = last[after]
        paid[rows, -1] = pensions[:, -1] + paid[after, -2] + paid[after, -1]
    return paid, last


def _followed(years: pd.DataFrame) -> tuple[IntArray, IntArray]:
    """The years that leave a reserve which another takes up, and those others."""
    known = years[["claim_id", "evaluation_date", "end_date"]].assign(row=np.arange(len(years)))
    known = known[known["end_date"].notna()]
    left = known[years["case_next"].to_numpy()[known["row"]] > 0]
    pairs = left.merge(
        known, left_on=["claim_id", "end_date"], right_on=["claim_id", "evaluation_date"]
    )
    return pairs["row_x"].to_numpy(), pairs["row_y"].to_numpy()


def _slope(
    size: FloatArray, paid: FloatArray, expected: FloatArray, duration: IntArray, claim: IntArray
) -> float:
    """Of log(paid / expected) on size, by a Poisson fit with a level for each duration."""
    total = np.maximum(np.bincount(duration, paid), 0)[duration]
    slope, paid = 0.0, paid * (total > 0)
    for _ in range(6):
        fitted = expected * np.exp(slope * size)
        share = share_of(fitted, _summed(duration, fitted))
        apart = size - _summed(duration, share * size)
        scores, information = (paid - share * total) * apart, (share * total) @ apart**2
        if information <= _NO_SPREAD * paid.sum():
            return 0.0
        slope += np.clip(scores.sum() / information, -0.5, 0.5)
    return _credible(slope, np.bincount(claim, scores) / information, USUAL_POWER)


def _delay(size: FloatArray, paid: FloatArray, duration: IntArray, claim: IntArray) -> float:
    """By a Poisson fit on a table of duration, size and year, with a level for each of its rows."""
    sizes, late = np.linspace(0, size.max(), STEPS), _LATENESS[:HORIZON]
    step, shape = np.rint(size / sizes[1]).astype(np.int64), (duration.max() + 1, STEPS)
    cell = np.ravel_multi_index((duration, step), shape)
    table = np.stack([np.bincount(cell, x, shape[0] * STEPS).reshape(shape) for x in paid.T], -1)
    total, yearly = table.sum(axis=2), table.sum(axis=1, dtype=float)
    apart = (sizes - share_of(total @ sizes, total.sum(axis=1, dtype=float))[:, None])[..., None]
    level, delay = yearly, 0.0
    for _ in range(30):
        share = level[:, None] * np.exp(delay * apart * late)
        share = share_of(share, share.sum(axis=2, keepdims=True))
        fitted, lever = total[..., None] * share, apart * (late - (share @ late)[..., None])
        level = level * share_of(yearly, fitted.sum(axis=1))
        if (information := (fitted * lever**2).sum()) <= _NO_SPREAD * total.sum():
            return 0.0
        delay += np.clip((table * lever).sum() / information, -0.5, 0.5)
    scores = np.einsum("iy,iy->i", paid, lever[duration, step])
    return _credible(delay, np.bincount(claim, scores) / information, USUAL_DELAY)


def _summed(group: IntArray, values: FloatArray) -> FloatArray:
    """Each one's group's total."""
    return np.asarray(np.bincount(group, values)[group], dtype=float)


def _credible(found: float, influence: ArrayLike, usual: float) -> float:
    """Drawn towards zero as far as it is unsure, given each claim's influence on it."""
    return float(found * usual**2 / (usual**2 + np.square(influence).sum()))
