"""Fixed-width text: numbered records, each cut into its fields."""

import re
from collections.abc import Iterable, Iterator, Mapping
from itertools import chain

import pyarrow as pa
import pyarrow.compute as pc

from claimlife.ingest.reading import text

Spans = Mapping[str, tuple[int, int]]
"""Each field's first column, from 1, and its width."""

_WIDEST_RECORD = 256


def fields_schema(spans: Spans) -> pa.Schema:
    return pa.schema({"line": pa.int64(), **dict.fromkeys(["text", *spans], pa.string())})


def cut(batches: Iterable[pa.RecordBatch], spans: Spans) -> Iterator[pa.RecordBatch]:
    """Add each field, less its blanks, and pad `text` to the full width.

    Arrow cuts at a byte offset six times as fast as DuckDB cuts at a character.
    """
    width = max(first + size - 1 for first, size in spans.values())
    for batch in batches:
        is_ascii = pc.all(pc.string_is_ascii(batch["text"])).as_py()
        padded = (pc.ascii_rpad if is_ascii else pc.utf8_rpad)(batch["text"], width)
        pieces = (
            pc.binary_slice(padded.view(pa.binary()), first - 1, first - 1 + size).view(pa.string())
            if is_ascii
            else pc.utf8_slice_codeunits(padded, first - 1, first - 1 + size)
            for first, size in spans.values()
        )
        fields = [pc.ascii_trim_whitespace(piece) for piece in pieces]
        yield pa.record_batch([batch["line"], padded, *fields], schema=fields_schema(spans))


def records(blocks: Iterable[str], name: str, width: int, start: str) -> Iterator[pa.RecordBatch]:
    """The lines of the text or, if it came off tape with no line ends, its equal records.

    Those are `width` long or more, and begin as the pattern `start` does.
    """
    pieces = iter(blocks)
    first = next(pieces, "")
    run = first[: 100 * width].rstrip("\n")
    sizes = () if "\n" in run else range(width, _WIDEST_RECORD + 1)
    size = next((size for size in sizes if _starts_every(size, run, start)), None)
    whole = chain([first], pieces)
    return text.lines(_with_line_ends(whole, size) if size else whole, name)


def _starts_every(size: int, run: str, start: str) -> bool:
    sound = [bool(re.match(start, run[at : at + size])) for at in range(0, len(run.rstrip()), size)]
    return sum(sound) > max(1, 0.6 * len(sound))


def _with_line_ends(pieces: Iterable[str], size: int) -> Iterator[str]:
    rest = ""
    for piece in pieces:
        run = rest + piece.rstrip("\n")
        whole = len(run) - len(run) % size
        yield "\n".join([*re.findall(f".{{{size}}}", run[:whole], re.DOTALL), ""])
        rest = run[whole:]
    yield rest + "\n"
