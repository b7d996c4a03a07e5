"""A sheet of headings, notes and small tables of formulas, laid out from the top down."""

import math
import re
import textwrap
from collections.abc import Callable, Iterable, Sequence
from datetime import date
from itertools import accumulate
from typing import Any

import numpy as np

from claimlife.outputs.workbook.formulas import (
    COUNT,
    IF,
    MISSING,
    SUM,
    Cell,
    CellRange,
    Formula,
    is_error,
)
from claimlife.outputs.workbook.styles import FAILED, NUMBERS, PASSED, Styles, write_text

AGREES, DIFFERS = "Agrees", "Differs"
_LINE_HEIGHT = 15
_SCREEN_WIDTH = 160


class Page:
    def __init__(
        self, name: str, about: str, widths: Sequence[float], *, is_landscape: bool = True
    ) -> None:
        self.name, self.about, self.widths, self._is_landscape = name, about, widths, is_landscape
        self.row = 0
        """The next free one."""
        self.finishes: list[Callable[[Any, Styles], object]] = []
        """What to do to the worksheet besides writing its cells."""
        self.breaks: list[int] = []
        self._cells: dict[tuple[int, int], tuple[Any, str]] = {}
        self._lines: dict[int, int] = {}
        self._spans: dict[tuple[int, int], int] = {}

    def put(self, row: int, column: int, content: Any, style: str = "general") -> Cell:
        """A number that is not a formula is coloured as given."""
        if isinstance(content, np.generic):
            content = content.item()
        if isinstance(content, float) and math.isnan(content):
            content = None
        if isinstance(content, int | float) and NUMBERS.intersection(style.split()):
            style += " given"
        self._cells[row, column] = content, style
        if isinstance(content, str) and {"header", "wrap"}.intersection(style.split()):
            self._make_room(
                row, content, self._width(column) * (0.9 if "header" in style else 1.05)
            )
        value = content.value if isinstance(content, Formula) else content
        is_of_blank = isinstance(content, Formula) and value is None
        return Cell(self.name, row, column, 0.0 if is_of_blank else value)

    def say(self, text: str | Formula, style: str = "note", *, row: int | None = None) -> Cell:
        """Across the page, on as many lines as it needs."""
        row = self.skip() if row is None else row
        # A note under a wide triangle should still be read without scrolling.
        widths = [width for width in accumulate(self.widths) if width <= _SCREEN_WIDTH]
        self._spans[row, 0] = len(widths)
        words = text if isinstance(text, str) else str(text.value)
        self._make_room(row, words, widths[-1])
        cell = self.put(row, 0, text, style)
        self._cells[row, 0] = text, f"{style} wrap"
        return cell

    def heading(self, title: str, note: str = "", *, new_page: bool = False) -> None:
        self.skip()
        if new_page:
            self.breaks.append(self.row)
        self.put(self.skip(), 0, title, "heading")
        if note:
            self.say(note)

    def skip(self, rows: int = 1) -> int:
        """Take the next rows, and give the first of them."""
        self.row += rows
        return self.row - rows

    def line(
        self,
        label: str,
        contents: Iterable[Any],
        style: str,
        *,
        at: int = 1,
        row: int | None = None,
    ) -> CellRange:
        """A label, and cells across from column `at`."""
        row = self.skip() if row is None else row
        frame = " ".join(name for name in style.split() if name in ("header", "total", "bold"))
        for column in range(at):
            self.put(row, column, None if column else label, frame or "general")
        cells = [self.put(row, at + n, content, style) for n, content in enumerate(contents)]
        values = np.array([cell.value for cell in cells], dtype=object)
        return CellRange(self.name, row, at, values, across=True)

    def fact(self, label: str, content: Any, style: str, note: str = "", *, at: int = 1) -> Cell:
        """One labelled cell, for other formulas to read."""
        cell = self.line(label, [content], style, at=at)[0]
        if note:
            self.put(cell.row, at + 1, f"  {note}", "note")
        return cell.fixed

    def widen(self, cell: Cell, columns: int) -> None:
        self._spans[cell.row, cell.column] = columns

    def freeze(self, rows: int, columns: int = 0) -> None:
        self.finishes.append(lambda sheet, _: sheet.freeze_panes(rows, columns))

    def colour_results(self, cells: CellRange) -> None:
        """Green for a result that agrees, and red for one that differs."""
        first, last = cells[0], cells[-1]

        def colour(sheet: Any, styles: Styles) -> None:
            for word, look in ((DIFFERS, FAILED), (AGREES, PASSED)):
                rule = {"type": "text", "criteria": "begins with", "value": word}
                rule["format"] = styles.workbook.add_format(look)
                sheet.conditional_format(first.row, first.column, last.row, last.column, rule)

        self.finishes.append(colour)

    def write(self, styles: Styles) -> None:
        pages_wide = math.ceil(sum(self.widths) / 300)
        sheet = styles.add_sheet(self.name, pages_wide=pages_wide, is_landscape=self._is_landscape)
        sheet.hide_gridlines(2)
        sheet.set_tab_color("#1F3864")
        sheet.set_h_pagebreaks(self.breaks)
        for column, width in enumerate(self.widths):
            sheet.set_column(column, column, width)
        for (row, column), (content, style) in sorted(self._cells.items()):
            if lines := self._lines.pop(row, 0):
                sheet.set_row(row, lines * _LINE_HEIGHT)
            if (span := self._spans.get((row, column), 1)) > 1:
                sheet.merge_range(row, column, row, column + span - 1, "", styles[style])
            self._write_cell(sheet, row, column, content, styles[style])
        for finish in self.finishes:
            finish(sheet, styles)

    def _write_cell(self, sheet: Any, row: int, column: int, content: Any, style: Any) -> None:
        if isinstance(content, Formula):
            value = "#N/A" if is_error(content) else content.value
            if isinstance(value, str):
                value = re.sub(r"[\x00-\x1f]", " ", value)
            sheet.write_formula(row, column, content.on(self.name), style, value or 0)
        elif isinstance(content, Link):
            sheet.write_url(row, column, f"internal:'{content}'!A1", style, str(content))
        elif isinstance(content, str):
            write_text(sheet, row, column, content, style)
        elif isinstance(content, date):
            sheet.write_datetime(row, column, content, style)
        elif content is None:
            sheet.write_blank(row, column, None, style)
        else:
            sheet.write_number(row, column, content, style)

    def _width(self, column: int) -> float:
        return self.widths[min(column, len(self.widths) - 1)]

    def _make_room(self, row: int, text: str, width: float) -> None:
        lines = len(textwrap.wrap(text, int(width)))
        self._lines[row] = max(self._lines.get(row, 1), lines)


