"""The warehouse as a section reads it, and exhibits made straight from its queries."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import duckdb
import pandas as pd

from claimlife.outputs.figures import Summary
from claimlife.outputs.report.blocks import Exhibit, ExhibitCell, Format, Heading, grid_of
from claimlife.outputs.rounding import footed

MOST_ROWS = 40
MOST_YEARS = 20

Column = tuple[Heading, str | Callable[[Mapping[Heading, Any]], Any], Format]
"""A heading, a SQL expression and a format. The format "sum" gives the column a total.

A function in place of the SQL is given each row as it is shown, so that rows add up across too.
"""


@dataclass(frozen=True)
class ReportData:
    connection: duckdb.DuckDBPyConnection
    summary: Summary

    def rows(self, sql: str, *parameters: object) -> list[Any]:
        return self.connection.execute(sql, parameters).fetchall()

    def frame(self, sql: str, *parameters: object) -> pd.DataFrame:
        return self.connection.execute(sql, parameters).df()

    def has(self, rows_from: str) -> bool:
        return bool(self.rows(f"select 1 from {rows_from} limit 1"))

    def measures(self, what: str) -> dict[str, Heading]:
        """The heading of each measure of `what`. The net ones are there only if there is cover."""
        present = self.summary.discounted_label
        if not self.summary.has_cover:
            return {"unpaid": (what, "Undiscounted"), "discounted": (what, present)}
        gross, net = f"{what}, gross", f"{what}, net of excess cover"
        return {
            "unpaid": (gross, "Undiscounted"),
            "discounted": (gross, present),
            "retained": (net, "Undiscounted"),
            "retained_discounted": (net, present),
        }

    @property
    def gross(self) -> str:
        """For the caption of an exhibit of undiscounted amounts before any cover."""
        return (
            "Undiscounted and gross of excess cover." if self.summary.has_cover else "Undiscounted."
        )

    def grid(
        self,
        title: str,
        caption: str,
        rows_from: str,
        *columns: Column,
        most: int = MOST_ROWS,
        totalled: bool = False,
    ) -> Exhibit | None:
        """None if there are no rows. A column with nothing in it is left out.

        `totalled` says that the query's own last row is a total.
        """
        asked = [(heading, sql, format) for heading, sql, format in columns if isinstance(sql, str)]
        summed = {
            heading: sql for heading, sql, format in asked if format == "sum" and not totalled
        }
        expressions = [
            *(sql for _, sql, _ in asked),
            *(f"sum({sql}) over ()" for sql in summed.values()),
            "count(*) over ()",
        ]
        found = self.rows(f"select {', '.join(expressions)} from {rows_from} limit {most}")
        if not found:
            return None
        rows = [dict(zip((heading for heading, _, _ in asked), row, strict=False)) for row in found]
        *totals, count = found[0][len(asked) :]
        left_out = count - len(rows)
        if summed:
            _foot(rows, columns[0][0], dict(zip(summed, totals, strict=True)), left_out)
        elif totalled:
            for heading in (h for h, _, format in asked if format == "sum"):
                if all(row[heading] is not None for row in rows):
                    _round(rows[:-1], heading, rows[-1][heading])
        for heading, worked_out, _ in columns:
            if callable(worked_out):
                rows = [row | {heading: worked_out(row)} for row in rows]
        filled = [(h, f) for h, _, f in columns if any(row.get(h) is not None for row in rows)]
        return grid_of(
            title,
            caption,
            filled,
            [[row.get(heading) for heading, _ in filled] for row in rows],
            totals=[-1] if summed or totalled else [],
            rows_left_out=0 if summed else left_out,
        )


def _foot(
    rows: list[dict[Heading, Any]], first: Heading, totals: Mapping[Heading, Any], left_out: int
) -> None:
    """Add a row for all that are left out, round each column so that it adds up, and total it."""
    known = {heading: total for heading, total in totals.items() if total is not None}
    if left_out:
        rest = {h: total - sum(row[h] or 0 for row in rows) for h, total in known.items()}
        rows.append({first: ExhibitCell(f"{left_out:,} more"), **rest})
    for heading, total in known.items():
        _round([row for row in rows if row[heading] is not None], heading, total)
    rows.append(
        {first: ExhibitCell("Total")} | {h: round(float(total)) for h, total in known.items()}
    )


def _round(rows: list[dict[Heading, Any]], heading: Heading, total: Any) -> None:
    wholes = footed([float(row[heading]) for row in rows], round(float(total)))
    for row, whole in zip(rows, wholes, strict=True):
        row[heading] = whole


def combined(
    plus: Sequence[Heading], minus: Sequence[Heading] = ()
) -> Callable[[Mapping[Heading, Any]], Any]:
    """A column that is the sum of some others less some more. It is blank where one of them is."""

    def worked_out(row: Mapping[Heading, Any]) -> Any:
        if any(row.get(heading) is None for heading in (*plus, *minus)):
            return None
        return sum(round(row[h]) for h in plus) - sum(round(row[h]) for h in minus)

    return worked_out


def by_injury_year(table: str, *sums: str, having: str = "true", total: bool = False) -> str:
    """Rows for a grid: a `label` and the sums for each year, with the oldest years as one."""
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
        group by {"rollup (shown)" if total else "shown"} having {having}
    ) order by shown nulls last"""
