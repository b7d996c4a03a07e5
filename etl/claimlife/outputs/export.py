"""The marts and results as Parquet or CSV files, one to a table."""

import codecs
import shutil
from pathlib import Path
from typing import Literal

import duckdb

from claimlife.duck import identifier, literal
from claimlife.outputs.destination import check_destination, writing_output
from claimlife.outputs.served_tables import served_tables
from claimlife.outputs.spreadsheet_text import FORMULA_STARTS
from claimlife.progress import detail
from claimlife.project import Project
from claimlife.warehouse.catalog import Column, Table


def export_tables(
    connection: duckdb.DuckDBPyConnection,
    folder: Path,
    format: Literal["parquet", "csv"],
    project: Project | None = None,
) -> list[Path]:
    """Write folder/SCHEMA/TABLE.FORMAT for each table, and return the paths.

    None is more open than the `project`'s warehouse, or takes the place of one of its files.
    """
    tables = served_tables(connection)
    paths = [folder / table.schema / f"{table.name}.{format}" for table in tables]
    for path in paths:
        check_destination(path, project.root if project else None)
    for table, path in zip(tables, paths, strict=True):
        detail(f"Writing {table.full_name}")
        with writing_output(path, project) as temporary:
            if format == "csv":
                _write_csv(connection, table, temporary)
            else:
                connection.execute(
                    f"copy {table.full_name} to {literal(temporary)} "
                    "(format parquet, use_tmp_file false)"
                )
    return paths


def _write_csv(connection: duckdb.DuckDBPyConnection, table: Table, path: Path) -> None:
    columns = ", ".join(map(_as_spreadsheet_text, table.columns))
    plain = path.with_suffix(".plain")
    try:
        plain.touch(mode=0o600)
        connection.execute(
            f"copy (select {columns} from {table.full_name}) to {literal(plain)} "
            "(format csv, use_tmp_file false)"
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
