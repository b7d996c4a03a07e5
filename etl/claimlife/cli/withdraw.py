from pathlib import Path
from typing import Annotated

import typer

from claimlife.cli.common import ProjectOption
from claimlife.project import Project


def withdraw(
    file: Annotated[str, typer.Argument(help="Its path, its name or the start of its sha256.")],
    project: ProjectOption = Path(),
    undo: Annotated[bool, typer.Option("--undo", help="Put a withdrawn file back.")] = False,
) -> None:
    """Leave a wrong claim file out from the next refresh on. The archive keeps its bytes."""
    from claimlife import ingest
    from claimlife.warehouse.lock import exclusive

    folder = Project.at(project)
    with exclusive(folder):
        arrival = ingest.withdraw(folder, file, undo=undo)
    done = "Put back" if undo else "Withdrew"
    print(f"{done} {arrival.name} ({arrival.sha256[:12]}). Refresh to update the warehouse.")
