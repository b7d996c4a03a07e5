"""Reading the served warehouse."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import duckdb

from claimlife import duck
from claimlife.errors import ClaimlifeError
from claimlife.project import Project
from claimlife.warehouse.format import check_format


def served_file(project: Project) -> Path:
    check_format(project)
    if not project.warehouse.exists():
        raise ClaimlifeError(f"{project.root} has no warehouse yet. Run `claimlife refresh`.")
    return project.warehouse


def open_served(project: Project) -> duckdb.DuckDBPyConnection:
    """A read-only connection, for a command that only looks."""
    try:
        return duck.connect(served_file(project), read_only=True)
    except duckdb.IOException as error:
        cure = (
            "Ask whoever has it open for writing to reopen it read-only."
            if "lock" in str(error)
            else "Run `claimlife refresh`, which rebuilds it from the archive."
        )
        raise ClaimlifeError(f"The warehouse cannot be opened. {error}\n{cure}") from None


def log_of(database: Path) -> Path:
    """The write-ahead log that DuckDB keeps beside a file and replays onto it when it opens."""
    return database.with_name(database.name + ".wal")


def copy_database(source: Path, target: Path) -> Path:
    """Copy a file with its log. Locks are advisory on Linux and macOS, so none prevents it."""
    target.parent.mkdir(parents=True, exist_ok=True)
    log_of(target).unlink(missing_ok=True)
    shutil.copyfile(source, target)
    if log_of(source).exists():
        shutil.copyfile(log_of(source), log_of(target))
    return target


@contextmanager
def reading_served(project: Project) -> Iterator[duckdb.DuckDBPyConnection]:
    """For a refresh: the served file or, if another program has it locked, to a copy."""
    with duck.connect() as connection:
        try:
            connection.execute(f"attach {duck.literal(project.warehouse)} as served (read_only)")
        except duckdb.Error:
            copy = copy_database(project.warehouse, project.build_folder / "locked.duckdb")
            connection.execute(f"attach {duck.literal(copy)} as served (read_only)")
        connection.execute("use served")
        yield connection
