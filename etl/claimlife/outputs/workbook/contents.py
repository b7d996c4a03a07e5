"""Which sheets a workbook has, in what order, and the first one, which lists them."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import duckdb

from claimlife.actuarial.development.ultimates import Tail
from claimlife.outputs.figures import MADE_UP, Summary
from claimlife.outputs.names import long_date
from claimlife.outputs.workbook import study_sheets
from claimlife.outputs.workbook.assumptions_sheet import add_assumptions, assumption_widths
from claimlife.outputs.workbook.checks_sheet import Checks
from claimlife.outputs.workbook.estimate_sheets import EstimateSheets, read_estimate_sheets
from claimlife.outputs.workbook.formulas import CellRange
from claimlife.outputs.workbook.life_tables_sheet import LifeTables
from claimlife.outputs.workbook.listing import Listing
from claimlife.outputs.workbook.method_formulas import METHOD_WIDTHS, Methods
from claimlife.outputs.workbook.page import Link, Page
from claimlife.outputs.workbook.pension_sheets import (
    PENSION_WIDTHS,
    Pension,
    read_claims_for_life,
    read_yield_curves,
)
from claimlife.outputs.workbook.selection_sheet import Selection
from claimlife.outputs.workbook.totals_sheet import TotalsSheet
from claimlife.outputs.workbook.triangle_sheets import (
    CaseRunOff,
    Ladder,
    read_projections,
    triangle_widths,
)

Sheet = Page | Listing

_NO_ESTIMATE = (
    "There is no estimate of all that is unpaid: the files give no amounts, or an earlier release "
    "built the warehouse."
)
_COLOURS = (
    "On the sheets with dark tabs, black figures are formulas, blue ones are as claimlife found "
    "them, and shaded cells are there to be changed. The other sheets hold no formulas. Nothing "
    "changed here reaches the warehouse."
)


@dataclass
class _Workings:
    """The sheets of formulas."""

    connection: duckdb.DuckDBPyConnection
    summary: Summary
    rows: EstimateSheets
    pages: list[Page] = field(default_factory=list)

    def page(self, name: str, about: str, widths: Sequence[float], *, tall: bool = False) -> Page:
        page = _headed(self.summary, name, about, widths, tall=tall)
        self.pages.append(page)
        return page

    def add_triangles(self, checks: Checks) -> None:
        found = self.connection.sql(
            "select tail_factor, tail_source, claim_limit::double from results.development_summary"
        ).fetchone()
        if not found:
            return
        projections, limit = read_projections(self.connection), found[2]
        triangle, widths = projections.triangle, triangle_widths(projections.triangle)
        ladders = {}
        for measure in filter(triangle.has, ("paid", "incurred")):
            about = f"Cumulative {measure}, link ratios and selected factors"
            page = self.page(f"{measure.title()} triangle", about, widths)
            if limit:
                page.say(f"No more than {limit:,.0f} of any claim is counted.")
            ladders[measure] = Ladder(page, projections, measure)
        run_off = None
        if "incurred" in ladders:
            page = self.page("Case triangle", "How case reserves have run off", widths)
            run_off = CaseRunOff(page, triangle, ladders["paid"].block, ladders["incurred"].block)
        page = self.page("Methods", "The tail, and each triangle method in full", METHOD_WIDTHS)
        methods = Methods(page, projections, Tail(*found[:2]), ladders, run_off)
        page = self.page("Selection", "The methods side by side, and their weights", METHOD_WIDTHS)
        Selection(page, self.connection, projections, methods, self.rows, checks, limit).add()


def lay_out(connection: duckdb.DuckDBPyConnection, summary: Summary) -> list[Sheet]:
    rows = read_estimate_sheets(connection, summary)
    for_life, curves = read_claims_for_life(connection, summary), read_yield_curves(connection)
    contents = _headed(summary, "Contents", "", [28, 84], tall=True)
    contents.say(f"From {summary.stamp}.")
    workings = _Workings(connection, summary, rows)
    tables = LifeTables(
        _headed(summary, "Life tables", "The rates used", [30, *[13] * 9]), connection
    )
    if summary.estimate:
        about = "The estimate, its bridge from case reserves, its movement and its payments"
        first = workings.page("Summary", about, [46, *[14.5] * 7], tall=True)
        first.say(summary.standing)
        places = {page: page.skip() for page in (contents, first)}
        about = "Each total beside the same amount, reached another way"
        checks = Checks(workings.page("Checks", about, [68, 28, 18, 18, 14, 10, 10]))
        totals = TotalsSheet(summary, rows, checks)
        estimate = totals.add_summary(first)
        about = "The estimate and its components for each year"
        totals.add_by_year(workings.page("By injury year", about, [12, *[18] * 8]), estimate)
        workings.add_triangles(checks)
        if for_life.count:
            about = "Any plain pension, worked out year by year"
            page = workings.page("Pension", about, PENSION_WIDTHS)
            Pension(page, for_life, tables, curves, checks).add()
        overall = checks.overall()
        for page, row in places.items():
            page.colour_results(CellRange.over([page.say(overall, "bold", row=row)]))
    else:
        contents.say(_NO_ESTIMATE, "bold")
    contents.say(_COLOURS)

    about = "The settings, in words"
    assumptions = _headed(summary, "Assumptions", about, assumption_widths(summary), tall=True)
    add_assumptions(assumptions, summary)
    behind = (
        *(rows.claims, for_life, rows.years, rows.payments, rows.bridge, rows.steps),
        *(rows.movements, rows.triangle_methods, *rows.others),
    )
    groups: dict[str, list[Sheet]] = {
        "The estimate, re-performed": [*workings.pages],
        "Inputs": [
            assumptions,
            *([tables.page] if tables else []),
            *_with_rows(curves, *rows.inputs),
            study_sheets.files(connection),
            *_with_rows(rows.file_totals),
        ],
        "The rows behind the estimate": [*_with_rows(*behind)],
        "The studies": [study_sheets.findings(connection), *study_sheets.studies(connection)],
    }
    for title, sheets in groups.items():
        if sheets:
            contents.heading(title)
        for sheet in sheets:
            contents.put(contents.row, 0, Link(sheet.name), "link wrap")
            contents.put(contents.skip(), 1, sheet.about, "wrap")
    return [contents, *(sheet for sheets in groups.values() for sheet in sheets)]


def _with_rows(*sheets: Listing) -> list[Listing]:
    return [sheet for sheet in sheets if sheet.count]


def _headed(
    summary: Summary, name: str, about: str, widths: Sequence[float], *, tall: bool = False
) -> Page:
    page = Page(name, about, widths, is_landscape=not tall)
    page.put(page.skip(), 0, f"{summary.title}: {name[0].lower()}{name[1:]}", "title")
    if summary.made_up:
        page.put(page.skip(), 0, f"{MADE_UP}.", "alert")
    day = f"At {long_date(summary.valuation_date)}. " if summary.valuation_date else ""
    page.put(page.skip(), 0, f"{day}{summary.units}.", "note")
    return page
