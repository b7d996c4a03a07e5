"""Writing a file again without some of its rows, in any format that claimlife reads.

Text and Parquet keep all else as it was. A workbook or a web page becomes an xlsx of its values,
since its formulas, comments and shared strings could each still hold the rows' text.
"""

import codecs
import csv
import gzip
import re
import shutil
import zipfile
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq
import xlsxwriter

from claimlife.errors import ClaimlifeError
from claimlife.ingest.layouts import ncci_call
from claimlife.ingest.reading import text
from claimlife.ingest.reading.delimited import SEPARATORS
from claimlife.ingest.reading.grid import Header, Score, Sheet
from claimlife.ingest.reading.markup import open_markup
from claimlife.ingest.reading.unpack import Document, unpacked
from claimlife.ingest.reading.workbook import open_workbook
from claimlife.pipeline.erasure.rows import SearchedTable
from claimlife.settings.sources import Source

Choose = Callable[[SearchedTable], set[int]]

_NO_HEADER = Header(0, 0, [], [], Score(), [])
_NUMBER = re.compile(r"-?(0|[1-9]\d{0,10})(\.\d{0,3}[1-9])?")


def cut(path: Path, name: str, source: Source | None, choose: Choose, target: Path) -> int:
    """Write `target` as `path` less the chosen rows, if there are any, and return how many."""
    with unpacked(path, name, target.parent) as documents:
        parts, count = [], 0
        for number, document in enumerate(documents):
            part = target.with_name(f"{target.name}-{number}")
            removed = _cut_document(document, source, choose, part)
            parts.append(part if removed else document.path)
            count += removed
        if count:
            _pack(path, documents, parts, target)
    return count


def keep_parquet_rows(table: pa.Table, is_kept: pa.Array, target: Path) -> None:
    with target.open("wb") as file:
        pq.write_table(
            table.filter(is_kept), file, write_statistics=False, write_page_checksum=True
        )


def _cut_document(document: Document, source: Source | None, choose: Choose, target: Path) -> int:
    encoding = source.encoding if source else None
    if document.format == "text":
        return _cut_text(document, source, choose, target)
    if document.format == "parquet":
        return _cut_parquet(document, choose, target)
    if document.format == "workbook":
        return _cut_sheets(open_workbook(document), choose, target)
    if document.format == "markup":
        return _cut_sheets(open_markup(document, encoding), choose, target)
    return 0


def _pack(original: Path, documents: list[Document], parts: list[Path], target: Path) -> None:
    if documents[0].path == original:
        parts[0].replace(target)
    elif len(documents) == 1 and not zipfile.is_zipfile(original):
        with parts[0].open("rb") as plain, gzip.GzipFile(target, "wb", mtime=0) as packed:
            shutil.copyfileobj(plain, packed)
    else:
        with zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED) as members:
            for document, part in zip(documents, parts, strict=True):
                members.write(part, document.member or _only_member(original))


def _only_member(path: Path) -> str:
    with zipfile.ZipFile(path) as packed:
        return max(packed.infolist(), key=lambda member: member.file_size).filename


def _cut_text(document: Document, source: Source | None, choose: Choose, target: Path) -> int:
    encoding = text.detect_encoding(document, source.encoding if source else None)
    raw = document.path.read_bytes()
    if codecs.lookup(encoding).name == "utf-8-sig" and not raw.startswith(codecs.BOM_UTF8):
        encoding = "utf-8"
    try:
        content = raw.decode(encoding)
    except UnicodeError:
        raise ClaimlifeError(f"{document.name} is not {encoding} text.") from None
    is_call = bool(source and source.layout == "ncci_call")
    records, table = _call_records(content) if is_call else _delimited_records(content)
    if chosen := choose(table):
        kept = np.delete(np.array(records, dtype=object), sorted(chosen))
        target.write_bytes("".join(kept).encode(encoding))
    return len(chosen)


def _call_records(content: str) -> tuple[list[str], SearchedTable]:
    records = re.findall(r"[^\r\n\x85]*(?:\r\n|[\r\n\x85])|[^\r\n\x85]+", content)
    if len(records) == 1:
        records = re.findall(rf"(?s).{{1,{ncci_call.WIDTH}}}", content)
    first, width, _ = ncci_call.FIELDS["claim_number"]
    texts = pa.array(records, pa.large_string())
    numbers = pc.utf8_slice_codeunits(pc.utf8_ltrim(texts, "\ufeff"), first - 1, first - 1 + width)
    # The whole record follows, so that one which has shifted is still found.
    searched = pc.binary_join_element_wise(numbers, texts, pa.scalar("\t", pa.large_string()))
    lines = range(1, len(records) + 1)
    return records, SearchedTable(
        searched, lines, lambda at: [numbers[at].as_py(), "record", "record"]
    )


