from pathlib import Path
from typing import Annotated

import typer

from claimlife.cli.common import ProjectOption
from claimlife.errors import ClaimlifeError
from claimlife.progress import step
from claimlife.project import Project


def report(
    project: ProjectOption = Path(),
    out: Annotated[
        Path | None,
        typer.Option(metavar="FILE.html", help="By default, the project's report.html."),
    ] = None,
) -> None:
    """Write the estimate, its exhibits and the studies as one HTML file."""
    from claimlife.outputs.copies import is_report

    folder, path = Project.at(project), out or project / "report.html"
    if not out and path.is_file() and path.stat().st_size and not is_report(path):
        raise ClaimlifeError(
            f"{path} is not a report of claimlife's, and would be lost.\n"
            "Move it, or name a file with --out. Nothing was written."
        )
    print(f"Wrote {write_project_report(folder, path)}.")


def write_project_report(project: Project, path: Path) -> Path:
    from claimlife.outputs.destination import writing_output
    from claimlife.outputs.report import write_report
    from claimlife.warehouse.first_release import open_in_todays_shape

    with (
        step("Drawing the report"),
        open_in_todays_shape(project) as connection,
        writing_output(path, project) as temporary,
    ):
        write_report(connection, project.root.name, temporary)
    return path
