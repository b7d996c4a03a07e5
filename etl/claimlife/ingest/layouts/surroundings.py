"""Signs around a table's header that its rows are not what they seem."""

import re
from dataclasses import replace

from claimlife.ingest.headers import kind_of
from claimlife.ingest.known_headers import known_header
from claimlife.ingest.layouts.column_alignment import WORDS_OF_REPORTS
from claimlife.ingest.layouts.description import ClaimTable
from claimlife.ingest.layouts.interface import Reading
from claimlife.ingest.reading.grid import Grid
from claimlife.ingest.samples import filled, is_date, is_number, mostly

_SCALED = re.compile(
    r"(?i)\bin (thousands|millions)\b|[($]\s*0{3}'?s?\b|\b000'?s? omitted|\(\$[km]\)"
)
_OF_MONEY = re.compile(r"(?i)paid|incurred|reserve|outstanding")


def header_place(grid: Grid, name: str) -> str:
    return ", ".join(filter(None, [name, grid.sheet.label, f"line {grid.header.last_line}"]))


def realigned(grid: Grid) -> Grid:
    """With each header of money over its figures, where a report has set them one cell right."""
    names, known_as = list(grid.header.names), list(grid.header.known_as)
    for at in range(len(names) - 1):
        known = known_header(known_as[at]) if not grid.header.names[at + 1] else None
        is_empty = known and kind_of(known.column) == "money" and set(filled(grid, at)) <= {*"$€£"}
        if is_empty and mostly(filled(grid, at + 1), is_number):
            for words in (names, known_as):
                words[at : at + 2] = "", words[at]
    if names == grid.header.names:
        return grid
    return Grid(grid.sheet, replace(grid.header, names=names, known_as=known_as))


def fits(table: ClaimTable, row: list[str]) -> bool:
    """Whether a row has a claim's number, a date and money where this table does."""
    places, row = table.matches.places, row + [""] * len(table.grid.header.names)
    dates = places.get("transaction_date" if table.rows == "transaction" else "injury_date", ())
    money = [row[at] for column in places if kind_of(column) == "money" for at in places[column]]
    claim = [row[at] for at in places.get("claim_number", ())[:1]]
    return (
        any(is_date(row[at].strip()) for at in dates)
        and all(text and not re.search(WORDS_OF_REPORTS, text) for text in claim)
        and all(is_number(text) or len(text) < 4 for text in money)
    )


def _is_stack(text: str) -> bool:
    return "\n" in text and all(is_number(line.strip()) for line in text.splitlines())


def check_surroundings(table: ClaimTable, reading: Reading) -> None:
    grid, place = table.grid, header_place(table.grid, reading.name)
    above = [(line, cells) for line, cells in grid.sheet.top if line < grid.header.first_line]
    fullest = max(2, len(table.matches.places) // 2)
    claims = [
        line for line, cells in above if sum(map(bool, cells)) > fullest and fits(table, cells)
    ]
    if claims and not reading.source.header_lines:
        reading.refuse(
            f"{place}: this is taken for the header, but line {claims[0]} above it looks like a "
            "claim.\nPut each table on a sheet of its own, or give the header's lines as "
            "header_lines."
        )
    money = [h for c in table.matches.places if kind_of(c) == "money" for h in table.headers(c)]
    if money and _SCALED.search(" ".join([*money, table.title])):
        reading.refuse(
            f"{place}: the title or a header says that money is in thousands or millions.\n"
            "Save the file with whole amounts."
        )
    for at, name in enumerate(grid.header.names):
        if _OF_MONEY.search(name) and mostly(filled(grid, at), _is_stack):
            reading.refuse(
                f"{place}: column {at + 1} has several amounts in each cell.\n"
                "Save the file with a column for each."
            )
    beneath = grid.sample[0] if grid.sample and not table.follows else []
    known = [found.column for text in beneath if text and (found := known_header(text))]
    is_header = len(known) > 1 and not any(re.search(r"\d", text) for text in beneath)
    if is_header and any(kind_of(column) in ("money", "date") for column in known):
        reading.refuse(
            f"{place}: the next line has other headers, so each claim seems to take two rows, with "
            "other columns in each.\nSave the file with one row for each claim."
        )
