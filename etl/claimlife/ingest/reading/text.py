"""Text in any encoding and with any line ends, as numbered records in bounded memory."""

import codecs
import re
from collections import deque
from collections.abc import Iterable, Iterator

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from claimlife.errors import ClaimlifeError
from claimlife.ingest.reading import size_limits
from claimlife.ingest.reading.unpack import Document

BLOCK = 2**22
RECORDS = pa.schema({"line": pa.int64(), "text": pa.string()})

_BATCH = 2**16
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# Accented letters and curly quotes in UTF-8, which no real text in Windows-1252 would spell.
_UTF8_LETTER = re.compile(rb"[\xc2\xc3][\x80-\xbf]|\xe2\x80[\x80-\xbf]")
# Some exports pad a cell with NULs. A longer run than this is a block that was never written.
_LOST_BLOCK = "\0" * 256
_EBCDIC_PLAIN = set("0123456789 ,ABCDEFGHIJKLMNOPQRSTUVWXYZ".encode("cp037"))


def detect_encoding(document: Document, declared: str | None) -> str:
    """A byte-order mark, else the declared encoding, else what the bytes show."""
    with document.path.open("rb") as file:
        start = file.read(4096)
    for mark, encoding in _MARKS.items():
        if start.startswith(mark):
            return encoding
    if start[1::2].count(0) > len(start) / 4:
        return "utf-16-le"
    if start[0::2].count(0) > len(start) / 4:
        return "utf-16-be"
    if declared:
        return declared
    if sum(byte in _EBCDIC_PLAIN for byte in start) > len(start) / 2:
        return "cp037"
    # A file with both kinds of byte is mixed, and is left for `blocks` to refuse.
    return "utf-8" if _is_utf8(document) or _has_utf8(document) else "cp1252"


def _is_utf8(document: Document) -> bool:
    try:
        deque(codecs.iterdecode(_byte_blocks(document), "utf-8"), maxlen=0)
    except UnicodeDecodeError:
        return False
    return True


def _has_utf8(document: Document) -> bool:
    return any(map(_UTF8_LETTER.search, _byte_blocks(document)))


def _byte_blocks(document: Document) -> Iterator[bytes]:
    with document.path.open("rb") as file:
        yield from iter(lambda: file.read(BLOCK), b"")


def ends_its_last_line(document: Document) -> bool:
    with document.path.open("rb") as file:
        file.seek(max(document.path.stat().st_size - 512, 0))
        return file.read().rstrip(b"\0 ")[-1:] in (b"\n", b"\r", b"\x1a", b"\x15", b"\x25")


def encoding_notes(encoding: str) -> list[str]:
    """What the log says of an encoding."""
    names = {"cp1252": "Windows-1252", "cp037": "EBCDIC"}
    return [] if encoding == "utf-8" else [f"{names.get(encoding, encoding.upper())} text"]


def blocks(document: Document, encoding: str) -> Iterator[str]:
    """The text in pieces, with "\\n" for every line end and no padding after the last line."""
    is_ebcdic = "0".encode(encoding) == b"\xf0"
    try:
        with document.path.open(encoding=encoding) as file:
            block = file.read(BLOCK)
            while block:
                following = file.read(BLOCK)
                block = block.replace("\ufeff", "")
                if _LOST_BLOCK in block:
                    raise ClaimlifeError(
                        f"{document.name} holds a run of NUL bytes, so it is damaged or is not "
                        "text.\nSave it again as CSV, Excel or Parquet."
                    )
                if not following:
                    block = block.rstrip("\x1a\0\n") + "\n"
                block = block.replace("\0", " ")
                yield block.replace("\x85", "\n") if is_ebcdic else block
                block = following
    except UnicodeError:
        raise ClaimlifeError(
            f"{document.name}, line {_first_undecodable(document, encoding)}: the text is not "
            f"{encoding}.\nSave the file as UTF-8, or name its encoding in the source's "
            'settings, as in encoding = "cp850".'
        ) from None


