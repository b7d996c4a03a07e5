"""Opening gzip and zip, and telling formats apart by their content."""

import errno
import gzip
import lzma
import re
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
from claimlife.ingest.reading import size_limits

Format = Literal["text", "workbook", "markup", "parquet", "gzip", "zip", "other"]

_DEEPEST_PACKING = 3
_WORKBOOK_PARTS = ("xl/workbook.xml", "xl/workbook.bin", "content.xml")
_MARKUP = re.compile(
    rb"<(\?xml|!doctype|!--|html|head|meta|body|style|table|div|form|link|span|p|h\d|workbook)"
    rb"(?![\w-])|mime-version:"
)
_UNREADABLE = {
    b"%PDF-": "a PDF",
    b"7z\xbc\xaf": "a 7-Zip archive",
    b"Rar!\x1a": "a RAR archive",
    b"\xfd7zXZ": "an xz archive",
    b"BZh91AY": "a bzip2 archive",
    b"\x28\xb5\x2f\xfd": "a Zstandard archive",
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
    member: str = ""
    """Its name within a zip of several files."""


@contextmanager
def unpacked(path: Path, name: str, scratch: Path | None = None) -> Iterator[list[Document]]:
    """The files in `path`, unpacked under `scratch` for the length of the block."""
    with tempfile.TemporaryDirectory(dir=scratch, prefix="unpacked-") as folder:
        try:
            documents = list(_Unpacking(name, Path(folder), path.stat().st_size).open(path))
        except (
            *(EOFError, zlib.error, lzma.LZMAError, gzip.BadGzipFile, zipfile.BadZipFile),
            *(NotImplementedError, ValueError, OSError),
        ) as error:
            # A damaged zip sends a seek before its start, or holds bzip2 that has no error number.
            if isinstance(error, OSError) and error.errno not in (None, errno.EINVAL):
                raise
            raise ClaimlifeError(
                f"{name} cannot be unpacked: it is damaged, cut short or packed in an unusual "
                "way.\nIf it is still being copied, wait; otherwise save it again."
            ) from None
        yield documents


@dataclass
class _Unpacking:
    name: str
    folder: Path
    packed_size: int
    size: int = 0
    count: int = 0

    def open(self, path: Path, member: str = "", depth: int = 0) -> Iterator[Document]:
        name = f'{self.name}, file "{member}"' if member else self.name
        form = _format(path, name, is_alone=not member)
        if form not in ("gzip", "zip"):
            yield Document(path, name, form, member)
        elif depth == _DEEPEST_PACKING:
            raise ClaimlifeError(f"{name} is packed more than {depth} deep. Unpack it first.")
        elif form == "gzip":
            with gzip.open(path) as stream:
                yield from self.open(self._copy(stream), member, depth + 1)
        else:
            with zipfile.ZipFile(path) as packed:
                files = _files(packed, name)
                for file in files:
                    inner = "/".join(filter(None, [member, file.filename * (len(files) > 1)]))
                    with packed.open(file) as packed_file:
                        yield from self.open(self._copy(packed_file), inner, depth + 1)

    def _copy(self, stream: IO[bytes] | BufferedIOBase) -> Path:
        self.count += 1
        if self.count > size_limits.ZIP_MEMBERS:
            raise ClaimlifeError(
                f"{self.name} holds more than {size_limits.ZIP_MEMBERS:,} files. Unpack it first."
            )
        target = self.folder / str(self.count)
        with target.open("wb") as file:
            while block := stream.read(2**22):
                self.size += len(block)
                check_unpacked_size(self.name, self.size, self.packed_size)
                file.write(block)
        return target


def _format(path: Path, name: str, *, is_alone: bool) -> Format:
    """A letter or a picture is "other" beside other files, and an error alone."""
    with path.open("rb") as file:
        start = file.read(512)
    if not start and not is_alone:
        return "other"
    if not start:
        raise ClaimlifeError(
            f"{name} is empty.\nIf it is still being copied, wait; otherwise remove it."
        )
    if start.startswith(b"\x1f\x8b"):
        return "gzip"
    if start.startswith(b"\xd0\xcf\x11\xe0"):
        return "workbook"
    if start.startswith(b"PAR1"):
        return "parquet"
    opening = start.replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n").lower()
    if _MARKUP.match(opening):
        return "markup"
    found = [what for magic, what in _UNREADABLE.items() if start.lstrip().startswith(magic)]
    if start.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        with zipfile.ZipFile(path) as packed:
            if workbook_part(packed):
                return "workbook"
            if "[content_types].xml" not in part_names(packed):
                return "zip"
            found = ["a document"]
    if found and not is_alone and "archive" not in found[0]:
        return "other"
    if found or start[257:263] in (b"ustar\x00", b"ustar "):
        raise ClaimlifeError(
            f"{name} is {found[0] if found else 'a tar archive'}, which cannot be read.\n"
            "Save its table as CSV, Excel or Parquet, plain or in gzip or zip."
        )
    return "text"


def part_names(packed: zipfile.ZipFile) -> dict[str, str]:
    """Each name in a zip, by its form in lower case and with forward slashes."""
    return {name.replace("\\", "/").lower(): name for name in packed.namelist()}


def workbook_part(packed: zipfile.ZipFile) -> str | None:
    """The key in `part_names` of the part that lists a workbook's sheets, if it is one."""
    parts, named = part_names(packed), []
    if "_rels/.rels" in parts and not packed.getinfo(parts["_rels/.rels"]).flag_bits & 1:
        with packed.open(parts["_rels/.rels"]) as file:
            links = file.read(2**16).decode(errors="replace").replace("\\", "/").lower()
        for link in re.findall(r"<[^<>]*/officedocument[\"'][^<>]*>", links):
            named += re.findall(r"target=[\"']/?((?!word/|ppt/)[^\"']+)", link)
    return next((part for part in [*named, *_WORKBOOK_PARTS] if part in parts), None)


def _files(packed: zipfile.ZipFile, name: str) -> list[zipfile.ZipInfo]:
    members = [
        member
        for member in packed.infolist()
        if member.filename and not member.is_dir() and not is_litter(PurePosixPath(member.filename))
    ]
    if not members:
        raise ClaimlifeError(f"{name} holds no files.\nSave it again, or remove it.")
    if any(member.flag_bits & 1 for member in members):
        raise ClaimlifeError(f"{name} is protected by a password. Unpack it first.")
    return sorted(members, key=lambda member: member.filename)


def is_litter(path: PurePosixPath) -> bool:
    """True of what systems leave beside users' files: locks, thumbnails, unfinished copies."""
    name = path.name.lower()
    return (
        name.startswith((".", "~$"))
        or name.endswith((".partial", ".part", ".filepart", ".crdownload", ":zone.identifier"))
        or name in ("thumbs.db", "desktop.ini")
        or "__MACOSX" in path.parts
    )


def check_unpacked_size(name: str, size: int, packed_size: int, ceiling: int | None = None) -> None:
    in_proportion = max(size_limits.SMALL_BYTES, packed_size * size_limits.PACKING_RATIO)
    most = min(ceiling or size_limits.UNPACKED_BYTES, in_proportion)
    if size > most:
        raise ClaimlifeError(
            f"{name} unpacks to more than {most // 2**20:,} MiB, the limit for a file of its "
            "size.\nIf it is sound, supply it as plain text."
        )
