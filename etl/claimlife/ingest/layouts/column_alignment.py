"""Table `cells`: the columns of some of a file's tables, lined up by what they are taken for."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import reduce
from typing import Any

import duckdb
import pyarrow as pa
import pyarrow.compute as pc

from claimlife.duck import literal
from claimlife.ingest.findings import toml_string
from claimlife.ingest.headers import kind_of
from claimlife.ingest.layouts.description import ClaimTable
from claimlife.ingest.layouts.interface import Reading
from claimlife.ingest.reading.cells import LINES_TO_A_TABLE, Kind, load_cells, stacked
from claimlife.ingest.reading.dates import DATE_CELL

SOUND = "(select * from cells where fault is null)"
TABLE = f"line // {LINES_TO_A_TABLE}"
"""SQL for the number of a row's table."""
WORDS_OF_REPORTS = r"(?i)total|:|^(page|print|run|report|policy|value|as of|trailer|trl\b|end of)"
"""What a report writes where a claim's number would stand."""


@dataclass
class Cells:
    connection: duckdb.DuckDBPyConnection
    tables: list[ClaimTable]
    reading: Reading
    of: dict[str, list[str]] = field(default_factory=dict)
    """The names in SQL of each column's cells. Several are a key or a sum."""
    filters: dict[str, str] = field(default_factory=dict)
    """Likewise for each key of `where`."""
    unread_money: dict[str, str] = field(default_factory=dict)
    """Likewise for each header that is only looked at."""
    unread_dates: dict[str, str] = field(default_factory=dict)
    coverages: dict[str, str] = field(default_factory=dict)
    net_remarks: list[str] = field(default_factory=list)
    """The footers and remarks that call something net."""

    @property
    def is_ledger(self) -> bool:
        return self.tables[0].rows == "transaction"

    @property
    def dated_by(self) -> str:
        """The date that every row of data has."""
        return "transaction_date" if self.is_ledger else "injury_date"

    def load(self) -> None:
        kinds: dict[str, Kind] = {}
        located = {}
        for table in self.tables:
            places: dict[str, int] = {}
            # The claim's number comes first, so that a merge in it marks a row as continued.
            for column in sorted(table.matches.places, key=lambda c: c != "claim_number"):
                for number, at in enumerate(table.matches.places[column]):
                    name = f"c_{column}_{number}"
                    places[name], kinds[name] = at, _kind(column)
                    self.of[column] = list(dict.fromkeys([*self.of.get(column, ()), name]))
            names = table.grid.header.names
            coverage = [] if table.coverage is None else [table.coverage]
            looked_at: list[tuple[dict[str, str], Mapping[str, int], Kind]] = [
                (self.filters, table.matches.filters, "text"),
                (
                    self.unread_money,
                    {names[at] or f"column {at + 1}": at for at in table.unread_money},
                    "money",
                ),
                (self.unread_dates, {names[at]: at for at in table.unread_dates}, "number"),
                (self.coverages, {names[at]: at for at in coverage}, "number"),
            ]
            for known, found, kind in looked_at:
                for header, at in found.items():
                    name = known.setdefault(header, f"other_{len(kinds)}")
                    places[name], kinds[name] = at, kind
            located[table.number] = table.grid, places
        if self.reading.reader == 1:
            load_cells(self.connection, located, kinds, is_literal=True)
        else:
            load_cells(self.connection, located, kinds, self._is_data)

    def _is_data(self, cells: Mapping[str, pa.Array]) -> pa.Array:
        """A row with a claim number and a date needs no second look."""
        dates = [cells[name] for name in self.of.get(self.dated_by, ())]
        tests = [pc.match_substring_regex(column, DATE_CELL) for column in dates]
        for claim in (cells[name] for name in self.of.get("claim_number", ())[:1]):
            tests.append(pc.invert(pc.match_substring_regex(claim, WORDS_OF_REPORTS)))
            has_status = cells[self.of["status"][0]].is_valid() if "status" in self.of else False
            tests.append(pc.or_(pc.match_substring_regex(claim, r"^\S*$|\d"), has_status))
        return reduce(pc.and_, tests) if tests else next(iter(cells.values())).is_valid()

    def rows(self, sql: str) -> list[tuple[Any, ...]]:
        return self.connection.execute(sql).fetchall()

    def one(self, column: str) -> str:
        """SQL for a column's first cell."""
        return self.of.get(column, ["null::varchar"])[0]

    def joined(self, *columns: str) -> str:
        """SQL for the cells of these columns run together."""
        return f"concat({', '.join(n for c in columns for n in self.of.get(c, ())) or 'null'})"

    def of_kind(self, *kinds: str) -> list[str]:
        return [name for c, names in self.of.items() if kind_of(c) in kinds for name in names]

    def texts(self, column: str) -> dict[str, int]:
        """Each distinct cell of a column, with its first line."""
        cells = stacked(self.of.get(column, ())[:1], SOUND)
        return dict(self.rows(f"select text, min(line) from ({cells}) group by 1 order by 2"))

    def header(self, column: str) -> str:
        """A column's header in quotes, for messages."""
        headers = next(filter(None, (table.headers(column) for table in self.tables)), [column])
        return " + ".join(map(toml_string, headers))

    def is_stated(self, column: str) -> bool:
        return any(column in table.matches.stated for table in self.tables)

    def fill(self, column: str, value: str, where: str = "true") -> None:
        """Set a column to the SQL `value`, adding it if the file has none."""
        if column not in self.of:
            self.of[column] = [f"c_{column}_0"]
            self.rows(f"alter table cells add column if not exists {self.one(column)} varchar")
        self.rows(f"update cells set {self.one(column)} = {value} where {where}")

    def fill_table(self, table: ClaimTable, column: str, text: str) -> None:
        self.fill(column, literal(text), f"{TABLE} = {table.number}")

    def lines(self, lines: list[int], count: int) -> str:
        """Words for the first of `count` lines."""
        place = self.reading.place
        named = [place.within(line) for line in lines]
        listed = "; ".join(named)
        if len(place.labels) < 2 and len(lines) > 1:
            listed = f"lines {', '.join(map(str, lines))}"
        return listed + (f" and {count - len(lines):,} more" if count > len(lines) else "")


def _kind(column: str) -> Kind:
    kind = kind_of(column)
    if kind in ("integer", "number", "code", "flag"):
        return "number" if kind in ("integer", "number") else "text"
    is_rate = column in ("annual_benefit", "weekly_benefit", "weekly_wage")
    return (
        "number"
        if is_rate
        else "money"
        if kind == "money"
        else "date"
        if kind == "date"
        else "text"
    )


def meaning(text: str, values: Mapping[str, str]) -> str:
    """SQL for the standard value of the code in column `text`."""
    cases = [
        f"when {text} in ({', '.join(literal(c) for c in values if values[c] == value)}) "
        f"then {literal(value)}"
        for value in sorted(set(values.values()))
    ]
    return f"case {' '.join(cases)} end" if cases else "null::varchar"
