"""Writes a project's report, exports and dashboard, each to its place.

Each imports its writer when called, so that none waits for another's libraries.
"""

from pathlib import Path
from typing import Literal, NamedTuple

from claimlife.errors import ClaimlifeError
from claimlife.outputs.copies import is_report
from claimlife.outputs.destination import check_destination, writing_output
from claimlife.outputs.made_up import made_up_notice
from claimlife.progress import step
from claimlife.project import Project
from claimlife.settings import load_settings
from claimlife.warehouse.first_release import open_in_todays_shape
from claimlife.warehouse.served import open_served

REPORT = "report.html"


class Exported(NamedTuple):
    contents: str
    """How many sheets or tables, in words."""
    path: Path
    notice: str
    """That the claims are made up, if they are."""


def write_project_report(project: Project, path: Path) -> Path:
    from claimlife.outputs.report import write_report

    with (
        step("Drawing the report"),
        open_in_todays_shape(project) as connection,
        writing_output(path, project) as temporary,
    ):
        write_report(connection, project.root.name, temporary)
    return path


def default_report(folder: Path) -> Path:
    """Where the report goes unless a file is named. Refuses if another file would be lost."""
    path = folder / REPORT
    if path.is_file() and path.stat().st_size and not is_report(path):
        raise ClaimlifeError(
            f"{path} is not a report of claimlife's, and would be lost.\n"
            "Move it, or name a file with --out. Nothing was written."
        )
    return path


def export_project(
    project: Project, out: Path, format: Literal["parquet", "csv", "xlsx"] | None
) -> Exported:
    """Write the workbook or the tables. With no `format`, the ending of `out` decides."""
    is_workbook = out.suffix.lower() == ".xlsx"
    format = format or ("xlsx" if is_workbook else "parquet")
    opened = open_in_todays_shape if format == "xlsx" else open_served
    with step("Exporting"), opened(project) as connection:
        if format == "xlsx":
            from claimlife.outputs.workbook import write_workbook

            out = out if is_workbook else out / "claimlife.xlsx"
            check_destination(out, project.root)
            with writing_output(out, project) as temporary:
                contents = f"{write_workbook(connection, temporary, project.root.name)} sheets"
        else:
            from claimlife.outputs.export import export_tables

            contents = f"{len(export_tables(connection, out, format, project))} tables"
        return Exported(contents, out, made_up_notice(connection))


def write_project_dashboard(project: Project, server: str, path: Path) -> None:
    from claimlife.outputs.dashboard import Server, write_dashboard

    address, settings = Server.at(server), load_settings(project)
    # It holds no claims, so it need not be as private as the warehouse.
    with writing_output(path, None) as temporary:
        write_dashboard(temporary, settings, project.root.name, address)
