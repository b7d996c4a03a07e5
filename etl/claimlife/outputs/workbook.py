"""A formatted Excel workbook of the summaries and each claim's reserves."""

import math
from pathlib import Path
from typing import Any

import duckdb
import xlsxwriter

from claimlife.files import replacing

ROWS_PER_SHEET = 1_048_576 - 1
"""Excel's limit, less the header. A longer table goes on in further sheets."""

_WITH_CLAIM = """
    select source, carrier, claim_number, listed.* from {} as listed
    join marts.dim_claims using (claim_id) order by basis, method, source, carrier, claim_number
"""

SHEETS = {
    "Findings": "select analysis, kind, message from results.notes order by position",
    "Estimate by year": "from results.unpaid_by_year order by source, injury_year, component",
    "Estimate by claim": "from results.unpaid_claims where is_open or unpaid != 0 "
    "order by unpaid desc, claim_key",
    "Estimate payments": "from results.unpaid_payments order by all",
    "Bridge from case": "from results.unpaid_bridge order by step_order",
    "Estimate range": "from results.unpaid_range order by confidence",
    "Estimate backtest": "from results.unpaid_backtest_totals order by all",
    "Overrides": "from results.unpaid_overrides order by position",
    "Triangle methods": "from results.development_by_year order by all",
    "Exceptions": "from audit.exceptions order by rank",
    "Reserves by basis": "from results.basis_totals order by basis_order",
    "Reserves by method": "from results.reserve_totals order by basis, method",
    "Cash flows": "from results.cash_flows order by basis, method, future_year",
    "Range": "from results.reserve_ranges order by basis, measure",
    "Roll-forward": "from results.roll_forward order by basis, method, step_order",
    "Backtest": "from results.backtest order by basis, measure",
    "Reopening reserve": "from results.reopening_reserve order by closing_year",
    "Mortality by age": "from marts.mortality_by_age order by age",
    "Actual against expected": "from results.actual_expected "
    "order by life_table, weight desc, variable != 'all', variable, level_order",
    "Curve parameters": "from results.curve_parameters order by all",
    "Hazard ratios": "from results.cox_coefficients order by model, term_order",
    "Claim reserves": _WITH_CLAIM.format("results.claim_reserves"),
    "Unvalued claims": _WITH_CLAIM.format("results.unvalued_claims"),
    "Files": "from audit.loads order by file",
}

_OPTIONS = {
    "constant_memory": True,
    "use_zip64": True,
    "nan_inf_to_errors": True,
}


def write_workbook(connection: duckdb.DuckDBPyConnection, path: Path) -> int:
    """Returns the number of sheets. A summary with no rows has none; Findings says why."""
    with replacing(path) as temporary, xlsxwriter.Workbook(temporary, _OPTIONS) as workbook:
        for name, query in SHEETS.items():
            _write_sheets(workbook, name, connection.sql(query))
        return len(workbook.worksheets())


def _write_sheets(workbook: Any, name: str, rows: duckdb.DuckDBPyRelation) -> None:
    ((count,),) = rows.count("*").fetchall()
    if not count:
        return
    heading = workbook.add_format({"bold": True, "bottom": 1, "bg_color": "#DDEBF7"})
    looks = [
        _look(rows, column, str(kind))
        for column, kind in zip(rows.columns, rows.types, strict=True)
    ]
    styles = [workbook.add_format(style) for style, _ in looks]
    is_text = [style["num_format"] == "@" for style, _ in looks]

    for part in range(math.ceil(count / ROWS_PER_SHEET)):
        sheet = workbook.add_worksheet(f"{name} {part + 1}" if part else name)
        length = min(ROWS_PER_SHEET, count - part * ROWS_PER_SHEET)
        for place, column in enumerate(rows.columns):
            sheet.set_column(place, place, max(len(column) + 3, looks[place][1]), styles[place])
            sheet.write_string(0, place, column, heading)
        sheet.freeze_panes(1, 0)
        sheet.autofilter(0, 0, length, len(rows.columns) - 1)
        for line in range(1, length + 1):
            for place, value in enumerate(rows.fetchone() or ()):
                if value is None:
                    continue
                if is_text[place]:
                    # Never `write`, which would make a formula or a link of some text.
                    sheet.write_string(line, place, _plain(str(value)), styles[place])
                else:
                    sheet.write(line, place, value, styles[place])


def _look(rows: duckdb.DuckDBPyRelation, column: str, kind: str) -> tuple[dict[str, Any], int]:
    """A column's style and width."""
    # Excel keeps 15 digits of a number, and a claim_id has up to 19.
    if kind == "VARCHAR" or column == "claim_id":
        ((longest,),) = rows.aggregate(f'coalesce(max(length("{column}"::text)), 0)').fetchall()
        return {"num_format": "@", "text_wrap": column == "message"}, min(
            longest + 2, 100 if column == "message" else 40
        )
    if kind in ("DATE", "TIMESTAMP"):
        return {"num_format": "yyyy-mm-dd"}, 12
    if kind == "DOUBLE" or kind.startswith("DECIMAL"):
        ((largest,),) = rows.aggregate(f'coalesce(max(abs("{column}")), 0)').fetchall()
        is_money = largest >= 1000 and column not in ("estimate", "std_error")
        return {"num_format": "#,##0.00" if is_money else "General"}, 18 if is_money else 12
    return {"num_format": "#,##0" if kind == "BIGINT" else "General"}, 10


def _plain(text: str) -> str:
    """XlsxWriter takes text between these two tags for its own rich-text markup."""
    return text + " " if text.startswith("<r>") and text.endswith("</r>") else text
