"""Delimited text: finding its separator and header, and splitting its records in SQL."""

import re
from collections.abc import Iterator
from itertools import chain, islice

import pyarrow as pa

from claimlife.duck import literal
from claimlife.ingest.reading import limits, text
from claimlife.ingest.reading.grid import Grid, Score, check_width, find_header
from claimlife.ingest.reading.unpack import Document

SEPARATORS = {",": "commas", "\t": "tabs", ";": "semicolons", "|": "bars", "~": "tildes"}
_ENCODINGS = {"cp1252": "Windows-1252", "cp037": "EBCDIC"}
_SAMPLE = 2**16


def open_delimited(document: Document, score: Score, declared_encoding: str | None) -> Grid:
    encoding = text.detect_encoding(document, declared_encoding)
    start = "".join(islice(text.blocks(document, encoding), 1))
    start = start[: start.find("\n", _SAMPLE) + 1 or None]
    samples = {mark: _sample(start, document.name, mark) for mark in SEPARATORS}
    found = {
        mark: find_header([cells for _, cells in rows[: limits.TITLE_LINES]], score)
        for mark, rows in samples.items()
    }
    separator = max(found, key=lambda mark: found[mark][0])
    best, position = found[separator]
    (line, header), *rows = samples[separator][position:] or [(0, [])]
    check_width(document.name, max(len(rows[0][1]) if rows else 0, len(header)))

    def batches() -> Iterator[pa.RecordBatch]:
        return text.quoted_records(text.blocks(document, encoding), document.name, separator)

    notes = [f"{_ENCODINGS.get(encoding, encoding)} text"] if encoding != "utf-8" else []
    if separator != ",":
        notes.append(f"separated by {SEPARATORS[separator]}")
    return Grid(
        header=_as_wide_as_rows(header, [cells for _, cells in rows]),
        header_line=line,
        score=best,
        batches=batches,
        schema=text.RECORDS,
        cells=_split(separator),
        separator=separator,
        notes=tuple(notes),
    )


def _cell_pattern(separator: str) -> str:
    """A cell and the separator after it. A quote that does not enclose the cell is just text."""
    mark = "\\|" if separator == "|" else separator
    return rf'( *"(?:[^"]|"")*" *|[^{mark}]*){mark}'


def _sample(start: str, name: str, separator: str) -> list[tuple[int, list[str]]]:
    """The first records, split as `_split` will split them."""
    cell = re.compile(_cell_pattern(separator))
    batches = text.quoted_records([start + "\n"], name, separator)
    records = chain.from_iterable(batch[: 2 * limits.TITLE_LINES].to_pylist() for batch in batches)
    return [
        (record["line"], [_unquoted(found) for found in cell.findall(record["text"] + separator)])
        for record in records
    ]


def _unquoted(cell: str) -> str:
    quoted = re.fullmatch(r' *"(.*)" *', cell, re.DOTALL)
    return quoted[1].replace('""', '"') if quoted else cell


def _split(separator: str) -> str:
    mark = literal(separator)
    return f"""
        case when contains(text, '"') then list_transform(
            regexp_extract_all(text || {mark}, {literal(_cell_pattern(separator))}, 1),
            lambda cell: case
                when starts_with(ltrim(cell), '"') and ends_with(rtrim(cell), '"')
                    then replace(trim(cell)[2:-2], '""', '"')
                else cell
            end
        ) else string_split(text, {mark}) end"""


def _as_wide_as_rows(header: list[str], rows: list[list[str]]) -> list[str]:
    """Allow for a separator at the end of every row but not the header, or the reverse."""
    full = [row for row in rows if len(row) > max(1, len(header) // 2) and any(row)]
    named = max((place + 1 for place, name in enumerate(header) if name.strip()), default=0)
    widths = {len(row) for row in full}
    if len(widths) == 1 and min(widths) >= named and not any(any(row[named:]) for row in full):
        return header[:named] + [""] * (min(widths) - named)
    return header
