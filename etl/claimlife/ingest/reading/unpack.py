"""Opening gzip and zip, and telling formats apart by their content."""

import gzip
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from io import BufferedIOBase
from pathlib import Path, PurePosixPath
from typing import IO, Literal

from claimlife.errors import ClaimlifeError
from claimlife.ingest.reading import limits

Format = Literal["text", "workbook", "parquet", "gzip", "zip"]

_DEEPEST_PACKING = 3
_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_UNREADABLE = {
    b"%PDF-": "a PDF",
    b"7z\xbc\xaf": "a 7-Zip archive",
    b"Rar!\x1a": "a RAR archive",
    b"\xfd7zXZ": "an xz archive",
    b"BZh91AY": "a bzip2 archive",
    b"\x28\xb5\x2f\xfd": "a Zstandard archive",
    b"<?xml": "XML",
    b"<html": "a web page",
    b"<!DOCTYPE": "a web page",
    b"<table": "a web page",
    b"\x89PNG": "an image",
    b"\xff\xd8\xff": "an image",
}


@dataclass(frozen=True)
class Document:
    """Unpacked content."""

    path: Path
    name: str
    """What messages call it."""
    format: Format


@contextmanager
def unpacked(path: Path, name: str, scratch: Path | None = None) -> Iterator[Document]:
    """The content of `path`, unpacked under `scratch` for the length of the block."""
    with tempfile.TemporaryDirectory(dir=scratch, prefix="unpacked-") as folder:
        try:
            document = _innermost(path, name, Path(folder))
        except (EOFError, zlib.error, gzip.BadGzipFile, zipfile.BadZipFile, NotImplementedError):
            raise ClaimlifeError(
                f"{name} cannot be unpacked: it is damaged, cut short or packed in an unusual "
                "way.\nIf it is still being copied, wait; otherwise save it again."
            ) from None
        yield document


def _innermost(path: Path, name: str, folder: Path) -> Document:
    packed_size = path.stat().st_size
    for depth in range(_DEEPEST_PACKING + 1):
        form = _format(path, name)
        if form not in ("gzip", "zip"):
            return Document(path, name, form)
        inner = folder / str(depth)
        if form == "gzip":
            with gzip.open(path) as stream:
                _copy(stream, inner, name, packed_size)
        else:
            with zipfile.ZipFile(path) as packed, packed.open(_only_file(packed, name)) as member:
                _copy(member, inner, name, packed_size)
        path = inner
    raise ClaimlifeError(f"{name} is packed more than {_DEEPEST_PACKING} deep. Unpack it first.")


def _format(path: Path, name: str) -> Format:
    with path.open("rb") as file:
        start = file.read(512)
    if not start:
        raise ClaimlifeError(
            f"{name} is empty.\nIf it is still being copied, wait; otherwise remove it."
        )
    if start.startswith(b"\x1f\x8b"):
        return "gzip"
    if start.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        with zipfile.ZipFile(path) as packed:
            return "workbook" if _WORKBOOK_PARTS & set(packed.namelist()) else "zip"
    if start.startswith(b"\xd0\xcf\x11\xe0"):
        return "workbook"
    if start.startswith(b"PAR1"):
        return "parquet"
    opening = start.removeprefix(b"\xef\xbb\xbf").lstrip().lower()
    found = [what for magic, what in _UNREADABLE.items() if opening.startswith(magic.lower())]
    if found or start[257:263] in (b"ustar\x00", b"ustar "):
        raise ClaimlifeError(
            f"{name} is {found[0] if found else 'a tar archive'}, which cannot be read.\n"
            "Save its table as CSV, Excel or Parquet, plain or in gzip or zip."
        )
    return "text"


def _only_file(packed: zipfile.ZipFile, name: str) -> zipfile.ZipInfo:
    members = [
        member
        for member in packed.infolist()
        if not member.is_dir() and not is_litter(PurePosixPath(member.filename))
    ]
    if len(members) != 1:
        raise ClaimlifeError(
            f"{name} holds {len(members)} files, and a zip must hold one.\n"
            "Unpack it, and supply each table as a file of its own."
        )
    if members[0].flag_bits & 1:
        raise ClaimlifeError(f"{name} is protected by a password. Unpack it first.")
    return members[0]


def is_litter(path: PurePosixPath) -> bool:
    """True of what systems leave beside users' files: locks, thumbnails, unfinished copies."""
    name = path.name.lower()
    return (
        name.startswith((".", "~$"))
        or name.endswith((".partial", ".part", ".filepart", ".crdownload", ":zone.identifier"))
        or name in ("thumbs.db", "desktop.ini")
        or "__MACOSX" in path.parts
    )


def _copy(stream: IO[bytes] | BufferedIOBase, target: Path, name: str, packed_size: int) -> None:
    with target.open("wb") as file:
        while block := stream.read(2**22):
            check_unpacked_size(name, file.tell() + len(block), packed_size)
            file.write(block)


def check_unpacked_size(name: str, size: int, packed_size: int, ceiling: int | None = None) -> None:
    in_proportion = max(limits.SMALL_BYTES, packed_size * limits.PACKING_RATIO)
    most = min(ceiling or limits.UNPACKED_BYTES, in_proportion)
    if size > most:
        raise ClaimlifeError(
            f"{name} unpacks to more than {most // 2**20:,} MiB, the limit for a file of its "
            "size.\nIf it is sound, supply it as plain text."
        )
