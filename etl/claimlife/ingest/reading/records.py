"""XML with an element for each row, and an element or attribute for each of its cells."""

import re
from collections import defaultdict
from xml.etree.ElementTree import Element

from defusedxml import ElementTree

from claimlife.errors import ClaimlifeError
from claimlife.ingest.reading import size_limits
from claimlife.ingest.reading.grid import Sheet, check_width
from claimlife.ingest.reading.held import held_sheet

_SCHEMAS = ("{http://www.w3.org/2001/XMLSchema}", "{uuid:")


def open_records(name: str, content: str) -> list[Sheet]:
    """A sheet for each kind of record, headed on line 1. No sheet if it is no such XML."""
    try:
        root = ElementTree.fromstring(re.sub(r"^\s*<\?xml[^>]*>", "", content))
    except (SyntaxError, ValueError):
        return []
    kinds = defaultdict(list)
    for element in root.iter():
        is_flat = len({child.tag for child in element if not len(child)}) == len(element)
        is_flat = is_flat and not element.tag.startswith(_SCHEMAS)
        if is_flat and len(cells := _cells(element)) > 2:
            kinds[_local(element.tag)].append(cells)
    return [_sheet(name, kind, records) for kind, records in kinds.items()]


def _cells(record: Element) -> dict[str, str]:
    cells = {_local(name): value for name, value in record.attrib.items()}
    return cells | {_local(child.tag): child.text or "" for child in record}


def _local(tag: str) -> str:
    """Less its namespace, with the spaces and marks that an exporter has escaped."""
    return re.sub(r"_x(00[2-7][0-9A-Fa-f])_", lambda m: chr(int(m[1], 16)), tag.rpartition("}")[2])


def _sheet(name: str, kind: str, records: list[dict[str, str]]) -> Sheet:
    headers = list(dict.fromkeys(header for record in records for header in record))
    check_width(name, len(headers))
    if len(headers) * len(records) > max(size_limits.SPARSE_CELLS, 10 * sum(map(len, records))):
        raise ClaimlifeError(f"{name} has too many unlike records to hold.\nSave it as CSV.")
    rows = [headers, *([record.get(header, "") for header in headers] for record in records)]
    sheet = held_sheet(kind, lambda count: rows[:count])
    sheet.notes = ("XML records",)
    return sheet
