"""A look through an xlsx file for what the workbook library would choke on or pass over.

The library holds a sheet as a full rectangle, so one far-off cell could exhaust memory, and it
gives an error such as #REF! as a blank, which would make a wrong amount look like a missing one.
"""

import posixpath
import re
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import reduce
from typing import IO

from defusedxml import ElementTree

from claimlife.errors import ClaimlifeError
from claimlife.ingest.reading import size_limits
from claimlife.ingest.reading.grid import check_width
from claimlife.ingest.reading.unpack import (
    Document,
    check_unpacked_size,
    part_names,
    workbook_part,
)

FaultyCells = dict[tuple[int, int], str]
"""The text to show for a cell, by row and column from 0."""

_UNCALCULATED_TEXT = "#UNCALCULATED"
_OPENING = rb'<c r="([A-Z]{1,3})(\d{1,9})"'
_FILLED = re.compile(_OPENING + rb"[^>]*(?<!/)>")
# A cell that is not written as Excel writes it.
_UNUSUAL = re.compile(rb'<c(?! r="[A-Z]{1,3}\d{1,9}")[\s>/]|<\w+:sheetData')
_FORMULA = rb"<f\b[^>]*(?:/>|>[^<]*</f>)"
_ERROR = re.compile(_OPENING + rb'[^>]*\bt="e"[^>]*>\s*(?:' + _FORMULA + rb")?\s*<v>([^<]*)</v>")
_UNCALCULATED = re.compile(
    _OPENING + rb'(?![^>]*\bt="str")[^>]*>\s*' + _FORMULA + rb"\s*(?:<v ?/>|<v></v>)?\s*</c>"
)
_SHARED_TEXT = re.compile(rb"<(?:\w+:)?si[ >]")
_OVERLAP = 2**14


@dataclass
class Survey:
    faulty: dict[str, FaultyCells] = field(default_factory=dict)
    is_1904: bool = False
    is_bounded: bool = False
    """Whether its cells are known to fit in memory."""


@dataclass
class _Extent:
    name: str
    height: int = 0
    width: int = 0
    filled: int = 0
    faulty: FaultyCells = field(default_factory=dict)

    def check(self, is_whole: bool = False) -> None:
        check_width(self.name, self.width)
        area = self.height * self.width
        is_sparse = is_whole and area > max(size_limits.SPARSE_CELLS, 100 * self.filled)
        if area > size_limits.WORKBOOK_CELLS or is_sparse:
            why = f"the limit is {size_limits.WORKBOOK_CELLS:,} cells"
            raise ClaimlifeError(
                f"{self.name} spans {self.height:,} rows and {self.width:,} columns, and "
                f"{'is nearly all empty' if is_sparse else why}.\n"
                "Clear any stray cell far from the table, or save it as CSV."
            )


def survey(document: Document) -> Survey:
    """A workbook past the limits is refused."""
    if not zipfile.is_zipfile(document.path):
        return Survey()
    try:
        with zipfile.ZipFile(document.path) as packed:
            size = sum(member.file_size for member in packed.infolist())
            packed_size = document.path.stat().st_size
            check_unpacked_size(document.name, size, packed_size, size_limits.WORKBOOK_BYTES)
            return _survey(packed, document.name)
    except (
        *(zipfile.BadZipFile, zlib.error, EOFError, LookupError, SyntaxError, ValueError),
        *(NotImplementedError, RuntimeError, OSError),
    ):
        raise ClaimlifeError(
            f"{document.name} is a damaged workbook.\nOpen it in Excel and save it again."
        ) from None


