"""What a layout must provide."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import dataclass, field

import duckdb

from claimlife.ingest.reading.dates import OrderFound
from claimlife.ingest.reading.unpack import Document
from claimlife.settings.sources import Source

LONGEST_CLAIM_YEARS = 90
YEARS_AHEAD = 10
"""How far past its evaluation a date with a two-digit year may lie."""


@dataclass
class Reading:
    """A file's rows as a query, which may be run once."""

    query: str
    """Gives `line`, `reject_reason` (null for a sound row) and `columns`, for the rows kept."""
    columns: list[str]
    """The standard columns and attributes that the query has."""
    rows_filtered: int = 0
    notes: list[str] = field(default_factory=list)
    """What was inferred."""
    warnings: list[str] = field(default_factory=list)
    absent: list[str] = field(default_factory=list)
    """Columns that the settings name and this file lacks."""
    is_dated_by_name: bool = False
    date_order: OrderFound | None = None


@dataclass(frozen=True)
class Layout:
    read: Callable[[duckdb.DuckDBPyConnection, Document, Source], AbstractContextManager[Reading]]
    lists_closed_claims: bool
    """Whether an evaluation goes on listing a claim long after it has closed."""
