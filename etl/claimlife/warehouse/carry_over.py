"""Carries what analysts made in the served warehouse over to the one that replaces it."""

from pathlib import Path

import duckdb

from claimlife import duck
from claimlife.duck import identifier, literal
from claimlife.progress import log
from claimlife.project import Project
from claimlife.warehouse.served import copy_database, reading_served

Made = tuple[str, str, str]
"""An object's kind, schema and name."""

_OBJECTS = """
    select kind, schema_name, name from (
        select 'table', database_name, schema_name, table_name from duckdb_tables()
        union select 'view', database_name, schema_name, view_name from duckdb_views()
            where not internal
        union select 'sequence', database_name, schema_name, sequence_name from duckdb_sequences()
        union select 'type', database_name, schema_name, type_name from duckdb_types()
            where not internal
        union select replace(function_type, 'table_macro', 'macro table'),
            database_name, schema_name, function_name from duckdb_functions() where not internal
    ) as objects (kind, database_name, schema_name, name)
    where database_name = current_database()
"""


def list_built_objects(connection: duckdb.DuckDBPyConnection) -> None:
    """Record what the refresh made, so that the next can tell it from what analysts add."""
    connection.execute(f"insert into raw.built_objects {_OBJECTS}")


def carry_over(project: Project, build: Path) -> None:
    with reading_served(project) as served:
        present = set(served.execute(_OBJECTS).fetchall())
        ours: set[Made] = set()
        if ("table", "raw", "built_objects") in present:
            ours = present & set(served.execute("from raw.built_objects").fetchall())
    if present == ours:
        return
    # DuckDB copies a whole database faithfully, with keys, indexes, macros and comments. So our
    # objects are dropped from a copy of the old file, and all that is left is copied across.
    copy = copy_database(project.warehouse, project.build_folder / "theirs.duckdb")
    with duck.connect(build) as connection:
        taken = {(schema, name.lower()) for _, schema, name in connection.sql(_OBJECTS).fetchall()}
        connection.execute(f"attach {literal(copy)} as theirs; use theirs")
        for kind, schema, name in ours:
            connection.execute(f"drop {kind} {identifier(schema)}.{identifier(name)}")
        for kind, schema, name in present - ours:
            if (schema, name.lower()) in taken:
                connection.execute(
                    f"alter {kind} {identifier(schema)}.{identifier(name)} "
                    f"rename to {identifier(name + '_kept')}"
                )
                log.warning("A model now builds %s.%s, so yours is %s_kept.", schema, name, name)
        _copy_all(connection, identifier(build.stem))
    log.info("Objects carried over from the old warehouse: %d", len(present - ours))


def _copy_all(connection: duckdb.DuckDBPyConnection, target: str) -> None:
    copy = f"copy from database theirs to {target}"
    keys = "from duckdb_constraints() where constraint_type = 'FOREIGN KEY'"
    if not connection.execute(f"{keys} and database_name = 'theirs'").fetchall():
        connection.execute(copy)
        return
    # DuckDB would fill a table before the one that it refers to, which was made earlier.
    connection.execute(f"{copy} (schema)")
    tables = "select schema_name, table_name from duckdb_tables() where database_name = 'theirs'"
    for schema, name in connection.execute(f"{tables} order by table_oid").fetchall():
        table = f"{identifier(schema)}.{identifier(name)}"
        connection.execute(f"insert into {target}.{table} from theirs.{table}")
