"""Development methods for someone who has only a triangle."""

from dataclasses import replace

import numpy as np
import pandas as pd

from claimlife.actuarial.development.layouts import tidy
from claimlife.actuarial.development.misreadings import find_misreadings
from claimlife.actuarial.development.review import Development
from claimlife.actuarial.development.selections import LARGEST_SELECTED_TAIL, Selections
from claimlife.actuarial.development.triangle import Triangle
from claimlife.actuarial.development.ultimates import NO_TAIL, Projections, Tail
from claimlife.errors import ClaimlifeError


def develop(
    frame: pd.DataFrame,
    tail: bool | float = True,
    *,
    selections: pd.DataFrame | None = None,
    incremental: bool = False,
) -> Development:
    """Develop a triangle by every method that its columns allow.

    `frame` has origin, lag (from 1) and cumulative paid, and optionally incurred, premium,
    reported_claims and open_claims. Or it has paid alone, with a row for each origin and a column
    for each lag. `tail` is True to fit one, False to count only payments up to the last lag, or a
    factor on paid. `selections` has the columns of a selections file.

    >>> paid = pd.DataFrame({1: [100, 120, 90], 2: [150, 180, None], 3: [165, None, None]})
    >>> round(develop(paid, tail=False).unpaid, 1)  # 180 * 0.1 + 90 * (1.5 * 1.1 - 1)
    76.5
    """
    chosen = Selections() if selections is None else Selections.of(selections)
    return develop_cells(tidy(frame, incremental=incremental), tail, chosen, incremental)


def develop_cells(
    cells: pd.DataFrame, tail: bool | float, selections: Selections, incremental: bool = False
) -> Development:
    """Develop checked cells by every method.

    `cells` are cumulative. `incremental` says that they were given as increments.
    """
    triangle = Triangle.of(cells)
    selections.check_against(set(triangle.origins), len(triangle.months), set(cells.columns))
    exposure = cells.groupby("origin")["premium"].first() if "premium" in cells else None
    projections = Projections(triangle, selections, exposure)
    found = Development.of(projections, _tail(projections, tail), selections)
    return replace(found, misreadings=find_misreadings(projections, found.chosen_tail, incremental))


def _tail(projections: Projections, tail: bool | float) -> Tail:
    selected = projections.selections.tail
    if isinstance(tail, bool | np.bool_) and tail:
        return projections.fitted_tail if selected is None else Tail(selected, "selected")
    if selected is not None:
        raise ClaimlifeError(
            f"{projections.selections.name} selects a tail, and so does the option. Keep one."
        )
    if isinstance(tail, bool | np.bool_):
        return NO_TAIL
    if not isinstance(tail, int | float | np.number) or not 1 <= tail <= LARGEST_SELECTED_TAIL:
        raise ClaimlifeError(
            f"tail is {tail!r}. Give a factor on paid from 1 to {LARGEST_SELECTED_TAIL:g}, such as "
            "1.05 to add 5%."
        )
    return Tail(float(tail), "selected")
