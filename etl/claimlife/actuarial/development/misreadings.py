"""Signs that a user's triangle does not mean what it was read to mean.

Real data could show each of them, so they are warnings. What it could not show is in shapes.py.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from claimlife.actuarial.development.cautions import MATERIAL, TriangleCaution
from claimlife.actuarial.development.chain_ladder import ChainLadder, last_observed
from claimlife.actuarial.development.impossible_shapes import YEARS, origin_years
from claimlife.actuarial.development.outliers import chain_ladder_unpaid
from claimlife.actuarial.development.selections import Selections
from claimlife.actuarial.development.triangle import Triangle, elapsed
from claimlife.actuarial.development.ultimates import Projections, Tail
from claimlife.phrases import listed

NEARLY_ALL = 0.85
OUT_OF_LINE = 4.0
PART_YEAR = 0.8
"""Of a usual year's payments. Nine months are 0.75."""
OTHER_UNIT = 50.0


def find_misreadings(
    projections: Projections, tail: Tail, incremental: bool
) -> list[TriangleCaution]:
    plain = replace(projections, selections=Selections())
    unpaid = chain_ladder_unpaid(plain, tail)
    least = MATERIAL * abs(unpaid)
    found = [*_out_of_line(projections, tail), *_paid_in_another_unit(projections.triangle)]
    for kind, sign, cure, cells in (
        *(_already_cumulative(plain.triangle) if incremental else ()),
        *_transposed(plain.triangle),
        *_part_year(plain.triangle),
    ):
        other = chain_ladder_unpaid(Projections(Triangle.of(cells), Selections()), tail)
        message = f"{sign} If so, the paid chain ladder gives {other:,.0f}, not {unpaid:,.0f}."
        found.append(TriangleCaution(kind, f"{message} {cure}", abs(other - unpaid)))
    material = [caution for caution in found if caution.amount > least]
    return [*material, *_off_the_diagonal(projections, tail, least)]


Reading = tuple[str, str, str, pd.DataFrame]
"""Its kind, the sign of it, the cure, and the cells as they would then be."""


def _already_cumulative(triangle: Triangle) -> Iterator[Reading]:
    cells = triangle.cells[["origin", "months", "paid"]]
    given = cells.groupby("origin")["paid"].diff().fillna(cells["paid"])
    steps = given.groupby(cells["origin"]).diff()[given != 0].dropna()
    if len(steps) >= 3 and (steps >= 0).mean() >= NEARLY_ALL:
        yield (
            "already_cumulative",
            "The amounts were added up as increments, but they hardly ever fall from one lag to "
            "the next, so they may be cumulative already.",
            "Then do not say that they are incremental.",
            cells.assign(paid=given),
        )


def _transposed(triangle: Triangle) -> Iterator[Reading]:
    """Only origins that are numbered as lags are can be mistaken for them."""
    paid, years = triangle.amounts("paid"), origin_years(triangle.origins)
    if min(paid.shape) < 3 or years.max() >= YEARS[0]:
        return
    across, down = ChainLadder.fit(paid).factors[0], ChainLadder.fit(paid.T).factors[0]
    steps = pd.Series(np.diff(paid.T).ravel()).dropna()
    if down > 1.25 > across and (steps >= 0).mean() >= NEARLY_ALL:
        cells = triangle.cells
        yield (
            "transposed",
            "The amounts grow down the columns and not along the rows, so origins and lags may "
            "have changed places.",
            "Give a row for each origin.",
            cells[["paid"]].assign(origin=cells["months"], months=12 * (cells["row"] + 1)).dropna(),
        )


def _part_year(triangle: Triangle) -> Iterator[Reading]:
    """The latest diagonal's payments, against what the diagonals before it would give."""
    paid, diagonal = triangle.amounts("paid"), _diagonal(triangle)
    if diagonal is None or not np.isin(triangle.ages, triangle.months).all():
        return
    last = last_observed(paid)
    is_on = (_calendar(triangle) == diagonal).to_numpy()
    rows = np.flatnonzero(is_on & (last > 0))
    earlier = paid.copy()
    earlier[rows, last[rows]] = np.nan
    opening = paid[rows, last[rows] - 1]
    expected = opening * (ChainLadder.fit(earlier).factors[last[rows] - 1] - 1)
    actual, expected = (
        (triangle.latest("paid")[rows] - opening)[expected > 0],
        expected[expected > 0],
    )
    if len(actual) < 2 or expected[actual < PART_YEAR * expected].sum() < 0.95 * expected.sum():
        return
    share = max(actual.sum() / expected.sum(), 0)
    months, cells = max(round(12 * share), 1), triangle.cells
    is_latest = is_on[cells["row"]] & (cells["months"] == triangle.ages[cells["row"]])
    ages = cells["months"] - (12 - months) * is_latest
    yield (
        "part_year",
        f"Nearly every origin paid less on the latest diagonal than earlier years did, {share:.0%} "
        f"as much in all, so it may cover only about {months} of 12 months.",
        "Give each cell's true age, in the long layout with a column of months.",
        cells[["origin", "paid"]].assign(months=ages)[ages > 0].dropna(),
    )


