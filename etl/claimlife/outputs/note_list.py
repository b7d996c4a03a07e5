"""The analyses' notes as a list in a terminal."""

import shutil
import sys
import textwrap
from collections.abc import Iterable, Mapping


def print_notes(notes: Iterable[Mapping[str, str]]) -> None:
    """Print rows of results.notes as a list, wrapped if a person is reading."""
    width = min(shutil.get_terminal_size().columns, 100) if sys.stdout.isatty() else sys.maxsize
    for note in notes:
        label = {"warning": "Warning: ", "skipped": "Skipped: "}.get(note["kind"], "")
        print(textwrap.fill(f"- {label}{note['message']}", width, subsequent_indent="  "))
