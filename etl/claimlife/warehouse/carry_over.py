"""Carries what analysts made in the served warehouse over to the one that replaces it."""

from contextlib import suppress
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
_INDEXES = """
    select 'index', schema_name, index_name from duckdb_indexes()
    where database_name = current_database()
"""
_LATEST_TABLES = """
    select 'table', schema_name, table_name from duckdb_tables()
    where database_name = current_database() order by table_oid desc
"""


def list_built_objects(connection: duckdb.DuckDBPyConnection) -> None:
    """Record what the refresh made, so that the next can tell it from what analysts add."""
    connection.execute(f"delete from raw.built_objects; insert into raw.built_objects {_OBJECTS}")


def drop_analysts_objects(connection: duckdb.DuckDBPyConnection) -> None:
    """From a copy of the served file. Each goes before any that it may depend on."""
    theirs = connection.execute(f"{_OBJECTS} except from raw.built_objects").fetchall()
    indexes = connection.execute(_INDEXES).fetchall()
    tables = [each for each in connection.execute(_LATEST_TABLES).fetchall() if each in theirs]
    for kind, schema, name in dict.fromkeys([*indexes, *tables, *theirs]):
        connection.execute(f"drop {kind} {identifier(schema)}.{identifier(name)}")


def carried_over(project: Project, build: Path) -> Path:
    """`build` if analysts made nothing, and otherwise a copy of it with what they made."""
    with duck.connect(build, read_only=True) as connection:
        built = set(connection.execute("from raw.built_objects").fetchall())
    with reading_served(project) as served:
        present = set(served.execute(_OBJECTS).fetchall())
        ours = present & _made_by_refresh(served, present, built)
    if present == ours:
        return build
    # DuckDB copies a whole database faithfully, with keys, indexes, macros and comments. So our
    # objects are dropped from a copy of the old file, and all that is left is copied across.
    copy = copy_database(project.warehouse, project.build_folder / "theirs.duckdb")
    merged = copy_database(build, project.build_folder / "merged.duckdb")
    taken = {(schema, name.lower()) for _, schema, name in built}
    with duck.connect(merged) as connection:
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
        copy_objects(connection, "theirs", merged.stem)
    log.info("Objects carried over from the old warehouse: %d", len(present - ours))
    return merged


def copy_objects(connection: duckdb.DuckDBPyConnection, source: str, target: str) -> None:
    """Copy one attached database into another."""
    keys = connection.execute(
        """
        select schema_name, table_name, referenced_table,
            constraint_column_names, referenced_column_names
        from duckdb_constraints() where constraint_type = 'FOREIGN KEY' and database_name = ?
        """,
        [source],
    ).fetchall()
    copy = f"copy from database {source} to {target}"
    if not keys:
        connection.execute(copy)
        return
    # DuckDB would write a row before the one that it refers to.
    connection.execute(f"{copy} (schema)")
    tables = "select schema_name, table_name from duckdb_tables() where database_name = ?"
    for schema, name in connection.execute(f"{tables} order by table_oid", [source]).fetchall():
        table = f"{identifier(schema)}.{identifier(name)}"
        own_keys = [(key[3], key[4]) for key in keys if key[:3] == (schema, name, name)]
        _copy_rows(connection, f"{source}.{table}", f"{target}.{table}", own_keys)


def _made_by_refresh(
    served: duckdb.DuckDBPyConnection, present: set[Made], built: set[Made]
) -> set[Made]:
    """If the list has been dropped, emptied or damaged, it is taken to be like the new build's."""
    listed: set[Made] = set()
    if ("table", "raw", "built_objects") in present:
        with suppress(duckdb.Error):
            listed = set(served.execute("from raw.built_objects").fetchall())
    return listed if ("table", "raw", "built_objects") in listed else built


def _copy_rows(
    connection: duckdb.DuckDBPyConnection,
    source: str,
    target: str,
    own_keys: list[tuple[list[str], list[str]]],
) -> None:
    """A table that refers to itself is filled a generation at a time, parents first."""
    # Generated columns have no storage, and take no values.
    stored = connection.execute(
        "select column_name from pragma_storage_info(?) group by all", [source]
    ).fetchall()
    if not stored:
        return
    columns = ", ".join(identifier(name) for (name,) in stored)
    insert = f"insert into {target} ({columns}) select {columns} from {source} as child"
    if not own_keys:
        connection.execute(insert)
        return
    ready = " and ".join(
        "({} or exists (from {} as parent where {}))".format(
            " or ".join(f"child.{identifier(name)} is null" for name in names),
            target,
            " and ".join(
                f"parent.{identifier(theirs)} = child.{identifier(name)}"
                for name, theirs in zip(names, referenced, strict=True)
            ),
        )
        for names, referenced in own_keys
    )
    not_yet = f"except all select {columns} from {target}"
    while connection.execute(f"{insert} where {ready} {not_yet}").fetchall() != [(0,)]:
        pass
    # A row that still waits for its parent is refused here, and so is never dropped in silence.
    connection.execute(f"{insert} {not_yet}")
