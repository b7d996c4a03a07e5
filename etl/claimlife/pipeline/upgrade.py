"""Cleans what release 1.0.0 stored: it quoted cells, and a slipped cell may name a claimant.

What it wrote is known by having no checksum, so this needs no new format and is safe to repeat.
It runs before any file is read, so that it is done even if the refresh then fails.
"""

import html
import json
import re
import shutil
from pathlib import Path
from typing import Any

import duckdb
import pyarrow as pa
import pyarrow.parquet as pq

from claimlife.errors import ClaimlifeError
from claimlife.files import read_record, replacing, write_atomically, write_record
from claimlife.ingest.archive import Archive
from claimlife.outputs.copies import reports_in
from claimlife.pipeline.redaction import redacted, redacted_reason
from claimlife.pipeline.run_records import run_files
from claimlife.progress import log
from claimlife.project import Project
from claimlife.warehouse.served import ask_served
from claimlife.warehouse.swap import rewrite


def clean_stored_text(project: Project) -> None:
    cleaned = _clean_cache(project) + _clean_runs(project)
    is_current = ask_served(project, "select 1 from audit.checksums limit 1")
    if not is_current:
        cleaned += _clean_reports(project) + _clean_warehouse(project)
    if cleaned:
        log.info("Cells that an earlier release quoted now go by their shape in %d files", cleaned)


def _clean_cache(project: Project) -> int:
    cleaned = 0
    for summary in Archive(project).cache.glob("*.json"):
        if summary.with_suffix(".seal").exists():
            continue
        cleaned += _clean_parquet(summary.with_suffix(".parquet"), "reject_reason")
        record = read_record(summary) or {}
        clean = record | {
            key: _each_text(record[key]) for key in ("first_rejects", "warnings") if key in record
        }
        if clean != record:
            write_atomically(summary, json.dumps(clean).encode())
            cleaned += 1
    return cleaned


def _clean_runs(project: Project) -> int:
    cleaned = 0
    for path in run_files(project):
        record = read_record(path) if b'"error": "' in path.read_bytes() else None
        if record and "checksum" not in record:
            error = redacted(str(record["error"]), str(record.get("settings")))
            if error != record["error"]:
                write_record(path, record | {"error": error})
                cleaned += 1
    return cleaned


def _clean_reports(project: Project) -> int:
    def cell(found: re.Match[str]) -> str:
        reason = html.unescape(found[0])
        clean = redacted_reason(reason)
        return found[0] if clean == reason else html.escape(clean)

    cleaned = 0
    for path in reports_in(project):
        page = path.read_bytes().decode(errors="replace")
        if (clean := re.sub(r"(?<=<td>)[^<]+", cell, page)) != page:
            write_atomically(path, clean.encode())
            cleaned += 1
    return cleaned


def _clean_warehouse(project: Project) -> int:
    changes = _changes(ask_served(project, "select distinct reason from audit.rejects"))
    # These copies are only ever of the release's making here.
    shutil.rmtree(project.work / "dbt-sandbox", ignore_errors=True)
    cleaned = sum(
        _clean_parquet(path, "reason")
        for path in project.spark_builds.glob("**/*rejects/*.parquet")
    )
    if not changes:
        return cleaned
    for damaged in project.root.glob("warehouse.damaged*.duckdb"):
        log.warning("%s cannot be cleaned of quoted cells. Delete it when you can.", damaged.name)

    def change(connection: duckdb.DuckDBPyConnection) -> None:
        tables = "select schema_name from duckdb_tables() where table_name = 'rejects'"
        for (schema,) in connection.execute(tables).fetchall():
            if schema in ("raw", "audit"):
                connection.execute(
                    f"update {schema}.rejects set reason = new "
                    "from (select unnest(?) as old, unnest(?) as new) where reason = old",
                    [list(changes), list(changes.values())],
                )

    try:
        rewrite(project, change)
    except (ClaimlifeError, duckdb.Error):
        return cleaned  # The swap of the new build meets the same trouble, and explains it.
    project.kept_build.unlink(missing_ok=True)
    return cleaned + 1


def _clean_parquet(path: Path, column: str) -> bool:
    try:
        with path.open("rb") as file:
            reasons = pq.read_table(file, columns=[column])[column].unique().drop_null()
            changes = _changes([(reason,) for reason in reasons.to_pylist()])
            table = pq.read_table(file) if changes else None
    except (OSError, pa.ArrowException):
        return False
    if table is None:
        return False
    cleaned = table[column].to_pandas().replace(changes)
    table = table.set_column(
        table.column_names.index(column), column, pa.array(cleaned, pa.string(), from_pandas=True)
    )
    with replacing(path) as temporary, temporary.open("wb") as file:
        pq.write_table(table, file)
    return True


def _changes(rows: list[tuple[Any, ...]]) -> dict[str, str]:
    return {old: new for (old,) in rows if old and (new := redacted_reason(old)) != old}


def _each_text(value: object) -> object:
    if isinstance(value, list):
        return [_each_text(item) for item in value]
    return redacted(value) if isinstance(value, str) else value
