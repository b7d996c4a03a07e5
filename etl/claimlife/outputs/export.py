"""The marts and results as Parquet or CSV files, one to a table."""

import codecs
import shutil
from pathlib import Path
from typing import Literal

import duckdb

from claimlife.duck import identifier, literal
from claimlife.files import replacing
from claimlife.outputs.served_tables import served_tables
from claimlife.outputs.spreadsheet_text import FORMULA_STARTS
from claimlife.progress import detail
from claimlife.warehouse.catalog import Column, Table


def export_tables(
    connection: duckdb.DuckDBPyConnection, folder: Path, format: Literal["parquet", "csv"]
) -> list[Path]:
    """Write folder/SCHEMA/TABLE.FORMAT for each table, and return the paths."""
    paths = []
    for table in served_tables(connection):
        detail(f"Writing {table.full_name}")
        paths.append(folder / table.schema / f"{table.name}.{format}")
        with replacing(paths[-1]) as temporary:
            if format == "csv":
                _write_csv(connection, table, temporary)
            else:
                connection.execute(
                    f"copy {table.full_name} to {literal(temporary)} (format parquet)"
                )
    return paths


def _write_csv(connection: duckdb.DuckDBPyConnection, table: Table, path: Path) -> None:
    columns = ", ".join(map(_as_spreadsheet_text, table.columns))
    plain = path.with_suffix(".plain")
    try:
        connection.execute(
            f"copy (select {columns} from {table.full_name}) to {literal(plain)} (format csv)"
        )
        # Without a byte-order mark Excel reads UTF-8 as its local code page.
        with plain.open("rb") as rows, path.open("wb") as marked:
            marked.write(codecs.BOM_UTF8)
            shutil.copyfileobj(rows, marked)
    finally:
        plain.unlink(missing_ok=True)


def _as_spreadsheet_text(column: Column) -> str:
    name = identifier(column.name)
    if column.data_type != "VARCHAR":
        return name
    starts = ", ".join(map(literal, FORMULA_STARTS))
    return f"if(left({name}, 1) in ({starts}), '''' || {name}, {name}) as {name}"
