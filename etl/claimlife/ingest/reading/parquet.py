"""Parquet files. Only the wanted columns are read, and a row's line is its number, from 1."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from claimlife.errors import ClaimlifeError
from claimlife.ingest.reading.grid import Grid, Rows, Scorer, check_width
from claimlife.ingest.reading.unpack import Document, check_unpacked_size


def open_parquet(document: Document, score: Scorer) -> Grid:
    with _opened(document) as file:
        schema, groups = file.schema_arrow, range(file.num_row_groups)
        size = sum(file.metadata.row_group(group).total_byte_size for group in groups)
        # A run of equal values takes next to no room, but each row needs some once it is read.
        size = max(size, 16 * file.metadata.num_rows)
    check_width(document.name, len(schema))
    check_unpacked_size(document.name, size, document.path.stat().st_size)

    def rows(places: Sequence[int]) -> Iterator[Rows]:
        names, line = [schema.names[place] for place in places], 1
        with _opened(document) as file:
            for batch in file.iter_batches(columns=names):
                cells = [_as_text(batch[name], name, document) for name in names]
                whole = pc.binary_join_element_wise(*cells, "\t", null_handling="replace")
                yield Rows(pa.array(np.arange(line, line + len(batch))), cells, whole)
                line += len(batch)

    return Grid(schema.names, 0, score(schema.names), rows)


@contextmanager
def _opened(document: Document) -> Iterator[pq.ParquetFile]:
    try:
        with pq.ParquetFile(document.path) as file:
            yield file
    except (pa.ArrowException, OSError):
        raise ClaimlifeError(
            f"{document.name} is a Parquet file that is damaged or cut short.\n"
            "If it is still being copied, wait; otherwise save it again."
        ) from None


def _as_text(column: pa.Array, name: str, document: Document) -> pa.Array:
    """A time is given in its own zone, and a whole number, which may be a code, without ".0"."""
    if pa.types.is_nested(column.type):
        raise ClaimlifeError(
            f'{document.name}: column "{name}" holds lists or records.\n'
            "Save it with one value to a cell."
        )
    if pa.types.is_dictionary(column.type):
        column = column.dictionary_decode()
    if pa.types.is_timestamp(column.type) and column.type.tz:
        column = pc.local_timestamp(column)
    texts = column.cast(pa.string())
    if pa.types.is_decimal(column.type):
        return pc.replace_substring_regex(texts, r"\.0+$", "")
    if pa.types.is_floating(column.type):
        is_whole = pc.and_(pc.equal(pc.floor(column), column), pc.less(pc.abs(column), 1e15))
        whole = pc.if_else(is_whole, column, None).cast(pa.int64())
        return pc.coalesce(whole.cast(pa.string()), texts)
    return texts
