"""A table in any format, as numbered rows of text cells under a header."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import NamedTuple

import pyarrow as pa

from claimlife.errors import ClaimlifeError
from claimlife.ingest.reading import size_limits

_NOT_ALPHANUMERIC = re.compile(r"[\W_]+")


class Score(NamedTuple):
    """How much some rows look like the header that the caller wants."""

    required: int = 0
    known: int = 0


class SheetRows(NamedTuple):
    """Some consecutive rows of a sheet."""

    lines: pa.Array
    cells: list[pa.Array]
    """The wanted columns, as text."""
    texts: Callable[[pa.Array], pa.Array]
    """The whole of each row that a mask picks, to tell blank rows, remarks and totals by."""
    faults: pa.Array | None = None
    """Why a row's cells do not line up with the header."""


class Merge(NamedTuple):
    """A range of cells that shows one value. Lines count from 1 and places from 0."""

    first_line: int
    first_place: int
    last_line: int
    last_place: int


@dataclass(frozen=True)
class Header:
    first_line: int
    last_line: int
    names: list[str]
    """Each column's words, from the top row down."""
    known_as: list[str]
    """Those of each column's words that say what it is."""
    score: Score
    printed: list[list[str]]
    """The rows as they stand."""


@dataclass(eq=False)
class Sheet:
    """A sheet of a workbook, or the whole of a file that has none."""

    name: str
    """Empty for a file that is a single table."""
    top: list[tuple[int, list[str]]]
    """The line and cells of the first rows."""
    rows: Callable[[Header, Sequence[int]], Iterable[SheetRows]]
    """The rows, with the cells at these places. A sheet with merges gives them all at once."""
    merges: Sequence[Merge] = ()
    separator: str | None = None
    """None where numbers are stored as numbers."""
    notes: tuple[str, ...] = ()
    """What was inferred, for the log."""
    member: str = ""
    """The file that holds it, in a zip of several."""
    is_visible: bool = True
    epoch_days: int = 0
    """How far its day numbers fall short of those counted from 1900."""
    plain_places: frozenset[int] = frozenset()
    """The columns whose type leaves one spelling for a value: a bare number, or an ISO date."""
    cut_line: int | None = field(default=None, init=False)
    """Once the rows are read: the last line, if it seems to stop in the middle of a cell."""

    @property
    def label(self) -> str:
        """What messages call it within its file."""
        parts = {"file": self.member, "sheet": self.name}
        return ", ".join(f'{kind} "{name}"' for kind, name in parts.items() if name)


@dataclass(frozen=True)
class Grid:
    sheet: Sheet
    header: Header

    @cached_property
    def sample(self) -> list[list[str]]:
        """The first rows below the header, trimmed and as wide as it is."""
        width = len(self.header.names)
        return [
            [text.strip() for text in cells[:width]] + [""] * (width - len(cells))
            for line, cells in self.sheet.top
            if line > self.header.last_line and any(cells) and cells not in self.header.printed
        ]

    @cached_property
    def full_rows(self) -> list[list[str]]:
        """Those of `sample` that have too many cells to be headings or remarks."""
        sizes = [len(row) - row.count("") for row in self.sample]
        fewest = min(3, max(sizes, default=0))
        return [row for row, size in zip(self.sample, sizes, strict=True) if size >= fewest]


@lru_cache(maxsize=2**12)
def key(text: str) -> str:
    """A header or code, less all that varies in how people write it.

    >>> key(" Claim #"), key("RE-OPEN"), key("Décédé")
    ('claimno', 'reopen', 'decede')
    """
    return _NOT_ALPHANUMERIC.sub(
        "", unicodedata.normalize("NFKD", text.casefold().replace("#", "no"))
    )


def check_width(name: str, columns: int) -> None:
    if columns > size_limits.COLUMN_COUNT:
        raise ClaimlifeError(
            f"{name} has {columns:,} columns, and the limit is {size_limits.COLUMN_COUNT:,}.\n"
            "Save it again with only the columns that are needed."
        )
