"""The errors of a claim-level estimate, part by part, which together give its range.

The errors of claims that run off are those measured on triangles. No public data measures those of
claims for life: they are assumptions, given as standard deviations.
"""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from claimlife.actuarial.development.ranges import (
    CASE_ERROR,
    CASE_SHORTFALL,
    SCALE_PER_DEVIATION,
    TAIL_ERROR,
    WITH_INCURRED,
    Range,
)

CLAIM_VARIATION = 1.25
"""Of what one open claim goes on to cost, over its estimate."""
MORTALITY_ERROR = 0.07
"""About what a fifth more or less mortality does to a lifetime's payments."""
PENSION_ERROR = 0.05
"""For settlements, changes of award and cost of living."""
MEDICAL_VARIATION = 0.5
"""Of one claimant's yearly medical cost, about its estimate."""
TREND_ERROR = 0.015
"""In medical inflation, each year."""


class RangePart(NamedTuple):
    unpaid: float
    lumpiness: float = 0.0
    """The root of the sum of squares of its claims' estimates."""


class TriangleErrors(NamedTuple):
    """What the book's own triangles show, as shares. By default, a middling CAS insurer's."""

    chance: float = 0.11
    parameters: float = 0.08
    disagreement: float = 0.13


def running_off(part: RangePart, triangle: TriangleErrors) -> Range:
    model, mack, disagreement = WITH_INCURRED
    size = abs(part.unpaid)
    return Range(
        part.unpaid,
        chance=max(mack * triangle.chance * size, _claims_chance(part)),
        parameters=mack * triangle.parameters * size,
        model=size * float(np.hypot(model, disagreement * triangle.disagreement)),
    )


def at_case(part: RangePart, bare: float) -> Range:
    """Centred above the estimate, since the `bare` case reserves in it usually prove short."""
    median = part.unpaid + (CASE_SHORTFALL - 1) * bare
    return Range(median, _claims_chance(part), 0.0, CASE_ERROR * abs(median))


def beyond_observed(unpaid: float) -> Range:
    return Range(unpaid, 0.0, 0.0, TAIL_ERROR * abs(unpaid))


def for_life(
    unpaid: float, deviation: float, medical: RangePart, mean_term: float, triangle: TriangleErrors
) -> Range:
    """The range of the claims that are valued for life.

    `deviation` is that of the simulated lifetimes, and `medical` is a part of `unpaid`.
    """
    medical_error = np.linalg.norm(
        [
            WITH_INCURRED.model,
            WITH_INCURRED.disagreement * triangle.disagreement,
            SCALE_PER_DEVIATION * TREND_ERROR * mean_term,
        ]
    )
    pensions = SCALE_PER_DEVIATION * PENSION_ERROR * (unpaid - medical.unpaid)
    return Range(
        unpaid,
        SCALE_PER_DEVIATION * float(np.hypot(deviation, MEDICAL_VARIATION * medical.lumpiness)),
        SCALE_PER_DEVIATION * MORTALITY_ERROR * unpaid,
        float(pensions + medical_error * medical.unpaid),
    )


def at_least(part: Range, miss: float) -> Range:
    """With enough model error to cover a backtest whose typical `miss` was this share."""
    needed = SCALE_PER_DEVIATION * miss * abs(part.estimate)
    if not needed > part.error:
        return part
    return replace(part, model=float(np.sqrt(needed**2 - part.chance**2 - part.parameters**2)))


def together(parts: Iterable[Range]) -> Range:
    """Chance falls on each part independently. The other errors are taken to move as one."""
    estimates, chance, parameters, model = np.array(
        [(part.estimate, part.chance, part.parameters, part.model) for part in parts]
    ).T
    return Range(estimates.sum(), float(np.linalg.norm(chance)), parameters.sum(), model.sum())


def _claims_chance(part: RangePart) -> float:
    return SCALE_PER_DEVIATION * CLAIM_VARIATION * part.lumpiness
