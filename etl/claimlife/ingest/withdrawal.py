"""Leaving an archived file out of the warehouse, and putting it back."""

import os
from collections.abc import Sequence
from pathlib import Path, PurePosixPath

from claimlife.errors import ClaimlifeError
from claimlife.ingest.archive import Archive, Arrival
from claimlife.ingest.file_dates import date_in_name
from claimlife.project import Project

_SHORTEST_HASH = 8


def withdraw(project: Project, file: str, *, undo: bool = False) -> Arrival:
    """Mark the file with this path, name or start of a hash. Its bytes stay in the archive."""
    archive = Archive(project)
    arrivals = archive.arrivals()
    named = named_arrivals(project, arrivals, file)
    if not named:
        raise ClaimlifeError(
            f'No file in the archive is "{file}".\nGive its path, its name or the start of its '
            "sha256, as audit.loads lists them. A file that was refused is not in the archive: "
            "just take it out of the inbox."
        )
    choices = {(a.sha256, date_in_name(a.name)): a for a in named if a.is_withdrawn == undo}
    if not choices:
        raise ClaimlifeError(f"{named[-1].name} is {'not' if undo else 'already'} withdrawn.")
    if len({sha256 for sha256, _ in choices}) > 1:
        listing = "".join(
            f"\n  {a.sha256[:12]}  {a.name}, archived {a.archived_at:%Y-%m-%d %H:%M} UTC"
            for a in choices.values()
        )
        raise ClaimlifeError(f'"{file}" could be any of these. Name one by its hash:{listing}')

    def marked(arrival: Arrival) -> Arrival:
        # Copies go with it, unless their names date them otherwise.
        is_chosen = (arrival.sha256, date_in_name(arrival.name)) in choices
        return arrival.model_copy(update={"is_withdrawn": not undo}) if is_chosen else arrival

    archive.record([marked(arrival) for arrival in arrivals])
    return next(iter(choices.values()))


def named_arrivals(project: Project, arrivals: Sequence[Arrival], file: str) -> list[Arrival]:
    paths = {Path(os.path.normpath(base / file)) for base in (project.root, Path.cwd())}
    return (
        [a for a in arrivals if Path(os.path.normpath(project.root / a.name)) in paths]
        or [a for a in arrivals if PurePosixPath(a.name).name == file]
        or [
            a for a in arrivals if len(file) >= _SHORTEST_HASH and a.sha256.startswith(file.lower())
        ]
    )
