from pathlib import Path

import typer

from claimlife.cli.common import ProjectOption
from claimlife.project import Project

PASS_THROUGH = {"allow_extra_args": True, "ignore_unknown_options": True}


def dbt(context: typer.Context, project: ProjectOption = Path()) -> None:
    """Run dbt on a copy of the warehouse, as in `claimlife dbt docs generate`."""
    from claimlife.pipeline.passthrough import run_dbt

    if not run_dbt(Project.at(project), context.args):
        raise typer.Exit(1)
