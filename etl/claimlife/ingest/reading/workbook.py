"""Excel and OpenDocument workbooks. A row's line is its row number in the sheet."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import time

import pyarrow as pa
from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from claimlife.errors import ClaimlifeError
from claimlife.ingest.reading import limits
from claimlife.ingest.reading.grid import (
    Grid,
    Rows,
    Score,
    Scorer,
    check_width,
    find_header,
    key,
)
from claimlife.ingest.reading.unpack import Document
from claimlife.ingest.reading.xlsx import survey

_ROWS_TO_A_BATCH = 50_000


@dataclass(frozen=True)
class _Sheet:
    name: str
    is_visible: bool
    score: Score
    header: list[str]
    header_line: int


def open_workbook(document: Document, score: Scorer, wanted: str | None) -> Grid:
    """The sheet named, or else the only one that has the required headers."""
    faulty_cells = survey(document)
    with _opened(document) as workbook:
        listed = [s for s in workbook.sheets_metadata if s.typ == SheetTypeEnum.WorkSheet]
        named = [s for s in listed if s.name == wanted] or [
            s for s in listed if wanted is None or key(s.name) == key(wanted)
        ]
        if not named:
            raise ClaimlifeError(
                f'{document.name} has no sheet named "{wanted}".\n'
                f"Its sheets are {_quoted([sheet.name for sheet in listed])}."
            )
        sheets = []
        for found in named:
            top = workbook.get_sheet_by_name(found.name).to_python(False, limits.TITLE_LINES)
            texts = [list(map(_as_text, row)) for row in top] or [[]]
            best, position = find_header(texts, score)
            is_visible = found.visible == SheetVisibleEnum.Visible
            sheets.append(_Sheet(found.name, is_visible, best, texts[position], position + 1))
    sheet = _choose(document.name, sheets)
    check_width(document.name, len(sheet.header))

    def rows(places: Sequence[int]) -> Iterator[Rows]:
        with _opened(document) as workbook:
            values = workbook.get_sheet_by_name(sheet.name).to_python(skip_empty_area=False)
        for (row, column), fault in faulty_cells.get(sheet.name, {}).items():
            if row < len(values) and column < len(values[row]):
                values[row][column] = fault
        return _rows(values, places)

    notes = (f'sheet "{sheet.name}"',) if len(sheets) > 1 else ()
    return Grid(sheet.header, sheet.header_line, sheet.score, rows, notes=notes)


@contextmanager
def _opened(document: Document) -> Iterator[CalamineWorkbook]:
    try:
        # From a stream, so that the content decides the format and the extension does not.
        with document.path.open("rb") as file, CalamineWorkbook.from_filelike(file) as workbook:
            yield workbook
    except BaseException as error:
        # The library reports some damage as a Rust panic, which has no class to catch.
        if not isinstance(error, CalamineError) and type(error).__name__ != "PanicException":
            raise
        raise ClaimlifeError(
            f"{document.name} cannot be opened as a workbook: it is damaged, or protected by a "
            "password.\nOpen it in Excel and save it again, without a password."
        ) from None


def _choose(name: str, sheets: list[_Sheet]) -> _Sheet:
    def rank(sheet: _Sheet) -> tuple[int, bool]:
        return sheet.score.required, sheet.is_visible

    best = max(sheets, key=lambda sheet: (*rank(sheet), sheet.score))
    rivals = [sheet.name for sheet in sheets if rank(sheet) == rank(best)]
    if len(rivals) > 1 and best.score.required:
        raise ClaimlifeError(
            f"{name} has a table on each of the sheets {_quoted(rivals)}.\nChoose one in the "
            f'settings, as in sheet = "{best.name}", or save each sheet as a file of its own.'
        )
    return best


def _quoted(names: list[str]) -> str:
    return ", ".join(f'"{name}"' for name in names)


def _as_text(value: object) -> str:
    if isinstance(value, float):
        # Excel keeps 15 digits, and a claim number stored as a number must not gain ".0".
        return f"{value:.15g}"
    # Day zero in a date's format comes as a time of day.
    return "0" if value == time() else str(value)


def _rows(values: Sequence[Sequence[object]], places: Sequence[int]) -> Iterator[Rows]:
    """The library gives Python objects, so this one format is turned to text cell by cell."""
    for start in range(0, len(values), _ROWS_TO_A_BATCH):
        rows = values[start : start + _ROWS_TO_A_BATCH]
        yield Rows(
            lines=pa.array(range(start + 1, start + 1 + len(rows))),
            cells=[pa.array([_as_text(row[place]) for row in rows]) for place in places],
            texts=pa.array(["\t".join(map(str, row)) for row in rows]),
        )
