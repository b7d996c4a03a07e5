"""`claimlife triangle`: the development methods on a triangle of one's own, with no project."""

from pathlib import Path
from typing import Annotated

import typer

from claimlife.cli.common import Format

PICTURES = (".svg", ".png", ".pdf")


def triangle(
    file: Annotated[
        Path,
        typer.Argument(
            help="Columns origin, lag and paid, with incurred and premium if known. "
            "Or paid amounts with a row for each origin and a column for each lag."
        ),
    ],
    sheet: Annotated[str | None, typer.Option(help="The sheet, in a workbook.")] = None,
    incurred: Annotated[
        Path | None, typer.Option(help="A second triangle, of incurred amounts.")
    ] = None,
    incurred_sheet: Annotated[
        str | None, typer.Option(help="Its sheet, in that workbook or else in FILE.")
    ] = None,
    incremental: Annotated[
        bool, typer.Option("--incremental", help="The amounts are each period's, not cumulative.")
    ] = False,
    tail: Annotated[
        str, typer.Option(metavar="fitted|none|FACTOR", help="For payments after the last lag.")
    ] = "fitted",
    selections: Annotated[
        Path | None, typer.Option(help="A file of selected factors, tail and weights.")
    ] = None,
    chart: Annotated[
        Path | None, typer.Option(help="Draw the development, as .svg, .png or .pdf.")
    ] = None,
    format: Annotated[
        Format, typer.Option(help="A summary, each origin as CSV, or everything as JSON.")
    ] = Format.table,
) -> None:
    """Develop a triangle by each method, with a range. Needs no project."""
    from claimlife.ingest.triangle_files import develop_files
    from claimlife.outputs import triangle_output as output

    if chart and chart.suffix.lower() not in PICTURES:
        raise typer.BadParameter(f"end its name with {', '.join(PICTURES)}.", param_hint="--chart")
    try:
        factor = tail == "fitted" if tail in ("fitted", "none") else float(tail)
    except ValueError:
        raise typer.BadParameter("give fitted, none or a factor.", param_hint="--tail") from None
    second = (incurred or file, incurred_sheet) if incurred or incurred_sheet else None
    found = develop_files((file, sheet), second, selections, tail=factor, incremental=incremental)
    if chart:
        output.write_chart(found, chart)
    printers = {Format.csv: output.print_csv, Format.json: output.print_json}
    printers.get(format, output.print_summary)(found)
