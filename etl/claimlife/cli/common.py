"""What the commands share."""

import shutil
import sys
import textwrap
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Annotated

import typer

ProjectOption = Annotated[
    Path,
    typer.Option(
        "--project", "-p", metavar="DIR", show_default=False, help="The project (default: here)."
    ),
]


def print_notes(notes: Iterable[Mapping[str, str]]) -> None:
    """Print rows of results.notes as a list, wrapped if a person is reading."""
    width = min(shutil.get_terminal_size().columns, 100) if sys.stdout.isatty() else sys.maxsize
    for note in notes:
        label = {"warning": "Warning: ", "skipped": "Skipped: "}.get(note["kind"], "")
        print(textwrap.fill(f"- {label}{note['message']}", width, subsequent_indent="  "))
