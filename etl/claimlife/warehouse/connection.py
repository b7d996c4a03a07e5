"""SQLAlchemy connections to a warehouse, and frames in and out of them."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any, cast

import duckdb
import pandas as pd
import pyarrow as pa
import sqlalchemy

from claimlife import duck
from claimlife.memory import return_free_memory
from claimlife.settings.resources import Resources
from claimlife.warehouse.claim_labels import labelled

_ROW_GROUP = 122_880


def is_large(frame: pd.DataFrame) -> bool:
    return len(frame) > _ROW_GROUP


def engine(
    path: Path | str, *, read_only: bool = False, resources: Resources | None = None
) -> sqlalchemy.Engine:
    """An engine that keeps no idle connection, since one would pin the file as it was."""
    return sqlalchemy.create_engine(
        sqlalchemy.URL.create("duckdb", database=str(path)),
        connect_args={"read_only": read_only, "config": duck.configuration(resources)},
        poolclass=sqlalchemy.NullPool,
    )


@contextmanager
def writing(path: Path | str, resources: Resources) -> Iterator[sqlalchemy.Connection]:
    with engine(path, resources=resources).connect() as connection:
        native(connection).execute("set enable_progress_bar = false")
        yield connection


def native(connection: sqlalchemy.Connection) -> duckdb.DuckDBPyConnection:
    """The driver's own connection, which moves whole columns rather than rows."""
    return cast(duckdb.DuckDBPyConnection, connection.connection.driver_connection)


def read_frame(connection: sqlalchemy.Connection, sql: str, **parameters: Any) -> pd.DataFrame:
    """A query's result, with money as floats and dates as datetime64. Parameters are `:name`."""
    if parameters:
        compiled = sqlalchemy.text(sql).compile(dialect=connection.dialect)
        values = [parameters[name] for name in compiled.positiontup or ()]
        relation = native(connection).execute(str(compiled), values)
    else:
        relation = native(connection).execute(sql)
    table = relation.to_arrow_table()
    frame: pd.DataFrame = pa.table(
        [_as_float(column) for column in table.columns], names=table.column_names
    ).to_pandas(date_as_object=False)
    # A float cannot hold a claim_id, so identifiers with gaps must not fall back to one.
    for name, column in zip(table.column_names, table.columns, strict=True):
        if pa.types.is_int64(column.type) and column.null_count:
            frame[name] = column.to_pandas(types_mapper={pa.int64(): pd.Int64Dtype()}.get)
    if is_large(frame):
        del table, column
        return_free_memory()
    return frame


def append_frame(connection: sqlalchemy.Connection, table: str, frame: pd.DataFrame) -> None:
    """Add the frame's rows to `table`, matching columns by name. NaN becomes null."""
    if not frame.empty:
        with offering(connection, {"incoming": frame}) as driver:
            rows = labelled(table, "from incoming", list(frame.columns))
            driver.execute(f"insert into {table} by name {rows}")


def append_query(
    connection: sqlalchemy.Connection, table: str, sql: str, parameters: Mapping[str, Any]
) -> None:
    """Add a query's rows to `table`. Parameters are `$name`, and a frame among them is a table."""
    frames = {name: each for name, each in parameters.items() if isinstance(each, pd.DataFrame)}
    values = {name: each for name, each in parameters.items() if name not in frames}
    with offering(connection, frames) as driver:
        driver.execute(f"insert into {table} by name {labelled(table, sql)}", values or None)


@contextmanager
def offering(
    connection: sqlalchemy.Connection, frames: Mapping[str, pd.DataFrame]
) -> Iterator[duckdb.DuckDBPyConnection]:
    """The driver's connection, on which each frame is a table of its name."""
    driver = native(connection)
    # In batches, and in any order, a large frame is written by every thread at once.
    has_large = any(map(is_large, frames.values()))
    for name, frame in frames.items():
        rows = pa.Table.from_pandas(frame, preserve_index=False)
        driver.register(name, pa.Table.from_batches(rows.to_batches(_ROW_GROUP), rows.schema))
    if has_large:
        return_free_memory()
        driver.execute("set preserve_insertion_order = false")
    try:
        yield driver
    finally:
        for name in frames:
            driver.unregister(name)
    if has_large:
        driver.execute("set preserve_insertion_order = true")


def _as_float(column: pa.ChunkedArray) -> pa.ChunkedArray:
    return column.cast(pa.float64()) if pa.types.is_decimal(column.type) else column
