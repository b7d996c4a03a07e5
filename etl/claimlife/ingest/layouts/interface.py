"""What a layout must provide."""

from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from datetime import date
from typing import Literal

import duckdb
from pydantic import BaseModel

from claimlife.ingest.findings import Caution, Problem
from claimlife.ingest.known_headers import READER
from claimlife.ingest.layouts.description import Description
from claimlife.ingest.reading.cells import Place
from claimlife.ingest.reading.dates import OrderFound
from claimlife.ingest.reading.grid import Grid
from claimlife.ingest.reading.unpack import Document
from claimlife.settings.sources import Source

LONGEST_CLAIM_YEARS = 90
YEARS_AHEAD = 10
"""How far past its evaluation a date may lie."""


class Signs(BaseModel):
    """What one file leaves open, or shows, that its source's other files bear on."""

    absent: list[str] = []
    """Columns that the settings name and this file lacks."""
    is_dated_by_name: bool = False
    stated_date: Literal["used", "contradicted"] | None = None
    """What became of the source's evaluation_date."""
    undated: str | None = None
    """Why a list of claims with no money has no date, which only a ledger's list may lack."""
    date_order: OrderFound | None = None
    reserve: Literal["outstanding", "incurred", "assumed"] | None = None
    """What a column that says only "reserve" was seen to hold."""
    reserve_changes: Literal["outstanding", "incurred", "unsaid"] | None = None
    """What a ledger says that its changes in reserve are changes in."""
    age_header: str | None = None
    """That of an age which does not say when it was reached."""
    ledger_end: date | None = None
    """The date that a ledger says it runs to."""
    unread: list[str] = []
    """The headers that look like money."""
    unread_numbers: list[str] = []
    """The other headers above numbers that are not read."""
    is_presumed_gross: bool = False
    """Whether it has recoveries, and nothing to show that they are still in its totals."""


@dataclass
class Reading:
    """What a layout makes of a file. It is filled as far as it can be, even if it is refused."""

    name: str
    source: Source
    reader: int = READER
    description: Description = field(default_factory=Description)
    reports: str = ""
    """A query, to be run once, of `line`, `reject_reason` (null for a sound row) and `columns`."""
    columns: list[str] = field(default_factory=list)
    """The standard columns and attributes that `reports` has."""
    ledger: list[tuple[str, list[str]]] = field(default_factory=list)
    """Likewise for transactions, and for a list of claims that has no date."""
    others: list[Grid] = field(default_factory=list)
    """The sheets that hold no claims, one of which may be a cover that dates the rest."""
    rows_filtered: int = 0
    rejected_money: float = 0
    signs: Signs = field(default_factory=Signs)
    cautions: list[Caution] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)

    @property
    def place(self) -> Place:
        return Place(self.name, [table.label for table in self.description.tables])

    def warn(self, topic: str, message: str, amount: float | None = None) -> None:
        at_stake = None if amount is None else round(abs(float(amount)), 2)
        self.cautions.append(Caution(topic=topic, message=message, amount=at_stake))

    def refuse(self, message: str, *settings: str, section: str = "") -> None:
        self.problems.append(Problem(message, settings, section))


@dataclass(frozen=True)
class Layout:
    read: Callable[
        [duckdb.DuckDBPyConnection, Sequence[Document], Reading], AbstractContextManager[None]
    ]
    lists_closed_claims: bool
    """Whether an evaluation goes on listing a claim long after it has closed."""
