from pathlib import Path
from typing import Annotated, Literal

import typer

from claimlife.cli.common import ProjectOption
from claimlife.project import Project


def sql(
    query: Annotated[
        str | None,
        typer.Argument(
            help="SQL, the name of a worked question, or - to read standard input. "
            "Leave it out to list the worked questions."
        ),
    ] = None,
    project: ProjectOption = Path(),
    format: Annotated[Literal["table", "csv", "json"], typer.Option()] = "table",
) -> None:
    """Query the warehouse, read-only."""
    import sys

    from claimlife.outputs.query import print_query, print_questions

    if query is None:
        print_questions()
    else:
        print_query(Project.at(project), sys.stdin.read() if query == "-" else query, format)
