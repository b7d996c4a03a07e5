"""What a book might cost, from lifetimes drawn at random. Amounts and tables are taken as known."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from claimlife.actuarial.arrays import FloatArray, IntArray
from claimlife.actuarial.contingencies.lives import ReversionaryLives, distinct
from claimlife.actuarial.contingencies.projection import CHUNK, BenefitStreams, chunks
from claimlife.actuarial.discounting import NO_DISCOUNT

DRAWS_AT_ONCE = 100_000


def simulate_costs(
    benefits: Sequence[BenefitStreams],
    unspent: FloatArray,
    room: FloatArray,
    weight: FloatArray,
    trials: int,
    rng: np.random.Generator,
) -> FloatArray:
    """The weighted sum of the claims' costs in each trial: discounted, undiscounted, and excess.

    The excess is the undiscounted cost above each claim's `unspent` retention, up to its `room`.
    One draw for each claim ends all the worker's benefits, each at that percentile of its curve.
    """
    totals = np.zeros((3, trials))
    order, _ = distinct(*benefits[0].lives.keys)
    size = min(max(DRAWS_AT_ONCE // trials, 1), CHUNK)
    for rows in chunks(np.argsort(order, kind="stable"), size):
        # Draws are looked up in order, which is several times as fast, and then shuffled.
        chance = 1 - np.sort(rng.random((len(rows), trials)))
        costs = np.sum([_costs(benefit.take(rows), chance, rng) for benefit in benefits], axis=0)
        shuffled = rng.permuted(np.broadcast_to(np.arange(trials), chance.shape), axis=1)
        costs = np.take_along_axis(costs, shuffled[None], axis=2)
        totals[:2] += weight[rows] @ costs
        totals[2] += weight[rows] @ np.clip(costs[1] - unspent[rows, None], 0, room[rows, None])
    return totals


def _costs(benefit: BenefitStreams, chance: FloatArray, rng: np.random.Generator) -> FloatArray:
    def paid_by(lifetime: FloatArray) -> FloatArray:
        time = benefit.paid_through(lifetime)
        undiscounted = benefit.accrued(time)
        is_free = benefit.curves.values == (NO_DISCOUNT,)
        discounted = undiscounted if is_free else benefit.accrued(time, is_discounted=True)
        return np.stack([discounted, undiscounted])

    if isinstance(benefit.lives, ReversionaryLives):
        start, stop = benefit.lives.spell(chance, rng)
        return paid_by(stop) - paid_by(start)
    return paid_by(benefit.lives.lifetime(chance))


@dataclass(frozen=True, eq=False)
class ClaimSample:
    """Claims whose weighted deviations from their means vary as the whole book's do."""

    rows: IntArray
    weight: FloatArray

    @classmethod
    def draw(cls, size: FloatArray, limit: int, rng: np.random.Generator) -> "ClaimSample":
        """Every claim if there are at most `limit`; otherwise a choice that favours large ones.

        Independent claims add their variances, which go with the square of their size. So a claim
        is chosen with a chance in proportion to that square, the largest for certain, and its
        deviation is weighted by one over the root of that chance.
        """
        if len(size) <= limit:
            return cls(np.arange(len(size)), np.ones(len(size)))
        order = np.argsort(-size, kind="stable")
        square = np.maximum(size[order] ** 2, 1e-12)
        remaining = np.cumsum(square[::-1])[::-1]
        places = limit - np.arange(limit)
        certain = int(np.argmax(square[:limit] * places <= remaining[:limit]))
        chance = np.minimum(square * places[certain] / remaining[certain], 1)
        chance[:certain] = 1
        points = rng.random() + np.arange(limit)
        chosen = np.searchsorted(np.cumsum(chance), points, side="right").clip(max=len(size) - 1)
        return cls(order[chosen], chance[chosen] ** -0.5)
