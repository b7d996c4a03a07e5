from datetime import datetime
from pathlib import Path
from typing import Annotated

import typer

from claimlife.cli.common import ProjectOption
from claimlife.project import Project


def book(
    note: Annotated[str, typer.Option(metavar="TEXT", help="What it is for, or who approved it.")],
    project: ProjectOption = Path(),
    as_of: Annotated[
        datetime | None,
        typer.Option(
            formats=["%Y-%m-%d"], metavar="DATE", help="Value and book this earlier evaluation."
        ),
    ] = None,
    replace: Annotated[
        bool, typer.Option("--replace", help="Book a date again. The first booking is kept.")
    ] = False,
) -> None:
    """Mark the valuation as booked, so that nothing later alters it."""
    from claimlife.outputs.aligned_text import print_table
    from claimlife.outputs.figures import MADE_UP
    from claimlife.outputs.names import MEASURES
    from claimlife.pipeline import booking

    day = as_of.date() if as_of else None
    booked = booking.book(Project.at(project), note, as_of=day, replace=replace)
    record = booked.record
    again = f", as revision {booked.revision}" if booked.revision > 1 else ""
    print(f'Booked the valuation at {booked.valuation_date} on basis "{record["basis"]}"{again}.\n')
    totals = record["totals"]
    measures = list(MEASURES)[: 2 if totals["retained"] == totals["unpaid"] else None]
    print_table([MEASURES[name] for name in measures], [[round(totals[name]) for name in measures]])
    print(f"\nIt is in {project / booked.name}. Later valuations roll forward from it.")
    if record["settings"]["made_up"]:
        print(MADE_UP)
