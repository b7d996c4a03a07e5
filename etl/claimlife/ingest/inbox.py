"""Finding the files that each source names."""

import glob
import os
from collections.abc import Iterator, Sequence
from fnmatch import fnmatch
from itertools import takewhile
from pathlib import Path, PurePosixPath

from claimlife.errors import ClaimlifeError, refuse_undecodable
from claimlife.ingest.reading.unpack import is_litter
from claimlife.project import Project
from claimlife.settings.sources import Source


def waiting_files(project: Project, sources: Sequence[Source]) -> dict[str, Source]:
    """Each file's name, as a path from the project folder, and its source."""
    found: dict[str, Source] = {}
    for source in sources:
        for name in sorted(_names(project, source)):
            if found.setdefault(name, source) is not source:
                raise ClaimlifeError(
                    f'{name} matches the files of both source "{found[name].name}" and source '
                    f'"{source.name}", so its claims would count twice.\nNarrow one pattern.'
                )
    return found


def matches(project: Project, source: Source, name: str) -> bool:
    """Whether the source would take a file of this name, were it there."""
    return _matches(_pattern(project, source).lower().split("/"), name.lower().split("/"))


def would_take(project: Project, source: Source, path: Path) -> bool:
    """Whether the source would take a file at this real path, through whatever links."""
    parts = _pattern(project, source).split("/")
    fixed = len(list(takewhile(lambda part: not glob.has_magic(part), parts[:-1])))
    folder = Path(os.path.realpath(project.root / "/".join([*parts[:fixed], "."])))
    if not path.is_relative_to(folder) or path.is_dir():
        return False
    rest = path.relative_to(folder).as_posix().lower().split("/")
    return _matches([part.lower() for part in parts[fixed:]], rest)


def _matches(pattern: list[str], parts: list[str]) -> bool:
    if not pattern or not parts:
        return not pattern and not parts
    if pattern[0] == "**":
        rests = range(len(parts) + 1)
        return any(_matches(pattern[1:], parts[skipped:]) for skipped in rests)
    is_alike = parts[0] == pattern[0] or fnmatch(parts[0], pattern[0])
    return is_alike and _matches(pattern[1:], parts[1:])


def _pattern(project: Project, source: Source) -> str:
    pattern = Path(os.path.normpath(source.files.replace("\\", "/")))
    if pattern.is_relative_to(project.root):
        pattern = pattern.relative_to(project.root)
    return (pattern / "*" if (project.root / pattern).is_dir() else pattern).as_posix()


def _names(project: Project, source: Source) -> Iterator[str]:
    pattern = _pattern(project, source)
    folder, _, last = pattern.rpartition("/")
    # The last part is matched here, so that RUN.CSV is found by *.csv on every system.
    search = pattern if last == "**" else f"{folder}/*" if folder else "*"
    if (project.root / folder).is_dir() and last != "**":
        search = glob.escape(search[:-1]) + "*"
    for found in glob.iglob(search, root_dir=project.root, recursive=True):  # noqa: PTH207
        path, name = project.root / found, Path(found).as_posix()
        is_wanted = matches(project, source, name) and not is_litter(PurePosixPath(name))
        if is_wanted and not project.keeps(path) and path.is_file():
            refuse_undecodable(name)
            yield name