def _delimited_records(content: str) -> tuple[list[str], SearchedTable]:
    separator = max(SEPARATORS, key=content[: 2**16].count)
    mark = re.escape(separator)
    cell = rf'(?: *+"(?:[^"]++|"")*+" *+(?=[{mark}\r\n]|\Z)|[^{mark}\r\n]*+)'
    record = rf'(?!\Z)(?:[^"\r\n]*+(?![^\r\n])|(?:{cell}{mark})*+{cell})(?:\r\n|[\r\n]|\Z)'
    records = re.findall(record, content)
    texts = pa.array(records, pa.large_string())
    spans = pc.count_substring_regex(texts, r"\r\n|[\r\n]").to_numpy()

    def cells(at: int) -> list[str]:
        record: str = records[at]
        try:
            return next(csv.reader([record], delimiter=separator, skipinitialspace=True), [])
        except csv.Error:
            return record.split(separator)

    return records, SearchedTable(texts, (np.cumsum(spans) - spans + 1).tolist(), cells)


def _cut_parquet(document: Document, choose: Choose, target: Path) -> int:
    try:
        with document.path.open("rb") as file:
            table = pq.ParquetFile(file, coerce_int96_timestamp_unit="us").read()
        columns = [
            pa.concat_arrays([pa.array([name]), *column.cast(pa.string()).fill_null("").chunks])
            for name, column in zip(table.column_names, table.columns, strict=True)
            if not pa.types.is_nested(column.type) and not pa.types.is_binary(column.type)
        ]
    except (OSError, pa.ArrowException):
        raise ClaimlifeError(f"{document.name} cannot be read as Parquet.") from None
    chosen = choose(_table_of(columns, first_line=0)) - {0}
    if chosen:
        is_kept = ~np.isin(np.arange(1, len(table) + 1), list(chosen))
        keep_parquet_rows(table.replace_schema_metadata(), pa.array(is_kept), target)
    return len(chosen)


def _cut_sheets(sheets: list[Sheet], choose: Choose, target: Path) -> int:
    grids = [_columns_of(sheet) for sheet in sheets]
    chosen = [choose(_table_of(columns)) if columns else set() for columns in grids]
    if any(chosen):
        options = {"date_1904": any(sheet.epoch_days for sheet in sheets), "in_memory": True}
        with xlsxwriter.Workbook(target, options) as workbook:
            for number, (sheet, columns, rows) in enumerate(
                zip(sheets, grids, chosen, strict=True)
            ):
                page = workbook.add_worksheet(sheet.name or f"Sheet{number + 1}")
                _write_sheet(page, sheet, columns, rows)
                if not sheet.is_visible:
                    page.hide()
    return sum(map(len, chosen))


def _columns_of(sheet: Sheet) -> list[pa.Array]:
    width = max((len(cells) for _, cells in sheet.top), default=0)
    [rows] = sheet.rows(_NO_HEADER, range(width))
    return [column.fill_null("") for column in rows.cells]


def _table_of(columns: Sequence[pa.Array], first_line: int = 1) -> SearchedTable:
    texts = pc.binary_join_element_wise(*columns, "\t")
    return SearchedTable(
        texts,
        range(first_line, first_line + len(texts)),
        lambda at: [c[at].as_py() for c in columns],
    )


def _write_sheet(
    page: "xlsxwriter.worksheet.Worksheet", sheet: Sheet, columns: list[pa.Array], cut: set[int]
) -> None:
    """The rows that are cut are left blank. A merge that loses a row fills its others instead."""
    cells = [column.to_pylist() for column in columns]
    for merge in sheet.merges:
        rows = range(merge.first_line - 1, merge.last_line)
        if cut.isdisjoint(rows):
            if len(rows) > 1 or merge.last_place > merge.first_place:
                page.merge_range(rows[0], merge.first_place, rows[-1], merge.last_place, "")
        elif merge.first_place < len(cells):
            column = cells[merge.first_place]
            column[rows[0] : rows[-1] + 1] = [column[rows[0]]] * len(rows)
    for place, column in enumerate(cells):
        for row, value in enumerate(column):
            if value and row not in cut:
                if not sheet.separator and _NUMBER.fullmatch(value):
                    page.write_number(row, place, float(value))
                else:
                    page.write_string(row, place, value)
