"""A triangle with its link ratios and factors, and the run-off of its case reserves."""

from collections.abc import Callable
from dataclasses import dataclass

import duckdb
import numpy as np
import pandas as pd

from claimlife.actuarial.arrays import FloatArray
from claimlife.actuarial.development.methods import ratios_of_case
from claimlife.actuarial.development.selections import Selections
from claimlife.actuarial.development.triangle import Triangle, elapsed, mean_age
from claimlife.actuarial.development.ultimates import Projections
from claimlife.analyses.development.triangle_inputs import CELLS
from claimlife.outputs.workbook.formulas import (
    AND,
    IF,
    IFERROR,
    ISNUMBER,
    LN,
    MAX,
    MIN,
    MISSING,
    SUMPRODUCT,
    Cell,
    CellRange,
    Formula,
)
from claimlife.outputs.workbook.page import Page

_FIRST = 1
"""The column of the first lag."""
_FACTOR_SOURCES = {"curve": "fitted", "interpolated": "bridged", "unknown": MISSING}


def read_projections(connection: duckdb.DuckDBPyConnection) -> Projections:
    """What the refresh developed. It decides the sheets' shape, and their formulas the figures."""
    triangle = Triangle.of(connection.sql(CELLS).df(), keys=("source", "carrier", "origin"))
    lines = connection.sql(
        "select * replace (injury_year::double as injury_year, lag::double as lag) "
        "from results.development_selections"
    ).df()
    exposure = connection.sql("from results.development_exposure").df()
    return Projections(
        triangle,
        Selections.of(lines) if len(lines) else Selections(),
        exposure.set_index("injury_year")["exposure"].astype(float) if len(exposure) else None,
    )


def cohort_labels(triangle: Triangle) -> list[int | str]:
    """The injury year, and whose it is where that is needed."""
    cohorts = triangle.cohorts
    keys = [key for key in ("source", "carrier") if cohorts[key].nunique() > 1]
    return labels(cohorts[["origin", *keys]])


def labels(keys: pd.DataFrame) -> list[int | str]:
    if keys.shape[1] == 1:
        return [int(year) for year in keys.iloc[:, 0]]
    return [" ".join(dict.fromkeys(map(str, row))) for row in keys.to_numpy()]


def triangle_widths(triangle: Triangle) -> list[float]:
    return [34, *[12.5] * max(len(triangle.months) + 1, 7)]


@dataclass(frozen=True)
class Block:
    """A triangle on a sheet."""

    rows: list[CellRange]

    @classmethod
    def on(
        cls, page: Page, triangle: Triangle, content: Callable[[int, int], object], style: str
    ) -> "Block":
        lags = range(len(triangle.months))
        page.line("Injury year, at age in months", triangle.months.astype(int), "header right")
        rows = []
        for row, label in enumerate(cohort_labels(triangle)):
            rows.append(page.line("", (content(row, lag) for lag in lags), style))
            page.put(page.row - 1, 0, label, "year left")
        return cls(rows)

    def lag(self, lag: int) -> CellRange:
        return CellRange.over([row[lag] for row in self.rows])

    def is_seen(self, row: int, *lags: int) -> bool:
        return all(
            lag < len(self.rows[row]) and self.rows[row][lag].value is not None for lag in lags
        )

    def paired(self, lag: int, amounts: CellRange) -> Formula:
        """The sum of `amounts` over the years that are seen at this lag and the next."""
        return SUMPRODUCT(ISNUMBER(self.lag(lag)) * ISNUMBER(self.lag(lag + 1)), amounts)


