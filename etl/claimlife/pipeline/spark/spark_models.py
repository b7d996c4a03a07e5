"""Builds and tests the models on Spark, then gives the DuckDB file every table's name."""

import os
import shutil
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Any

import duckdb

from claimlife import duck
from claimlife.errors import ClaimlifeError
from claimlife.ingest import Intake
from claimlife.pipeline.spark import spark_raw
from claimlife.pipeline.spark.folders import read_table_sql
from claimlife.pipeline.spark.session import cause, location, session
from claimlife.progress import detail
from claimlife.project import Project
from claimlife.settings import Settings
from claimlife.warehouse import dbt_folder
from claimlife.warehouse.catalog import OUR_SCHEMAS
from claimlife.warehouse.dbt import Dbt

FOLDER_VARIABLE = "CLAIMLIFE_SPARK_FOLDER"
"""Tells sql/macros/spark.sql where to write. dbt would read a path in a var as Jinja."""

_OWN = f"path:{dbt_folder.OWN}"
# Several models at a time keep the executors busy while the driver plans the next.
_OUTPUT = {"type": "spark", "method": "session", "host": "unused", "schema": "custom", "threads": 4}


def transform(
    project: Project, settings: Settings, intake: Intake, as_of: date | None, dbt: Dbt, folder: Path
) -> None:
    """Do what `dbt` would do in its DuckDB file, with the tables as Parquet in `folder`."""
    dbt_folder.lay_out(on_spark(dbt).folder, project, settings, unit_tests=False)
    os.environ[FOLDER_VARIABLE] = location(folder)
    try:
        detail("Starting Spark")
        with session(settings.spark) as spark:
            with duck.connect(dbt.database, resources=dbt.resources) as connection:
                _load(spark, connection, intake, as_of, folder)
            on_spark(dbt).build("--exclude", _OWN, "resource_type:seed")
        shutil.rmtree(folder / "sent")
        with duck.connect(dbt.database, resources=dbt.resources) as connection:
            _bring_back(connection, folder)
        # A view holds no rows and a seed needs no cluster, so DuckDB makes its own.
        dbt.build(
            *("--select", "config.materialized:view", "resource_type:seed"),
            *("--exclude", _OWN, "resource_type:test"),
        )
    except BaseException:
        shutil.rmtree(folder, ignore_errors=True)
        raise


def on_spark(dbt: Dbt) -> Dbt:
    """The same dbt project, set to run on Spark.

    In a folder of its own, since dbt parses everything again when the engine changes.
    """
    return replace(dbt, folder=dbt.folder.with_name(f"{dbt.folder.name}-spark"), output=_OUTPUT)


def _load(
    spark: Any,
    connection: duckdb.DuckDBPyConnection,
    intake: Intake,
    as_of: date | None,
    folder: Path,
) -> None:
    from py4j.protocol import Py4JError
    from pyspark.errors import PySparkException

    detail("Reading the archive on Spark")
    try:
        for schema in OUR_SCHEMAS:
            # Every table is external, so this forgets an earlier build and leaves its files.
            spark.sql(f"drop schema if exists {schema} cascade")
            spark.sql(f"create schema {schema}")
        spark_raw.send_small_tables(spark, connection, folder)
        spark_raw.load_reports(spark, connection, intake, as_of, folder)
    except (Py4JError, PySparkException) as error:
        raise ClaimlifeError(
            f"Spark could not load the reports: {cause(error)}\n"
            "Every executor must be able to read and write the project's folder, at the same path."
        ) from None


def _bring_back(connection: duckdb.DuckDBPyConnection, folder: Path) -> None:
    """A table with rows for each claim stays in Parquet, behind a view. A summary is copied in."""
    connection.execute("drop view raw.claim_reports")
    for table in sorted(folder.glob("*/*")):
        rows = read_table_sql(table)
        kind = "view" if "claim_id" in connection.sql(rows).columns else "table"
        connection.execute(f"create schema if not exists {table.parent.name}")
        connection.execute(f"create {kind} {table.parent.name}.{table.name} as {rows}")
        if kind == "table":
            shutil.rmtree(table)
