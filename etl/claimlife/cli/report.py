from pathlib import Path
from typing import Annotated

import typer

from claimlife.cli.common import ProjectOption
from claimlife.project import Project


def report(
    project: ProjectOption = Path(),
    out: Annotated[
        Path | None,
        typer.Option(metavar="FILE.html", help="By default, the project's report.html."),
    ] = None,
) -> None:
    """Write the estimate, its exhibits and the studies as one HTML file."""
    from claimlife.outputs.project_outputs import default_report, write_project_report

    print(f"Wrote {write_project_report(Project.at(project), out or default_report(project))}.")
