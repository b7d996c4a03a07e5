"""A life annuity worked out year by year, as `actuarial.contingencies.annuities` values it.

Each year from the valuation date holds one birthday, and so two constant forces of mortality. The
payments on each side of it are then a geometric series, or for continuous payment an integral.
"""

from collections.abc import Callable
from dataclasses import dataclass

from claimlife.actuarial.contingencies.annuities import YEARS
from claimlife.outputs.workbook.formulas import (
    EXP,
    IF,
    IFERROR,
    INT,
    LN,
    MAX,
    MIN,
    ROUND,
    Cell,
    CellRange,
    Formula,
)
from claimlife.outputs.workbook.life_tables_sheet import LifeTables
from claimlife.outputs.workbook.page import FormulaTable, Page

YEARS_SHOWN = 120


@dataclass(frozen=True)
class AnnuityTerms:
    """The cells that an annuity is valued on."""

    age: Cell
    rates_column: Cell
    amount: Cell
    growth: Cell
    closure_rate: Cell
    instalments: Cell
    """A year, or 0 for continuous payment."""
    is_in_advance: Cell
    interest: Callable[[Formula], Formula]
    """The effective rate within each year, from 1."""


class Annuity:
    def __init__(self, page: Page, terms: AnnuityTerms, tables: LifeTables) -> None:
        self._terms = terms

        def fact(label: str, formula: Formula, note: str = "") -> Cell:
            return page.fact(label, IFERROR(formula), "fine", note)

        count = terms.instalments
        self._wait = wait = fact("Years to the next birthday", 1 - (terms.age - INT(terms.age)))
        self._step = step = fact("Years between payments", IF(count.equals(0), 0, 1 / count))
        self._first = first = fact("Years to the first payment", step * (1 - terms.is_in_advance))
        payments = MAX(0, -INT(ROUND((first - wait) * count, 6)))
        self._before = fact(
            "Share paid before the birthday", IF(count.equals(0), wait, payments * step)
        )
        self._grid = FormulaTable(page, YEARS_SHOWN, total="Total")
        self.unpaid, self.discounted = self._add_years(tables)

    def _add(self, title: str, cell: Callable[[int], Formula], style: str = "fine") -> CellRange:
        return self._grid.add(title, lambda r: IFERROR(cell(r)), style, is_summed=style == "cents")

    def _add_years(self, tables: LifeTables) -> tuple[Cell, Cell]:
        grid, terms, add, wait = self._grid, self._terms, self._add, self._wait
        column = terms.rates_column
        year = grid.add("Year", range(1, YEARS_SHOWN + 1), "year left")
        age = add("Age last birthday", lambda r: INT(terms.age) + year[r] - 1, "year right")
        rate = add("Rate of death", lambda r: tables.rate(column, age[r]))
        next_rate = add("Rate after the birthday", lambda r: tables.rate(column, age[r] + 1))

        def force(q: Cell) -> Formula:
            return IF(q < 1, -LN(1 - q), tables.final_force(column)) - LN(1 - terms.closure_rate)

        early = add("Force of ending", lambda r: force(rate[r]))
        late = add("Force after the birthday", lambda r: force(next_rate[r]))
        reaches = add(
            "Chance of reaching it",
            lambda r: IF((age[r] - tables.final_age(column)).equals(0), 0, EXP(-early[r] * wait)),
        )
        alive = grid.add_running(
            "In payment at the start",
            1,
            lambda r, above: IFERROR(above * reaches[r] * EXP(-late[r] * (1 - wait))),
            "fine bold",
        )
        amount = add(
            "Yearly amount",
            lambda r: terms.amount * (1 + terms.growth) ** MIN(year[r] - 1, YEARS - 1),
            "whole",
        )
        share = add(
            "Share of it paid",
            lambda r: self._early(early[r]) + reaches[r] * self._late(late[r]),
        )
        add("Expected payment", lambda r: alive[r] * amount[r] * share[r], "cents")
        interest = add("Force of interest", lambda r: LN(1 + terms.interest(year[r])))
        discount = grid.add_running(
            "Discount at the start", 1, lambda r, above: IFERROR(above * EXP(-interest[r])), "fine"
        )
        worth = add(
            "Share paid, discounted to the start",
            lambda r: (
                self._early(early[r] + interest[r])
                + reaches[r] * EXP(-interest[r] * wait) * self._late(late[r] + interest[r])
            ),
        )
        add("Present value", lambda r: alive[r] * amount[r] * worth[r] * discount[r], "cents")
        return grid.totals["Expected payment"], grid.totals["Present value"]

    def _early(self, force: Formula) -> Formula:
        return self._series(force, self._first, self._before)

    def _late(self, force: Formula) -> Formula:
        """Valued at the birthday."""
        return self._series(force, self._first + self._before - self._wait, 1 - self._before)

    def _series(self, force: Formula, delay: Formula, share: Formula) -> Formula:
        """A `share` of the year's payments, the first after `delay`, under a constant force."""
        step = self._step
        pace = IF(step.equals(0), force, (1 - EXP(-force * step)) / step)
        return IF(force.equals(0), share, EXP(-force * delay) * (1 - EXP(-force * share)) / pace)
