"""The marts and results as Parquet or CSV files, one to a table."""

import codecs
import json
import shutil
from pathlib import Path
from typing import Literal

import duckdb

from claimlife.duck import identifier, literal
from claimlife.outputs.destination import check_destination, writing_output
from claimlife.outputs.made_up import made_up_notice
from claimlife.outputs.served_tables import served_tables
from claimlife.outputs.spreadsheet_text import FORMULA_STARTS
from claimlife.progress import detail
from claimlife.project import Project
from claimlife.warehouse.catalog import Column, Table

NOTICE_FILE = "MADE-UP CLAIMS.txt"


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
    notice, notice_file = made_up_notice(connection), folder / NOTICE_FILE
    for path in [*paths, notice_file] if notice else paths:
        check_destination(path, project.root if project else None)
    for table, path in zip(tables, paths, strict=True):
        detail(f"Writing {table.full_name}")
        with writing_output(path, project) as temporary:
            if format == "csv":
                _write_csv(connection, table, temporary)
            else:
                _write_parquet(connection, table, temporary, notice)
    if notice:
        with writing_output(notice_file, project) as temporary:
            temporary.write_text(f"{notice}\n", encoding="utf-8")
    else:
        notice_file.unlink(missing_ok=True)
    return paths


def _write_parquet(
    connection: duckdb.DuckDBPyConnection, table: Table, path: Path, notice: str
) -> None:
    # Unless told that an id may be missing, pandas makes it a float in a left join, and rounds it.
    ids = [
        {"name": c.name, "field_name": c.name, "pandas_type": "int64", "numpy_type": "Int64"}
        for c in table.columns
        if c.name.endswith("_id") and c.data_type == "BIGINT"
    ]
    for_pandas = json.dumps({"index_columns": [], "columns": ids})
    description = f"{notice} {table.description}".strip()
    connection.execute(f"""
        copy {table.full_name} to {literal(path)} (
            format parquet, use_tmp_file false,
            kv_metadata {{pandas: {literal(for_pandas)}, description: {literal(description)}}}
        )
    """)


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
