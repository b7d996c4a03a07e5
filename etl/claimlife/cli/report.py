from pathlib import Path
from typing import Annotated

import typer

from claimlife.cli.common import ProjectOption
from claimlife.progress import step
from claimlife.project import Project


def report(
    project: ProjectOption = Path(),
    out: Annotated[
        Path | None,
        typer.Option(metavar="FILE.html", help="By default, the project's report.html."),
    ] = None,
) -> None:
    """Write the findings, charts and assumptions as one HTML file."""
    print(f"Wrote {write_project_report(Project.at(project), out or project / 'report.html')}.")


def write_project_report(project: Project, path: Path) -> Path:
    from claimlife.outputs.destination import writing_output
    from claimlife.outputs.report import write_report
    from claimlife.warehouse.earlier import open_in_todays_shape

    with (
        step("Drawing the report"),
        open_in_todays_shape(project) as connection,
        writing_output(path, project) as temporary,
    ):
        write_report(connection, project.root.name, temporary)
    return path
