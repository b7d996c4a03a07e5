"""What the commands share."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

ProjectOption = Annotated[
    Path,
    typer.Option(
        "--project", "-p", metavar="DIR", show_default=False, help="The project (default: here)."
    ),
]


class Format(StrEnum):
    table = "table"
    csv = "csv"
    json = "json"
