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
    from claimlife.outputs.dashboard import Server, write_dashboard
    from claimlife.outputs.destination import writing_output
    from claimlife.settings import load_settings

    address, folder = Server.at(server), Project.at(project)
    settings, out = load_settings(folder), out or project / "dashboard.zip"
    # It holds no claims, so it need not be as private as the warehouse.
    with writing_output(out, None) as temporary:
        write_dashboard(temporary, settings, folder.root.name, address)
    print(f"Wrote {out}. In Superset, choose Dashboards, then Import dashboards.")
