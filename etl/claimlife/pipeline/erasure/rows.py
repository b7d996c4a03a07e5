"""Choosing the rows of a table that are about a claimant, without knowing its layout."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from claimlife.ingest.reading.grid import key

Following = Literal["all", "amounts", "none"]
"""Which of the rows under a claim, with no number of their own, are taken to be part of it."""

_TOP_ROWS = 30
_MOST_SEARCHED_FOR = 500
_TOTAL = re.compile(r"(?i)\b(sub)?totals?\b")
_AMOUNT = re.compile(r"[-+($€£ ]*[\d,. ]+[)-]?|\d+ claims?", re.IGNORECASE)
_LIKELY_HEADER = re.compile(r"claim|clm|case|file|ref|occurrence|sinistre|(no|num|number|id)$")
_SIDE_FILE_HEADER = re.compile(r"claim(no|num|number|id|key)?$|^(old|new)(claim)?(no|num|number)?$")


@dataclass(frozen=True)
class SearchedTable:
    texts: pa.Array
    """Each row whole, to search."""
    lines: Sequence[int]
    cells: Callable[[int], list[str]]
    """A row's cells, by its index."""


@dataclass(frozen=True)
class ClaimRows:
    """One guess at a claimant's rows in a claim file. The reader then tells if it was right."""

    numbers: Collection[str]
    headers: Collection[str]
    """Those that the settings give for the claim number."""
    others_lines: Collection[int]
    """The lines from which other claims were read."""
    rejected_lines: Collection[int]
    column_rank: int = 0
    following: Following = "all"
    takes_totals: bool = False
    """Totals that count the claim would disagree with the rows left, and give its amounts away."""

    def __call__(self, table: SearchedTable) -> set[int]:
        matches = {
            at: places
            for at, places in _matches(table, self.numbers)
            if table.lines[at] not in self.others_lines
        }
        columns = Counter(place for places in matches.values() for place in places)
        headed = _headed(table, lambda name: name in map(key, self.headers)) or _headed(
            table, _LIKELY_HEADER.search
        )
        ranked = sorted(columns, key=lambda place: (place not in headed, place))
        column = ranked[min(self.column_rank, len(ranked) - 1)] if ranked else None
        # A short number may equal an amount, and so counts only in its own column.
        is_telling = all(map(is_distinctive, self.numbers))
        if column not in headed and headed and not is_telling and not self.column_rank:
            column = None
        chosen = {at for at, places in matches.items() if column in places}
        for at in list(chosen):
            chosen.update(self._under(table, at, column or 0))
        if chosen and self.takes_totals:
            chosen.update(self._totals(table, min(chosen), column or 0))
        if is_telling:
            # Rows that have slipped, and headings or subtotals that name the claim.
            own_column = min(headed, default=0) if column is None else column
            chosen.update(
                at
                for at in mentions(table, self.numbers)
                if table.lines[at] not in self.others_lines
                and (table.lines[at] in self.rejected_lines or _is_loose(table, at, own_column))
            )
        return chosen

    def _totals(self, table: SearchedTable, first: int, column: int) -> Iterator[int]:
        """Rows of amounts with no date, under a word for a total or with a label for a number."""
        is_read = np.isin(table.lines, [*self.others_lines, *self.rejected_lines])
        for at in map(int, np.flatnonzero(~is_read[first:]) + first):
            filled = [cell.strip() for cell in table.cells(at) if cell.strip()]
            is_sums = len(filled) > 1 and all(map(_AMOUNT.fullmatch, filled[1:]))
            if is_sums and (_TOTAL.search(filled[0]) or not _is_loose(table, at, column)):
                is_sparse = len(filled) < sum(map(bool, table.cells(first)))
                yield from [at] if is_sparse else []

    def _under(self, table: SearchedTable, at: int, column: int) -> Iterator[int]:
        for below in range(at + 1, len(table.lines) if self.following != "none" else 0):
            filled = [cell for cell in table.cells(below) if cell.strip()]
            line = table.lines[below]
            if (
                not filled
                or not _is_loose(table, below, column)
                or (len(filled) == 1 and self.following != "all")
                or _TOTAL.search(filled[0])
                or line in self.others_lines
                or line in self.rejected_lines
            ):
                return
            yield below


