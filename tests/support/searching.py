"""Looking for planted text in files, through whatever packs or compresses it."""

import gzip
import io
import zipfile

import duckdb
import pyarrow.parquet as pq


def files_holding(folder, *texts):
    """The paths, from `folder`, of the files that hold any of the texts."""
    wanted = [text.encode(encoding) for text in texts for encoding in ("utf-8", "utf-16-le")]
    return sorted(
        path.relative_to(folder).as_posix()
        for path in folder.rglob("*")
        if path.is_file() and any(text in content for content in _forms(path) for text in wanted)
    )


def snapshot(folder):
    """Every file's bytes, scratch space and the records of runs aside."""
    return {
        path: path.read_bytes()
        for path in folder.rglob("*")
        if path.is_file() and not {".claimlife", "runs"} & set(path.relative_to(folder).parts)
    }


def _forms(path):
    content = path.read_bytes()
    forms = list(_unpacked(content))
    if content[8:12] == b"DUCK":
        with duckdb.connect() as connection:
            connection.execute(f"attach '{path}' as searched (read_only)")
            tables = connection.sql("select schema_name, table_name from duckdb_tables()")
            for schema, name in tables.fetchall():
                rows = connection.sql(f'select row::text from searched."{schema}"."{name}" as row')
                forms.append(repr(rows.fetchall()).encode())
    return forms


def _unpacked(content):
    yield content
    if content.startswith(b"PAR1"):
        yield repr(pq.read_table(io.BytesIO(content)).to_pylist()).encode()
    elif content.startswith(b"\x1f\x8b"):
        yield from _unpacked(gzip.decompress(content))
    elif content.startswith(b"PK\x03\x04"):
        with zipfile.ZipFile(io.BytesIO(content)) as packed:
            for name in packed.namelist():
                yield from _unpacked(packed.read(name))
