from pathlib import Path
from typing import Annotated, Literal

import typer

from claimlife.cli.common import ProjectOption
from claimlife.progress import step
from claimlife.project import Project


def export(
    out: Annotated[Path, typer.Option(metavar="PATH", help="A folder, or for xlsx a file.")],
    project: ProjectOption = Path(),
    format: Annotated[
        Literal["parquet", "csv", "xlsx"] | None,
        typer.Option(help="By default parquet, or xlsx if PATH ends in .xlsx."),
    ] = None,
) -> None:
    """Write marts and results as Parquet or CSV, or the summaries and reserves as a workbook."""
    from claimlife.warehouse.served import open_served

    format = format or ("xlsx" if out.suffix.lower() == ".xlsx" else "parquet")
    with step("Exporting"), open_served(Project.at(project)) as connection:
        if format == "xlsx":
            from claimlife.outputs.workbook import write_workbook

            out = out if out.suffix.lower() == ".xlsx" else out / "claimlife.xlsx"
            written = f"{write_workbook(connection, out)} sheets"
        else:
            from claimlife.outputs.export import export_tables

            written = f"{len(export_tables(connection, out, format))} tables"
    print(f"Wrote {written} to {out}.")
