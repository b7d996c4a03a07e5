"""Delimited text: finding its separator and header, and splitting its records into cells.

The CSV readers of DuckDB and Arrow give no line numbers, so Arrow's string kernels do the work.
"""

import re
from collections.abc import Iterator, Sequence
from itertools import islice

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from claimlife.errors import ClaimlifeError
from claimlife.ingest.reading import size_limits, text
from claimlife.ingest.reading.grid import Header, Sheet, SheetRows, check_width
from claimlife.ingest.reading.header_rows import Vocabulary, find_header
from claimlife.ingest.reading.unpack import Document

SEPARATORS = {",": "commas", "\t": "tabs", ";": "semicolons", "|": "bars", "~": "tildes"}


def open_delimited(document: Document, vocabulary: Vocabulary, declared: str | None) -> Sheet:
    encoding = text.detect_encoding(document, declared)
    start = "".join(islice(text.blocks(document, encoding), 1))
    start = "\n".join(start.split("\n", size_limits.SAMPLE_LINES)[: size_limits.SAMPLE_LINES])
    marks = [mark for mark in SEPARATORS if mark in start] or [","]

    def rows(header: Header, places: Sequence[int]) -> Iterator[SheetRows]:
        below = [cells for line, cells in sheet.top if line > header.last_line]
        names = _as_wide_as_rows(header.names, below)
        for batch in text.quoted_records(text.blocks(document, encoding), document.name, separator):
            _refuse_runaway_quote(batch, document.name, separator, _named_width(names))
            cells = _split(batch["text"], separator)
            check_width(document.name, pc.max(pc.list_value_length(cells)).as_py())
            wanted = [_column(cells, place) for place in places]
            yield SheetRows(batch["line"], wanted, batch["text"].filter, _faults(cells, names))
            line = batch["line"][-1].as_py()
            others = [row[-1] for at, row in sheet.top if header.last_line < at < line]
            is_whole = batch["text"][-1].as_py().endswith('"') or is_ended
            is_whole = is_whole or _seems_whole(cells[-1].as_py()[-1], others)
            sheet.cut_line = None if is_whole else line

    sheets = {mark: Sheet("", _sample(start, document.name, mark), rows) for mark in marks}
    separator = marks[0]
    if len(marks) > 1:
        scores = {mark: find_header(sheets[mark], vocabulary).score for mark in marks}
        separator = max(
            marks, key=lambda mark: (scores[mark], scores[mark].known or start.count(mark))
        )
    sheet, is_ended = sheets[separator], text.ends_its_last_line(document)
    notes = text.encoding_notes(encoding)
    if separator != ",":
        notes.append(f"separated by {SEPARATORS[separator]}")
    sheet.separator, sheet.notes = separator, tuple(notes)
    return sheet


def _seems_whole(last: str, others: list[str]) -> bool:
    """Whether a file's last cell ends as those above it do. A whole number gives no sign."""
    if re.fullmatch(r"[-+($ ]*[\d,. ]+", last):
        return bool(re.search(r"[.,]\d\d$", last))
    return re.sub(r"\d", "9", last) in {re.sub(r"\d", "9", other) for other in others}


def _split(texts: pa.Array, separator: str) -> pa.Array:
    """Each record's cells. A quote that does not enclose its cell is just text."""
    if not pc.any(pc.match_substring(texts, '"')).as_py():
        return pc.split_pattern(texts, separator)
    mark = f"\\x{ord(separator):02x}"
    # NUL, which the text cannot hold, stands for the separators that are outside quotes.
    is_intricate = pc.invert(text.is_simply_quoted(texts, separator))
    marked = _unquoted(pc.if_else(is_intricate, "", texts), separator)
    ended = pc.binary_join_element_wise(texts.filter(is_intricate), "", separator)
    cell = f'(?: *"((?:[^"]|"")*)" *|([^{mark}]*)){mark}'
    intricate = pc.utf8_slice_codeunits(pc.replace_substring_regex(ended, cell, "\\1\\2\0"), 0, -1)
    marked = pc.replace_with_mask(marked, is_intricate, pc.replace_substring(intricate, '""', '"'))
    return pc.split_pattern(marked, "\0")


def _unquoted(texts: pa.Array, separator: str) -> pa.Array:
    """Records whose quotes pair off, less those quotes, with NUL for each separator outside."""
    ends = np.frombuffer(texts.buffers()[1], np.int32)[texts.offset :][: len(texts) + 1]
    data = np.frombuffer(texts.buffers()[2], np.uint8)[ends[0] : ends[-1]]
    is_quote = data == ord('"')
    is_kept = (data != ord(separator)) | np.logical_xor.accumulate(is_quote)
    ends = ends - ends[0]
    ends -= np.searchsorted(np.flatnonzero(is_quote), ends)
    marked = (data * is_kept)[~is_quote]
    return pa.StringArray.from_buffers(len(texts), pa.py_buffer(ends), pa.py_buffer(marked))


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
