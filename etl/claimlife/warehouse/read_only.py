"""Confining a connection, so that no SQL given to it can write a file.

The engine refuses every file but those that a query reads by name. It cannot open a file for
reading alone, and always allows the database's own, so statements that write are refused as well.
"""

import glob
import os
import re
from collections.abc import Iterator

import duckdb

from claimlife.duck import literal
from claimlife.errors import ClaimlifeError
from claimlife.project import Project

_READING = {"SELECT", "CREATE", "SET"}
"""CREATE can make only temporary objects on a read-only file, and PIVOT needs it."""
_HARMLESS_SETTINGS = [
    *("TimeZone", "Calendar", "threads", "memory_limit", "max_memory", "explain_output"),
    *("default_order", "default_null_order", "default_collation", "integer_division"),
    *("preserve_insertion_order", "ieee_floating_point_ops", "pivot_limit"),
]
_WRITING_FUNCTIONS = re.compile(r'\benable_(logging|profiling)"?\s*\(', re.IGNORECASE)
_QUOTED = re.compile(r"""'((?:[^']|'')*)'|"((?:[^"]|"")*)\"|([\w.]+\.\w+)""")


def confine(connection: duckdb.DuckDBPyConnection, project: Project, query: str) -> None:
    """Make a read-only `connection` fit to run `query`, or refuse the query."""
    for statement in connection.extract_statements(query):
        if _kind(connection, statement) not in _READING or _WRITING_FUNCTIONS.search(query):
            raise only_reads()
    views = connection.execute("select sql from duckdb_views() where not internal").fetchall()
    named = {path for sql in (query, *(sql for (sql,) in views)) for path in _files_named(sql)}
    allowed = {
        "paths": sorted(named),
        "directories": [str(project.spark_builds)],
        "configs": _HARMLESS_SETTINGS,
    }
    # A parameter would make DuckDB import pandas, which takes longer than a small query.
    for kind, names in allowed.items():
        connection.execute(f"set allowed_{kind} = [{', '.join(map(literal, names))}]")
    connection.execute("set enable_external_access = false; set lock_configuration = true")


def only_reads() -> ClaimlifeError:
    return ClaimlifeError(
        "`claimlife sql` only reads: the warehouse, and files that the query names in quotes.\n"
        "To save rows, use --format csv or `export`."
    )


def _kind(connection: duckdb.DuckDBPyConnection, statement: duckdb.Statement) -> str:
    """EXPLAIN ANALYZE runs its statement, so counts as that."""
    if statement.type.name != "EXPLAIN":
        return statement.type.name
    text = statement.query.encode()
    for start, _ in duckdb.tokenize(statement.query)[1:]:
        rest = text[start:].decode(errors="replace")
        if re.match(r"(?i)analy[sz]e\b|verbose\b", rest):
            continue
        try:
            inner = connection.extract_statements(rest)
        except duckdb.ParserException:
            continue
        return _kind(connection, inner[-1]) if inner else "EXPLAIN"
    return "EXPLAIN"


def _files_named(sql: str) -> Iterator[str]:
    for single, double, bare in _QUOTED.findall(sql):
        name = single.replace("''", "'") or double.replace('""', '"') or bare
        if "." in name and "\0" not in name and "://" not in name:
            found = glob.glob(os.path.expanduser(name), recursive=True)  # noqa: PTH111, PTH207
            yield from [name, *found] if found else []
