"""A range for an unpaid estimate, from how far real insurers' outcomes fell from theirs.

log(outcome / estimate) is taken as Student's t. benchmarks/triangles.py fits the constants.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import ndtri, stdtrit

from claimlife.actuarial.arrays import FloatArray
from claimlife.actuarial.development.chain_ladder import ratio
from claimlife.errors import ClaimlifeError

CONFIDENCE_LEVELS = (0.05, 0.5, 0.7, 0.75, 0.8, 0.9, 0.95)
DEGREES_OF_FREEDOM = 5
LAGS_TESTED = 10

SCALE_PER_DEVIATION = float(ndtri(0.95) / stdtrit(DEGREES_OF_FREEDOM, 0.95))
"""The scale that gives the same 90% range as a normal error with a standard deviation of 1."""


class Calibration(NamedTuple):
    """What each source of error adds to the scale, in quadrature."""

    model: float
    mack: float
    """Times Mack's coefficient of variation, which covers chance and parameters."""
    disagreement: float
    """Times the standard deviation of the methods' estimates, over their mean."""


WITH_INCURRED = Calibration(model=0.17, mack=0.91, disagreement=1.12)
PAID_ONLY = Calibration(model=0.14, mack=2.09, disagreement=0.0)
TAIL_ERROR = 0.44
"""The scale for payments beyond the durations observed."""
CASE_ERROR = 0.37
"""The scale for an estimate that is only case reserves."""
CASE_SHORTFALL = 1.36
"""The median outcome, over case reserves."""
UNMEASURED_VARIATION = 0.4
"""Stands for Mack's coefficient of variation in a triangle too small to measure it."""


@dataclass(frozen=True)
class Range:
    """The estimate is the median. The errors are in money, and are independent of each other."""

    estimate: float
    chance: float
    parameters: float
    model: float

    @property
    def error(self) -> float:
        return float(np.linalg.norm([self.chance, self.parameters, self.model]))

    def quantile(self, p: float) -> float:
        """The amount that is enough with chance `p`."""
        if not 0 < p < 1:
            raise ClaimlifeError(f"p is {p:g}. Give a chance between 0 and 1, such as 0.9.")
        return float(quantiles(np.array(self.estimate), np.array(self.error), p))


def quantiles(estimates: FloatArray, errors: FloatArray, p: float) -> FloatArray:
    # An error that exceeds its estimate, which may be nil or negative, is measured against itself.
    base = np.maximum(estimates, errors)
    scale = np.sqrt(np.log1p(np.nan_to_num(ratio(errors, base)) ** 2))
    amounts = estimates + base * np.expm1(scale * stdtrit(DEGREES_OF_FREEDOM, p))
    return np.asarray(np.where(estimates >= 0, np.maximum(amounts, 0.0), amounts))


class Evidence(NamedTuple):
    """What a triangle says of its own reliability, in money."""

    within: float
    """The estimate of payments up to the last lag."""
    tail: float
    chance: float
    parameters: float
    disagreement: float
    lags: int

    def range(self, calibration: Calibration) -> Range:
        model, mack, disagreement = (each * horizon(self.lags) for each in calibration)
        # Whatever upsets the pattern upsets the tail too, so their errors add in full.
        pattern = model * abs(self.within) + TAIL_ERROR * abs(self.tail)
        return Range(
            self.within + self.tail,
            mack * self.chance,
            mack * self.parameters,
            float(np.hypot(pattern, disagreement * self.disagreement)),
        )


def horizon(lags: int) -> float:
    """Errors grow with the root of the years projected, as far as that has been tested."""
    return float(np.sqrt(min(lags, LAGS_TESTED) / LAGS_TESTED))
