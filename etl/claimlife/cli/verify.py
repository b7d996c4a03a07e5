from pathlib import Path
from typing import Annotated

import typer

from claimlife.cli.common import ProjectOption
from claimlife.project import Project


def verify(
    project: ProjectOption = Path(),
    repair: Annotated[
        bool, typer.Option("--repair", help="First put right all that can be with no loss.")
    ] = False,
    accept_loss: Annotated[
        bool, typer.Option("--accept-loss", help="With --repair, go on without what is lost.")
    ] = False,
) -> None:
    """Check the archive, the history and the warehouse against their hashes."""
    from claimlife.pipeline.integrity import verify_project
    from claimlife.pipeline.repair import repair_project

    if accept_loss and not repair:
        raise typer.BadParameter("it goes with --repair.", param_hint="--accept-loss")
    folder = Project.at(project)
    if repair:
        for done in repair_project(folder, accept_loss=accept_loss):
            print(done)
    found = verify_project(folder)
    for part, faults in found.items():
        if faults is None:
            print(f"The {part} has no hashes to check it by. The next refresh gives it some.")
        elif not faults:
            print(f"The {part} is sound.")
        for fault in faults or ():
            print(f"Fault: {fault.problem}\n  {fault.cure}")
    if any(found.values()):
        raise typer.Exit(1)
