"""Reading the served warehouse."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from pathlib import Path
from typing import Any

import duckdb

from claimlife import duck
from claimlife.errors import ClaimlifeError
from claimlife.files import real_path, replacing
from claimlife.project import Project
from claimlife.warehouse.format import check_format
from claimlife.warehouse.places import check_warehouse_link


def served_file(project: Project) -> Path:
    check_format(project)
    check_warehouse_link(project)
    if not project.warehouse.exists():
        raise ClaimlifeError(f"{project.root} has no warehouse yet. Run `claimlife refresh`.")
    return project.warehouse


@contextmanager
def open_served(project: Project) -> Iterator[duckdb.DuckDBPyConnection]:
    """A read-only connection, for a command that only looks."""
    with _opened(project) as connection, explaining_faults():
        yield connection


@contextmanager
def explaining_faults() -> Iterator[None]:
    """Gives the cure for an error that a query of the warehouse meets."""
    try:
        yield
    except duckdb.IOException as error:
        raise ClaimlifeError(
            f"{error}\nIf the warehouse may be damaged, run `claimlife verify`."
        ) from None
    except (duckdb.CatalogException, duckdb.BinderException) as error:
        raise ClaimlifeError(
            f"{str(error).splitlines()[0]}\nIf the warehouse is of an earlier release, or has "
            "been edited, run `claimlife refresh`."
        ) from None


def _opened(project: Project) -> duckdb.DuckDBPyConnection:
    try:
        return duck.connect(served_file(project), read_only=True)
    except (duckdb.Error, UnicodeDecodeError) as error:
        raise cannot_open(error) from None


def cannot_open(error: Exception) -> ClaimlifeError:
    if is_lock_error(error):
        cure = "Ask whoever has it open for writing to reopen it read-only."
    elif "Permission denied" in str(error):
        cure = "Ask its owner for the right to read it."
    else:
        cure = "Run `claimlife refresh`, which rebuilds it from the archive."
    return ClaimlifeError(f"The warehouse cannot be opened. {error}\n{cure}")


def is_lock_error(error: Exception) -> bool:
    """Whether DuckDB is saying that some program, perhaps this one, is writing to the file."""
    signs = ("Could not set lock", "already open in", "another process", "file handle conflict")
    return any(sign in str(error) for sign in signs)


def log_of(database: Path) -> Path:
    """The write-ahead log that DuckDB keeps beside a file and replays onto it when it opens.

    Where the file is named by a link, older clients keep the log beside the link.
    """
    beside, real = (path.with_name(path.name + ".wal") for path in (database, real_path(database)))
    return beside if beside.exists() else real


def copy_database(source: Path, target: Path) -> Path:
    """Copy a file with its log. Locks are advisory on Linux and macOS, so none prevents it."""
    for path in (target, log_of(target)):
        path.unlink(missing_ok=True)
    logs = {log_of(source): log_of(target)} if log_of(source).exists() else {}
    for original, copy in ({source: target} | logs).items():
        with replacing(copy, like=source, folders=True) as temporary:
            shutil.copyfile(original, temporary)
    return target


@contextmanager
def reading_served(project: Project) -> Iterator[duckdb.DuckDBPyConnection]:
    """For a refresh: the served file or, if another program has it locked, a copy."""
    copy = project.build_folder / "locked.duckdb"
    try:
        with duck.connect() as connection:
            try:
                connection.execute(_attach(project.warehouse))
            except duckdb.Error as error:
                if not is_lock_error(error):
                    raise
                connection.execute(_attach(copy_database(project.warehouse, copy)))
            connection.execute("use served")
            yield connection
    finally:
        for path in (copy, log_of(copy)):
            if path.exists():
                path.unlink()


def ask_served(project: Project, query: str) -> list[tuple[Any, ...]]:
    """A query's rows, or none if the warehouse is missing or cannot answer."""
    try:
        with reading_served(project) as served:
            return served.execute(query).fetchall()
    except (OSError, duckdb.Error, UnicodeDecodeError):
        return []


def _attach(path: Path) -> str:
    return f"attach {duck.literal(path)} as served (read_only, type duckdb)"


def served_as_of(project: Project) -> date | None:
    """The date that the served warehouse was cut off at, if its refresh was given one."""
    return next((day for (day,) in ask_served(project, "select as_of from audit.build")), None)
