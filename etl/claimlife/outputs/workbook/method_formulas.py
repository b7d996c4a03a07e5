"""The triangle methods, as `Projections.unpaid` has them, a column at a time."""

from collections.abc import Callable, Mapping

import pandas as pd

from claimlife.actuarial.development.methods import BLENDED, TITLES
from claimlife.actuarial.development.triangle import elapsed
from claimlife.actuarial.development.ultimates import TAIL_SOURCES, Projections, Tail
from claimlife.outputs.workbook.formulas import (
    AVERAGE,
    IF,
    IFERROR,
    ISNUMBER,
    MAX,
    MIN,
    MISSING,
    SUM,
    SUMIFS,
    SUMPRODUCT,
    Cell,
    CellRange,
    Formula,
    is_error,
)
from claimlife.outputs.workbook.page import FormulaTable, Page
from claimlife.outputs.workbook.triangle_sheets import CaseRunOff, Ladder, cohort_labels

METHOD_WIDTHS = [26, *[14] * 11]
_PRIOR_YEARS = 3


class Methods:
    def __init__(
        self,
        page: Page,
        projections: Projections,
        tail: Tail,
        ladders: Mapping[str, Ladder],
        run_off: CaseRunOff | None,
    ) -> None:
        self._page, self._projections, self._ladders = page, projections, ladders
        self._triangle, self._ages = projections.triangle, projections.triangle.ages
        self.ultimates: dict[str, CellRange] = {}
        """For each method, a row for each cohort."""
        # By measure: the latest amounts, their factors to the last age, and what those give.
        self._latest: dict[str, CellRange] = {}
        self._to_last: dict[str, CellRange] = {}
        self._at_last: dict[str, CellRange] = {}

        page.heading("The tail")
        self._tail = page.fact(
            "Factor on paid",
            tail.factor,
            "factor input",
            f"An assumption, {TAIL_SOURCES[tail.source]}. At exactly 1, each method counts only "
            "what is paid by the last age.",
        )
        self._facts = page.skip(2 * ("incurred" in ladders))
        self._tails = self._chain_ladders()
        if run_off:
            self._case_development(run_off)
        if projections.exposure is not None:
            exposure = self._exposure(projections.exposure)
            for measure in ladders:
                self._from_exposure(measure, exposure)
        page.freeze(0, 1)

    @property
    def paid(self) -> CellRange:
        return self._latest["paid"]

    def _grid(self, title: str, note: str, *, new_page: bool = False) -> FormulaTable:
        self._page.heading(title, note, new_page=new_page)
        grid = FormulaTable(self._page, len(self._ages), total="Total")
        grid.add("Injury year", cohort_labels(self._triangle), "year left")
        return grid

    def _chain_ladders(self) -> dict[str, Cell]:
        """Gives the tail on each measure."""
        grid = self._grid(
            "Chain ladder",
            "The latest amount times the factors still to come. Between two ages of the triangle, "
            "a factor follows a power of the mean months since injury.",
        )
        grid.add("Age in months", self._ages, "year right")
        for measure, ladder in self._ladders.items():
            self._to_last[measure], self._at_last[measure] = self._to_last_age(
                grid, measure, ladder
            )
        paid_share = self._add_paid_share(grid)
        tails = {"paid": self._tail}
        if paid_share:
            cell = self._page.line(
                "Factor on incurred", [self._tail * paid_share], "factor", row=self._facts + 1
            )
            tails["incurred"] = cell[0].fixed
        for measure, ladder in self._ladders.items():
            ladder.add_tail(tails[measure])
            self._add_ultimate(
                grid,
                f"{measure}_chain_ladder",
                [amount * tails[measure] for amount in self._at_last[measure]],
            )
        return tails

    def _to_last_age(
        self, grid: FormulaTable, measure: str, ladder: Ladder
    ) -> tuple[CellRange, CellRange]:
        latest = self._latest[measure] = grid.add(measure.title(), ladder.latest, is_summed=True)
        factors = [IFERROR(ladder.to_last_lag(age, self._tail)) for age in self._ages]
        factor = grid.add("Factor to the last age", factors, "factor")
        is_empty = self._projections.is_empty
        amounts = [
            IFERROR(latest[r] * factor[r], 0 if is_empty[r] else MISSING) for r in range(grid.rows)
        ]
        return factor, grid.add(f"{measure.title()} at the last age", amounts, is_summed=True)

    def _before_tail(self, measure: str, row: int) -> Formula:
        """At the last age, or as it stands if it is older."""
        is_older = self._ages[row] > self._triangle.months[-1]
        return (self._latest if is_older else self._at_last)[measure][row]

    def _add_paid_share(self, grid: FormulaTable) -> Formula | None:
        if "incurred" not in self._ladders:
            return None
        origins = self._projections.mature.index
        is_mature = self._triangle.origins.isin(origins).to_numpy()
        share: Formula | float = 1.0
        note = "No year shows both."
        if is_mature.any():
            for measure in self._ladders:
                rows = [
                    self._before_tail(measure, r) if m else None for r, m in enumerate(is_mature)
                ]
                grid.add(f"Mature {measure}", rows, is_summed=True)
            share = MIN(grid.totals["Mature paid"] / grid.totals["Mature incurred"], 1)
            note = (
                f"At the last age, in the years to {origins[-1]}: the oldest that hold a third of "
                "the payments."
            )
        cell = self._page.line("Paid over incurred", [share], "factor", row=self._facts)[0]
        self._page.put(cell.row, 2, f"  {note}", "note")
        return cell.fixed

    def _add_ultimate(
        self,
        grid: FormulaTable,
        method: str,
        ultimates: list[Formula],
        by_last_age: Callable[[int], Formula] | None = None,
    ) -> None:
        """With no tail, only what is paid by the last age counts."""

        def cell(row: int) -> Formula:
            whole, has_no_tail = ultimates[row], self._tail.equals(1)
            if self._triangle.is_at_last_lag[row] and not is_error(whole):
                whole = IF(has_no_tail, self.paid[row], whole)
            elif by_last_age:
                whole = IF(has_no_tail, by_last_age(row), whole)
            return IFERROR(whole)

        self.ultimates[method] = grid.add(TITLES[method], cell, "whole bold", is_summed=True)

    def _case_development(self, run_off: CaseRunOff) -> None:
        grid = self._grid(
            "Case development",
            "The case reserves are run off to the last age, and then take the tail on incurred.",
        )
        paid, incurred, ages = self.paid, self._latest["incurred"], self._ages
        case = grid.add("Case reserves", lambda r: incurred[r] - paid[r], is_summed=True)
        pays, remains = (
            grid.add(title, [run_off.at_age(cells, age) for age in ages], "factor")
            for title, cells in (
                ("Paid for each 1", run_off.will_pay),
                ("Still held for each 1", run_off.will_remain),
            )
        )

        def so_far(amount: Formula, row: int) -> Formula:
            """A first age within the year also develops by the injuries still to come in it."""
            is_part = ages[row] == self._triangle.months[0] < 12
            return amount * ages[row] / 12 if is_part else amount

        paid_then = grid.add(
            "Paid at the last age", lambda r: so_far(paid[r] + case[r] * pays[r], r), is_summed=True
        )
        held = grid.add("Held then", lambda r: so_far(case[r] * remains[r], r), is_summed=True)
        ultimates = [(paid_then[r] + held[r]) * self._tails["incurred"] for r in range(grid.rows)]
        self._add_ultimate(grid, "case_development", ultimates, lambda r: paid_then[r])
        self.ultimates["blend"] = grid.add(
            "Blend of the three",
            lambda r: IFERROR(AVERAGE(*(self.ultimates[m][r] for m in BLENDED))),
            "whole bold",
            is_summed=True,
        )

    def _exposure(self, given: "pd.Series[float]") -> CellRange:
        origins, doubtful = self._triangle.origins, self._projections.doubtful_exposure.index
        grid = self._grid(
            "Exposure",
            "Payroll or premium. A year's is shared among its carriers as their losses are, and a "
            "part year takes its part. One that claimlife set aside as doubtful is not shown.",
            new_page=True,
        )
        self._year = grid.add("Year", origins, "year right")
        amounts = origins.map(given.drop(doubtful))
        whole = grid.add(
            "The year's", [MISSING if pd.isna(x) else x for x in amounts], "whole input"
        )
        shares: list[Formula | float] = [1.0] * grid.rows
        if origins.duplicated().any():
            measure = list(self._ladders)[-1]
            size = grid.add(
                "Losses",
                lambda r: (
                    MAX(IFERROR(self._before_tail(measure, r) * 1, self._latest[measure][r]), 0)
                    + 1e-9
                ),
            )
            shares = [
                size[r] / SUMIFS(size, (self._year, "=", self._year[r])) for r in range(grid.rows)
            ]
        share = grid.add("Share", shares, "factor")
        passed = grid.add("Part of the year passed", elapsed(self._ages), "factor")
        self._is_before_exposure = (origins < given.dropna().index.min()).to_numpy()
        self._has_no_exposure = (amounts == 0).to_numpy()
        self._selected_ratio = grid.add(
            "Selected loss ratio", self._projections.selections.loss_ratios(origins), "fine input"
        )
        return grid.add(
            "Exposure",
            lambda r: IFERROR(whole[r] * share[r] * passed[r]),
            "whole bold",
            is_summed=True,
        )

    def _from_exposure(self, measure: str, exposure: CellRange) -> None:
        grid = self._grid(
            f"Bornhuetter-Ferguson and Cape Cod, on {measure}",
            "The latest amount, and the undeveloped share of what was expected. The first expects "
            "the selected loss ratio, or else the chain ladder's in the three years before. The "
            "second has one ratio: all losses over the exposure used up. Years before the first "
            "exposure expect the chain ladder.",
            new_page=measure == "incurred",
        )
        latest, to_last, tail = self._latest[measure], self._to_last[measure], self._tails[measure]
        developed = grid.add(
            "Share developed", lambda r: IFERROR(1 / (to_last[r] * tail)), "factor"
        )
        ladder = grid.add("Chain ladder", lambda r: IFERROR(latest[r] / developed[r]))
        used = grid.add("Exposure used up", lambda r: IFERROR(exposure[r] * developed[r]))
        prior = grid.add("Prior loss ratio", self._priors(ladder, exposure, used), "fine")
        pooled = self._page.fact(
            "Cape Cod loss ratio",
            IFERROR(SUMPRODUCT(ISNUMBER(used) * 1, latest) / SUM(used)),
            "fine",
        )

        def add(method: str, ratios: list[Formula]) -> None:
            expected = grid.add(
                "Expected",
                lambda r: (
                    ladder[r] if self._is_before_exposure[r] else IFERROR(exposure[r] * ratios[r])
                ),
            )
            self._add_ultimate(
                grid,
                f"{measure}_{method}",
                [latest[r] + expected[r] * (1 - developed[r]) for r in range(grid.rows)],
                (lambda r: latest[r] * tail + expected[r] * (1 - 1 / to_last[r]))
                if measure == "incurred"
                else None,
            )

        add("bornhuetter_ferguson", list(prior))
        add("cape_cod", [pooled] * grid.rows)

    def _priors(self, ladder: CellRange, exposure: CellRange, used: CellRange) -> list[Formula]:
        origins, selected = self._triangle.origins, self._selected_ratio
        is_known = [cell.value != MISSING and cell.value > 0 for cell in used]
        known = sorted(set(origins[is_known]))

        def earlier(row: int) -> Formula | float | str:
            if origins[row] not in known:
                return 0.0 if self._has_no_exposure[row] else MISSING
            place = known.index(origins[row])
            years = known[max(place - _PRIOR_YEARS, 0) : max(place, 1)]
            among = (self._year, ">=", years[0]), (self._year, "<=", years[-1]), (used, ">=", 0)
            return SUMIFS(ladder, *among) / SUMIFS(exposure, *among)

        return [IF(ISNUMBER(selected[r]), selected[r], earlier(r)) for r in range(len(origins))]
