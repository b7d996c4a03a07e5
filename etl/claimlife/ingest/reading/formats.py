"""Choosing a reader by a file's content."""

from collections.abc import Sequence

from claimlife.errors import ClaimlifeError
from claimlife.ingest.reading.delimited import open_delimited
from claimlife.ingest.reading.grid import Grid, Sheet, check_width, key
from claimlife.ingest.reading.header_rows import Vocabulary, find_header
from claimlife.ingest.reading.markup import open_markup
from claimlife.ingest.reading.parquet import open_parquet
from claimlife.ingest.reading.unpack import Document
from claimlife.ingest.reading.workbook import open_workbook


def open_grids(
    name: str,
    documents: Sequence[Document],
    vocabulary: Vocabulary,
    *,
    encoding: str | None = None,
    sheets: Sequence[str] = (),
    header_lines: Sequence[int] = (),
) -> tuple[list[Grid], list[Sheet]]:
    """The sheets named, or else all, each with its likeliest header; and those not named."""
    found = []
    for document in documents:
        for sheet in _sheets(document, vocabulary, encoding):
            sheet.member = document.member
            found.append(sheet)
    chosen = _named(name, found, sheets) if sheets and any(s.label for s in found) else found
    grids = [Grid(sheet, find_header(sheet, vocabulary, header_lines)) for sheet in chosen]
    for grid in grids:
        check_width(name, len(grid.header.names))
    return grids, [sheet for sheet in found if sheet not in chosen]


def best_grid(name: str, grids: Sequence[Grid]) -> Grid:
    """The only one that has the required headers."""

    def rank(grid: Grid) -> tuple[int, bool]:
        return grid.header.score.required, grid.sheet.is_visible

    best = max(grids, key=lambda grid: (*rank(grid), grid.header.score))
    rivals = [grid.sheet for grid in grids if rank(grid) == rank(best)]
    if len(rivals) > 1 and best.header.score.required:
        raise ClaimlifeError(
            f"{name} has a table on each of the sheets {_listed(rivals)}.\nChoose one in the "
            f'settings, as in sheet = "{best.sheet.name or best.sheet.member}", or save each sheet '
            "as a file of its own."
        )
    return best


def _sheets(document: Document, vocabulary: Vocabulary, encoding: str | None) -> list[Sheet]:
    if document.format == "workbook":
        return open_workbook(document)
    if document.format == "markup":
        return open_markup(document, encoding)
    if document.format == "parquet":
        return [open_parquet(document)]
    if document.format == "text":
        return [open_delimited(document, vocabulary, encoding)]
    return [Sheet("", [], lambda header, places: [])]


def _named(name: str, sheets: list[Sheet], wanted: Sequence[str]) -> list[Sheet]:
    chosen = []
    for each in wanted:
        named = [s for s in sheets if each in (s.name, s.member)] or [
            s for s in sheets if key(each) in {key(s.name), key(s.member)} - {""}
        ]
        if not named:
            raise ClaimlifeError(
                f'{name} has no sheet named "{each}".\nIts sheets are {_listed(sheets)}.'
            )
        chosen += named
    return [sheet for sheet in sheets if sheet in chosen]


def _listed(sheets: Sequence[Sheet]) -> str:
    return ", ".join(f'"{sheet.name or sheet.member}"' for sheet in sheets)
