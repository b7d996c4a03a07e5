"""A table in any format, as a header and numbered rows of text cells."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field

import pyarrow as pa

from claimlife.errors import ClaimlifeError
from claimlife.ingest.reading import limits

Score = Callable[[Sequence[str]], int]
"""How many of a row's cells are headers that the caller knows."""

CELLS = pa.schema({"line": pa.int64(), "cells": pa.list_(pa.string())})


@dataclass(frozen=True)
class Grid:
    header: list[str]
    header_line: int
    score: int
    batches: Callable[[], Iterable[pa.RecordBatch]]
    schema: pa.Schema = field(default_factory=lambda: CELLS)
    cells: str = "cells"
    """SQL for a row's list of cells, from the columns of `schema`."""
    separator: str | None = None
    """None where the format itself keeps cells apart."""
    notes: tuple[str, ...] = ()
    """What was inferred, for the log."""


def key(text: str) -> str:
    """A header or code, less all that varies in how people write it.

    >>> key(" Claim #"), key("RE-OPEN"), key("Décédé")
    ('claimno', 'reopen', 'decede')
    """
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKD", text.casefold().replace("#", "no")))


def find_header(rows: Sequence[Sequence[str]], score: Score) -> tuple[int, int]:
    """The score and position of the first row with the most known headers."""
    scores = [score(row) for row in rows] or [0]
    return max(scores), scores.index(max(scores))


def check_width(name: str, columns: int) -> None:
    if columns > limits.COLUMN_COUNT:
        raise ClaimlifeError(
            f"{name} has {columns:,} columns, and the limit is {limits.COLUMN_COUNT:,}.\n"
            "Save it again with only the columns that are needed."
        )
