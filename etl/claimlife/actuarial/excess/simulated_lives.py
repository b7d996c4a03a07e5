"""The share of each year's payments that is ceded, in occurrences with benefits paid for life.

Each occurrence is followed through the same evenly spread futures (Sobol' points). Only the shares
are taken from them, to be applied to expected payments that are exact.
"""

from collections.abc import Sequence
from functools import lru_cache
from itertools import count
from typing import NamedTuple, cast

import numpy as np

from claimlife.actuarial.arrays import FloatArray, IntArray, divide_or
from claimlife.actuarial.contingencies.lives import ReversionaryLives
from claimlife.actuarial.contingencies.projection import YEAR_ENDS, BenefitStreams
from claimlife.actuarial.excess.layers import UncertainCosts

DRAWS_FOR_A_LIFE = 5
"""Its own end; and for a spouse the cause of that, marriage, death and remarriage."""
_LONGEST = 1e-9
"""The chance, and the weight, of one more future in which every life lasts as long as it can."""


class Annuities(NamedTuple):
    """One benefit of some claims."""

    benefit: BenefitStreams
    occurrence: IntArray
    life: IntArray
    """Numbers the independent lives within each occurrence, from 0."""


class Shares(NamedTuple):
    """Of the expected payments in each future year."""

    annuities: list[FloatArray]
    others: FloatArray
    variance: FloatArray
    """Of each occurrence's whole remaining cost."""


@lru_cache(maxsize=32)
def futures(size: int, lives: int, seed: int) -> FloatArray:
    """Chances for `size` futures: a row for all other costs, and then those of each life."""
    from scipy.stats import qmc

    points = qmc.Sobol(1 + DRAWS_FOR_A_LIFE * lives, rng=seed).random(size).T
    return np.asarray((np.floor(points * size) + 0.5) / size)


def ceded_shares(
    annuities: Sequence[Annuities],
    others: UncertainCosts,
    pattern: FloatArray,
    start: FloatArray,
    end: FloatArray,
    chances: FloatArray,
) -> Shares:
    """Each occurrence also pays `others`, by its `pattern`, and cedes from `start` to `end`."""
    size = chances.shape[1]
    drawn = others.slices(np.linspace(0, 1, size + 1))[:, (chances[0] * size).astype(np.int64)]
    drawn = np.column_stack([drawn, others.mean])
    so_far = drawn[:, :, None] * np.pad(np.cumsum(pattern, axis=1), ((0, 0), (1, 0)))[:, None]
    paths = [_paid_by_year(each, chances) for each in annuities]
    for each, path in zip(annuities, paths, strict=True):
        for life in np.unique(each.life):
            rows = np.flatnonzero(each.life == life)
            so_far[each.occurrence[rows]] += path[rows]

    start, end = start[:, None, None], end[:, None, None]
    paid, ceded = np.diff(so_far), np.diff(np.clip(so_far, start, end))
    is_in_layer = (so_far[..., 1:] >= start) & (so_far[..., 1:] < end)
    share = divide_or(ceded, paid, is_in_layer, where=paid > 1e-6)

    def weighted(amounts: FloatArray, shares: FloatArray) -> FloatArray:
        amounts = np.broadcast_to(amounts, shares.shape)[:, :-1]
        top = np.einsum("cfy,cfy->cy", amounts, shares[:, :-1]) + _LONGEST * shares[:, -1]
        return np.asarray(top / (amounts.sum(axis=1) + _LONGEST))

    return Shares(
        [
            weighted(np.diff(path), share[each.occurrence])
            for each, path in zip(annuities, paths, strict=True)
        ],
        weighted(drawn[:, :, None], share),
        so_far[:, :-1, -1].var(axis=1),
    )


def _paid_by_year(annuities: Annuities, chances: FloatArray) -> FloatArray:
    """By claim, future and year-end: all that the benefit has paid."""
    benefit, draws = annuities.benefit, _Draws(chances, annuities.life)
    by_year, chance = benefit.accrued(YEAR_ENDS)[:, None], draws.random()

    def paid_by(time: FloatArray) -> FloatArray:
        return np.minimum(by_year, benefit.accrued(benefit.paid_through(time))[..., None])

    if isinstance(benefit.lives, ReversionaryLives):
        first, last = benefit.lives.spell(chance, cast(np.random.Generator, draws))
        return paid_by(last) - paid_by(first)
    return paid_by(benefit.lives.lifetime(chance))


class _Draws:
    """Hands out each life's chances in turn, as a random generator would."""

    def __init__(self, chances: FloatArray, life: IntArray) -> None:
        self.chances = np.pad(chances[1:], ((0, 0), (0, 1)), constant_values=_LONGEST)
        self.rows = (DRAWS_FOR_A_LIFE * life + draw for draw in count())

    def random(self, _shape: object = None) -> FloatArray:
        return self.chances[next(self.rows)]
