"""Each Spark build's Parquet has a folder of its own, which the warehouse's views name.

Nothing writes to a folder once it is served, so swapping the DuckDB file swaps every table at once.
"""

import shutil
import uuid
from datetime import UTC, datetime
from pathlib import Path

import duckdb

from claimlife.duck import literal
from claimlife.project import Project
from claimlife.warehouse.served import reading_served

_BUILDS = "????????T??????Z-????????"


def new_folder(project: Project) -> Path:
    return _home(project) / f"{datetime.now(UTC):%Y%m%dT%H%M%SZ}-{uuid.uuid4().hex[:8]}"


def read_table_sql(folder: Path) -> str:
    return f"select * from read_parquet({literal(folder / '*.parquet')}, hive_partitioning = false)"


def clear_unused(project: Project) -> None:
    """Delete the builds that the served warehouse does not read: failed, killed or replaced.

    This waits for the next build, so that a query begun before a swap can finish after it.
    """
    builds = list(_home(project).glob(_BUILDS))
    if not builds:
        return
    try:
        views = _served_views(project) if project.warehouse.exists() else ""
    except (OSError, duckdb.Error):
        return
    for build in builds:
        if build.name not in views:
            shutil.rmtree(build, ignore_errors=True)


def is_served_whole(project: Project) -> bool:
    """False if the served views read Parquet that is gone, or is in a project copied from."""
    try:
        with reading_served(project) as served:
            views = served.execute(
                """
                select schema_name, view_name, sql from duckdb_views()
                where database_name = current_database() and contains(sql, 'read_parquet(')
                    and ('view', schema_name, view_name) in (from raw.built_objects)
                    and schema_name != 'custom'
                """
            ).fetchall()
            for schema, name, sql in views:
                if literal(_home(project)).strip("'") not in sql:
                    return False
                served.execute(f"from {schema}.{name} limit 0")
    except (OSError, duckdb.Error):
        return False
    return True


def _served_views(project: Project) -> str:
    with reading_served(project) as served:
        views = served.execute("select sql from duckdb_views() where not internal").fetchall()
    return "\n".join(sql for (sql,) in views)


def _home(project: Project) -> Path:
    return project.root / "warehouse.parquet"
