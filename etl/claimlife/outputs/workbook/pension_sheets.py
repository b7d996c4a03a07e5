"""The claims valued on a life table, and a sheet that values whichever of them is chosen."""

from dataclasses import dataclass
from typing import Any

import duckdb

from claimlife.actuarial.contingencies.annuities import YEARS
from claimlife.outputs.figures import Summary
from claimlife.outputs.workbook.annuity import Annuity, AnnuityTerms
from claimlife.outputs.workbook.checks_sheet import A_CENT, Checks, verdict
from claimlife.outputs.workbook.estimate_sheets import measure_titles, titled
from claimlife.outputs.workbook.formulas import (
    IF,
    IFERROR,
    INDEX,
    ISNUMBER,
    MIN,
    MISSING,
    ROW,
    SUMPRODUCT,
    Cell,
    CellRange,
    Formula,
    is_same_text,
)
from claimlife.outputs.workbook.life_tables_sheet import COLUMNS, LifeTables
from claimlife.outputs.workbook.listing import Listing
from claimlife.outputs.workbook.page import Page

PENSION_WIDTHS = [34, *[15] * 2, *[13.5] * 12]
PARTS = ("Pension", "Medical care")
PLAIN = "Plain"

FITTED_TOLERANCE = 0.002
"""Of the payments, and one week's besides: a fitted curve is followed month by month, and the
sheet has one rate for each year of age."""
CURVE_TOLERANCE = 1e-5
"""Of the payments. On a yield curve, claimlife revalues each year's from a level rate."""

_ANNUITIES = f"""
    with curves as (
        select yield_curve, row_number() over (order by yield_curve)::int as curve
        from (select distinct yield_curve from results.yield_curves)
    ),
    parts as (
        select
            *,
            case
                when part in ('benefit', 'survivor_1') then '{PARTS[0]}'
                when part = 'care' then '{PARTS[1]}'
                else upper(part[1]) || replace(part[2:], '_', ' ')
            end as part_name,
            case
                when birth_year is not null then 'its life table has improvement'
                when remarriage is not null then 'it ends on remarriage'
                when start_years > 0 then 'it has not yet started'
                when end_years is not null then 'it ends or steps down at an age, date or cap'
                when rates_column is null or not (is_plain or part in ('benefit', 'care'))
                    then 'it is not one amount for one life'
            end as why_not_plain
        from results.unpaid_annuities
        left join ({COLUMNS}) using (life_table, sex)
        left join (select life_table, steps_per_year from results.life_tables) using (life_table)
        left join curves using (yield_curve)
    )
    select
        claim_key, claim_number, part_name as part, person, age, sex, life_table, rates_column,
        amount, growth, interest, curve,
        case split_part(payments, '_', 1)
            when 'weekly' then 52 when 'monthly' then 12 when 'annual' then 1 else 0
        end as instalments,
        (payments like '%due')::int as in_advance,
        coalesce(closure_rate, 0) as closure_rate, start_years, end_years, unpaid, discounted,
        if(why_not_plain is null, '{PLAIN}', 'Not plain: ' || why_not_plain) as plain,
        case
            when why_not_plain is not null then null
            when steps_per_year > 1 then {FITTED_TOLERANCE} * unpaid + amount / 52
            when interest is null then {CURVE_TOLERANCE} * unpaid + {A_CENT}
            else {A_CENT}
        end::double as tolerance,
        segment, claim_id
    from parts
    order by
        max(if(part_name = '{PARTS[0]}' and why_not_plain is null, unpaid, 0))
            over (partition by claim_id) desc,
        claim_key, kind, parts.part
"""
_TERMS = {
    "age": ("Exact age", "factor"),
    "sex": ("Sex (U is both together)", "right"),
    "rates_column": ("Column on Life tables", "year right"),
    "amount": ("Yearly amount", "cents"),
    "growth": ("Yearly rise", "rate"),
    "interest": ("Interest", "rate"),
    "curve": ("Yield curve, if any", "year right"),
    "instalments": ("Payments a year (0 is continuous)", "year right"),
    "in_advance": ("In advance (1) or arrears (0)", "year right"),
    "closure_rate": ("Yearly chance of closing", "rate"),
}


def read_claims_for_life(connection: duckdb.DuckDBPyConnection, summary: Summary) -> Listing:
    titles = {column: title for column, (title, _) in _TERMS.items()}
    return titled(
        "Claims for life",
        "Each benefit that is valued on a life table, with its age, amount and rates",
        connection.sql(_ANNUITIES),
        titles | measure_titles(summary) | {"discounted": "Present value", "plain": "Plain or not"},
    )


def read_yield_curves(connection: duckdb.DuckDBPyConnection) -> Listing:
    rows = connection.sql(
        "select dense_rank() over (order by yield_curve)::int as curve, * "
        "from results.yield_curves order by yield_curve, term"
    )
    return titled("Yield curves", "Spot rates and discount factors", rows, {"curve": "Number"})


