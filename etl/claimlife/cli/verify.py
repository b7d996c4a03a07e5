from pathlib import Path
from typing import Annotated

import typer

from claimlife.cli.common import ProjectOption
from claimlife.errors import ClaimlifeError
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
    from claimlife.pipeline import integrity, kept_files
    from claimlife.warehouse.format import check_format
    from claimlife.warehouse.lock import is_held
    from claimlife.warehouse.places import check_places

    if accept_loss and not repair:
        raise typer.BadParameter("it goes with --repair.", param_hint="--accept-loss")
    folder = Project.at(project)
    check_format(folder)
    check_places(folder)
    if repair:
        _repair(folder, accept_loss)
    elif is_held(folder, unsure=False):
        raise ClaimlifeError("A refresh is changing the project.\nVerify it once that has ended.")

    history = list(integrity.history_faults(folder))
    is_hashed = kept_files.recorded_hashes(folder) is not None or not kept_files.kept_paths(folder)
    found = {
        "archive": list(integrity.archive_faults(folder)),
        "history": history if history or is_hashed else None,
        "warehouse": integrity.warehouse_faults(folder),
    }
    for part, faults in found.items():
        if faults is None:
            print(f"The {part} has no hashes to check it by. The next refresh gives it some.")
        elif not faults:
            print(f"The {part} is sound.")
        for fault in faults or ():
            print(f"Fault: {fault.problem}\n  {fault.cure}")
    if any(found.values()):
        raise typer.Exit(1)


def _repair(project: Project, accept_loss: bool) -> None:
    from claimlife.pipeline.repair import repair
    from claimlife.settings import load_settings
    from claimlife.warehouse.lock import exclusive

    with exclusive(project):
        for done in repair(project, load_settings(project), accept_loss=accept_loss):
            print(done)
