"""The valuations and other files kept in history/, and their hashes.

The hashes lie in the archive, so that the loss of either folder is noticed from the other.
"""

import hashlib
import json
import re
from collections.abc import Iterable
from pathlib import Path

from claimlife.access import restrict
from claimlife.analyses.booking.layout import COPY_NAME, RECORD
from claimlife.files import read_record, sha256_of, write_atomically, write_record
from claimlife.project import Project
from claimlife.warehouse.served import ask_served

# By name, since a system may leave files of its own there, and selections come in any format.
_KEPT = re.compile(
    rf"\d{{4}}-\d\d-\d\d\.\d+(\.\w+)?|[^.].*\.(parquet|json|csv|toml)|{COPY_NAME.pattern}"
)


def kept_paths(project: Project) -> list[Path]:
    """Runs' records are not among them: each has its own checksum, and no figure rests on one."""
    return sorted(
        path
        for path in project.history.glob("*/**/*")
        if _KEPT.fullmatch(path.name) and not path.is_relative_to(project.history / "runs")
        if not path.is_dir()
    )


def present_hashes(project: Project) -> dict[str, str]:
    return {
        path.relative_to(project.root).as_posix(): sha256_of(path) for path in kept_paths(project)
    }


def recorded_hashes(project: Project) -> dict[str, str] | None:
    record = read_record(hashes_file(project))
    return record["files"] if record and "checksum" in record else None


def lost_files(project: Project) -> list[str]:
    """The files that are missing or changed. With no hashes, the warehouse says what there was."""
    present, recorded = present_hashes(project), recorded_hashes(project)
    if recorded is None:
        listed = [
            *ask_served(project, "select distinct file from results.valuations"),
            *ask_served(project, "select file from results.bookings"),
        ]
        return sorted(name for (name,) in listed if name not in present)
    return sorted(name for name, sha256 in recorded.items() if present.get(name) != sha256)


def record_hashes(project: Project, *, without: Iterable[Path] = ()) -> str:
    """Take the files as they now are for sound, and return a digest of them all."""
    left_out = {path.relative_to(project.root).as_posix() for path in without}
    hashes = {name: sha for name, sha in present_hashes(project).items() if name not in left_out}
    recorded = recorded_hashes(project)
    if hashes != recorded and (hashes or project.warehouse.exists() or recorded):
        write_record(hashes_file(project), {"files": hashes})
    return hashlib.sha256(json.dumps(hashes).encode()).hexdigest()


def keep(project: Project, files: Iterable[tuple[Path, bytes]]) -> None:
    """Add files that were made from the warehouse, and so are no more open than it."""
    for path, content in files:
        write_atomically(path, content, like=project.warehouse)
        if path.name == RECORD:
            _restrict_beside(project, path)


def restrict_side_files(project: Project) -> None:
    """A kept copy of a side file is no more open than the file itself, which may name claimants."""
    for path in project.history.glob(f"*/*/{RECORD}"):
        _restrict_beside(project, path)


def _restrict_beside(project: Project, record: Path) -> None:
    for each in (read_record(record) or {}).get("inputs", ()):
        if "copy" in each and (original := project.root / each["file"]).is_file():
            restrict(record.with_name(each["copy"]), original, folders=True)


def hashes_file(project: Project) -> Path:
    return project.archive / "history-hashes.json"