@dataclass(frozen=True)
class SideFileRows:
    """The lines for a claim in a file of adjustments, overrides or renumberings."""

    names: Collection[str]
    """The claim's numbers, keys and ids."""
    owners: Collection[str]
    """Its sources and carriers."""

    def __call__(self, table: SearchedTable) -> set[int]:
        columns = _headed(table, _SIDE_FILE_HEADER.search)
        owner_columns = _headed(table, lambda name: name in ("source", "carrier"))
        owners = {"", *map(_plain, self.owners)}
        return {
            at
            for at, places in _matches(table, self.names, in_parts=False)
            if columns & places
            and all(
                _plain(c) in owners for n, c in enumerate(table.cells(at)) if n in owner_columns
            )
        }


def is_distinctive(number: str) -> bool:
    """Whether text that holds this number must mean the claim, and not an amount or a code."""
    has_letter = any(letter.isalpha() for letter in number)
    return any(map(str.isdigit, number)) and len(number) >= (4 if has_letter else 9)


def mention_pattern(numbers: Collection[str]) -> str:
    """A regular expression that finds any of these claim numbers.

    In the syntax that Python, Arrow and DuckDB share. Group 2 is the number.
    """
    choices = "|".join(re.sub(r"([!-/:-@\[-^`{-~])", r"\\\1", number) for number in numbers)
    return f"(?i)(^|[^0-9a-z])({choices})($|[^0-9a-z])"


def mentions(table: SearchedTable, numbers: Collection[str]) -> list[int]:
    found = pc.match_substring_regex(
        pc.utf8_normalize(table.texts, "NFC"), mention_pattern(numbers)
    )
    return [int(at) for at in np.flatnonzero(found.fill_null(False))]


def _matches(
    table: SearchedTable, numbers: Collection[str], *, in_parts: bool = True
) -> Iterator[tuple[int, set[int]]]:
    """Each row with a cell that is one of the numbers, and the places of such cells.

    A number made from several columns has its parts between bars, and a row needs them all.
    """
    keys = [[_plain(number)] for number in numbers]
    if in_parts:
        keys += [_parts(number) for number in numbers if "|" in number]
    by_first = defaultdict(list)
    for parts in filter(None, keys):
        by_first[parts[0]].append(Counter(parts))
    is_few = len(by_first) <= _MOST_SEARCHED_FOR
    for at in mentions(table, by_first) if is_few else range(len(table.lines)):
        cells = [_plain(cell) for cell in table.cells(at)]
        if places := {
            place
            for place, cell in enumerate(cells)
            if any(parts <= Counter(cells) for parts in by_first.get(cell, ()))
        }:
            yield at, places


def _parts(number: str) -> list[str]:
    parts = re.findall(r"(?:\\.|[^|\\])+", number)
    return [_plain(re.sub(r"\\(.)", r"\1", part)) for part in parts]


def _headed(table: SearchedTable, fits: Callable[[str], object]) -> set[int]:
    """The columns whose header fits, in the first row of several cells that has any such."""
    for at in range(min(_TOP_ROWS, len(table.lines))):
        cells = table.cells(at)
        places = {n for n, cell in enumerate(cells) if not cell[-1:].isdigit() and fits(key(cell))}
        if places and sum(map(bool, cells)) >= min(2, len(cells)):
            return places
    return set()


def _is_loose(table: SearchedTable, at: int, column: int) -> bool:
    """Whether a row has no claim number of its own: that cell is blank, or is a lone phrase."""
    cells = [cell.strip() for cell in table.cells(at)]
    if column >= len(cells) or not cells[column]:
        return True
    return " " in cells[column] and sum(map(bool, cells)) <= 2


def _plain(cell: str) -> str:
    """Exports write ="00123" so that Excel keeps the zeros."""
    text = unicodedata.normalize("NFC", cell).strip().strip("\ufeff\u200b")
    return re.sub(r'^="([^"]*)"?$', r"\1", text).upper()
