"""A finished build that could not be served, kept so that the next refresh need not repeat it."""

import shutil
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from claimlife.files import read_record, sha256_of, write_record
from claimlife.project import Project


@dataclass(frozen=True)
class Finished:
    """What goes with the warehouse file."""

    notes: list[dict[str, Any]]
    to_keep: list[tuple[Path, bytes]]


def save(project: Project, made_from: str, finished: Finished) -> None:
    """Keep a finished build for the next refresh to serve.

    `made_from` is a digest of all that the build rests on.
    """
    discard(project)
    folder = _folder(project)
    folder.mkdir(mode=0o700)
    names = []
    for number, (path, content) in enumerate(finished.to_keep):
        (folder / str(number)).write_bytes(content)
        names.append(path.relative_to(project.root).as_posix())
    record = {"made_from": made_from, "notes": finished.notes, "names": names}
    write_record(folder / "build.json", record | {"hashes": _hashes(project, len(names))})


def take(project: Project, made_from: str, path: Path) -> Finished | None:
    """Copy the kept build to `path`, if it is whole and is what would be built now."""
    record = read_record(_folder(project) / "build.json")
    try:
        if not record or "checksum" not in record or record["made_from"] != made_from:
            return None
        if record["hashes"] != _hashes(project, len(record["names"])):
            return None
    except OSError:
        return None
    to_keep = [
        (project.root / name, (_folder(project) / str(number)).read_bytes())
        for number, name in enumerate(record["names"])
    ]
    # Copied, because someone who could not wait may have the kept file open.
    shutil.copyfile(project.kept_build, path)
    return Finished(record["notes"], to_keep)


def discard(project: Project) -> None:
    shutil.rmtree(_folder(project), ignore_errors=True)


def _hashes(project: Project, count: int) -> list[str]:
    files = (_folder(project) / str(number) for number in range(count))
    return [sha256_of(path) for path in (project.kept_build, *files)]


def _folder(project: Project) -> Path:
    return project.work / "finished"
