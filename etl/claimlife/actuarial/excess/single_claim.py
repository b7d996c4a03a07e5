"""The expected cost above a retention that all of a claim's benefits erode together.

It serves the papers' reserves, which take each permanent-disability claim alone, and is worked
out without simulation. The whole estimate cedes by occurrence, in `ceded`.

Where two benefits follow different curves, they end at the same percentile of each: the claim
that outlasts nine in ten on one curve does so on the other.
"""

from collections.abc import Sequence

import numpy as np

from claimlife.actuarial.arrays import FloatArray, divide_or
from claimlife.actuarial.contingencies.annuities import CONTINUOUS, YEARS
from claimlife.actuarial.contingencies.lives import distinct
from claimlife.actuarial.contingencies.projection import (
    YEAR_ENDS,
    BenefitStreams,
    Projection,
    chunks,
    claim_flows,
    time_to_pay,
)
from claimlife.actuarial.contingencies.spouses import SpouseLives

WHOLE_YEARS = np.arange(YEARS + 1.0)[None]


def project_excess(
    benefits: Sequence[BenefitStreams], unspent: FloatArray, room: FloatArray
) -> list[Projection]:
    """For each benefit, the part paid once the claim has spent what is left of its retention.

    `benefits` are at most two on the worker's own life, and a spouse's. `room` is what is left of
    the limit. An infinite `unspent` means that the claim has no retention.
    """
    above = _project_above(benefits, unspent)
    if np.isinf(room).all():
        return above
    return [
        Projection(
            past.reserve - beyond.reserve,
            past.undiscounted - beyond.undiscounted,
            past.untrended,
            past.flows - beyond.flows,
        )
        for past, beyond in zip(above, _project_above(benefits, unspent + room), strict=True)
    ]


def _project_above(benefits: Sequence[BenefitStreams], unspent: FloatArray) -> list[Projection]:
    results = [Projection.empty(len(unspent)) for _ in benefits]
    covered = np.flatnonzero(np.isfinite(unspent))
    # Like lives together, so that each chunk needs few tables.
    order, _ = distinct(*(key[covered] for key in benefits[0].lives.keys))
    for rows in chunks(covered[np.argsort(order)]):
        some = [benefit.take(rows) for benefit in benefits]
        own = [benefit for benefit in some if not isinstance(benefit.lives, SpouseLives)]
        pierced = time_to_pay(own, unspent[rows])
        for benefit, result in zip(some, results, strict=True):
            if isinstance(benefit.lives, SpouseLives):
                share = _spouse_share(benefit, benefit.lives, own, unspent[rows])
                flows = claim_flows(benefit) * share
            else:
                flows = claim_flows(benefit.between(pierced, np.inf))
                for other in (other for other in own if other is not benefit):
                    flows *= _helped_long_enough(benefit, other, pierced, unspent[rows])
            result.reserve[rows], result.undiscounted[rows] = flows.sum(axis=2)
            result.flows[:] += flows.sum(axis=1)
    return results


def excess_at_expected_lifetime(
    benefits: Sequence[BenefitStreams], unspent: FloatArray, room: FloatArray
) -> float:
    """The undiscounted excess if each benefit lasted exactly its expected time.

    Short lives save the excess insurer nothing and long ones cost it much, so this is too low.
    """
    total = 0.0
    for rows in chunks(np.flatnonzero(np.isfinite(unspent))):
        paid = np.zeros(len(rows))
        for benefit in (benefit.take(rows) for benefit in benefits):
            expectancy = benefit.lives.deferred(np.zeros((1, 1)), 0.0, CONTINUOUS)[1]
            paid += benefit.accrued(expectancy)[:, 0]
        total += np.clip(paid - unspent[rows], 0, room[rows]).sum()
    return total


def _helped_long_enough(
    benefit: BenefitStreams, other: BenefitStreams, pierced: FloatArray, unspent: FloatArray
) -> FloatArray:
    """Of `benefit`'s payments in each year after `pierced`, the share that is above the retention.

    `pierced` assumes that `other` is still being paid. Should it end first, `benefit` is excess
    only if `other` had by then paid enough.
    """
    start = np.maximum(WHOLE_YEARS[:, :-1], pierced[:, None])
    length = np.maximum(WHOLE_YEARS[:, 1:] - start, 0)
    others_total = other.accrued(WHOLE_YEARS)
    paid, excess = np.zeros(start.shape), np.zeros(start.shape)
    for part in (0.5 - 12**-0.5, 0.5 + 12**-0.5):  # Two-point Gauss quadrature within each year.
        time = start + part * length
        needed = unspent[:, None] - benefit.accrued(time)
        lasting = other.lives.survival(np.minimum(_time_to_reach(others_total, needed), time))
        surviving = benefit.lives.survival(time)
        paid += surviving
        excess += np.where(needed > 0, np.minimum(surviving, lasting), surviving)
    return divide_or(excess, paid, 1)


def _time_to_reach(total: FloatArray, amount: FloatArray) -> FloatArray:
    """When each row's running `total`, given at whole years, reaches each amount."""
    low, high = np.zeros(amount.shape, dtype=np.int64), np.full(amount.shape, YEARS)
    for _ in range(YEARS.bit_length()):
        middle = (low + high) // 2
        is_reached = np.take_along_axis(total, middle, axis=1) >= amount
        low, high = np.where(is_reached, low, middle), np.where(is_reached, middle, high)
    before, after = (np.take_along_axis(total, year, axis=1) for year in (low, high))
    return np.asarray(low + np.clip((amount - before) / np.maximum(after - before, 1e-9), 0, 1))


def _spouse_share(
    benefit: BenefitStreams, lives: SpouseLives, own: Sequence[BenefitStreams], unspent: FloatArray
) -> FloatArray:
    """Of a spouse's expected payments in each year, the share that is above the retention.

    It depends on what the worker was paid, so it is averaged over the year of the worker's death.
    """
    weights = lives.covered_deaths.reshape(len(benefit), YEARS, 12).sum(axis=2)
    death = WHOLE_YEARS[:, :-1] + 0.5
    chance = lives.worker.survival(death)
    spent = sum(each.accrued(np.minimum(each.lives.lifetime(chance), death)) for each in own)
    at_death, by_year = benefit.accrued(death), benefit.accrued(YEAR_ENDS.clip(max=YEARS))
    left = np.maximum(unspent[:, None] - spent, 0)
    paid, excess = np.zeros(weights.shape), np.zeros(weights.shape)
    for year in np.flatnonzero(weights.max(axis=0) > 1e-12):
        since = np.maximum(by_year[:, year:] - at_death[:, [year]], 0)
        paid[:, year:] += weights[:, [year]] * np.diff(since)
        excess[:, year:] += weights[:, [year]] * np.diff(np.maximum(since - left[:, [year]], 0))
    return divide_or(excess, paid, 0)
