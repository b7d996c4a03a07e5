"""Reading the served warehouse from a process that lives on, and may have it open elsewhere."""

from collections.abc import Iterator
from contextlib import contextmanager

import duckdb
import sqlalchemy

from claimlife import duck
from claimlife.project import Project
from claimlife.settings.resources import Resources
from claimlife.warehouse.connection import engine, native
from claimlife.warehouse.served import cannot_open, explaining_faults, served_file


def in_memory() -> sqlalchemy.Connection:
    """A database of its own. A connection to the file would share any that this process has."""
    connection = engine(":memory:").connect()
    native(connection).execute(
        f"set enable_progress_bar = false; set temp_directory = {duck.literal(duck.spill_folder())}"
    )
    return connection


@contextmanager
def attached(
    connection: sqlalchemy.Connection, project: Project, resources: Resources
) -> Iterator[None]:
    """For the length of the block, the warehouse as it now is answers `connection`'s queries."""
    driver, path = native(connection), duck.literal(served_file(project))
    driver.execute(f"set memory_limit = {duck.literal(resources.beside_analyses().memory_limit)}")
    driver.execute(f"set threads = {resources.threads}" if resources.threads else "reset threads")
    try:
        # Its views know it by this name.
        driver.execute(f"attach {path} as warehouse (read_only, type duckdb); use warehouse")
    except (duckdb.Error, UnicodeDecodeError) as error:
        raise cannot_open(error) from None
    try:
        with explaining_faults():
            yield
    finally:
        driver.execute("use memory; detach warehouse")
