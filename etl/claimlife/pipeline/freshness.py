"""Whether the served warehouse is still what a refresh would build.

There are two tests. If no file has been touched, the answer needs neither the settings nor DuckDB.
If some have, a fingerprint of their content decides, so a file saved again rebuilds nothing.

A disk that decays touches no file's times. So the first test also reads one piece of the warehouse,
the next in turn at each run.
"""

import glob
import hashlib
import json
import os
import zlib
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import BinaryIO

from claimlife import __version__
from claimlife.access import Access
from claimlife.dbt_home import DBT_PROJECT, PACKAGE
from claimlife.files import read_record, real_path, sha256_of, signature, write_record
from claimlife.pipeline.run_records import run_files
from claimlife.project import OWN_DBT_FOLDERS, Project

_PIECE, _BLOCK = 2**25, 2**18


@dataclass(frozen=True)
class Served:
    """What the last complete refresh saw. Losing it costs one rebuild."""

    as_of: str | None
    fingerprint: str
    history: str
    """A digest of the files kept in history/."""
    models: str
    """A digest of what the models were built from."""
    patterns: list[str]
    inputs_signature: str
    stored_signature: str
    warehouse_signature: str
    warehouse_pieces: list[int]
    inputs: list[dict[str, str]]
    notes: list[dict[str, str]]

    def is_untouched(self, project: Project, as_of: str | None) -> bool:
        return (
            as_of == self.as_of
            and inputs_signature(project, self.patterns) == self.inputs_signature
            and stored_signature(project) == self.stored_signature
            and warehouse_signature(project) == self.warehouse_signature
            and self._is_next_piece_sound(project)
        )

    def save(self, project: Project) -> None:
        write_record(_state_file(project), asdict(self), like=project.warehouse)

    def _is_next_piece_sound(self, project: Project) -> bool:
        turn = len(run_files(project)) % len(self.warehouse_pieces)
        with project.warehouse.open("rb") as file:
            return _checksum_of_piece(file, turn) == self.warehouse_pieces[turn]


def last_served(project: Project) -> Served | None:
    try:
        record = read_record(_state_file(project)) or {}
        del record["checksum"]
        return Served(**record)
    except (OSError, KeyError, TypeError):
        return None


def forget_served(project: Project) -> None:
    _state_file(project).unlink(missing_ok=True)


def inputs_signature(project: Project, patterns: Iterable[str]) -> str:
    """Changes when the settings, a file that they name, or claimlife itself is touched."""
    named = [
        project.root / match
        for pattern in [*patterns, *OWN_DBT_FOLDERS]
        for match in (pattern, *glob.glob(pattern, root_dir=project.root, recursive=True))  # noqa: PTH207
    ]
    files = list(_expand(named))
    return signature([project.settings_file, *files, *_program_files()]) + _folder_access(files)


def stored_signature(project: Project) -> str:
    kept = [path for path in project.history.glob("*") if path.name != "runs"]
    return signature(_expand([project.archive, project.spark_builds, *kept]))


def warehouse_signature(project: Project) -> str:
    names = {project.warehouse, real_path(project.warehouse)}
    return signature([project.warehouse, *(path.with_name(f"{path.name}.wal") for path in names)])


def pieces(path: Path) -> list[int]:
    with path.open("rb") as file:
        return [_checksum_of_piece(file, n) for n in range(path.stat().st_size // _PIECE + 1)]


def fingerprint(*content: object) -> str:
    """A digest of `content` and of the program that turns it into a warehouse."""
    program = [__version__, *(sha256_of(Path(name)) for name in _program_files())]
    return hashlib.sha256(json.dumps([content, program], default=str).encode()).hexdigest()


def _folder_access(files: list[str]) -> str:
    """A folder that is made private touches none of its files, yet their copies must follow."""
    folders = {real_path(Path(name)).parent for name in files}
    above = {each for folder in folders for each in (folder.resolve() / "file").parents}
    digest = hashlib.sha256()
    for folder in sorted(above):
        with suppress(OSError):
            digest.update(repr(Access.of(folder)).encode())
    return digest.hexdigest()


def _checksum_of_piece(file: BinaryIO, number: int) -> int:
    file.seek(number * _PIECE)
    checksum = 0
    for _ in range(_PIECE // _BLOCK):
        checksum = zlib.crc32(file.read(_BLOCK), checksum)
    return checksum


def _program_files() -> list[str]:
    dbt_files = _expand(DBT_PROJECT / name for name in ("models", "seeds", "sql", "tests/dbt"))
    return sorted([*(name for name in _expand([PACKAGE]) if name.endswith(".py")), *dbt_files])


def _expand(paths: Iterable[Path]) -> Iterator[str]:
    """Each path, or the files under it. As text, which is several times as quick as `Path`."""
    for path in paths:
        if not path.is_dir():
            yield str(path)
        for folder, folders, names in os.walk(path):
            folders[:] = [name for name in folders if name != "__pycache__"]
            yield from (f"{folder}{os.sep}{name}" for name in names)


def _state_file(project: Project) -> Path:
    return project.work / "served.json"
