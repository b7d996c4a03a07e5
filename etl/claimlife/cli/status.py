from pathlib import Path
from typing import Annotated, Literal

import typer

from claimlife.cli.common import ProjectOption
from claimlife.project import Project


def status(
    project: ProjectOption = Path(),
    format: Annotated[Literal["table", "json"], typer.Option()] = "table",
    as_json: Annotated[bool, typer.Option("--json", help="Short for --format json.")] = False,
) -> None:
    """Show the estimate, how fresh each source is, and the latest runs."""
    import json

    from claimlife.outputs.status_text import print_status
    from claimlife.pipeline.status import project_status

    state = project_status(Project.at(project))
    if as_json or format == "json":
        print(json.dumps(state, indent=2, default=str))
    else:
        print_status(state)
