"""A look through an xlsx file for what the workbook library would choke on or pass over.

The library holds a sheet as a full rectangle, so one far-off cell could exhaust memory, and it
gives an error such as #REF! as a blank, which would make a wrong amount look like a missing one.
"""

import re
import zipfile
import zlib
from collections.abc import Iterator
from functools import reduce
from pathlib import PurePosixPath

from defusedxml import ElementTree

from claimlife.errors import ClaimlifeError
from claimlife.ingest.reading import limits
from claimlife.ingest.reading.grid import check_width
from claimlife.ingest.reading.unpack import Document, check_unpacked_size

FaultyCells = dict[tuple[int, int], str]
"""The text to show for a cell, by row and column from 0."""

_OPENING = rb'<(?:\w+:)?c [^>]*?\br="([A-Z]+)(\d+)"'
_FILLED = re.compile(_OPENING + rb"[^>]*(?<!/)>")
_FORMULA = rb"<f\b[^>]*(?:/>|>[^<]*</f>)"
_ERROR = re.compile(_OPENING + rb'[^>]*\bt="e"[^>]*>(?:' + _FORMULA + rb")?<v>([^<]*)</v>")
_UNCALCULATED = re.compile(
    _OPENING + rb'(?![^>]*\bt="str")[^>]*>' + _FORMULA + rb"(?:<v ?/>|<v></v>)?</c>"
)
_OVERLAP = 2**14


def survey(document: Document) -> dict[str, FaultyCells]:
    """Each sheet's faulty cells. A workbook past the limits is refused."""
    if not zipfile.is_zipfile(document.path):
        return {}
    try:
        with zipfile.ZipFile(document.path) as packed:
            size = sum(member.file_size for member in packed.infolist())
            packed_size = document.path.stat().st_size
            check_unpacked_size(document.name, size, packed_size, limits.WORKBOOK_BYTES)
            return {
                sheet: _survey_sheet(packed, part, f'{document.name}, sheet "{sheet}"')
                for sheet, part in _sheet_parts(packed).items()
            }
    except (zipfile.BadZipFile, zlib.error, EOFError, KeyError, SyntaxError, ValueError):
        raise ClaimlifeError(
            f"{document.name} is a damaged workbook.\nOpen it in Excel and save it again."
        ) from None


def _sheet_parts(packed: zipfile.ZipFile) -> dict[str, str]:
    if "xl/workbook.xml" not in packed.namelist():
        return {}
    links = ElementTree.fromstring(packed.read("xl/_rels/workbook.xml.rels"))
    targets = {link.attrib["Id"]: link.attrib["Target"] for link in links}
    return {
        sheet.attrib["name"]: str(PurePosixPath("/xl", targets[link])).lstrip("/")
        for sheet in ElementTree.fromstring(packed.read("xl/workbook.xml")).iterfind(".//{*}sheet")
        for attribute, link in sheet.attrib.items()
        if attribute.endswith("}id") and link in targets
    }


def _survey_sheet(packed: zipfile.ZipFile, part: str, name: str) -> FaultyCells:
    faulty: FaultyCells = {}
    height = width = 0
    for block in _blocks(packed, part):
        if filled := _FILLED.findall(block):
            letters, numbers = zip(*filled, strict=True)
            width = max(width, *map(_column_number, set(letters)))
            height = max(height, *map(int, set(numbers)))
        check_width(name, width)
        if height * width > limits.WORKBOOK_CELLS:
            raise ClaimlifeError(
                f"{name} spans {height:,} rows and {width:,} columns, and the limit is "
                f"{limits.WORKBOOK_CELLS:,} cells.\nClear any stray cell far from the table, or "
                "save it as CSV."
            )
        found = _ERROR.findall(block) if b't="e"' in block else []
        if b"<f" in block:
            found += [(*place, b"#UNCALCULATED") for place in _UNCALCULATED.findall(block)]
        for column, row, shown in found:
            faulty[int(row) - 1, _column_number(column) - 1] = shown.decode()
    return faulty


def _blocks(packed: zipfile.ZipFile, part: str) -> Iterator[bytes]:
    """Pieces that overlap, so that every cell is whole in one."""
    tail = b""
    with packed.open(part) as stream:
        while block := stream.read(2**22):
            yield tail + block
            tail = block[-_OVERLAP:]


def _column_number(letters: bytes) -> int:
    return reduce(lambda number, letter: 26 * number + letter - ord("A") + 1, letters, 0)