class Link(str):
    """The name of a sheet, which leads to it."""


class FormulaTable:
    """A table that is filled a column at a time, so that each may read those before it."""

    def __init__(self, page: Page, rows: int, *, total: str = "") -> None:
        """`total` labels a last row, for the columns that are summed."""
        self.page, self.rows, self._total = page, rows, total
        self.top = page.skip(1 + rows + bool(total)) + 1
        self.totals: dict[str, Cell] = {}
        """By the title of each column that is summed."""
        self._column = 0

    def add(
        self,
        title: str,
        contents: Iterable[Any] | Callable[[int], Any],
        style: str = "whole",
        *,
        is_summed: bool = False,
    ) -> CellRange:
        """`contents` are the cells, or a function of the row's place."""
        each = map(contents, range(self.rows)) if callable(contents) else contents
        cells = [self._put(at, content, style) for at, content in enumerate(each)]
        return self._finish(title, cells, style, is_summed)

    def add_running(
        self, title: str, first: Any, step: Callable[[int, Cell], Formula], style: str
    ) -> CellRange:
        """Each cell but the first follows from the one above, and that one's place."""
        cells = [self._put(0, first, style)]
        for at in range(1, self.rows):
            cells.append(self._put(at, step(at - 1, cells[-1]), style))
        return self._finish(title, cells, style, is_summed=False)

    def _put(self, at: int, content: Any, style: str) -> Cell:
        return self.page.put(self.top + at, self._column, content, style)

    def _finish(self, title: str, cells: list[Cell], style: str, is_summed: bool) -> CellRange:
        is_right = NUMBERS.intersection(style.split()) or "right" in style
        self.page.put(self.top - 1, self._column, title, "header right" if is_right else "header")
        column = CellRange.over(cells)
        if is_summed:
            total = SUM(column)
            # A total that passed over a missing amount would look like a small one.
            if any(cell.value == MISSING for cell in cells):
                total = IF(COUNT(column).equals(self.rows), total, MISSING)
            self.totals[title] = self._put(self.rows, total, f"{style} total")
        elif self._total:
            self._put(self.rows, None if self._column else self._total, "total")
        self._column += 1
        return column
