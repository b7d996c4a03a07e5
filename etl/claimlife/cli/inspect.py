"""`claimlife inspect`: show how a claim file would be read, with no project."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from claimlife.cli.common import ProjectOption

if TYPE_CHECKING:
    from claimlife.settings.sources import Source


def inspect(
    file: Annotated[Path, typer.Argument(help="A loss run, a list of claims or a ledger.")],
    source: Annotated[
        str | None,
        typer.Option(help="Use this source's settings. By default, those whose files fit FILE."),
    ] = None,
    project: ProjectOption = Path(),
) -> None:
    """Show how a claim file would be read, and its totals. Needs no project."""
    from claimlife.ingest.inspection import inspect_file

    settings, is_own = _source(file, source, project)
    found = inspect_file(file, settings)
    print(f'{file}, by the settings of source "{settings.name}"' if is_own else file)
    print(found.text, end="\n" * bool(found.text), flush=True)
    if found.refusal:
        raise found.refusal


def _source(file: Path, name: str | None, root: Path) -> tuple["Source", bool]:
    """The source to read by, and whether it is a project's."""
    import os

    from claimlife.errors import ClaimlifeError, suggestion
    from claimlife.ingest.inbox import matches
    from claimlife.project import Project
    from claimlife.settings import load_settings
    from claimlife.settings.sources import Source

    project = Project(root.resolve())
    if name is None and root == Path() and not project.settings_file.exists():
        return Source(name="claims", files="*"), False
    sources = {source.name: source for source in load_settings(project).sources}
    if name is not None and name not in sources:
        raise ClaimlifeError(f'There is no source "{name}". {suggestion(name, sources)}')
    within = Path(os.path.relpath(file.resolve(), project.root)).as_posix()
    fitting = [each for each, source in sources.items() if matches(project, source, within)]
    chosen = name or next(iter(fitting or (sources if len(sources) == 1 else ())), None)
    return (sources[chosen], True) if chosen else (Source(name="claims", files="*"), False)
