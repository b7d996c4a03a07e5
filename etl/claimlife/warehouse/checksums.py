"""Digests of the tables and views that a refresh made, by which an edit or damage is found."""

import hashlib
from collections.abc import Container, Iterator

import duckdb

from claimlife.duck import identifier

_DEFINITIONS = """
    select schema_name, table_name, list((column_name, data_type) order by column_index)::text, true
    from duckdb_columns() semi join duckdb_tables() using (table_oid, database_name)
    where database_name = current_database()
    group by all
    union all
    -- Under Spark our views read their rows from Parquet.
    select schema_name, view_name, sql, contains(sql, 'warehouse.parquet')
    from duckdb_views() where database_name = current_database() and not internal
"""


def record_checksums(
    connection: duckdb.DuckDBPyConnection, only: Container[str] | None = None
) -> None:
    """The last thing that is written to a build. `only` names all that has changed in a copy."""
    rows = [
        (schema, name, _checksum(connection, schema, name, *definition))
        for (schema, name), definition in _definitions(connection).items()
        if (schema, name) != ("audit", "checksums") and (only is None or f"{schema}.{name}" in only)
    ]
    connection.execute(
        "delete from audit.checksums where list_contains(?, schema_name || '.' || name)",
        [[f"{schema}.{name}" for schema, name, _ in rows]],
    )
    connection.execute(
        "insert into audit.checksums select unnest(?), unnest(?), unnest(?), ?",
        [*map(list, zip(*rows, strict=True)), duckdb.__version__],
    )


def is_checkable(connection: duckdb.DuckDBPyConnection) -> bool:
    """False if the file has no checksums, or has those of another version of DuckDB."""
    if ("audit", "checksums") not in _definitions(connection):
        return False
    versions = connection.execute("select distinct engine_version from audit.checksums").fetchall()
    return versions == [(duckdb.__version__,)]


def altered(connection: duckdb.DuckDBPyConnection) -> list[str]:
    """Our tables and views that are not as they were built.

    Analysts' tables are read too, so that a damaged block anywhere raises an error.
    """
    return sorted(_altered(connection))


def _altered(connection: duckdb.DuckDBPyConnection) -> Iterator[str]:
    rows = connection.execute("select schema_name, name, checksum from audit.checksums").fetchall()
    recorded = {(schema, name): checksum for schema, name, checksum in rows}
    present = _definitions(connection)
    yield from (f"{schema}.{name}" for schema, name in recorded.keys() - present.keys())
    for (schema, name), (definition, has_rows) in present.items():
        if (schema, name) in recorded:
            if recorded[schema, name] != _checksum(connection, schema, name, definition, has_rows):
                yield f"{schema}.{name}"
        elif not definition.startswith("CREATE VIEW"):
            _checksum(connection, schema, name, definition, has_rows)


def _definitions(connection: duckdb.DuckDBPyConnection) -> dict[tuple[str, str], tuple[str, bool]]:
    rows = connection.execute(_DEFINITIONS).fetchall()
    return {(schema, name): (text, has_rows) for schema, name, text, has_rows in rows}


def _checksum(
    connection: duckdb.DuckDBPyConnection, schema: str, name: str, definition: str, has_rows: bool
) -> str:
    relation = f"{identifier(schema)}.{identifier(name)}"
    query = f"select count(*), sum(hash(*columns(*))) from {relation}"
    rows = connection.execute(query).fetchall() if has_rows else None
    return hashlib.sha256(repr((definition, rows)).encode()).hexdigest()[:32]
