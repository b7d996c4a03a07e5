"""Feeding Arrow batches to a DuckDB query, a few at a time."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

import duckdb
import pyarrow as pa


@contextmanager
def streaming(
    connection: duckdb.DuckDBPyConnection,
    view: str,
    schema: pa.Schema,
    batches: Iterable[pa.RecordBatch],
) -> Iterator[None]:
    """Let one query in the block read `batches` as `view`."""
    failures: list[BaseException] = []

    def guarded() -> Iterator[pa.RecordBatch]:
        # DuckDB would flatten an exception into a traceback, so it is held and raised below.
        try:
            yield from batches
        except (Exception, KeyboardInterrupt) as failure:
            failures.append(failure)

    # A bare capsule, because DuckDB wraps a reader in a scanner that reads ahead without limit.
    reader = pa.RecordBatchReader.from_batches(schema, guarded())
    connection.register(view, reader.__arrow_c_stream__())
    try:
        yield
    finally:
        connection.unregister(view)
    if failures:
        raise failures[0]
