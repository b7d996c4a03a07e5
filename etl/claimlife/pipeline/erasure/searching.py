"""Looking for claim numbers in files and tables whose layout is not known."""

import gzip
import lzma
import re
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from io import BufferedIOBase
from pathlib import Path
from typing import IO

import duckdb
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from claimlife import duck
from claimlife.duck import identifier, literal
from claimlife.pipeline.erasure.rows import mention_pattern
from claimlife.pipeline.erasure.subject import Subject

MOST_NUMBERS = 500
_BLOCK, _OVERLAP, _DEEPEST = 2**24, 2**10, 3
_SEALED = (b"%PDF-", b"7z\xbc\xaf", b"Rar!\x1a", b"\xfd7zXZ", b"BZh91AY", b"\x28\xb5\x2f\xfd")
_UNREADABLE = (
    *(OSError, EOFError, RuntimeError, ValueError, zlib.error, lzma.LZMAError),
    *(zipfile.BadZipFile, pa.ArrowException, duckdb.Error),
)
_DEFINITIONS = """
    select schema_name, name from (
        select database_name, schema_name, view_name as name, concat(sql, ' ', comment) as words
        from duckdb_views()
        union all
        select database_name, schema_name, function_name, macro_definition from duckdb_functions()
        union all
        select database_name, schema_name, table_name, concat(sql, ' ', comment)
        from duckdb_tables()
    )
    where database_name = current_database() and regexp_matches(words, ?)
"""


def pattern_for(subject: Subject) -> str | None:
    """Of the claims' numbers and ids. For a file of many claims, an even sample stands for all."""
    kinds = (sorted(subject.telling_numbers), [str(claim_id) for claim_id in subject.ids])
    names = [name for kind in kinds for name in kind[:: len(kind) // MOST_NUMBERS + 1]]
    return mention_pattern(names) if names else None


def file_mentions(path: Path, pattern: str) -> bool | None:
    """Whether the file mentions any of the claim numbers. None if the file cannot be searched."""
    try:
        with path.open("rb") as file:
            if file.read(12)[8:] != b"DUCK":
                return _stream_mentions(file, pattern)
        with duck.connect() as connection:
            connection.execute(f"attach {literal(path)} as other (read_only, type duckdb)")
            connection.execute("use other")
            return any(objects_mentioning(connection, pattern, {}))
    except _UNREADABLE:
        return None


def objects_mentioning(
    connection: duckdb.DuckDBPyConnection, pattern: str, passed_over: Mapping[str, str]
) -> Iterator[str]:
    """The tables, views and macros. `passed_over` has, by table, a test of the rows to ignore."""
    for schema, name in connection.execute(_DEFINITIONS, [pattern]).fetchall():
        yield f"{schema}.{name}"
    tables = connection.execute("""
        select schema_name, table_name from duckdb_tables()
        where database_name = current_database() order by all
    """).fetchall()
    for schema, name in tables:
        table = f"{identifier(schema)}.{identifier(name)}"
        query = f"""
            select 1 from {table}
            where ({passed_over.get(table, "false")}) is not true
                and regexp_matches(concat_ws(' ', *columns(*)), ?)
            limit 1
        """
        if connection.execute(query, [pattern]).fetchall():
            yield f"{schema}.{name}"


def _stream_mentions(file: IO[bytes] | BufferedIOBase, pattern: str, depth: int = 0) -> bool:
    """Goes inside gzip, zip (so workbooks too) and Parquet, which hide their text."""
    file.seek(0)
    start = file.read(8)
    file.seek(0)
    if depth > _DEEPEST or start.startswith(_SEALED):
        raise ValueError("Its text is packed in a way that is not read here.")
    if start.startswith(b"\x1f\x8b"):
        with gzip.open(file) as inner:
            return _stream_mentions(inner, pattern, depth + 1)
    if start.startswith(b"PK\x03\x04"):
        with zipfile.ZipFile(file) as packed:
            for member in packed.infolist():
                with packed.open(member) as part:
                    if _stream_mentions(part, pattern, depth + 1):
                        return True
        return False
    if start.startswith(b"PAR1"):
        return any(
            _matches(_as_text(column), pattern)
            for batch in pq.ParquetFile(file).iter_batches()
            for column in batch.columns
        )
    carried = b""
    while block := file.read(_BLOCK):
        # Without its zeros, UTF-16 reads as plain text. In a binary file they part the strings.
        texts = [carried + block, (carried + block).replace(b"\0", b"")]
        if _matches(pa.array(texts, pa.binary()), pattern):
            return True
        carried = re.sub(rb"^\w*", b"", block[-_OVERLAP:])
    return False


def _as_text(column: pa.Array) -> pa.Array:
    if pa.types.is_nested(column.type):
        return pa.array(map(str, column.to_pylist()), pa.string())
    return column if pa.types.is_binary(column.type) else column.cast(pa.string())


def _matches(texts: pa.Array, pattern: str) -> bool:
    return bool(pc.any(pc.match_substring_regex(texts, pattern)).as_py())