def _first_undecodable(document: Document, encoding: str) -> int:
    line = 1
    with document.path.open(encoding=encoding, errors="replace") as file:
        while block := file.read(BLOCK):
            before, fault, _ = block.partition("\ufffd")
            line += before.count("\n")
            if fault:
                break
    return line


def lines(pieces: Iterable[str], name: str) -> Iterator[pa.RecordBatch]:
    """One record to a line."""
    line, rest = 1, ""
    for piece in pieces:
        whole, ended, rest = (rest + piece).rpartition("\n")
        if ended:
            texts = pc.split_pattern(pa.array([whole]), "\n").flatten()
            yield from _batches(np.arange(line, line + len(texts)), texts, name)
            line += len(texts)
        if len(rest) > size_limits.LINE_LENGTH:
            raise _too_long(name, line)


def quoted_records(pieces: Iterable[str], name: str, separator: str) -> Iterator[pa.RecordBatch]:
    """One record to a line, except that a cell in quotes may span lines."""
    mark = re.escape(separator)
    cell = rf'(?: *+"(?:[^"]++|"")*+" *+(?=[{mark}\n])|[^{mark}\n]*+)'
    record = re.compile(rf'([^"\n]*+|(?:{cell}{mark})*+{cell})\n')
    line, rest = 1, ""
    stream = iter(pieces)
    piece = next(stream, None)
    while piece is not None:
        text, piece = rest + piece, next(stream, None)
        whole, ended, rest = text.rpartition("\n")
        texts = pc.split_pattern(pa.array([whole]), "\n").flatten()[: None if ended else 0]
        spans = np.ones(len(texts), np.int64)
        if '"' in whole and not pc.all(is_simply_quoted(texts, separator)).as_py():
            texts = pa.array(record.findall(text, 0, len(whole) + 1), pa.string())
            ends = np.cumsum(pc.utf8_length(texts).to_numpy() + 1)
            # A record near the end of a piece may go on in the next, so it waits for that.
            safe = len(text) if piece is None else len(text) - size_limits.LINE_LENGTH
            texts = texts[: int(np.searchsorted(ends, safe, side="right"))]
            rest = text[ends[len(texts) - 1] :] if len(texts) else text
            spans = pc.count_substring(texts, "\n").to_numpy().astype(np.int64) + 1
        if len(texts):
            yield from _batches(line + np.cumsum(spans) - spans, texts, name)
            line += int(spans.sum())
        if len(rest) > 2 * size_limits.LINE_LENGTH:
            raise _too_long(name, line)


def is_simply_quoted(texts: pa.Array, separator: str) -> pa.Array:
    """True of a record whose every quote is the first or last character of a cell in quotes."""
    mark = f"\\x{ord(separator):02x}"
    cell = f'(?:"[^"]*"|[^"{mark}]*)'
    return pc.match_substring_regex(texts, f"^(?:{cell}{mark})*{cell}$")


def _batches(numbers: np.ndarray, texts: pa.Array, name: str) -> Iterator[pa.RecordBatch]:
    """The records that are not empty, few enough at a time however short they are."""
    if pc.max(pc.binary_length(texts)).as_py() > size_limits.LINE_LENGTH:
        too_long = np.flatnonzero(pc.utf8_length(texts).to_numpy() > size_limits.LINE_LENGTH)
        if too_long.size:
            raise _too_long(name, int(numbers[too_long[0]]))
    batch = pa.record_batch([pa.array(numbers, pa.int64()), texts], schema=RECORDS)
    if not pc.min(pc.binary_length(texts)).as_py():
        batch = batch.filter(pc.not_equal(texts, ""))
    for start in range(0, len(batch), _BATCH):
        yield batch.slice(start, _BATCH)


def _too_long(name: str, line: int) -> ClaimlifeError:
    return ClaimlifeError(
        f"{name}, line {line}: the line is longer than the limit of {size_limits.LINE_LENGTH:,} "
        "characters.\nCheck that the file is a table, with line ends."
    )
