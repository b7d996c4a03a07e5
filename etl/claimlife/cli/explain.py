from pathlib import Path
from typing import Annotated

import typer

from claimlife.cli.common import ProjectOption
from claimlife.project import Project


def explain(
    claim: Annotated[str, typer.Argument(help="A claim number, or a claim_id.")],
    project: ProjectOption = Path(),
) -> None:
    """Trace one claim from its files and lines to its reserves."""
    from claimlife.outputs.explain import explain
    from claimlife.warehouse.first_release import open_in_todays_shape

    with open_in_todays_shape(Project.at(project)) as connection:
        explain(connection, claim)
