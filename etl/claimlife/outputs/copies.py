"""Finding the reports and exports that have been written inside a project's folder."""

import os
import zipfile
from collections.abc import Iterator
from pathlib import Path

from claimlife.project import Project
from claimlife.warehouse.catalog import declared_tables


def other_files(project: Project) -> Iterator[Path]:
    """Every file in the folder that is not the project's own state, hidden folders aside."""
    for folder, folders, names in os.walk(project.root):
        folders[:] = sorted(
            name
            for name in folders
            if not name.startswith(".") and not project.keeps(Path(folder, name))
        )
        paths = (Path(folder, name) for name in sorted(names))
        yield from (path for path in paths if path.is_file() and not project.keeps(path))


def is_report(path: Path) -> bool:
    return path.is_file() and os.access(path, os.R_OK) and b"UTC by claimlife" in path.read_bytes()


def reports_in(project: Project) -> list[Path]:
    pages = (path for path in other_files(project) if path.suffix.lower() in (".html", ".htm"))
    return list(filter(is_report, pages))


def workbooks_in(project: Project) -> list[Path]:
    sheets = (path for path in other_files(project) if path.suffix.lower() == ".xlsx")
    return list(filter(_is_our_workbook, sheets))


def exports_in(project: Project) -> list[Path]:
    tables = {(table.schema, table.name) for table in declared_tables()}
    return [
        path
        for path in other_files(project)
        if ((path.parent.name, path.stem) in tables and path.suffix in (".csv", ".parquet"))
        or (path.suffix.lower() == ".xlsx" and _is_our_workbook(path))
    ]


def _is_our_workbook(path: Path) -> bool:
    try:
        with zipfile.ZipFile(path) as packed:
            sheets = packed.read("xl/workbook.xml")
    except (OSError, KeyError, zipfile.BadZipFile):
        return False
    return b'name="Findings"' in sheets and b'name="Files"' in sheets
