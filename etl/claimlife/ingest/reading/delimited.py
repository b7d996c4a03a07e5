"""Delimited text: finding its separator and header, and splitting its records into cells.

The CSV readers of DuckDB and Arrow give no line numbers, so Arrow's string kernels do the work.
"""

from collections.abc import Iterator, Sequence
from itertools import islice

import pyarrow as pa
import pyarrow.compute as pc

from claimlife.errors import ClaimlifeError
from claimlife.ingest.reading import limits, text
from claimlife.ingest.reading.grid import Grid, Rows, Scorer, check_width, find_header
from claimlife.ingest.reading.unpack import Document

SEPARATORS = {",": "commas", "\t": "tabs", ";": "semicolons", "|": "bars", "~": "tildes"}
_SAMPLE_LINES = 2 * limits.TITLE_LINES


def open_delimited(document: Document, score: Scorer, declared_encoding: str | None) -> Grid:
    encoding = text.detect_encoding(document, declared_encoding)
    start = "".join(islice(text.blocks(document, encoding), 1))
    start = "\n".join(start.split("\n", _SAMPLE_LINES)[:_SAMPLE_LINES])
    samples = {mark: _sample(start, document.name, mark) for mark in SEPARATORS}
    found = {
        mark: find_header([cells for line, cells in rows if line <= limits.TITLE_LINES], score)
        for mark, rows in samples.items()
    }
    separator = max(found, key=lambda mark: found[mark][0])
    best, position = found[separator]
    (line, names), *below = samples[separator][position:] or [(0, [])]
    check_width(document.name, len(names))
    header = _as_wide_as_rows(names, [cells for _, cells in below])

    def rows(places: Sequence[int]) -> Iterator[Rows]:
        for batch in text.quoted_records(text.blocks(document, encoding), document.name, separator):
            _refuse_runaway_quote(batch, document.name, separator, _named_width(header))
            cells = _split(batch["text"], separator)
            check_width(document.name, pc.max(pc.list_value_length(cells)).as_py())
            wanted = [_column(cells, place) for place in places]
            yield Rows(batch["line"], wanted, batch["text"], _faults(cells, header))

    notes = text.encoding_notes(encoding)
    if separator != ",":
        notes.append(f"separated by {SEPARATORS[separator]}")
    return Grid(header, line, best, rows, separator, tuple(notes))


def _split(texts: pa.Array, separator: str) -> pa.Array:
    """Each record's cells. A quote that does not enclose its cell is just text."""
    if not pc.any(pc.match_substring(texts, '"')).as_py():
        return pc.split_pattern(texts, separator)
    mark = f"\\x{ord(separator):02x}"
    # NUL, which the text cannot hold, stands for the separators that are outside quotes.
    marked = pc.replace_substring(pc.replace_substring(texts, '"', ""), separator, "\0")
    plain = f'(?:"[^"{mark}]*"|[^"{mark}]*)'
    is_intricate = pc.invert(pc.match_substring_regex(texts, f"^(?:{plain}{mark})*{plain}$"))
    ended = pc.binary_join_element_wise(texts.filter(is_intricate), "", separator)
    cell = f'(?: *"((?:[^"]|"")*)" *|([^{mark}]*)){mark}'
    intricate = pc.utf8_slice_codeunits(pc.replace_substring_regex(ended, cell, "\\1\\2\0"), 0, -1)
    marked = pc.replace_with_mask(marked, is_intricate, pc.replace_substring(intricate, '""', '"'))
    return pc.split_pattern(marked, "\0")


def _column(cells: pa.Array, place: int) -> pa.Array:
    """Null in a row that stops short of `place`."""
    starts, ends = cells.offsets.to_numpy()[:-1], cells.offsets.to_numpy()[1:]
    return cells.values.take(pa.array(starts + place, mask=starts + place >= ends))


def _faults(cells: pa.Array, header: list[str]) -> pa.Array:
    counts = pc.list_value_length(cells)
    faults = pa.nulls(len(cells), pa.string())
    if (named := _named_width(header)) < len(header):
        # Text under a nameless column at the end is a remark, or a cell that has slipped.
        beyond = pc.utf8_trim_whitespace(pc.binary_join(pc.list_slice(cells, named), ""))
        faults = pc.if_else(pc.equal(beyond, ""), faults, "the row has a cell past the last header")
    miscounted = pc.binary_join_element_wise(
        "the row has", counts.cast(pa.string()), f"cells, but the header has {len(header)}", " "
    )
    return pc.if_else(pc.equal(counts, len(header)), faults, miscounted)


def _refuse_runaway_quote(batch: pa.RecordBatch, name: str, separator: str, width: int) -> None:
    """Two stray quotes make one cell of what were meant as several rows."""
    spanning = batch.filter(pc.match_substring(batch["text"], "\n"))
    lines = pc.split_pattern(spanning["text"], "\n")
    is_full = pc.greater_equal(pc.count_substring(lines.flatten(), separator), max(width - 1, 2))
    owners = pc.list_parent_indices(lines).filter(is_full).to_numpy()
    if (twice := owners[1:][owners[1:] == owners[:-1]]).size:
        raise ClaimlifeError(
            f"{name}, line {spanning['line'][int(twice[0])]}: a quote opens a cell that runs on "
            "over whole rows.\nClose the quote on that line, or remove it."
        )


def _sample(start: str, name: str, separator: str) -> list[tuple[int, list[str]]]:
    """The line and cells of the first records."""
    return [
        row
        for batch in text.quoted_records([start + "\n"], name, separator)
        for row in zip(
            batch["line"].to_pylist(), _split(batch["text"], separator).to_pylist(), strict=True
        )
    ]


def _as_wide_as_rows(header: list[str], rows: list[list[str]]) -> list[str]:
    """Allow for a separator at the end of every row but not the header, or the reverse."""
    full = [row for row in rows if len(row) > max(1, len(header) // 2) and any(row)]
    named = _named_width(header)
    widths = {len(row) for row in full}
    if len(widths) == 1 and min(widths) >= named and not any(any(row[named:]) for row in full):
        return header[:named] + [""] * (min(widths) - named)
    return header


def _named_width(header: list[str]) -> int:
    return max((count for count, name in enumerate(header, 1) if name.strip()), default=0)
