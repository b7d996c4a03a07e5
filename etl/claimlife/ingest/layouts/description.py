"""A file's layout: all that is worked out about it, and all that it is then read by."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from claimlife.ingest.findings import toml_string
from claimlife.ingest.headers import ATTRIBUTE, Matches, could_be_a_claimants
from claimlife.ingest.reading.grid import Grid, key
from claimlife.ingest.reading.masking import shown
from claimlife.settings.sources import RowKind

MOST_LINES = 10
"""That a message lists."""
_ROWS = {
    "claim": "one for each claim",
    "reserve_line": "one for each line of a claim's money",
    "transaction": "a ledger, with one for each transaction",
}


class Dated(NamedTuple):
    day: date | None
    """None where the rows have dates of their own."""
    origin: str


@dataclass(eq=False)
class ClaimTable:
    """A sheet of a workbook, a file of a zip, or the whole of a file."""

    grid: Grid
    matches: Matches
    rows: RowKind = "claim"
    number: int = 0
    follows: "ClaimTable | None" = None
    """The table whose header it goes by, having none."""
    joins: "ClaimTable | None" = None
    """The list that describes the claims whose money it holds."""
    dated: Dated | None = None
    status_origin: str | None = None
    """Where its statuses come from, if not from a column."""
    unread_money: list[int] = field(default_factory=list)
    unread_dates: list[int] = field(default_factory=list)
    """Columns that would show it to be a ledger, if a claim's rows differed in one."""
    coverage: int | None = None

    @property
    def label(self) -> str:
        return self.grid.sheet.label

    @property
    def title(self) -> str:
        """All that stands above the header."""
        above = [row for line, row in self.grid.sheet.top if line < self.grid.header.first_line]
        return " ".join(text for row in above for text in row if text)

    def headers(self, column: str) -> list[str]:
        return [self.grid.header.names[at] for at in self.matches.places.get(column, ())]

    def taken_for(self, place: int) -> list[str]:
        columns = [c for c, places in self.matches.places.items() if place in places]
        return [column.replace(ATTRIBUTE, "attribute ") for column in columns]


@dataclass
class TotalsConvention:
    """How a file's totals stand to the gross amounts, with expense, that the warehouse holds."""

    incurred_reserves: list[str] = field(default_factory=list)
    """The parts whose column of reserves holds what is incurred."""
    net: list[str] = field(default_factory=list)
    """The totals from which recoveries have been taken."""
    are_parts_net: bool = False
    """Whether they have been taken from the parts, and so from every total."""
    without_expense: list[str] = field(default_factory=list)


@dataclass
class Description:
    tables: list[ClaimTable] = field(default_factory=list)
    left_out: dict[str, str] = field(default_factory=dict)
    """The sheets and files that are not read, and why."""
    rows_left_out: list[tuple[int, str]] = field(default_factory=list)
    """How many totals, headings, footers and remarks there are, and the lines of the first."""
    totals: TotalsConvention = field(default_factory=TotalsConvention)
    money: list[str] = field(default_factory=list)
    """`totals` in words, with what showed each."""
    inferred: list[str] = field(default_factory=list)
    """The spelling of dates and numbers, and the meaning of codes."""

    def notes(self) -> list[str]:
        """What was inferred, for a log."""
        notes = []
        for table in self.tables:
            notes += [table.label] * bool(table.label and len(self.tables) + len(self.left_out) > 1)
            notes += [*table.grid.sheet.notes, *_inferred(table)]
        notes += [f"{label} left out: {why}" for label, why in self.left_out.items()]
        notes += [
            f"totals or remarks skipped on {lines if count <= MOST_LINES else f'{count:,} lines'}"
            for count, lines in self.rows_left_out
        ]
        return list(dict.fromkeys([*notes, *self.money, *self.inferred]))

    def __str__(self) -> str:
        lines: list[str] = []
        for before, table in zip([None, *self.tables], self.tables, strict=False):
            lines += _printed(table, before)
        lines += [f"Left out: {label}: {why}" for label, why in self.left_out.items()]
        lines += [f"Left out: totals, headings or remarks on {at}" for _, at in self.rows_left_out]
        lines += [f"Money: {note}" for note in self.money]
        return "\n".join([*lines, *(f"Values: {note}" for note in self.inferred)])


def _header_place(table: ClaimTable) -> str:
    first, last = table.grid.header.first_line, table.grid.header.last_line
    if table.follows:
        return f"no header, so it continues {table.follows.label}"
    if first == last:
        return f"header on line {first}" if first else "named columns"
    return f"header on lines {first} to {last}"


def _inferred(table: ClaimTable) -> Iterator[str]:
    if table.follows or table.grid.header.first_line < table.grid.header.last_line:
        yield _header_place(table)
    if table.joins:
        yield f"joined by claim number to {table.joins.label}"
    if table.rows != "claim":
        yield f"rows: {_ROWS[table.rows]}"
    for column in table.matches.places:
        headers = table.headers(column)
        if column not in table.matches.stated and key("".join(headers)) != key(column):
            yield f"{column} from {' + '.join(map(toml_string, headers))}"
    if table.dated and table.dated.day and table.dated.origin != "the file's name":
        yield f"evaluation_date {table.dated.day} from {table.dated.origin}"
    elif table.dated and "evaluation_date" not in table.matches.places:
        yield f"evaluation_date from {table.dated.origin}"
    if table.status_origin:
        yield f"status from {table.status_origin}"


def _printed(table: ClaimTable, before: ClaimTable | None) -> Iterator[str]:
    names = table.grid.header.names
    about = [_header_place(table), *table.grid.sheet.notes]
    yield f"{table.label[:1].upper() + table.label[1:] or 'Table'}: {'; '.join(about)}"
    yield f"  Rows: {_ROWS[table.rows]}"
    if table.joins:
        yield f"  Joined: by claim number to {table.joins.label}"
    if table.dated:
        day = f"{table.dated.day}, " if table.dated.day else ""
        yield f"  Evaluation date: {day}from {table.dated.origin}"
    if table.status_origin:
        yield f"  Status: from {table.status_origin}"
    if before and (before.grid.header.names, before.matches.places) == (
        names,
        table.matches.places,
    ):
        yield "  Headers: as above"
        return
    # A header may well hold a date, as in "Paid at 12/31/2024", but a row's cell is nothing else.
    is_doubtful = could_be_a_claimants([n for n in names if not any(map(str.isalpha, n))])
    width = min(max(map(len, names), default=0), 40) + 2
    for place, name in enumerate(names):
        uses = table.taken_for(place) + ["where"] * (place in table.matches.filters.values())
        unread = "not read, but looks like money" if place in table.unread_money else "not read"
        if name or uses or place in table.unread_money:
            header = shown(name) if is_doubtful and not uses else toml_string(name)
            yield f"  {place + 1:>3} {header:<{width}}  {', '.join(uses) or unread}"
