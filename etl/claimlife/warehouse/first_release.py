"""Release 1.0.0's warehouse in today's shape, so that it can be read before the first refresh."""

from collections.abc import Iterator
from contextlib import contextmanager

import duckdb

from claimlife import duck
from claimlife.duck import identifier, literal
from claimlife.progress import log
from claimlife.project import Project
from claimlife.warehouse.catalog import create_empty, declared_tables
from claimlife.warehouse.served import explaining_faults, open_served

_COLUMNS = """
    select schema_name, table_name, list(column_name) from duckdb_columns()
    where database_name = 'earlier' and not internal group by all
"""


@contextmanager
def open_in_todays_shape(project: Project) -> Iterator[duckdb.DuckDBPyConnection]:
    """As `open_served`, but tables that the file is too old to have are empty, and columns null."""
    with open_served(project) as served:
        names = served.execute("select table_name from duckdb_tables() where schema_name = 'audit'")
        if {"checksums", "exceptions"} & {name for (name,) in names.fetchall()}:
            yield served
            return
    log.warning(
        "An earlier release built this warehouse, so it lacks the estimate of all that is unpaid. "
        "Run `claimlife refresh` for that"
    )
    with duck.connect() as connection, explaining_faults():
        connection.execute(f"attach {literal(project.warehouse)} as earlier (read_only)")
        _make_views(connection)
        yield connection


def _make_views(connection: duckdb.DuckDBPyConnection) -> None:
    declared = {(table.schema, table.name): table for table in declared_tables()}
    for schema, name, present in connection.execute(_COLUMNS).fetchall():
        table = declared.pop((schema, name), None)
        added = "".join(
            f", null::{column.data_type or 'text'} as {identifier(column.name)}"
            for column in (table.columns if table else ())
            if column.name not in present
        )
        view = f"{identifier(schema)}.{identifier(name)}"
        connection.execute(f"create schema if not exists {identifier(schema)}")
        connection.execute(f"create view {view} as select *{added} from earlier.{view}")
    for table in declared.values():
        if table.columns and all(column.data_type for column in table.columns):
            create_empty(connection, table)
    # That release linked no claims, so each has the one number.
    connection.execute("""
        insert into marts.claim_aliases by name
        select claim_id as alias_id, claim_id, source, carrier, claim_number from marts.dim_claims
    """)
