"""Shapes that no real triangle has, and where each origin stands in the calendar."""

import numpy as np
import pandas as pd

from claimlife.actuarial.arrays import BoolArray, FloatArray
from claimlife.errors import ClaimlifeError

YEARS = (1800, 2200)
FEWEST_STALLED = 3
LEAST_INCURRED = 1 / 3
"""Of paid. Negative reserves take one real insurer's incurred down to about a half."""


def origin_years(origins: "pd.Series[int]") -> "pd.Series[int]":
    """A number for each origin that goes up by one a year: its label's, or else its place.

    >>> origin_years(pd.Series(["FY21", "FY22", "FY23", "FY25"])).tolist()
    [21, 22, 23, 25]
    >>> origin_years(pd.Series(["2024Q3", "2024Q4", "2025Q1"])).tolist()
    [1, 2, 3]
    """
    numbers = origins.astype("str").str.extract(r"(\d+)", expand=False).astype(float)
    distinct = numbers.dropna().drop_duplicates().sort_values()
    is_yearly = len(distinct) == origins.nunique() > 1 and distinct.diff().median() == 1
    is_usable = is_yearly and distinct.max() < YEARS[1]
    return (numbers if is_usable else origins.rank(method="dense")).astype(int)


def refuse_impossible(cells: pd.DataFrame, name: str) -> None:
    """Refuse a triangle whose shape no real one has.

    `cells` has origin, months and cumulative amounts, in order of origin and age.
    """
    paid = cells.assign(year=origin_years(cells["origin"])).pivot_table(
        index="year", columns="months", values="paid"
    )
    if min(paid.shape) > 1:
        calendar = np.add.outer(paid.index - paid.index[0], np.arange(paid.shape[1]))
        # The latest diagonal passes through the newest origin's first cell or the oldest's last.
        for diagonal in (calendar[-1, 0], max(calendar[-1, 0], calendar[0, -1])):
            _refuse_filled_future(paid.to_numpy(), calendar > diagonal, name)
    steps = cells.groupby("origin")["paid"].diff().dropna()
    if len(steps) >= 6 and (steps < 0).mean() > 0.5:
        raise ClaimlifeError(
            f"{name} falls from one lag to the next more often than not, as each year's payments "
            "would. Give cumulative amounts with a row for each origin, or say that these are "
            "incremental."
        )
    if "incurred" in cells:
        _refuse_incurred_below_paid(cells.drop_duplicates("origin", keep="last"), name)


def _refuse_filled_future(paid: FloatArray, is_future: BoolArray, name: str) -> None:
    """Zeros or repeated amounts below the diagonal would be read as what happened."""
    is_next = is_future[:, 1:] & ~is_future[:, :-1] & (paid[:, :-1] > 0)
    if is_next.any() and (paid[is_future] == 0).all():
        raise ClaimlifeError(
            f"{name} has a zero in every cell below its latest diagonal. A zero is read as an "
            "amount: leave the future blank."
        )
    steps = np.diff(paid)
    is_past = ~is_future[:, 1:] & (paid[:, :-1] > 0) & np.isfinite(steps)
    always_moved = is_past.any(axis=0) & ((steps != 0) | ~is_past).all(axis=0)
    # A small book may stop paying, but not in several origins at once at lags that always paid.
    stalled = (is_next & always_moved).sum()
    enough = max(min(FEWEST_STALLED, min(paid.shape) - 1), 2)
    if stalled >= enough and (steps[is_future[:, 1:]] == 0).all():
        raise ClaimlifeError(
            f"{name} shows no payment in any cell below its latest diagonal, as if each origin had "
            "stopped for good. Those cells are read as what happened: leave the future blank."
        )


def _refuse_incurred_below_paid(latest: pd.DataFrame, name: str) -> None:
    paid, incurred = latest["paid"].sum(), latest["incurred"].sum()
    short = (latest["incurred"] < LEAST_INCURRED * latest["paid"])[latest["paid"] > 0]
    if incurred < LEAST_INCURRED * paid and short.sum() > max(1, len(short) / 2):
        raise ClaimlifeError(
            f"{name} has incurred of {incurred:,.0f}, far below its paid of {paid:,.0f}. Give "
            "incurred as paid plus case reserves, cumulative and in the same unit as paid."
        )