def _survey(packed: zipfile.ZipFile, name: str) -> Survey:
    parts, main = part_names(packed), workbook_part(packed)
    if main is None or not main.endswith(".xml") or main == "content.xml":
        return Survey()
    folder, file = posixpath.split(main)
    links = packed.read(parts[posixpath.join(folder, "_rels", f"{file}.rels")])
    targets = {
        link.attrib["Id"]: posixpath.join("/", folder, link.attrib["Target"].replace("\\", "/"))
        for link in ElementTree.fromstring(links)
    }
    workbook = ElementTree.fromstring(packed.read(parts[main]))
    extents = {
        sheet.attrib["name"]: _extent(
            packed,
            parts[posixpath.normpath(targets[link]).lstrip("/").lower()],
            f'{name}, sheet "{sheet.attrib["name"]}"',
        )
        for sheet in workbook.iterfind(".//{*}sheet")
        for attribute, link in sheet.attrib.items()
        if attribute.endswith("}id") and link in targets
    }
    longest = max(
        (_longest_text(packed, parts[part]) for part in parts if "sharedstrings" in part), default=0
    )
    return Survey(
        {sheet: extent.faulty for sheet, extent in extents.items()},
        any(p.get("date1904") in ("1", "true") for p in workbook.iterfind("{*}workbookPr")),
        longest * sum(extent.filled for extent in extents.values()) <= size_limits.WORKBOOK_TEXT
        and sum(e.height * e.width for e in extents.values()) <= size_limits.WORKBOOK_CELLS,
    )


def _longest_text(packed: zipfile.ZipFile, part: str) -> int:
    """Of the texts that cells share, which the library copies into each."""
    longest = 0
    for block in _blocks(packed, part):
        longest = max(longest, *map(len, _SHARED_TEXT.split(block)))
    return longest if longest < _OVERLAP else packed.getinfo(part).file_size


def _extent(packed: zipfile.ZipFile, part: str, name: str) -> _Extent:
    extent = _Extent(name)
    for block in _blocks(packed, part):
        if _UNUSUAL.search(block, 0, block.rfind(b">") + 1):
            with packed.open(part) as stream:
                extent = _extent_by_parsing(stream, name)
            break
        if filled := _FILLED.findall(block):
            letters, numbers = zip(*filled, strict=True)
            extent.width = max(extent.width, *map(_column_number, set(letters)))
            extent.height = max(extent.height, *map(int, set(numbers)))
            extent.filled += len(filled)
        extent.check()
        found = _ERROR.findall(block) if b't="e"' in block else []
        if b"<f" in block:
            found += [(*at, _UNCALCULATED_TEXT.encode()) for at in _UNCALCULATED.findall(block)]
        for column, row, shown in found:
            extent.faulty[int(row) - 1, _column_number(column) - 1] = shown.decode()
    extent.check(is_whole=True)
    return extent


def _extent_by_parsing(stream: IO[bytes], name: str) -> _Extent:
    """Slower, but sure. A row or cell with no reference follows the one before."""
    extent, row, column = _Extent(name), 0, 0
    for event, element in ElementTree.iterparse(stream, ("start", "end")):
        tag = element.tag.rpartition("}")[2]
        if (event, tag) == ("start", "row"):
            row, column = int(element.get("r", row + 1)), 0
        elif (event, tag) == ("end", "row"):
            extent.check()
            element.clear()
        elif (event, tag) == ("end", "c"):
            column += 1
            if reference := re.fullmatch(r"([A-Z]+)(\d+)", element.get("r", "").upper()):
                row, column = int(reference[2]), _column_number(reference[1].encode())
            if len(element):
                extent.height, extent.width = max(extent.height, row), max(extent.width, column)
                extent.filled += 1
            value, kind = element.findtext("{*}v"), element.get("t")
            if kind == "e":
                extent.faulty[row - 1, column - 1] = value or _UNCALCULATED_TEXT
            elif not value and kind != "str" and element.find("{*}f") is not None:
                extent.faulty[row - 1, column - 1] = _UNCALCULATED_TEXT
            element.clear()
    return extent


def _blocks(packed: zipfile.ZipFile, part: str) -> Iterator[bytes]:
    """Pieces that overlap, so that every cell is whole in one."""
    tail = b""
    with packed.open(part) as stream:
        while block := stream.read(2**22):
            yield tail + block
            tail = block[-_OVERLAP:]


def _column_number(letters: bytes) -> int:
    return reduce(lambda number, letter: 26 * number + letter - ord("A") + 1, letters, 0)
