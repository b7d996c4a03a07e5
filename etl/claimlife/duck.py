"""Opening DuckDB the same way everywhere, and quoting for it."""

import tempfile
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

import duckdb

if TYPE_CHECKING:
    from claimlife.settings.resources import Resources

COMPRESSION = {"varchar": "dictionary", "string": "dictionary", "unique": "fsst", "double": "alp"}
"""Left to choose, DuckDB tries every method on every block of rows. For other types that pays."""
UNIQUE_TEXT = ("claim_key", "claim_number")


def configuration(resources: "Resources | None" = None) -> dict[str, Any]:
    """Options for every connection. Extensions are never fetched: no network at run time."""
    options: dict[str, Any] = {
        "autoinstall_known_extensions": False,
        # In 1.5.6 this rewrite of `qualify row_number() ... = 1` crashes on some data.
        "disabled_optimizers": "top_n_window_elimination",
    }
    if resources:
        options["memory_limit"] = resources.memory_limit
        if resources.threads:
            options["threads"] = resources.threads
    return options


def connect(
    path: Path | str = ":memory:", *, read_only: bool = False, resources: "Resources | None" = None
) -> duckdb.DuckDBPyConnection:
    options = configuration(resources)
    if path == ":memory:":
        options["temp_directory"] = str(spill_folder())
    connection = duckdb.connect(str(path), read_only=read_only, config=options)
    connection.execute("set enable_progress_bar = false")
    return connection


@contextmanager
def unoptimised(connection: duckdb.DuckDBPyConnection) -> Iterator[None]:
    """For many statements whose plans cannot be bettered. Trying takes longer than most of them."""
    connection.execute("pragma disable_optimizer")
    try:
        yield
    finally:
        with suppress(duckdb.Error):  # The statement that failed has more to say.
            connection.execute("pragma enable_optimizer")


def spill_folder() -> Path:
    """For a database in memory, which would spill into the current folder. That may not be ours."""
    return Path(tempfile.gettempdir(), f"claimlife-{uuid.uuid4()}")


def compressed(name: str, kind: str) -> str:
    """A column's definition in a large table.

    >>> compressed("status", "varchar")
    '"status" varchar using compression dictionary'
    """
    method = COMPRESSION.get("unique" if name in UNIQUE_TEXT else kind.lower())
    return f"{identifier(name)} {kind}" + (f" using compression {method}" if method else "")


def literal(text: str | Path) -> str:
    """`text` as a SQL string, for the places that take no parameter."""
    return "'" + str(text).replace("'", "''") + "'"


def identifier(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'
