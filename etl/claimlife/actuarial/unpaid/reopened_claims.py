"""Balcarek's reserve for closed claims that will reopen: how many will, and at what cost.

A pattern is an array of the chances of reopening in years 1, 2, ... after the year of closing.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from claimlife.actuarial.arrays import FloatArray

_STEEPEST = 50.0


@dataclass(frozen=True)
class PowerCurve:
    """The chance `first_year * t**-exponent` of reopening in year t after the year of closing."""

    first_year: float
    exponent: float

    def pattern(self, years: int) -> FloatArray:
        return self.first_year * np.arange(1.0, years + 1) ** -self.exponent


def fit_power_curve(observed: FloatArray) -> PowerCurve | None:
    """The curve that keeps the first year's chance and the total, if a falling one does."""
    if len(observed) < 2:
        return None

    def excess(exponent: float) -> float:
        later = PowerCurve(observed[0], exponent).pattern(len(observed))[1:]
        return float(later.sum() - observed[1:].sum())

    if not excess(0) > 0 > excess(_STEEPEST):
        return None
    return PowerCurve(float(observed[0]), brentq(excess, 0, _STEEPEST))


def remaining_probability(pattern: FloatArray, years_elapsed: FloatArray) -> FloatArray:
    """The chance of reopening later than `years_elapsed` after the end of the closing year.

    Within a year, reopenings are spread evenly.
    """
    at_year_ends = np.append(np.cumsum(pattern[::-1])[::-1], 0)
    return np.asarray(np.interp(years_elapsed, np.arange(len(at_year_ends)), at_year_ends))


def moving_costs(totals: pd.DataFrame, years: int) -> pd.DataFrame:
    """Average costs, and their ratio, over the `years` closing years that end with each.

    `totals` is indexed by closing year, with closed_claims, paid, reopenings and incurred.
    """
    every_year = pd.RangeIndex(totals.index.min(), totals.index.max() + 1, name="closing_year")
    sums = totals.reindex(every_year).fillna(0).rolling(years, min_periods=1).sum()
    paid = sums["paid"] / sums["closed_claims"].where(sums["closed_claims"] > 0)
    incurred = sums["incurred"] / sums["reopenings"].where(sums["reopenings"] > 0)
    counts = sums[["closed_claims", "reopenings"]].round().astype(int)
    return counts.assign(
        paid_per_closed=paid,
        incurred_per_reopened=incurred,
        cost_ratio=incurred / paid.where(paid > 0),
    )


def follow_reserves(costs: pd.DataFrame) -> pd.DataFrame:
    """Set each year-end of each reopening beside the reserve held at its first year-end.

    `costs` has reopening, years_after_reopening, paid_after and incurred_after.
    """
    costs = costs.assign(outstanding=costs["incurred_after"] - costs["paid_after"])
    first = costs[costs["years_after_reopening"] == 0].set_index("reopening")
    costs = costs[costs["reopening"].isin(first.index)]
    return costs.assign(
        first_reserve=costs["reopening"].map(first["outstanding"]),
        paid_since=costs["paid_after"] - costs["reopening"].map(first["paid_after"]),
    )


def runoff(followed: pd.DataFrame) -> pd.DataFrame:
    """The run-off test of `follow_reserves`' rows, by reopening_year."""
    cells = followed.groupby(["reopening_year", "years_after_reopening"])
    sums = cells[["first_reserve", "paid_since", "outstanding"]].sum()
    held = sums["first_reserve"].where(sums["first_reserve"] > 0)
    return sums.assign(
        reopenings=cells.size(), runoff_ratio=(sums["paid_since"] + sums["outstanding"]) / held
    ).reset_index()


def development_factor(followed: pd.DataFrame, min_reopenings: int) -> float | None:
    """The run-off ratio of every reopening at its latest year-end, if enough held a reserve."""
    later = followed[followed["years_after_reopening"] > 0]
    latest = later.sort_values("years_after_reopening").drop_duplicates("reopening", keep="last")
    held = latest["first_reserve"].sum()
    if (latest["first_reserve"] > 0).sum() < min_reopenings or held <= 0:
        return None
    return max(float((latest["paid_since"] + latest["outstanding"]).sum() / held), 0.0)


def correlations(rates: "pd.Series[float]", series: "pd.Series[float]") -> pd.DataFrame:
    """Pearson's correlation from each year on, of two series indexed by year.

    A row needs five years that both have, and that neither is constant.
    """
    from scipy.stats import pearsonr

    both = pd.concat([rates, series], axis=1).dropna().sort_index()
    windows = (both.iloc[start:] for start in range(len(both) - 4))
    rows = [
        (window.index[0], len(window), *pearsonr(window.iloc[:, 0], window.iloc[:, 1]))
        for window in windows
        if window.nunique().min() > 1
    ]
    return pd.DataFrame(rows, columns=["first_year", "years", "correlation", "p_value"])