def _calendar(triangle: Triangle) -> "pd.Series[float]":
    """The month in which each origin was last seen."""
    return 12 * origin_years(triangle.origins) + triangle.cohorts["months"]


def _diagonal(triangle: Triangle) -> float | None:
    """The month in which most origins were last seen. A full square has none."""
    counts = _calendar(triangle).value_counts()
    if counts.max() > 1:
        return float(counts.index[counts == counts.max()].max())
    return None if triangle.is_at_last_lag.all() else float(counts.index.max())


def _off_the_diagonal(
    projections: Projections, tail: Tail, least: float
) -> Iterator[TriangleCaution]:
    """Origins that stop short of the latest diagonal, pass it, or are not there at all."""
    triangle, pattern = projections.triangle, projections.patterns["paid"]
    if (diagonal := _diagonal(triangle)) is None:
        return
    years, lags = origin_years(triangle.origins), len(triangle.months)
    at_last_lag = np.nan_to_num(projections.chain_ladder("paid", tail.factor))

    def paid_share(ages: "pd.Series[float]") -> "pd.Series[float]":
        """Of paid at the last lag. After it, the tail is taken to be paid as the curve is."""
        within = pattern.developed(np.asarray(ages.clip(1, triangle.months[-1]), np.float64))
        after = ((ages - triangle.months[-1]) // 12).clip(lower=0).astype(int)
        curve = pattern.curve
        growth = after.map(lambda more: curve.tail(lags, lags + more) if curve else 1.0)
        return pd.Series(within * np.minimum(growth, tail.factor), ages.index, float)

    due, ages = diagonal - 12 * years, triangle.cohorts["months"]
    between = (paid_share(due) - paid_share(ages)).mul(at_last_lag).fillna(0).abs()
    is_behind = (ages < due) & (between > 0)
    if (is_behind & ~triangle.is_at_last_lag).any() or between[is_behind].sum() > least:
        amount = float(between[is_behind].sum())
        yield TriangleCaution(
            "behind",
            f"The latest diagonal has no amount for {listed(triangle.origins[is_behind])}, so the "
            f"estimate includes about {amount:,.0f} that has been paid by now. Fill it in.",
            amount,
        )
    if (is_ahead := (ages > due) & (between > 0)).any():
        amount = float(between[is_ahead].sum())
        yield TriangleCaution(
            "ahead",
            f"The amounts for {listed(triangle.origins[is_ahead])} run past the other origins' "
            f"latest diagonal, so about {amount:,.0f} counts as paid already. Give every origin "
            "up to the same date.",
            amount,
        )
    newest = int((diagonal - min(triangle.months[0], 12 * np.ceil(ages.min() / 12))) // 12)
    absent = pd.Series(np.setdiff1d(np.arange(years.min(), newest + 1), years))
    if len(absent):
        usual = float(np.median(at_last_lag[-3:]))
        amount = usual * float((tail.factor - paid_share(diagonal - 12 * absent)).sum())
        if amount > 0:
            yield TriangleCaution(
                "absent",
                f"There are no amounts for {listed(absent)}, so nothing is held there. At the size "
                f"of the latest origins, about {amount:,.0f} is left out. Fill them in, with 0 if "
                "there were no injuries.",
                amount,
            )


def _out_of_line(projections: Projections, tail: Tail) -> Iterator[TriangleCaution]:
    """An origin far from the size of those around it, unless its premium or payroll is too."""
    triangle = projections.triangle
    by_paid = pd.Series(projections.chain_ladder("paid", tail.factor))
    size = by_paid / elapsed(triangle.ages)
    exposure = pd.Series(1.0, size.index)
    if projections.exposure is not None:
        exposure = triangle.origins.map(projections.exposure).where(lambda each: each > 0)

    def around(values: "pd.Series[float]") -> "pd.Series[float]":
        return values.rolling(5, center=True, min_periods=3).median().where(lambda m: m > 0)

    def is_far(values: "pd.Series[float]") -> "pd.Series[bool]":
        return ~(values / around(values)).fillna(1).between(1 / OUT_OF_LINE, OUT_OF_LINE)

    is_odd = is_far(size) & is_far(size / exposure)
    if is_odd.any():
        to_pay = tail.factor - projections.patterns["paid"].developed(triangle.ages, tail.factor)
        held, usual = (
            float((each * elapsed(triangle.ages) * to_pay)[is_odd].sum())
            for each in (size, around(size))
        )
        yield TriangleCaution(
            "out_of_line",
            f"Payments for {listed(triangle.origins[is_odd])} are far out of line with the origins "
            f"nearby. The paid chain ladder holds {held:,.0f} there, and at their size would hold "
            f"{usual:,.0f}. Check the amounts. If they are right, give premium and select weights "
            "for Bornhuetter-Ferguson.",
            abs(held - usual),
        )


def _paid_in_another_unit(triangle: Triangle) -> Iterator[TriangleCaution]:
    if triangle.has("incurred"):
        paid, incurred = (triangle.latest(measure).sum() for measure in ("paid", "incurred"))
        if incurred > OTHER_UNIT * paid > 0:
            yield TriangleCaution(
                "unit",
                f"Incurred is {incurred:,.0f}, and paid only {paid:,.0f}. Check that they are in "
                "the same unit.",
                incurred - paid,
            )
