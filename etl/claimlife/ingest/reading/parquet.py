"""Parquet files. Only the wanted columns are read, and a row's line is its number, from 1."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from itertools import islice

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from claimlife.errors import ClaimlifeError
from claimlife.ingest.reading import size_limits
from claimlife.ingest.reading.grid import Header, Sheet, SheetRows, check_width
from claimlife.ingest.reading.unpack import Document, check_unpacked_size


def open_parquet(document: Document) -> Sheet:
    with _opened(document) as file:
        schema, groups = file.schema_arrow, range(file.num_row_groups)
        size = sum(file.metadata.row_group(group).total_byte_size for group in groups)
        # A run of equal values takes next to no room, but each row needs some once it is read.
        size = max(size, 16 * file.metadata.num_rows)
        check_width(document.name, len(schema))
        check_unpacked_size(document.name, size, document.path.stat().st_size)
        top = [
            list(row)
            for batch in islice(file.iter_batches(size_limits.SAMPLE_LINES), 1)
            for row in zip(*map(_sampled, batch.columns), strict=True)
        ]

    def rows(header: Header, places: Sequence[int]) -> Iterator[SheetRows]:
        names, line = [schema.names[place] for place in places], 1
        with _opened(document) as file:
            for batch in file.iter_batches(columns=names):
                for name in names:
                    if pa.types.is_nested(batch[name].type):
                        raise ClaimlifeError(
                            f'{document.name}: column "{name}" holds lists or records.\n'
                            "Save it with one value to a cell."
                        )
                cells = [_as_text(batch[name]) for name in names]
                lines = pa.array(np.arange(line, line + len(batch)))
                yield SheetRows(lines, cells, partial(_joined, cells))
                line += len(batch)

    plain = frozenset(place for place, kind in enumerate(schema.types) if _is_plain(kind))
    return Sheet("", [(0, schema.names), *enumerate(top, 1)], rows, plain_places=plain)


def _is_plain(kind: pa.DataType) -> bool:
    tests = (pa.types.is_decimal, pa.types.is_floating, pa.types.is_integer, pa.types.is_date32)
    return any(test(kind) for test in tests)


def _joined(cells: list[pa.Array], mask: pa.Array) -> pa.Array:
    picked = [column.filter(mask) for column in cells]
    return pc.binary_join_element_wise(*picked, "\t", null_handling="replace")


def _sampled(column: pa.Array) -> list[str]:
    """Blanks for a column that cannot be text, which is no fault unless it is wanted."""
    try:
        return list(_as_text(column).fill_null("").to_pylist())
    except pa.ArrowException:
        return [""] * len(column)


@contextmanager
def _opened(document: Document) -> Iterator[pq.ParquetFile]:
    try:
        # In nanoseconds, the year 9999 would overflow to 1816.
        with pq.ParquetFile(document.path, coerce_int96_timestamp_unit="ms") as file:
            yield file
    except (pa.ArrowException, OSError, UnicodeError, KeyError):
        raise ClaimlifeError(
            f"{document.name} is a Parquet file that is damaged or cut short.\n"
            "If it is still being copied, wait; otherwise save it again."
        ) from None


def _as_text(column: pa.Array) -> pa.Array:
    """A time is given in its own zone, and a whole number, which may be a code, without ".0"."""
    if pa.types.is_dictionary(column.type):
        column = column.dictionary_decode()
    if pa.types.is_timestamp(column.type) and column.type.tz:
        column = pc.local_timestamp(column)
    if pa.types.is_floating(column.type):
        column = pc.if_else(pc.is_nan(column), None, column)
    texts = column.cast(pa.string())
    if pa.types.is_integer(column.type) or pa.types.is_temporal(column.type):
        return texts
    if pa.types.is_decimal(column.type) and 0 < column.type.scale <= 6:
        zeros = "." + "0" * column.type.scale
        return pc.replace_substring(texts, zeros, "")
    if pa.types.is_decimal(column.type):
        return pc.replace_substring_regex(texts, r"\.0+$", "")
    if pa.types.is_floating(column.type):
        is_whole = pc.and_(pc.equal(pc.floor(column), column), pc.less(pc.abs(column), 1e15))
        whole = pc.if_else(is_whole, column, None).cast(pa.int64())
        return pc.coalesce(whole.cast(pa.string()), texts)
    texts.validate(full=True)
    has_nul = pc.any(pc.match_substring(texts, "\0")).as_py()
    return pc.replace_substring(texts, "\0", " ") if has_nul else texts
