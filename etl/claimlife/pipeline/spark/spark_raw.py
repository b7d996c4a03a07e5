"""Gives Spark the raw schema. The executors read the reports from the archive themselves."""

from datetime import date
from pathlib import Path
from typing import Any

import duckdb
import pyarrow as pa
import pyarrow.parquet as pq

from claimlife.duck import literal
from claimlife.ingest import Intake
from claimlife.pipeline.spark.session import location

_IN_FORCE = pa.schema(
    {
        "_cache_file": pa.string(),
        "file_id": pa.int32(),
        "carrier": pa.string(),
        "evaluation_date": pa.date32(),
    }
)
_REPEATED = pa.schema({"file_id": pa.int32(), "line": pa.int64()})


def send_small_tables(spark: Any, connection: duckdb.DuckDBPyConnection, folder: Path) -> None:
    """All of raw but the reports, which are a view. DuckDB's control totals then check Spark."""
    names = connection.execute(
        "select table_name from duckdb_tables() where schema_name = 'raw'"
    ).fetchall()
    for (name,) in names:
        path = folder / "sent" / f"{name}.parquet"
        path.parent.mkdir(parents=True, exist_ok=True)
        connection.execute(f"copy raw.{name} to {literal(path)} (format parquet)")
        spark.catalog.createTable(
            f"raw.{name}",
            source="parquet",
            schema=_schema(_columns(connection, name)),
            path=location(path),
        )


def load_reports(
    spark: Any,
    connection: duckdb.DuckDBPyConnection,
    intake: Intake,
    as_of: date | None,
    folder: Path,
) -> None:
    """raw.claim_reports, in one scan of the cache however many files it has.

    The reports are written out again because a later refresh may clear a file from the cache.
    """
    files = list(enumerate(intake.files, 1))
    in_force = [
        (file.parquet.name, file_id, held.carrier, held.evaluation_date)
        for file_id, file in files
        for held in file.in_force
        if as_of is None or held.evaluation_date <= as_of
    ]
    repeated = [(file_id, line) for file_id, file in files for line in file.repeated_lines]
    columns = _columns(connection, "claim_reports")
    cached = {name: kind for name, kind in columns.items() if name != "file_id"}
    (
        spark.read.schema(_schema(cached | {"reject_reason": "string"}))
        .parquet(*sorted({location(file.parquet) for file in intake.files}))
        .where("reject_reason is null")
        .selectExpr("*", "_metadata.file_name as _cache_file")
        .join(
            _sent(spark, in_force, _IN_FORCE, folder / "sent" / "in-force.parquet"),
            ["_cache_file", "carrier", "evaluation_date"],
        )
        .join(
            _sent(spark, repeated, _REPEATED, folder / "sent" / "repeated-lines.parquet"),
            ["file_id", "line"],
            "left_anti",
        )
        .select(*columns)
        .write.saveAsTable(
            "raw.claim_reports", format="parquet", path=location(folder / "raw" / "claim_reports")
        )
    )


def _columns(connection: duckdb.DuckDBPyConnection, table: str) -> dict[str, str]:
    described = connection.execute(f"describe raw.{table}").fetchall()
    return {name: kind.replace("VARCHAR", "STRING") for name, kind, *_ in described}


def _schema(columns: dict[str, str]) -> Any:
    from pyspark.sql.types import StructType

    return StructType.fromDDL(", ".join(f"`{name}` {kind}" for name, kind in columns.items()))


def _sent(spark: Any, rows: list[Any], schema: pa.Schema, path: Path) -> Any:
    """By way of a file, so that the executors need no Python and users' text meets no SQL."""
    columns = list(zip(*rows, strict=True)) or [() for _ in schema]
    pq.write_table(pa.table(columns, schema=schema), path)
    return spark.read.parquet(location(path))
