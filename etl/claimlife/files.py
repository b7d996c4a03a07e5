"""Noticing that files have changed, and writing them so that a crash leaves old or new whole."""

import hashlib
import json
import os
import stat
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from claimlife.access import copy_access, restrict


@contextmanager
def replacing(path: Path, *, like: Path | None = None, folders: bool = False) -> Iterator[Path]:
    """Yield an empty temporary file, and move it onto `path` if the block succeeds.

    A link at `path` is followed. The new file keeps the old one's access, and from its first byte
    is no more open than `like`. `folders` is as in `restrict`.
    """
    path = real_path(path)
    path.parent.mkdir(parents=True, exist_ok=True)
    temporary = path.with_name(f".{path.name}.partial")
    temporary.unlink(missing_ok=True)
    try:
        temporary.touch()
        if path.is_file():
            copy_access(path, temporary)
        if like:
            restrict(temporary, like, folders=folders)
        mode = stat.S_IMODE(temporary.stat().st_mode)
        _set_mode(temporary, mode | stat.S_IRUSR | stat.S_IWUSR)
        yield temporary
        _set_mode(temporary, mode)
        move_durably(temporary, path)
    finally:
        temporary.unlink(missing_ok=True)


def write_atomically(path: Path, content: bytes, *, like: Path | None = None) -> None:
    with replacing(path, like=like) as temporary:
        temporary.write_bytes(content)


def move_durably(source: Path, target: Path) -> None:
    """Rename, with the bytes on disk before the new name is. Either file may be read-only."""
    if os.name == "posix":
        _flush(source, os.O_RDONLY)
        source.replace(target)
        _flush(target.parent, os.O_RDONLY)
        return
    mode = source.stat().st_mode
    for path in (source, target):
        with suppress(FileNotFoundError):
            path.chmod(stat.S_IWRITE)
    _flush(source, os.O_RDWR)
    source.replace(target)
    target.chmod(mode)


def real_path(path: Path) -> Path:
    """Where a link leads. Any other path stays as the user gave it, for messages."""
    return Path(os.path.realpath(path)) if path.is_symlink() else path


def signature(paths: Iterable[Path | str]) -> str:
    """A digest that changes if any of the files is written, replaced, made or removed."""
    digest = hashlib.sha256()
    for name in sorted(map(str, paths)):
        try:
            facts = os.stat(name)  # noqa: PTH116 (a refresh with nothing new is mostly this)
        except OSError:
            continue
        if stat.S_ISREG(facts.st_mode):
            stamp = (name, facts.st_ino, facts.st_size, facts.st_mtime_ns, facts.st_ctime_ns)
            digest.update(repr(stamp).encode())
    return digest.hexdigest()


def sha256_of(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def write_record(path: Path, record: Mapping[str, Any], *, like: Path | None = None) -> None:
    """Write JSON that carries a checksum of itself."""
    write_atomically(path, encode_record(record), like=like)


def encode_record(record: Mapping[str, Any]) -> bytes:
    return json.dumps({**record, "checksum": _checksum(record)}, indent=1).encode() + b"\n"


def read_record(path: Path) -> dict[str, Any] | None:
    """A stored JSON record, checked against its checksum.

    None if it is missing or damaged. Release 1.0.0 wrote no checksum, so none is needed.
    """
    try:
        record = json.loads(path.read_bytes())
    except (FileNotFoundError, NotADirectoryError, IsADirectoryError, ValueError, RecursionError):
        return None
    if not isinstance(record, dict):
        return None
    content = {key: value for key, value in record.items() if key != "checksum"}
    return None if "checksum" in record and record["checksum"] != _checksum(content) else record


def _checksum(record: Mapping[str, Any]) -> str:
    return hashlib.sha256(json.dumps(record, sort_keys=True).encode()).hexdigest()


def _set_mode(path: Path, mode: int) -> None:
    if stat.S_IMODE(path.stat().st_mode) != mode:
        path.chmod(mode)


def _flush(path: Path, flags: int) -> None:
    descriptor = os.open(path, flags)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)
