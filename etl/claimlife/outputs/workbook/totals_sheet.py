"""The estimate's totals, each summed from the rows behind it and tied to another."""

from collections.abc import Mapping
from dataclasses import dataclass

from claimlife.analyses.booking.step_names import STEPS
from claimlife.analyses.unpaid.components import CLAIM_COMPONENTS, COMPONENTS
from claimlife.outputs.figures import Measures, Summary
from claimlife.outputs.names import long_date
from claimlife.outputs.workbook.checks_sheet import Checks
from claimlife.outputs.workbook.estimate_sheets import CHANGE, EstimateSheets, measure_titles
from claimlife.outputs.workbook.formulas import ABS, MAX, SUM, Cell, CellRange, Formula
from claimlife.outputs.workbook.listing import Listing
from claimlife.outputs.workbook.page import FormulaTable, Page

YEARS_SHOWN = 10
_AS_REPORTED = {"paid": "Paid", "case_reserve": "Case reserves"}


@dataclass(frozen=True)
class TotalsSheet:
    summary: Summary
    sheets: EstimateSheets
    checks: Checks

    def add_summary(self, page: Page) -> dict[str, Cell]:
        """Gives the estimate's total of each amount, by its column."""
        estimate = self._by_component(page)
        self._bridge(page, estimate)
        if self.summary.opening and self.sheets.steps.count:
            self._roll_forward(page, estimate)
        if self.sheets.payments.count:
            self._payments(page, estimate)
        return estimate

    def add_by_year(self, page: Page, estimate: Mapping[str, Cell]) -> None:
        years, measures = self.sheets.years, measure_titles(self.summary)
        injury_years = sorted(set(years.frame["injury_year"]))

        def table() -> tuple[FormulaTable, CellRange]:
            grid = FormulaTable(page, len(injury_years), total="Total")
            return grid, grid.add("Injury year", injury_years, "year left")

        page.heading("The estimate", self.summary.discounting)
        grid, year = table()
        columns = {
            column: grid.add(
                title, [years.sum(column, ("injury_year", "=", y)) for y in year], is_summed=True
            )
            for column, title in (_AS_REPORTED | measures).items()
        }
        paid, case, unpaid = (columns[name] for name in ("paid", "case_reserve", "unpaid"))
        grid.add("Beyond case", lambda r: unpaid[r] - case[r], is_summed=True)
        grid.add("Ultimate, gross", lambda r: paid[r] + unpaid[r], is_summed=True)
        for column, title in (_AS_REPORTED | measures).items():
            self.checks.add(
                f"{title}: the components' total",
                estimate[column],
                "The injury years' total",
                grid.totals[title],
            )

        page.heading("Its components", "Gross and undiscounted.", new_page=True)
        grid, year = table()
        for name in _present(years, "component", COMPONENTS).values():
            amounts = [
                years.sum("unpaid", ("injury_year", "=", y), ("component", "=", name)) for y in year
            ]
            grid.add(name, amounts, is_summed=True)

        page.heading(
            "Distance from the claims' rows",
            "What Estimate by claim holds for each year and component, against the table above.",
        )
        grid, year = table()
        gaps = []
        for code, name in _present(years, "component", COMPONENTS).items():
            if code in CLAIM_COMPONENTS:
                cells = [(("injury_year", "=", y), ("component", "=", name)) for y in year]
                claims = self.sheets.claims
                distances = [
                    ABS(claims.sum("unpaid", *cell) - years.sum("unpaid", *cell)) for cell in cells
                ]
                gaps.append(grid.add(name, distances, "cents", is_summed=True))
        if gaps:
            what = "The claims' rows: the furthest from any year's component"
            self.checks.add(what, MAX(*gaps), "No distance", 0.0)

    def _by_component(self, page: Page) -> dict[str, Cell]:
        summary, sheets = self.summary, self.sheets
        measures, names = measure_titles(summary), _present(sheets.years, "component", COMPONENTS)
        page.heading(
            "The estimate",
            f"Net is after excess cover, and the rest is gross. {summary.discounting}",
        )
        grid = FormulaTable(page, len(names), total="Total")
        label = grid.add("Component", names.values(), "general")
        rows = [sheets.claims if code in CLAIM_COMPONENTS else sheets.years for code in names]
        titles = {"claims": "Claims"} | _AS_REPORTED | measures
        for column, title in titles.items():
            amounts = [
                sheet.sum(column, ("component", "=", name))
                for sheet, name in zip(rows, label, strict=True)
            ]
            grid.add(title, amounts, is_summed=True)
        total = {column: grid.totals[title] for column, title in titles.items()}

        filed = [
            self.checks.add(
                f"{title}: the claims' rows",
                sheets.claims.sum(column) if column == "claims" else total[column],
                "The files' totals",
                sheets.file_totals.sum(column),
            )
            for column, title in ({"claims": "Claims"} | _AS_REPORTED).items()
        ]
        if summary.booking and summary.is_booked:
            whose, amounts_held = "The booked figure", summary.booking.amounts
        else:
            whose, amounts_held = "The warehouse", summary.estimate or Measures.of([0] * 4)
        held = [
            self.checks.add(f"{title}: the estimate", total[column], whose, amount)
            for (column, title), amount in zip(measures.items(), amounts_held, strict=True)
        ]
        _ties(page, f"Against the files, and {whose.lower()}", [*filed, *held])
        if summary.has_cover:
            excess = [
                total["unpaid"] - total["retained"],
                total["discounted"] - total["retained_discounted"],
            ]
            page.line("Expected from excess cover", excess, "whole", at=4)
        return total

    def _bridge(self, page: Page, estimate: Mapping[str, Cell]) -> None:
        bridge, names = self.sheets.bridge, _present(self.sheets.years, "component", COMPONENTS)
        page.heading("From the case reserves to the estimate", "Gross and undiscounted.")
        steps: dict[str, Formula] = {
            "Case reserves in the files": self.sheets.file_totals.sum("case_reserve")
        }
        for code, name in names.items():
            label = f"{name}, beyond case" if code in CLAIM_COMPONENTS else name
            steps[label] = bridge.sum("amount", ("component", "=", name), ("kind", "=", CHANGE))
        grid = FormulaTable(page, len(steps), total="The estimate")
        grid.add("Step", steps, "general")
        grid.add("Amount", steps.values(), is_summed=True)
        tie = self.checks.add(
            "The end of the bridge", grid.totals["Amount"], "The estimate", estimate["unpaid"]
        )
        _ties(page, "Against the estimate", [tie])

    def _roll_forward(self, page: Page, estimate: Mapping[str, Cell]) -> None:
        assert self.summary.opening
        opening, sheets, checks = self.summary.opening, self.sheets, self.checks
        measures, names = measure_titles(self.summary), _present(sheets.steps, "step", STEPS)
        page.heading(
            f"Since {long_date(opening.valuation_date)}",
            f"The opening {'is the figure that was' if opening.is_booked else 'was never'} booked.",
        )
        grid = FormulaTable(page, len(names), total="The estimate")
        label = grid.add("Step", names.values(), "general")
        steps, ties = {}, []
        for column, title in measures.items():
            amounts = [sheets.steps.sum(column, ("step", "=", name)) for name in label]
            steps[column] = dict(zip(names, grid.add(title, amounts, is_summed=True), strict=True))
            what = f"{title}: the end of the roll-forward"
            ties.append(checks.add(what, grid.totals[title], "The estimate", estimate[column]))
        _ties(page, "Against the estimate", ties)

        gross = steps["unpaid"]
        for booking in self.summary.bookings:
            is_opening = booking.is_current and booking.valuation_date == opening.valuation_date
            if opening.is_booked and is_opening and "opening" in gross:
                booked = booking.amounts.unpaid
                checks.add("The opening estimate", gross["opening"], "Its booking", booked)
        if sheets.movements.count:
            checks.add(
                "The claims' movements, at their close",
                sheets.movements.sum("closing"),
                "The claims' rows",
                sheets.claims.sum("unpaid"),
            )
            if "payments" in gross:
                paid = sheets.movements.sum("payments")
                checks.add("Payments since the opening", gross["payments"], "The claims' own", paid)

    def _payments(self, page: Page, estimate: Mapping[str, Cell]) -> None:
        payments, measures = self.sheets.payments, measure_titles(self.summary)
        page.heading("Expected payments", "Year 1 is the twelve months after the valuation date.")
        grid = FormulaTable(page, YEARS_SHOWN + 1, total="Total")
        year = grid.add("Future year", [*range(1, YEARS_SHOWN + 1), "Later"], "year left")
        ties = []
        for column, measure in (("amount", "unpaid"), ("retained", "retained")):
            amounts = [payments.sum(column, ("future_year", "=", y)) for y in list(year)[:-1]]
            amounts.append(payments.sum(column, ("future_year", ">=", YEARS_SHOWN + 1)))
            total = SUM(grid.add(measures[measure], amounts, is_summed=True))
            what = f"{measures[measure]}: the payments expected"
            ties.append(self.checks.add(what, total, "The estimate", estimate[measure]))
        _ties(page, "Against the estimate", ties)


def _present(sheet: Listing, column: str, names: Mapping[str, str]) -> dict[str, str]:
    found = set(sheet.frame[column])
    return {code: name for code, name in names.items() if name in found}


def _ties(page: Page, label: str, results: list[Cell], at: int = 1) -> None:
    page.colour_results(page.line(label, results, "right", at=at))
