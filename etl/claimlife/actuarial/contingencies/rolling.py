"""How a reserve moves while time passes and nothing else changes."""

from dataclasses import dataclass, replace

import numpy as np

from claimlife.actuarial.arrays import BoolArray, FloatArray
from claimlife.actuarial.contingencies.annuities import YEARS
from claimlife.actuarial.contingencies.by_claim import ByClaim
from claimlife.actuarial.contingencies.lives import TableLives
from claimlife.actuarial.contingencies.projection import BenefitStreams, project


@dataclass(frozen=True, eq=False)
class Roll:
    """By claim: opening + interest - payments + survival + timing = rolled.

    The opening and rolled reserves are separate valuations, and Thiele's recursion links them.
    """

    interest: FloatArray
    payments: FloatArray
    """Expected in the period."""
    survival: FloatArray
    """What the reserve expected to release on termination, and must restore if none comes."""
    timing: FloatArray
    """From moving the dates of instalments and increases to suit the new valuation date."""
    rolled: FloatArray
    """The reserve at the end, if the claim is still open and unchanged."""


def roll(benefit: BenefitStreams, opening: FloatArray, years: FloatArray) -> Roll:
    aged = benefit.aged(years)
    paid, rolled = project(benefit.between(0, years)), project(aged).reserve
    carried = (opening - paid.reserve) / benefit.discount(years[:, None])[:, 0]
    interest = carried - opening + paid.undiscounted
    if isinstance(benefit.lives, TableLives):
        surviving = benefit.lives.survival(years[:, None])[:, 0]
        # The discount unwinds at forward rates, but the rolled reserve is on the same curve again.
        slide = surviving * _down_the_curve(aged, years)
        interest, carried = interest + slide, carried + slide
        # Where no date moves, the recursion must hold with nothing left over.
        timing = np.where(
            _dates_move(benefit, years),
            surviving * rolled - carried,
            surviving * _further_rises(_on_forward_rates(aged, years), years),
        )
        return Roll(interest, paid.undiscounted, (1 - surviving) * rolled, timing, rolled)
    # A formula reserve and a spouse's have no such recursion: staying alive is all that moves them.
    return Roll(interest, paid.undiscounted, rolled - carried, np.zeros(len(years)), rolled)


def _on_forward_rates(aged: BenefitStreams, years: FloatArray) -> BenefitStreams:
    if all(curve.rate is not None for curve in aged.curves.values):
        return aged
    periods, index = np.unique(years, return_inverse=True)
    pairs = aged.curves.beside(ByClaim(tuple(periods), index))
    return replace(aged, interest=pairs.map(lambda pair: pair[0].after(pair[1])))


def _down_the_curve(aged: BenefitStreams, years: FloatArray) -> FloatArray | float:
    forward = _on_forward_rates(aged, years)
    return 0.0 if forward is aged else project(aged).reserve - project(forward).reserve


def _further_rises(aged: BenefitStreams, years: FloatArray) -> FloatArray | float:
    """The value of the rises that come within the projection's horizon as it moves on."""
    if not aged.growth.any():
        return 0.0
    horizon = np.maximum(YEARS - 1 - np.floor(years), 0)
    beyond = project(aged.between(horizon, np.inf))
    frozen = project(replace(aged, growth=0 * aged.growth).between(horizon, np.inf))
    return np.asarray(beyond.reserve - frozen.reserve * (1 + aged.growth) ** horizon)


def _dates_move(benefit: BenefitStreams, years: FloatArray) -> BoolArray:
    def is_broken(periods: FloatArray) -> BoolArray:
        return np.asarray(np.abs(periods - np.rint(periods)) > 1e-9)

    moves = is_broken(years) & (benefit.growth != 0)
    moves |= benefit.curves.array(lambda curve: curve.rate is None)
    return np.asarray(moves | is_broken(years * benefit.timings.array(lambda p: p.per_year or 0)))