@dataclass(frozen=True)
class Pension:
    page: Page
    rows: Listing
    tables: LifeTables
    curves: Listing
    checks: Checks

    def add(self) -> None:
        page = self.page
        page.say(
            "Type or pick a claim. A plain benefit is one yearly amount, perhaps rising, paid from "
            "now for as long as one life lasts. Type over any of its terms to see their effect."
        )
        page.skip()
        places = self._look_up()
        results = page.skip(2 + 2 * len(PARTS))
        page.heading("Terms", "From the sheet Claims for life.")
        page.line("", PARTS, "header right")
        terms = {
            column: page.line(title, [self._term(column, place) for place in places], style)
            for column, (title, style) in _TERMS.items()
        }
        header = ["This sheet", "claimlife", "Difference", "Allowed", "Result"]
        page.line("", header, "header right", row=results + 1)
        for at, (part, place) in enumerate(zip(PARTS, places, strict=True)):
            page.heading(f"{part}, year by year", new_page=True)
            own = {column: cells[at].fixed for column, cells in terms.items()}
            annuity = Annuity(page, self._terms(own), self.tables)
            for row, (column, ours) in enumerate(
                {"unpaid": annuity.unpaid, "discounted": annuity.discounted}.items()
            ):
                self._compare(results + 2 + 2 * at + row, part, column, ours, place)

    def _column(self, name: str) -> CellRange:
        """Of the first sheet, which has the largest pensions if there are too many for one."""
        return self.rows.ranges(name)[0]

    def _look_up(self) -> list[Cell]:
        """Each part's place among the rows, if it is there and is plain."""
        page, keys = self.page, self._column("claim_key")
        chosen = page.fact("Claim, or its number alone", keys[0].value, "text input")
        page.widen(chosen, columns=2)
        page.finishes.append(lambda sheet, _: _offer(sheet, chosen, keys))
        is_keyed = is_same_text(keys, chosen)
        is_numbered = is_same_text(self._column("claim_number"), chosen)
        page.skip()
        parts = page.line("", PARTS, "header right")

        def of_part(is_meant: Formula, part: Cell, *more: Formula) -> Formula:
            return SUMPRODUCT(is_meant, is_same_text(self._column("part"), part), *more)

        def either(part: Cell, *more: Formula) -> Formula:
            by_key, by_number = (of_part(each, part, *more) for each in (is_keyed, is_numbered))
            return IF(SUMPRODUCT(is_keyed) > 0, by_key, by_number)

        found = page.line("Benefits found", map(either, parts), "whole")
        rows = page.line(
            "Row on Claims for life",
            (
                IF(count.equals(1), either(part, ROW(keys)), MISSING)
                for part, count in zip(parts, found, strict=True)
            ),
            "whole",
        )
        first = keys.row
        places = page.line(
            "Its place, if plain",
            (
                IFERROR(
                    IF(
                        ISNUMBER(INDEX(self._column("tolerance"), row - first)),
                        row - first,
                        MISSING,
                    )
                )
                for row in rows
            ),
            "whole",
        )
        for part, count, row in zip(PARTS, found, rows, strict=True):
            message = IF(
                count > 1,
                "Several claims have that number. Pick one from the list.",
                IF(
                    count.equals(0),
                    "None is valued on a life table for that claim.",
                    IFERROR(INDEX(self._column("plain"), row - first)),
                ),
            )
            page.line(part, [message], "bold")
        return [place.fixed for place in places]

    def _term(self, column: str, place: Cell) -> Formula:
        found = INDEX(self._column(column), place)
        return IFERROR(
            IF(ISNUMBER(found), found, MISSING) if column in ("interest", "curve") else found
        )

    def _terms(self, own: dict[str, Cell]) -> AnnuityTerms:
        return AnnuityTerms(
            age=own["age"],
            rates_column=own["rates_column"],
            amount=own["amount"],
            growth=own["growth"],
            closure_rate=own["closure_rate"],
            instalments=own["instalments"],
            is_in_advance=own["in_advance"],
            interest=lambda year: self._interest(own["interest"], own["curve"], year),
        )

    def _interest(self, level: Cell, curve: Cell, year: Formula) -> Formula:
        """On a curve it is that year's forward rate, and the last holds on."""
        if not self.curves.count:
            return level
        (factors,) = self.curves.ranges("discount_factor")
        start = (curve - 1) * (YEARS + 1) + MIN(year, YEARS)
        return IF(ISNUMBER(level), level, INDEX(factors, start) / INDEX(factors, start + 1) - 1)

    def _compare(self, row: int, part: str, column: str, ours: Cell, place: Cell) -> None:
        page = self.page
        label = f"{part}, {'undiscounted' if column == 'unpaid' else 'present value'}"
        stored = IFERROR(INDEX(self._column(column), place))
        mine, theirs = page.line(
            label, [IF(ISNUMBER(place), ours, MISSING), stored], "cents bold", row=row
        )
        gap = page.put(row, 3, IFERROR(mine - theirs), "cents")
        allowed = page.put(row, 4, IFERROR(INDEX(self._column("tolerance"), place)), "cents")
        result = page.put(row, 5, IF(ISNUMBER(place), verdict(gap, allowed), MISSING), "right")
        page.colour_results(CellRange.over([result]))
        self.checks.add(
            f"{label}, for the claim chosen on Pension",
            IF(ISNUMBER(place), mine, 0),
            "Claims for life",
            IF(ISNUMBER(place), theirs, 0),
            IF(ISNUMBER(place), allowed, 0),
        )


def _offer(sheet: Any, cell: Cell, keys: CellRange) -> None:
    """A list to pick from, which does not refuse a number typed alone."""
    rule = {"validate": "list", "source": f"={keys.text}", "show_error": False}
    sheet.data_validation(cell.row, cell.column, cell.row, cell.column, rule)
