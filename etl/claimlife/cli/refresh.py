from datetime import datetime
from pathlib import Path
from typing import Annotated

import typer

from claimlife.cli.common import ProjectOption
from claimlife.project import Project


def refresh(
    project: ProjectOption = Path(),
    as_of: Annotated[
        datetime | None,
        typer.Option(formats=["%Y-%m-%d"], metavar="DATE", help="Use no later evaluation."),
    ] = None,
    force: Annotated[bool, typer.Option("--force", help="Rebuild all, whatever is new.")] = False,
) -> None:
    """Take in new files, and rebuild whatever has changed."""
    from claimlife.pipeline.refresh import refresh

    folder = Project.at(project)
    run = refresh(folder, as_of=as_of.date() if as_of else None, force=force)
    if run.outcome == "unchanged":
        print(f"Nothing is new: {project / folder.warehouse.name} is up to date.")
    else:
        from claimlife.outputs.refresh_summary import print_summary

        print(f"Built {project / folder.warehouse.name} in {run.seconds['total']:.0f} s.")
        print_summary(folder, run.notes, run.replaced)
