from pathlib import Path
from typing import Annotated, Literal

import typer

from claimlife.cli.common import ProjectOption
from claimlife.project import Project


def export(
    out: Annotated[Path, typer.Option(metavar="PATH", help="A folder, or for xlsx a file.")],
    project: ProjectOption = Path(),
    format: Annotated[
        Literal["parquet", "csv", "xlsx"] | None,
        typer.Option(help="By default parquet, or xlsx if PATH ends in .xlsx."),
    ] = None,
) -> None:
    """Write marts and results as Parquet or CSV, or the estimate as a workbook to audit."""
    from claimlife.outputs.project_outputs import export_project

    done = export_project(Project.at(project), out, format)
    print(f"Wrote {done.contents} to {done.path}. {done.notice}".rstrip())
