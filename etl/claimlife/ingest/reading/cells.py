"""Loading the wanted cells of a grid into DuckDB. No other cell is kept anywhere."""

from collections.abc import Collection, Sequence

import duckdb
import pyarrow as pa
import pyarrow.compute as pc

from claimlife.ingest.reading.grid import Grid, Rows, cell
from claimlife.ingest.reading.stream import streaming

_SPACES = " \t\n\r\f\x1a\xa0\u2007\u2009\u200b\u202f\u3000"
_MISSING = [
    *("", ".", "na", "n/a", "n.a.", "#n/a", "<na>", "nan", "nat", "null", "\\n", "<null>"),
    *("(null)", "(blank)", "(missing)", "(none)"),
]

_MACROS = """
-- Words that are missing where a date or a number belongs, but could be a name elsewhere.
create or replace temp macro says_nothing(cell) as list_contains(
    ['none', 'nil', 'unknown', 'unk', 'missing', 'not available', 'tbd', '?', '--'], lower(cell)
);

create or replace temp macro quoted(cell) as
    '"' || translate(left(cell, 40), chr(10) || chr(27), '  ') || '"';
"""

_MARKS = r",;|~\t"
_FILLER = f'[{_MARKS}"{_SPACES}]'
_WORDS = f"[^{_MARKS}]*"
# Words alone on a line, with fewer marks among them than any row of data has; or a ruled line.
_REMARK = (
    rf"{_FILLER}*({_WORDS}[a-zA-Z][^{_MARKS} ]* [^{_MARKS} ]{_WORDS}|\"([^\"{_MARKS}]+, ){{1,2}}"
    rf"[^\"{_MARKS}]+\"|[a-zA-Z]+:?|# .*|[-=_*+` {_MARKS}]+){_FILLER}*"
)
_TOTAL = (
    rf"(?i)^{_FILLER}*(\W*((grand|sub|report|overall)\W*)?(totals?|sum|summe|gesamt)\b"
    rf"|{_WORDS} totals?:?\"?[{_MARKS}])"
)
_DATE = r"\d\d?[-/. ]?([a-zA-Z]{3,9}|[-/.]\d\d?[-/.])[-/. ]?\d\d|[a-zA-Z]{3} \d\d?, |\d{8}"


def load_cells(
    connection: duckdb.DuckDBPyConnection, grid: Grid, name: str, wanted: Collection[int]
) -> None:
    """Make table `cells`: one row for each record below the header that is not blank.

    Beside `line` and the trimmed cells it has `fault`, for a row whose cells do not line up with
    the header; `is_remark`, for a lone phrase or a rule; and `says_total`, if it begins so.
    """
    connection.execute(_MACROS)
    places = sorted(set(wanted))
    schema = pa.schema(
        {
            "line": pa.int64(),
            "fault": pa.string(),
            "is_remark": pa.bool_(),
            "says_total": pa.bool_(),
        }
        | dict.fromkeys(map(cell, places), pa.string())
    )
    batches = (_tidied(rows, grid, places, schema) for rows in grid.rows(places))
    with streaming(connection, "records", schema, batches):
        # macOS writes an accent apart from its letter, which would make two names of one.
        composed = ", ".join(f"nfc_normalize({name}) as {name}" for name in map(cell, places))
        connection.execute(
            f"create or replace temp table cells as select * replace ({composed}) from records"
        )


def _tidied(rows: Rows, grid: Grid, places: Sequence[int], schema: pa.Schema) -> pa.RecordBatch:
    faults = pa.nulls(len(rows.lines), pa.string()) if rows.faults is None else rows.faults
    trimmed = [pc.utf8_trim(column, _SPACES) for column in rows.cells]
    # A row that has slipped and has a date is a claim, whatever its first cell says.
    says_total = pc.match_substring_regex(rows.texts, _TOTAL)
    if faults.null_count < len(faults):
        is_claim = pc.and_(faults.is_valid(), pc.match_substring_regex(rows.texts, _DATE))
        says_total = pc.and_not(says_total, is_claim)
    is_remark = pc.match_substring_regex(rows.texts, f"^(?:{_REMARK})$")
    # The header is printed again on each page of a report, and where two files were joined.
    is_data = pa.repeat(False, len(faults))
    for place, column in zip(places, trimmed, strict=True):
        differs = pc.not_equal(column, grid.header[place].strip(_SPACES))
        is_data = pc.or_(is_data, differs.fill_null(True))
    is_data = pc.and_(is_data, pc.greater(rows.lines, grid.header_line))
    is_data = pc.and_not(is_data, pc.match_substring_regex(rows.texts, f"^{_FILLER}*$"))
    columns = [rows.lines, faults, is_remark, says_total, *map(_unless_missing, trimmed)]
    return pa.record_batch(columns, schema=schema).filter(is_data)


def _unless_missing(column: pa.Array) -> pa.Array:
    if pc.any(pc.starts_with(column, "=")).as_py():
        # Exports write ="00123" so that Excel keeps the zeros.
        column = pc.replace_substring_regex(column, '^="([^"]*)"?$', r"\1")
    return pc.if_else(pc.is_in(pc.ascii_lower(column), pa.array(_MISSING)), None, column)


def stacked(places: Collection[int], table: str) -> str:
    """SQL for the filled cells of several columns, one below another, with their lines."""
    selects = [
        f"select line, {cell(place)} as text from {table} where {cell(place)} is not null"
        for place in sorted(set(places))
    ]
    return " union all ".join(selects) or "select 0 as line, '' as text where false"
