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
    """Write marts and results as Parquet or CSV, or the estimate as a workbook to audit."""
    from claimlife.outputs.destination import check_destination, writing_output
    from claimlife.outputs.made_up import made_up_notice
    from claimlife.warehouse.first_release import open_in_todays_shape
    from claimlife.warehouse.served import open_served

    format = format or ("xlsx" if out.suffix.lower() == ".xlsx" else "parquet")
    folder = Project.at(project)
    opened = open_in_todays_shape if format == "xlsx" else open_served
    with step("Exporting"), opened(folder) as connection:
        if format == "xlsx":
            from claimlife.outputs.workbook import write_workbook

            out = out if out.suffix.lower() == ".xlsx" else out / "claimlife.xlsx"
            check_destination(out, project)
            with writing_output(out, folder) as temporary:
                written = f"{write_workbook(connection, temporary, folder.root.name)} sheets"
        else:
            from claimlife.outputs.export import export_tables

            written = f"{len(export_tables(connection, out, format, folder))} tables"
        notice = made_up_notice(connection)
    print(f"Wrote {written} to {out}. {notice}".rstrip())