class Ladder:
    """One measure's sheet, as far as the last lag. `add_tail` finishes it."""

    def __init__(self, page: Page, projections: Projections, measure: str) -> None:
        self.page, self._triangle = page, projections.triangle
        self._pattern = projections.patterns[measure]
        triangle, amounts = self._triangle, self._triangle.amounts(measure)
        page.heading(f"Cumulative {measure}")
        self.block = Block.on(page, triangle, lambda row, lag: amounts[row, lag], "whole")
        self.latest = self._latest(triangle.latest(measure))
        page.heading("Link ratios", "Each is from that age to the next.")
        Block.on(page, triangle, self._link_ratio, "factor")
        page.heading(
            "Factors",
            "Type a factor in the shaded row to replace the average. One is there already if it "
            "was selected, or if no year shows that lag.",
        )
        page.line("From age in months", triangle.months.astype(int), "header right")
        self._to_last_lag = self._cumulated(self._factors())
        page.freeze(0, 1)

    def add_tail(self, tail: Formula) -> None:
        last = _FIRST + len(self._triangle.months) - 1
        cell = self.page.line("Tail, from Methods", [tail], "factor", at=last)[0].fixed
        self.page.line(
            "To ultimate", [IFERROR(each * cell) for each in self._to_last_lag], "factor total"
        )

    def to_last_lag(self, age: float, tail: Formula | None = None) -> Formula:
        """The factor on a year's injuries so far, as `Pattern.developed` gives its inverse."""
        months = np.append(self._triangle.months, self._triangle.months[-1] + 12)
        factors: list[Formula] = [
            cell if share == 1 else cell * (12 * share) / 12
            for cell, share in zip(self._to_last_lag, elapsed(months), strict=False)
        ]
        if age > months[-2]:
            if not (self._pattern.curve and tail):
                return factors[-1]
            after = self._pattern.curve.factors(np.array([len(factors)], dtype=float))[0]
            factors.append(1 / MIN(after, MAX(tail, 1)))
        if age in months or age > months[-1]:
            return factors[min(int(np.searchsorted(months, age)), len(factors) - 1)]
        low = max(int(np.searchsorted(months, age)) - 1, 0)
        before, after_age, at = mean_age(np.array([months[low], months[low + 1], age]))
        start, end = factors[low], factors[low + 1]
        power = LN(start / end) / LN(_ratio(after_age, before))
        if age < months[0]:
            power = MAX(0, MIN(2, power))
        return start / _ratio(at, before) ** power

    def _latest(self, amounts: FloatArray) -> list[Cell]:
        """A year that was last seen between two ages has that amount beside the triangle."""
        triangle, page = self._triangle, self.page
        beside, cells = _FIRST + len(triangle.months), []
        for row, age, amount in zip(self.block.rows, triangle.ages, amounts, strict=True):
            if age in triangle.months:
                cells.append(row[int(np.searchsorted(triangle.months, age))])
            else:
                page.put(self.block.rows[0].row - 1, beside, "Latest", "header right")
                cells.append(page.put(row.row, beside, amount, "whole"))
        return cells

    def _link_ratio(self, row: int, lag: int) -> Formula | None:
        if not self.block.is_seen(row, lag, lag + 1):
            return None
        cells = self.block.rows[row]
        return IF(cells[lag] > 0, cells[lag + 1] / cells[lag], MISSING)

    def _factors(self) -> CellRange:
        page, block, pattern = self.page, self.block, self._pattern
        lags = range(len(pattern.factors))
        opening, closing = (
            page.line(label, [block.paired(lag, block.lag(lag + on)) for lag in lags], "whole")
            for on, label in enumerate(("Total of the years seen at both ages", "At the next age"))
        )
        averages = (
            IF(AND(opening[n] > 0, closing[n] > 0), closing[n] / opening[n], MISSING) for n in lags
        )
        average = page.line("Volume-weighted average", averages, "factor")
        is_given = np.array(pattern.sources) != "observed"
        given = page.line("Selected", np.where(is_given, pattern.factors, np.nan), "factor input")
        sources = [_FACTOR_SOURCES.get(source, source) for source in pattern.sources]
        page.line("Where claimlife's factor is from", sources, "note right")
        used = (IF(ISNUMBER(given[lag]), given[lag], average[lag]) for lag in lags)
        return page.line("Factor used", used, "factor bold")

    def _cumulated(self, factors: CellRange) -> list[Cell]:
        page, row = self.page, self.page.skip()
        page.put(row, 0, "To the last age")
        cells = [page.put(row, _FIRST + len(factors), 1, "factor")]
        for factor in list(factors)[::-1]:
            cells.insert(0, page.put(row, factor.column, IFERROR(factor * cells[0]), "factor"))
        return cells


class CaseRunOff:
    """What 1 of case reserve at each age will have paid by the last, and will then still hold."""

    def __init__(self, page: Page, triangle: Triangle, paid: Block, incurred: Block) -> None:
        def case_reserve(row: int, lag: int) -> Formula | None:
            is_seen = paid.is_seen(row, lag) and incurred.is_seen(row, lag)
            return incurred.rows[row][lag] - paid.rows[row][lag] if is_seen else None

        self._months = triangle.months
        page.heading("Case reserves", "Incurred less paid.")
        case, lags = Block.on(page, triangle, case_reserve, "whole"), range(len(self._months) - 1)
        page.heading(
            "Their run-off",
            "Over the years seen at both ages. Where they held no reserve, the ratio after the "
            "last comma is claimlife's: from years seen either side, or else no change.",
        )
        page.line("From age in months", self._months.astype(int), "header right")
        opening = page.line(
            "Opening reserves", [case.paired(n, case.lag(n)) for n in lags], "whole"
        )
        payments = page.line(
            "Paid in the next year",
            [case.paired(n, paid.lag(n + 1)) - case.paired(n, paid.lag(n)) for n in lags],
            "whole",
        )
        closing = page.line(
            "Closing reserves", [case.paired(n, case.lag(n + 1)) for n in lags], "whole"
        )
        is_held = [cell.value > 0 for cell in opening]
        fallbacks = np.where(is_held, [[0.0], [1.0]], ratios_of_case(triangle))
        pays, remains = (
            page.line(
                f"{label} over opening",
                [IF(opening[n] > 0, amounts[n] / opening[n], otherwise[n]) for n in lags],
                "factor",
            )
            for label, amounts, otherwise in zip(
                ("Paid", "Closing"), (payments, closing), fallbacks, strict=True
            )
        )
        first, second, last = page.skip(), page.skip(), _FIRST + len(pays)
        page.put(first, 0, "Paid by the last age, for each 1 held", "bold")
        page.put(second, 0, "Still held then", "bold")
        self.will_pay = [page.put(first, last, 0, "factor bold")]
        self.will_remain = [page.put(second, last, 1, "factor bold")]
        for pay, remain in list(zip(pays, remains, strict=True))[::-1]:
            later, left = pay + remain * self.will_pay[0], remain * self.will_remain[0]
            self.will_pay.insert(0, page.put(first, pay.column, later, "factor bold"))
            self.will_remain.insert(0, page.put(second, pay.column, left, "factor bold"))
        page.freeze(0, 1)

    def at_age(self, cells: list[Cell], age: float) -> Formula:
        """Between two ages, in a straight line by the mean time since injury."""
        months = self._months
        if age in months:
            return cells[int(np.searchsorted(months, age))]
        first = int(months[0] < 12)
        ages = mean_age(np.append(months[first:], age))
        place = np.interp(ages[-1], ages[:-1], np.arange(first, len(months)))
        low = int(place)
        if place == low:
            return cells[low]
        return cells[low] + (cells[low + 1] - cells[low]) * _ratio(age - months[low], 12)


def _ratio(top: float, bottom: float) -> Formula:
    """Shown as a division, so that a reader can see the ages in it."""
    return Formula(f"{top:g}", float(top)) / bottom
