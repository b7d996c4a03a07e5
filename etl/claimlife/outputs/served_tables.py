"""Our tables, as the served file itself describes them."""

from collections.abc import Collection
from dataclasses import replace

import duckdb

from claimlife.warehouse.catalog import Column, Table, declared_tables


def served_tables(
    connection: duckdb.DuckDBPyConnection, schemas: Collection[str] = ("marts", "results")
) -> list[Table]:
    """Our tables in `schemas`, with the columns and DuckDB types that they really have."""
    tables = []
    for table in declared_tables():
        if table.schema not in schemas:
            continue
        columns = connection.execute(
            """
            select column_name, data_type, coalesce(comment, '') from duckdb_columns()
            where database_name = current_database() and schema_name = ? and table_name = ?
            order by column_index
            """,
            [table.schema, table.name],
        ).fetchall()
        if columns:
            tables.append(replace(table, columns=tuple(Column(*column) for column in columns)))
    return tables
