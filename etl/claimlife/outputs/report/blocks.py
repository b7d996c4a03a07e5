"""What a section is made of. Every block has a bounded size, however many claims there are."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import duckdb
import pandas as pd

from claimlife.duck import literal

MOST_ROWS = 40
MOST_YEARS = 20
LONGEST_CELL = 400

_FORMATS = {
    "text": "{}",
    "whole": "{:,.0f}",
    "tenths": "{:,.1f}",
    "fraction": "{:.3f}",
    "percent": "{:.1%}",
    "small_percent": "{:.3%}",
    "change": "{:+.1%}",
    "figure": "{:.4g}",
}


@dataclass(frozen=True)
class Cell:
    text: str
    is_number: bool


@dataclass(frozen=True)
class Grid:
    title: str
    caption: str
    header: list[Cell]
    rows: list[list[Cell]]
    rows_left_out: int


@dataclass(frozen=True)
class Chart:
    title: str
    caption: str
    svg: str


@dataclass(frozen=True)
class Absent:
    """Stands where a reader would look for a block that has no data."""

    title: str
    reason: str
    caption: str = ""


Blocks = Iterator[Grid | Chart | Absent | None]


@dataclass(frozen=True)
class Source:
    """The warehouse, as a section reads it."""

    connection: duckdb.DuckDBPyConnection

    def rows(self, sql: str, *parameters: object) -> list[Any]:
        return self.connection.execute(sql, parameters).fetchall()

    def frame(self, sql: str, *parameters: object) -> pd.DataFrame:
        return self.connection.execute(sql, parameters).df()

    def grid(
        self,
        title: str,
        caption: str,
        rows_from: str,
        *columns: tuple[str, str, str],
        most: int = MOST_ROWS,
    ) -> Grid | None:
        """A table of (heading, SQL expression, format) columns, or None if it has no rows."""
        expressions = ", ".join(expression for _, expression, _ in columns)
        rows = self.rows(f"select {expressions}, count(*) over () from {rows_from} limit {most}")
        if not rows:
            return None
        filled = [index for index in range(len(columns)) if any(r[index] is not None for r in rows)]
        return grid_of(
            title,
            caption,
            [(columns[index][0], columns[index][2]) for index in filled],
            [[row[index] for index in filled] for row in rows],
            rows_left_out=rows[0][-1] - len(rows),
        )


def grid_of(
    title: str,
    caption: str,
    columns: Sequence[tuple[str, str]],
    rows: Sequence[Sequence[Any]],
    rows_left_out: int = 0,
) -> Grid:
    header = [Cell(heading, format != "text") for heading, format in columns]
    body = [
        [
            Cell(_text(value, format), format != "text")
            for value, (_, format) in zip(row, columns, strict=True)
        ]
        for row in rows
    ]
    return Grid(title, caption, header, body, rows_left_out)


def words(column: str) -> str:
    """SQL that turns one of our snake-case codes into words."""
    return f"replace({column}, '_', ' ')"


def named(column: str, names: Mapping[str, str], otherwise: str = "") -> str:
    """SQL that turns each of our codes into its name for a reader."""
    cases = " ".join(f"when {literal(code)} then {literal(name)}" for code, name in names.items())
    return f"case {column} {cases} else {literal(otherwise)} end"


def by_injury_year(table: str, *sums: str, having: str = "count(*) > 0") -> str:
    """Rows for a grid: a `label` and the sums for each year, the oldest as one, and a total."""
    return f"""(
        select
            shown,
            case
                when shown is null then 'Total'
                when min(injury_year) < shown then 'To ' || shown
                else shown::varchar
            end as label,
            {", ".join(sums)}
        from (
            select *, greatest(injury_year, max(injury_year) over () - {MOST_YEARS - 1}) as shown
            from {table}
        )
        group by rollup (shown) having {having}
    ) order by shown nulls last"""


def _text(value: Any, format: str) -> str:
    if value is None:
        return ""
    if format == "p":
        return "<0.001" if value < 0.001 else f"{value:.3f}"
    text = _FORMATS[format].format(value)
    if text == "-0":
        return "0"
    return text if len(text) <= LONGEST_CELL else text[:LONGEST_CELL] + "..."
