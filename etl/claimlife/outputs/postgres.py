"""Copies marts, results and audit to PostgreSQL, in one transaction.

Tables are emptied with DELETE and filled again. DROP would take readers' views and grants with it,
and TRUNCATE would block readers and show an empty table to one whose snapshot is older.
"""

import json
import os
import re
import tempfile
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import duckdb
import psycopg
from psycopg import sql
from psycopg.conninfo import conninfo_to_dict

from claimlife.duck import literal
from claimlife.errors import ClaimlifeError
from claimlife.outputs.made_up import made_up_notice
from claimlife.outputs.served_tables import served_tables
from claimlife.progress import detail, log
from claimlife.warehouse.catalog import Table

URL_VARIABLE = "CLAIMLIFE_POSTGRES_URL"
LONGEST_NAME = 63
SETTINGS_PUBLISHED = ("title", "currency", "made_up", "year_end_month", "basis")
"""The others hold the names of hosts and folders, and what was written about single claims."""

Server = psycopg.Connection[Any]

# As PostgreSQL's format_type spells them, so that a column's type can be compared.
_TYPES = {
    "VARCHAR": "text",
    "DOUBLE": "double precision",
    "TIMESTAMP": "timestamp without time zone",
}


def publish(warehouse: duckdb.DuckDBPyConnection, prefix: str) -> int:
    """Publish to the server that the environment names, and return the number of tables."""
    options = _connection_options()
    tables = published_tables(warehouse)
    for column in (column for table in tables for column in table.columns):
        if len(column.name.encode()) > LONGEST_NAME:
            raise ClaimlifeError(
                f"PostgreSQL would cut the column name {column.name} to {LONGEST_NAME} characters."
                "\nGive its table a shorter name under [[table]], or shorten the attribute's."
            )
    try:
        with psycopg.connect(**options, autocommit=True) as server:
            with server.transaction():
                tables = _publish(server, warehouse, tables, prefix)
            for table in tables:
                # The data is in. Reclaiming the old rows can be left to autovacuum if this fails.
                with suppress(psycopg.Error):
                    server.execute(sql.SQL("vacuum (analyze) {}").format(_name(table, prefix)))
    except psycopg.Error as error:
        reason = str(error).strip()
        if password := options.get("password"):
            reason = reason.replace(password, "***")
        raise ClaimlifeError(f"Publishing failed, and PostgreSQL is unchanged: {reason}") from None
    return len(tables)


def published_tables(warehouse: duckdb.DuckDBPyConnection) -> list[Table]:
    notice = made_up_notice(warehouse)
    return [
        replace(table, description=f"{notice} {table.description}".strip())
        for table in served_tables(warehouse, ("marts", "results", "audit"))
        if table.full_name != "audit.checksums"  # They are true of the DuckDB file alone.
    ]


def _connection_options() -> dict[str, Any]:
    url = re.sub(r"^(postgresql)\+\w+:", r"\1:", os.environ.get(URL_VARIABLE, "").strip())
    example = f"Set {URL_VARIABLE} to postgresql://USER:PASSWORD@HOST/DATABASE"
    if not url:
        raise ClaimlifeError(f"No PostgreSQL server is named. {example}.")
    # What cannot be parsed is never quoted, for it may be part of the password.
    unreadable = ClaimlifeError(
        f"{URL_VARIABLE} cannot be read. {example}, writing any @ : / or % in the password as "
        "%40 %3A %2F or %25."
    )
    try:
        options: dict[str, Any] = conninfo_to_dict(url)
    except psycopg.Error:
        raise unreadable from None
    if "@" in options.get("host", "") + options.get("dbname", "") + options.get("port", ""):
        raise unreadable
    return {"connect_timeout": 20, "application_name": "claimlife", **options}


def _publish(
    server: Server, warehouse: duckdb.DuckDBPyConnection, tables: list[Table], prefix: str
) -> list[Table]:
    """Returns the tables that were published."""
    server.execute("set local client_encoding = 'UTF8'")
    server.execute("select pg_advisory_xact_lock(hashtext(%s))", [f"claimlife {prefix}"])
    # A change of columns waits for readers, and others would queue behind it.
    server.execute("set local lock_timeout = '60s'")
    if not _may_create_in(server, f"{prefix}audit"):
        log.warning(
            "audit is not published: this role may not create tables in a schema %saudit. Have "
            "that schema made and granted to it, or set schema_prefix under [publish].",
            prefix,
        )
        tables = [table for table in tables if table.schema != "audit"]
    for schema in dict.fromkeys(prefix + table.schema for table in tables):
        # CREATE SCHEMA IF NOT EXISTS needs a right that the owner of existing ones may lack.
        if not server.execute("select from pg_namespace where nspname = %s", [schema]).rowcount:
            server.execute(sql.SQL("create schema {}").format(sql.Identifier(schema)))
    register = sql.Identifier(f"{prefix}results", "published_tables")
    server.execute(
        sql.SQL(
            "create table if not exists {} (name text primary key, published_at timestamptz)"
        ).format(register)
    )
    ours = {name for (name,) in server.execute(sql.SQL("select name from {}").format(register))}
    for table in tables:
        detail(f"Publishing {table.full_name}")
        _shape(server, table, prefix, is_ours=table.full_name in ours)
        _fill(server, warehouse, table, _name(table, prefix))
        server.execute(
            sql.SQL(
                "insert into {} values (%s, now()) "
                "on conflict (name) do update set published_at = now()"
            ).format(register),
            [table.full_name],
        )
    return tables


