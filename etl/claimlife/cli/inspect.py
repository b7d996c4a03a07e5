"""`claimlife inspect`: show how a claim file would be read, with no project."""

from pathlib import Path
from typing import Annotated

import typer

from claimlife.cli.common import ProjectOption


def inspect(
    file: Annotated[Path, typer.Argument(help="A loss run, a list of claims or a ledger.")],
    source: Annotated[
        str | None,
        typer.Option(help="Use this source's settings. By default, those whose files fit FILE."),
    ] = None,
    project: ProjectOption = Path(),
) -> None:
    """Show how a claim file would be read, and its totals. Needs no project."""
    from claimlife.ingest.inspection import inspect_file, source_for

    settings, is_own = source_for(file, source, project)
    found = inspect_file(file, settings)
    print(f'{file}, by the settings of source "{settings.name}"' if is_own else file)
    print(found.text, end="\n" * bool(found.text), flush=True)
    if found.refusal:
        raise found.refusal
