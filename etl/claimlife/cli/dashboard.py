from pathlib import Path
from typing import Annotated

import typer

from claimlife.cli.common import ProjectOption
from claimlife.project import Project


def dashboard(
    server: Annotated[
        str,
        typer.Argument(
            help="How Superset reaches the published tables, with no password: "
            "postgresql://reader@HOST/DATABASE."
        ),
    ],
    project: ProjectOption = Path(),
    out: Annotated[
        Path | None,
        typer.Option(metavar="FILE.zip", help="By default, the project's dashboard.zip."),
    ] = None,
) -> None:
    """Write a dashboard on the published tables, for Superset to import."""
    from claimlife.outputs.project_outputs import write_project_dashboard

    out = out or project / "dashboard.zip"
    write_project_dashboard(Project.at(project), server, out)
    print(f"Wrote {out}. In Superset, choose Dashboards, then Import dashboards.")
