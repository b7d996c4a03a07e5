"""The one cell, if there is one, that drives a chain ladder."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from claimlife.actuarial.arrays import BoolArray, FloatArray
from claimlife.actuarial.development.chain_ladder import ratio
from claimlife.actuarial.development.ultimates import Projections, Tail

LEAST_JUMP = 0.1
"""In the logarithm of a year's growth, beyond half of the usual growth and the usual scatter."""
DEVIATIONS = 5
FEWEST_COMPARED = 3
DRIVING = 0.15
"""Of the chain ladder's estimate, with or without the cell."""


class WildCell(NamedTuple):
    measure: str
    row: int
    """In the triangle's cohorts."""
    origin: object
    lag: int
    months: tuple[float, float]
    amounts: tuple[float, float]
    """At those two ages."""
    usual_factor: float
    unpaid: float
    """By the measure's chain ladder."""
    unpaid_without: float

    @property
    def effect(self) -> float:
        return self.unpaid - self.unpaid_without

    @property
    def description(self) -> str:
        return (
            f"For {self.origin}, {self.measure} goes from {self.amounts[0]:,.0f} at "
            f"{self.months[0]:.0f} months to {self.amounts[1]:,.0f} at {self.months[1]:.0f}, where "
            f"a factor of about {self.usual_factor:.3f} is usual. Without that, the {self.measure} "
            f"chain ladder gives {self.unpaid_without:,.0f} unpaid, not {self.unpaid:,.0f}."
        )


def wild_cell(projections: Projections, tail: Tail) -> WildCell | None:
    """That of paid, or else that of incurred."""
    found = (_of(projections, tail, m) for m in ("paid", "incurred") if m in projections.patterns)
    return next(filter(None, found), None)


def chain_ladder_unpaid(projections: Projections, tail: Tail, measure: str = "paid") -> float:
    """For a changed triangle. A `tail` that was fitted to the first one is fitted again."""
    if tail.source in ("curve", "case_reserves", "unmeasured"):
        tail = projections.fitted_tail
    unpaid = replace(projections, exposure=None).unpaid(tail)[0]
    return float(unpaid[f"{measure}_chain_ladder"].sum())


def _of(projections: Projections, tail: Tail, measure: str) -> WildCell | None:
    pattern = projections.patterns[measure]
    amounts, factors = pattern.ladder.cumulative, pattern.ladder.factors
    is_wild, usual = _wild_steps(amounts)
    is_wild &= np.array(pattern.sources) == "observed"
    if not is_wild.any():
        return None
    opening, closing = (
        np.where(np.isfinite(np.diff(amounts)), each, 0)
        for each in (amounts[:, :-1], amounts[:, 1:])
    )
    without = ratio(closing.sum(axis=0) - closing, opening.sum(axis=0) - opening)
    without = np.where(without > 0, without, usual)
    # The last factors develop little directly, but they set the tail.
    reach = np.maximum(projections.developing, projections.developing.mean())
    pull = np.where(is_wild, np.abs(factors / without - 1) * reach, -1)
    row = int(pull.max(axis=1).argmax())
    columns = np.flatnonzero(is_wild[row]).tolist()
    chosen = projections.selections.with_factors(measure, {c + 1: without[row, c] for c in columns})
    unpaid, unpaid_without = (
        chain_ladder_unpaid(each, tail, measure)
        for each in (projections, replace(projections, selections=chosen))
    )
    if not abs(unpaid - unpaid_without) > DRIVING * max(abs(unpaid), abs(unpaid_without)):
        return None
    at = int(pull[row].argmax())
    return WildCell(
        measure,
        row,
        projections.triangle.origins[row],
        at + 1,
        (pattern.months[at], pattern.months[at + 1]),
        (amounts[row, at], amounts[row, at + 1]),
        without[row, at],
        unpaid,
        unpaid_without,
    )


def _wild_steps(amounts: FloatArray) -> tuple[BoolArray, FloatArray]:
    """Which steps from a lag to the next are far from usual, and the usual factor at each lag.

    A lag with too few origins to compare is held against the last lag that has enough.
    """
    growth = pd.DataFrame(np.diff(np.log(np.where(amounts > 0, amounts, np.nan))))
    has_enough = growth.count() >= FEWEST_COMPARED
    median = growth.median()
    usual = median.where(has_enough).ffill().to_numpy()
    scatter = (growth - median).abs().median().where(has_enough).ffill().to_numpy()
    # An amount that falls to nothing, or comes from it, is as far from usual as can be.
    steps = np.diff(np.log(np.maximum(amounts, np.finfo(float).tiny)))
    is_empty = (amounts[:, :-1] <= 0) & (amounts[:, 1:] <= 0)
    # Growth slows with age, so at a later lag anything down to none is usual.
    expected = np.where(has_enough, usual, np.clip(steps, np.minimum(usual, 0), usual))
    allowed = LEAST_JUMP + np.abs(usual) / 2 + DEVIATIONS * scatter
    return (np.abs(steps - expected) > allowed) & ~is_empty, np.exp(usual)