def _may_create_in(server: Server, schema: str) -> bool:
    [(may,)] = server.execute(
        """
        select coalesce(
            (select has_schema_privilege(oid, 'create') from pg_namespace where nspname = %s),
            has_database_privilege(current_database(), 'create')
        )
        """,
        [schema],
    ).fetchall()
    return bool(may)


def _shape(server: Server, table: Table, prefix: str, *, is_ours: bool) -> None:
    """Create the table, or bring its columns into line, and describe it."""
    name = _name(table, prefix)
    wanted = {column.name: _postgres_type(column.data_type) for column in table.columns}
    present = dict(
        server.execute(
            "select attname, format_type(atttypid, atttypmod) from pg_attribute "
            "where attrelid = to_regclass(%s) and attnum > 0 and not attisdropped",
            [name.as_string(server)],
        ).fetchall()
    )
    if present and not is_ours:
        raise ClaimlifeError(
            f"PostgreSQL already has a {prefix}{table.full_name} that claimlife did not make. "
            "Rename it, or set schema_prefix under [publish]. Nothing was changed."
        )
    if not present:
        server.execute(sql.SQL("create table {} ()").format(name))

    def alter(change: str, column: str) -> None:
        kind = sql.SQL(wanted.get(column, ""))
        server.execute(
            sql.SQL("alter table {} " + change).format(name, sql.Identifier(column), kind)
        )

    for column in wanted:
        if column not in present:
            alter("add {} {}", column)
        elif present[column] != wanted[column]:
            alter("alter {} type {} using null", column)
    for column in present.keys() - wanted.keys():
        try:
            with server.transaction():
                alter("drop {}", column)
        except psycopg.errors.DependentObjectsStillExist:
            log.warning("%s.%s is now empty, but stays: a view uses it.", table.full_name, column)
    if table.key and not present:
        key = sql.SQL(", ").join(map(sql.Identifier, table.key))
        server.execute(sql.SQL("alter table {} add primary key ({})").format(name, key))

    server.execute(sql.SQL("comment on table {} is {}").format(name, table.description))
    for described in table.columns:
        server.execute(
            sql.SQL("comment on column {}.{} is {}").format(
                name, sql.Identifier(described.name), described.description
            )
        )


def _fill(
    server: Server, warehouse: duckdb.DuckDBPyConnection, table: Table, name: sql.Identifier
) -> None:
    """CSV carries every digit of a decimal or a double, and tells null from empty text."""
    server.execute(sql.SQL("delete from {}").format(name))
    columns = sql.SQL(", ").join(sql.Identifier(column.name) for column in table.columns)
    load = sql.SQL("copy {} ({}) from stdin (format csv)").format(name, columns)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "rows.csv")
        warehouse.execute(
            f"copy ({_rows(warehouse, table)}) to {literal(path)} (format csv, header false)"
        )
        with path.open("rb") as rows, server.cursor().copy(load) as copy:
            while block := rows.read(1 << 20):
                copy.write(block.replace(b"\0", b" "))  # PostgreSQL's text cannot hold a NUL.


def _rows(warehouse: duckdb.DuckDBPyConnection, table: Table) -> str:
    """A query of the table, in which any settings are cut down to `SETTINGS_PUBLISHED`."""
    if not table.is_source or "settings" not in (column.name for column in table.columns):
        return f"from {table.full_name}"
    stored = f"select distinct settings from {table.full_name} where settings is not null"
    cases = ""
    for (text,) in warehouse.execute(stored).fetchall():
        kept = {key: value for key, value in json.loads(text).items() if key in SETTINGS_PUBLISHED}
        cases += f"when {literal(text)} then {literal(json.dumps(kept))} "
    settings = f"case settings {cases}end" if cases else "settings"
    return f"select * replace ({settings} as settings) from {table.full_name}"


def _name(table: Table, prefix: str) -> sql.Identifier:
    return sql.Identifier(prefix + table.schema, table.name)


def _postgres_type(duckdb_type: str) -> str:
    return _TYPES.get(duckdb_type, duckdb_type.lower().replace("decimal", "numeric"))
