"""One thing that an erasure will remove, and the words in which it is listed."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from claimlife.project import Project

ERASED = "[erased]"


@dataclass(frozen=True)
class Removal:
    place: str
    what: str
    carry_out: Callable[[], object]
    remainder: Path | None = None
    """A file as it will be left, if only some of its lines go."""


def shown(project: Project, path: Path) -> str:
    return (
        path.relative_to(project.root) if path.is_relative_to(project.root) else path
    ).as_posix()
