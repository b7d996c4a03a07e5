"""A sheet that lists a query's rows under one row of headers, for formulas to read."""

import math
from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Any

import duckdb
import numpy as np
import pandas as pd

from claimlife.duck import identifier
from claimlife.outputs.workbook.formulas import (
    COUNTIFS,
    SUM,
    SUMIFS,
    CellRange,
    Formula,
    Term,
    added,
)
from claimlife.outputs.workbook.styles import Styles, write_text

ROWS_PER_SHEET = 1_048_576 - 1
"""Excel's limit, less the header. A longer table goes on in further sheets."""

Condition = tuple[str, str, Term]
"""A column, a sign, and a number or a name of our own."""

_NOT_MONEY = ("estimate", "std_error")
_STYLES = {
    **dict.fromkeys(("growth", "interest", "closure_rate", "spot_rate", "confidence"), "rate"),
    **dict.fromkeys(("age", "start_years", "end_years"), "factor"),
}
_LONG_TEXT = ("message", "detail", "reason", "note")


class Listing:
    """`titles` are the headers for a reader. Without them, the columns keep their names."""

    def __init__(
        self,
        name: str,
        about: str,
        rows: duckdb.DuckDBPyRelation,
        titles: Mapping[str, str] | None = None,
    ) -> None:
        self.name, self.about, self._rows = name, about, rows
        self.columns = rows.columns
        self._titles = [(titles or {}).get(column, column) for column in self.columns]
        self._kinds = [str(kind) for kind in rows.types]
        measures = map(_measure, self.columns, self._kinds)
        ((self.count, *self._sizes),) = rows.aggregate(
            ", ".join(["count(*)", *measures])
        ).fetchall()

    @cached_property
    def frame(self) -> pd.DataFrame:
        return self._rows.df()

    def ranges(self, column: str) -> list[CellRange]:
        """The column's cells, on each sheet that the rows take."""
        cells = self.frame[column]
        if pd.api.types.is_numeric_dtype(cells):
            values = cells.to_numpy(dtype=float, na_value=np.nan)
        else:
            values = cells.fillna("").to_numpy(dtype=object)
        place = self.columns.index(column)
        return [CellRange(name, 1, place, values[start:end]) for name, start, end in self._parts()]

    def sum(self, column: str, *conditions: Condition) -> Formula:
        amounts = self.ranges(column)
        if not conditions:
            return SUM(*amounts)
        tests = self._on_each_sheet(conditions)
        return added([SUMIFS(cells, *met) for cells, met in zip(amounts, tests, strict=True)])

    def number(self, *conditions: Condition) -> Formula:
        return added([COUNTIFS(*met) for met in self._on_each_sheet(conditions)])

    def write(self, styles: Styles) -> None:
        looks = list(map(_look, self.columns, self._kinds, self._sizes))
        formats = [styles[style] for style, _ in looks]
        is_text = [style.startswith("text") for style, _ in looks]
        widths = [
            max(width, max(map(len, title.split())) + 4, len(title) / 2 + 5)
            for title, (_, width) in zip(self._titles, looks, strict=True)
        ]
        for name, start, end in self._parts():
            sheet = styles.add_sheet(name, pages_wide=math.ceil(sum(widths) / 200))
            sheet.freeze_panes(1, 0)
            sheet.repeat_rows(0)
            sheet.repeat_columns(0)
            sheet.autofilter(0, 0, end - start, len(widths) - 1)
            if any(" " in title for title in self._titles):
                sheet.set_row(0, 30)
            for place, title in enumerate(self._titles):
                sheet.set_column(place, place, widths[place], formats[place])
                header = styles["header indent" if is_text[place] else "header centre"]
                write_text(sheet, 0, place, title, header)
            for line in range(1, end - start + 1):
                for place, value in enumerate(self._rows.fetchone() or ()):
                    if value is None:
                        continue
                    if is_text[place]:
                        write_text(sheet, line, place, str(value), formats[place])
                    else:
                        sheet.write(line, place, value, formats[place])

    def _on_each_sheet(self, conditions: tuple[Condition, ...]) -> Iterator[tuple[Any, ...]]:
        each = (
            [(cells, sign, wanted) for cells in self.ranges(column)]
            for column, sign, wanted in conditions
        )
        return zip(*each, strict=True)

    def _parts(self) -> Iterator[tuple[str, int, int]]:
        for part, start in enumerate(range(0, max(self.count, 1), ROWS_PER_SHEET)):
            name = f"{self.name} {part + 1}" if part else self.name
            yield name, start, min(start + ROWS_PER_SHEET, self.count)


def _is_text(column: str, kind: str) -> bool:
    """Excel keeps 15 digits of a number, and a claim_id has up to 19."""
    return kind == "VARCHAR" or kind.endswith("]") or column == "claim_id"


def _is_fraction(kind: str) -> bool:
    return kind == "DOUBLE" or kind.startswith("DECIMAL")


def _measure(column: str, kind: str) -> str:
    """SQL for the longest text, or the largest number."""
    if _is_text(column, kind):
        return f"coalesce(max(length({identifier(column)}::text)), 0)"
    return f"coalesce(max(abs({identifier(column)})), 0)" if _is_fraction(kind) else "0"


def _look(column: str, kind: str, size: float) -> tuple[str, float]:
    """A column's style and width."""
    if _is_text(column, kind):
        if column in _LONG_TEXT and size > 60:
            return "text wrap indent", 100 if column == "message" else 60
        return "text indent", min(1.1 * size + 3, 74)
    if kind in ("DATE", "TIMESTAMP"):
        return "date", 12
    if _is_fraction(kind):
        is_money = size >= 1000 and column not in _NOT_MONEY
        return ("cents", 16) if is_money else (_STYLES.get(column, "general"), 12)
    return ("whole" if kind == "BIGINT" else "general"), 9
