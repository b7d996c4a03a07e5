"""A table in any format, as a header and numbered rows of text cells."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import pyarrow as pa

from claimlife.errors import ClaimlifeError
from claimlife.ingest.reading import limits

_NOT_ALPHANUMERIC = re.compile(r"[\W_]+")


class Score(NamedTuple):
    """How much a row looks like the header that the caller wants."""

    required: int = 0
    known: int = 0


Scorer = Callable[[Sequence[str]], Score]


class Rows(NamedTuple):
    """Some consecutive rows of a table."""

    lines: pa.Array
    cells: list[pa.Array]
    """The wanted columns, as text."""
    texts: pa.Array
    """Each row whole, to tell blank rows, remarks and totals by."""
    faults: pa.Array | None = None
    """Why a row's cells do not line up with the header."""


@dataclass(frozen=True)
class Grid:
    header: list[str]
    header_line: int
    score: Score
    rows: Callable[[Sequence[int]], Iterable[Rows]]
    """The rows, with the cells at these places."""
    separator: str | None = None
    """None where the format itself keeps cells apart."""
    notes: tuple[str, ...] = ()
    """What was inferred, for the log."""


def cell(place: int) -> str:
    """The name in SQL of the file's column at `place`."""
    return f"c{place}"


def key(text: str) -> str:
    """A header or code, less all that varies in how people write it.

    >>> key(" Claim #"), key("RE-OPEN"), key("Décédé")
    ('claimno', 'reopen', 'decede')
    """
    return _NOT_ALPHANUMERIC.sub(
        "", unicodedata.normalize("NFKD", text.casefold().replace("#", "no"))
    )


def find_header(rows: Sequence[Sequence[str]], score: Scorer) -> tuple[Score, int]:
    """The score and position of the first row that scores best."""
    scores = [score(row[: 2 * limits.COLUMN_COUNT]) for row in rows] or [Score()]
    return max(scores), scores.index(max(scores))


def check_width(name: str, columns: int) -> None:
    if columns > limits.COLUMN_COUNT:
        raise ClaimlifeError(
            f"{name} has {columns:,} columns, and the limit is {limits.COLUMN_COUNT:,}.\n"
            "Save it again with only the columns that are needed."
        )
