"""Excel and OpenDocument workbooks."""

import re
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from python_calamine import (
    CalamineError,
    CalamineSheet,
    CalamineWorkbook,
    SheetTypeEnum,
    SheetVisibleEnum,
)

from claimlife.errors import ClaimlifeError
from claimlife.ingest.reading import size_limits
from claimlife.ingest.reading.grid import Merge, Sheet
from claimlife.ingest.reading.held import Values, held_sheet
from claimlife.ingest.reading.unpack import Document
from claimlife.ingest.reading.xlsx import FaultyCells, survey

_DAYS_TO_1904 = 1462
# An xls file's record of its epoch, set to 1904, and the record of precision that is written near.
_XLS_1904 = re.compile(rb"\x22\x00\x02\x00\x01\x00.{0,24}\x0e\x00\x02\x00", re.DOTALL)


def open_workbook(document: Document) -> list[Sheet]:
    found = survey(document)
    if not found.is_bounded:
        _try_apart(document)
    with _guarded(document), document.path.open("rb") as file:
        is_1904 = found.is_1904 or bool(_XLS_1904.search(file.read(2**14)))
        file.seek(0)
        # From a stream, so that the content decides the format and the extension does not.
        with CalamineWorkbook.from_filelike(file) as workbook:
            sheets = []
            for listed in workbook.sheets_metadata:
                if listed.typ == SheetTypeEnum.WorkSheet:
                    cells = workbook.get_sheet_by_name(listed.name)
                    sheet = _sheet(document, cells, found.faulty.get(listed.name, {}))
                    sheet.is_visible = listed.visible == SheetVisibleEnum.Visible
                    sheet.epoch_days = _DAYS_TO_1904 * is_1904
                    sheets.append(sheet)
    if not sheets:
        raise ClaimlifeError(f"{document.name} has no sheet of cells.\nSave its table in one.")
    return sheets


def _sheet(document: Document, cells: CalamineSheet, faulty: FaultyCells) -> Sheet:
    def values(count: int | None) -> Values:
        with _guarded(document):
            rows = cells.to_python(skip_empty_area=False, nrows=count)
        for (row, column), fault in faulty.items():
            if row < len(rows) and column < len(rows[row]):
                rows[row][column] = fault
        return rows

    merges = [
        Merge(top + 1, left, bottom + 1, right)
        for (top, left), (bottom, right) in cells.merged_cell_ranges or ()
    ]
    return held_sheet(cells.name, values, merges)


def _try_apart(document: Document) -> None:
    """The library aborts when memory runs out, so it is first tried in a process of its own."""
    arguments = [
        document.path,
        size_limits.WORKBOOK_CELLS,
        size_limits.SPARSE_CELLS,
        size_limits.WORKBOOK_TEXT,
    ]
    trial = [sys.executable, "-P", Path(__file__).with_name("workbook_trial.py"), *arguments]
    if subprocess.run(list(map(str, trial)), capture_output=True, check=False).returncode:
        raise ClaimlifeError(
            f"{document.name} is too large to hold in memory once its cells are laid out, or is "
            "damaged.\nClear any stray or repeated cells outside the table, or save it as CSV."
        )


@contextmanager
def _guarded(document: Document) -> Iterator[None]:
    try:
        yield
    except BaseException as error:
        # The library reports some damage as a Rust panic, which has no class to catch.
        is_damage = isinstance(error, CalamineError | ValueError | OverflowError)
        if not is_damage and type(error).__name__ != "PanicException":
            raise
        raise ClaimlifeError(
            f"{document.name} cannot be opened as a workbook: it is damaged, or protected by a "
            "password.\nOpen it in Excel and save it again, without a password."
        ) from None
