"""Keeps the reports in the warehouse compactly, behind a view with every standard column.

Writing text is the slowest thing that DuckDB does in a refresh. So columns of a few codes are
stored as enumerations, and columns that no file fills are not stored. The view gives those as
constants, which also lets DuckDB drop the parts of each model that would work on them.
"""

from collections.abc import Mapping

import duckdb

from claimlife.duck import compressed, identifier

_CODES = (
    *("source", "carrier", "status", "close_reason", "benefit_type", "benefit_code"),
    *("state", "sex", "injury_kind"),
)


def store_reports(
    connection: duckdb.DuckDBPyConnection, rows: str, types: Mapping[str, str]
) -> None:
    """Make raw.claim_reports from the query `rows`, whose columns have the SQL `types`."""
    counts = ", ".join(f"count({identifier(name)}) as n{at}" for at, name in enumerate(types))
    values = ", ".join(f"list(distinct {name}) as {name}" for name in _CODES)
    connection.execute(
        f"create or replace temp table seen as select {counts}, {values} from ({rows})"
    )
    [seen] = connection.execute("from seen").fetchall()

    stored, shown = {}, []
    for (name, kind), count in zip(types.items(), seen, strict=False):
        column = identifier(name)
        if count and name in _CODES:
            connection.execute(f"""
                create or replace temp type {name}_code as enum (
                    select code from (select unnest({name}) as code from seen)
                    where code is not null order by code
                )
            """)
            stored[column] = f"{column} {name}_code"
        elif count or name == "claim_id":
            stored[column] = compressed(name, kind)
        shown.append(f"{column if count else 'null'}::{kind} as {column}")
    connection.execute(f"""
        create or replace table raw.stored_reports ({", ".join(stored.values())});
        insert into raw.stored_reports select {", ".join(stored)} from ({rows});
        create or replace view raw.claim_reports as
        select {", ".join(shown)} from raw.stored_reports
    """)
