"""What a reopening costs, as a multiple of what was paid on the average closed claim."""

from dataclasses import dataclass

import pandas as pd

from claimlife.actuarial.unpaid.reopened_claims import (
    development_factor,
    follow_reserves,
    moving_costs,
    runoff,
)
from claimlife.analyses.inputs import Inputs
from claimlife.analyses.reopening.pattern import MIN_REOPENINGS

PUBLISHED_COST_RATIO = 4.5
"""Balcarek's selection."""


@dataclass(frozen=True)
class CostDevelopment:
    reopenings: pd.DataFrame
    """Those that the reserve is for, each with its `outstanding` reserve and developed `cost`."""
    runoff: pd.DataFrame
    factor: float
    is_assumed: bool


@dataclass(frozen=True)
class ReopeningCosts:
    ratio: float
    development_factor: float | None
    """None where `ratio` does not come from the book's own claims."""
    moving: pd.DataFrame
    runoff: pd.DataFrame
    warnings: tuple[str, ...] = ()


def develop(inputs: Inputs) -> CostDevelopment:
    """Scale case reserves by the factor in the settings, or else by that of their run-off."""
    settings = inputs.settings.reopening
    followed = follow_reserves(
        inputs.read(
            """
            select
                dense_rank() over (order by claim_id, reopened_date) as reopening,
                reopening_year, years_after_reopening, paid_after, incurred_after
            from marts.fct_reopening_costs
            """
        )
    )
    known = settings.development_factor
    if known is None:
        known = development_factor(followed, MIN_REOPENINGS)
    factor = 1.0 if known is None else known
    reopenings = inputs.read(
        """
        select
            source, carrier, closing_year, closed_evaluation_date, reopened_evaluation_date,
            paid_after, incurred_after - paid_after as outstanding
        from marts.fct_reopenings
        where exclusion is null and years_after_closing <= :horizon
        """,
        horizon=settings.horizon_years,
    )
    reopenings["cost"] = reopenings["paid_after"] + factor * reopenings["outstanding"]
    return CostDevelopment(reopenings, runoff(followed), factor, is_assumed=known is None)


def choose_costs(inputs: Inputs, closings: pd.DataFrame) -> ReopeningCosts:
    """What a reopening is taken to cost.

    `closings` holds the rows of marts.fct_closing_years whose year is known.
    """
    settings = inputs.settings.reopening
    development = develop(inputs)
    moving = _moving(closings, development.reopenings, settings.cost_years)
    if settings.cost_ratio is not None:
        return ReopeningCosts(settings.cost_ratio, None, moving, development.runoff)
    if moving.empty or moving["cost_ratio"].iloc[-1] < 0:
        borrowed = (
            "The history gives no cost for a reopening, so the reserve borrows Balcarek's "
            f"published ratio: {PUBLISHED_COST_RATIO} times the average paid per closed claim."
        )
        return ReopeningCosts(PUBLISHED_COST_RATIO, None, moving, development.runoff, (borrowed,))
    warnings = []
    if (count := moving["reopenings"].iloc[-1]) < MIN_REOPENINGS:
        warnings.append(
            f"The cost of a reopening rests on only {count} of them. "
            "Lengthen reopening.cost_years, or set reopening.cost_ratio."
        )
    recent = moving["cost_ratio"].tail(settings.cost_years)
    if recent.max() > 2 * recent.min():
        warnings.append(
            f"The cost ratio behind the reopening reserve is unstable: it has ranged from "
            f"{recent.min():.1f} to {recent.max():.1f} lately. See results.reopening_costs."
        )
    if development.is_assumed and development.reopenings["outstanding"].sum() > 0:
        warnings.append(
            "Too few case reserves on reopened claims have run off to test them, so they are "
            "taken as they stand. Set reopening.development_factor to scale them."
        )
    ratio = moving["cost_ratio"].iloc[-1]
    return ReopeningCosts(ratio, development.factor, moving, development.runoff, tuple(warnings))


def _moving(closings: pd.DataFrame, reopenings: pd.DataFrame, years: int) -> pd.DataFrame:
    closed, costs = closings.groupby("closing_year"), reopenings.groupby("closing_year")["cost"]
    totals = pd.DataFrame(
        {
            "closed_claims": closed["claims_with_paid"].sum(),
            "paid": closed["paid"].sum(),
            "reopenings": costs.count(),
            "incurred": costs.sum(),
        }
    ).astype(float)
    moving = moving_costs(totals, years).dropna(subset="cost_ratio")
    # A window that ends after the last closing year to have had a reopening adds only paid.
    last_year = totals.index[totals["reopenings"] > 0].max()
    rows = moving.reset_index()
    return rows[rows["closing_year"].le(last_year)]
