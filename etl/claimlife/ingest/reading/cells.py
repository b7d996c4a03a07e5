"""Loading the wanted cells of some grids into DuckDB. No other cell of a row of data is kept."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

import duckdb
import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from claimlife.errors import ClaimlifeError
from claimlife.ingest.reading.grid import Grid, Merge, SheetRows
from claimlife.ingest.reading.stream import streaming

Kind = Literal["text", "date", "number", "money"]
Cells = Mapping[str, pa.Array]

LINES_TO_A_TABLE = 100_000_000
"""In a file of several tables, the lines of the second count from this, and so on."""
SPACES = " \t\n\r\f\x1a\xa0\u2007\u2009\u200b\u202f\u3000"
MARKS = r",;|~\t"
FILLER = f'[{MARKS}"{SPACES}]'
MISSING = [
    *("", ".", "na", "n/a", "n.a.", "#n/a", "<na>", "nan", "nat", "null", "\\n", "<null>"),
    *("(null)", "(blank)", "(missing)", "(none)"),
]
NOTHING = ["none", "nil", "unknown", "unk", "missing", "not available", "tbd", "?", "--"]
"""Words that are missing where a date or a number belongs, but could be a name elsewhere."""

_WORDS = f"[^{MARKS}]*"
_REMARK = (
    rf"{FILLER}*({_WORDS}[a-zA-Z][^{MARKS} ]* [^{MARKS} ]{_WORDS}|\"([^\"{MARKS}]+, ){{1,2}}"
    rf"[^\"{MARKS}]+\"|[a-zA-Z]+:?|# .*|[-=_*+` {MARKS}]+){FILLER}*"
)
_TOTAL = (
    rf"(?i)^{FILLER}*(\W*((grand|sub|report|overall)\W*)?(totals?|sum|summe|gesamt)\b"
    rf"|{_WORDS} totals?:?\"?[{MARKS}])"
)
_DATE = r"\d\d?[-/. ]?([a-zA-Z]{3,9}|[-/.]\d\d?[-/.])[-/. ]?\d\d|[a-zA-Z]{3} \d\d?, |\d{8}"

IS_REMARK = f"regexp_full_match(text, '{_REMARK}')"
"""SQL: words alone on a line, with fewer marks among them than a row of data has; or a rule."""
SAYS_TOTAL = (
    f"(regexp_matches(text, '{_TOTAL}') and (fault is null or not regexp_matches(text, '{_DATE}')))"
)
"""SQL: the row begins as a total does. One that has slipped and has a date is data."""


@dataclass(frozen=True)
class Place:
    """Names a line of a file, which may hold several tables."""

    name: str
    labels: Sequence[str] = ("",)

    def __call__(self, line: int) -> str:
        return f"{self.name}, {self.within(line)}"

    def within(self, line: int) -> str:
        if len(self.labels) < 2:
            return f"line {line}"
        table, line = divmod(line, LINES_TO_A_TABLE)
        return f"{self.labels[table]}, line {line}"


def load_cells(
    connection: duckdb.DuckDBPyConnection,
    tables: Mapping[int, tuple[Grid, Mapping[str, int]]],
    kinds: Mapping[str, Kind],
    is_data: Callable[[Cells], pa.Array] | None = None,
    *,
    is_literal: bool = False,
) -> None:
    """Make table `cells`: one row for each record below a header that is not blank.

    Each table, by its number in the file, says where it has the columns of `kinds`. Beside those
    there are `line`; `fault`,
    for a row whose cells do not line up with the header; `is_continued`, for a row into which the
    first column's cell is merged from above; and the row's whole `text`, unless it `is_data`.
    With `is_literal`, merges and the workbook's epoch are passed over.
    """
    schema = pa.schema(
        {"line": pa.int64(), "fault": pa.string(), "text": pa.string(), "is_continued": pa.bool_()}
        | dict.fromkeys(kinds, pa.string())
    )

    def batches() -> Iterator[pa.RecordBatch]:
        for number, (grid, places) in tables.items():
            wanted = sorted(set(places.values()))
            for rows in grid.sheet.rows(grid.header, wanted):
                found = {
                    at: column if at in grid.sheet.plain_places else pc.utf8_trim(column, SPACES)
                    for at, column in zip(wanted, rows.cells, strict=True)
                }
                rows = rows._replace(cells=[found[at] for at in places.values()])
                batch = _tidied(rows, grid, places, kinds, is_data, is_literal)
                if number or len(tables) > 1:
                    batch["line"] = _numbered(batch["line"], number, grid)
                kept = batch.pop("is_kept")
                yield pa.record_batch([batch[n] for n in schema.names], schema=schema).filter(kept)

    # macOS writes an accent apart from its letter, which would make two names of one.
    composed = [f"nfc_normalize({name}) as {name}" for name in kinds if kinds[name] == "text"]
    with streaming(connection, "records", schema, batches()):
        connection.execute(f"""
            create or replace temp table cells as
            select * replace ({", ".join(composed) or "line as line"}) from records
        """)


def _numbered(lines: pa.Array, number: int, grid: Grid) -> pa.Array:
    if len(lines) and lines[-1].as_py() >= LINES_TO_A_TABLE:
        raise ClaimlifeError(f"{grid.sheet.label} is too long to share a zip. Unpack it.")
    return pc.add(lines, number * LINES_TO_A_TABLE)


def _tidied(
    rows: SheetRows,
    grid: Grid,
    places: Mapping[str, int],
    kinds: Mapping[str, Kind],
    is_data: Callable[[Cells], pa.Array] | None,
    is_literal: bool,
) -> dict[str, pa.Array]:
    blank = pa.nulls(len(rows.lines), pa.string())
    faults = blank if rows.faults is None else rows.faults
    cells = dict.fromkeys(kinds, blank)
    for (name, at), column in zip(places.items(), rows.cells, strict=True):
        cells[name] = column if at in grid.sheet.plain_places else _unless_missing(column)
    is_continued = np.zeros(len(blank), bool)
    for name, place in () if is_literal else places.items():
        # Money stays where it is written: to repeat it would count it again.
        if kinds[name] != "money" and grid.sheet.merges:
            origins = _origins(grid.sheet.merges, place, len(blank), grid.header.last_line)
            cells[name] = cells[name].take(origins)
            if name == next(iter(kinds)):
                is_continued = origins != np.arange(len(blank))
        if kinds[name] == "date" and grid.sheet.epoch_days:
            cells[name] = _from_1900(cells[name], grid.sheet.epoch_days)

    is_odd = np.ones(len(blank), bool)
    if is_data:
        is_sound = pc.and_(is_data(cells).fill_null(False), faults.is_null())
        is_odd = ~is_sound.to_numpy(zero_copy_only=False) | is_continued
    is_kept = pc.greater(rows.lines, grid.header.last_line)
    texts = blank
    if is_odd.any():
        texts = pc.replace_with_mask(blank, pa.array(is_odd), rows.texts(pa.array(is_odd)))
        is_blank = pc.match_substring_regex(texts, f"^{FILLER}*$").fill_null(False)
        is_kept = pc.and_not(is_kept, is_blank)
        # The header is printed again on each page of a report, and where two files were joined.
        for printed in grid.header.printed:
            words = [
                printed[at].strip(SPACES) if at < len(printed) else "" for at in places.values()
            ]
            is_same = pa.repeat(any(words), len(blank))
            for word, column in zip(words, rows.cells, strict=True):
                is_same = pc.and_(is_same, pc.equal(column, word).fill_null(not word))
            is_kept = pc.and_not(is_kept, is_same)
    return cells | {
        "line": rows.lines,
        "fault": faults,
        "text": texts,
        "is_continued": pa.array(is_continued),
        "is_kept": is_kept,
    }


def _origins(merges: Sequence[Merge], place: int, height: int, header_line: int) -> np.ndarray:
    """For each row, the row whose cell it shows."""
    origins, reached = np.arange(height), header_line
    for merge in sorted(merge for merge in merges if merge.first_place == place):
        if merge.first_line > reached:
            origins[merge.first_line : merge.last_line] = merge.first_line - 1
            reached = merge.last_line
    return origins


def _from_1900(column: pa.Array, days: int) -> pa.Array:
    numbers = pc.struct_field(pc.extract_regex(column, r"^(?P<day>\d{3,5})(?:\.\d+)?$"), "day")
    return pc.coalesce(pc.add(numbers.cast(pa.int64()), days).cast(pa.string()), column)


def _unless_missing(column: pa.Array) -> pa.Array:
    if pc.any(pc.starts_with(column, "=")).as_py():
        # Exports write ="00123" so that Excel keeps the zeros.
        column = pc.replace_substring_regex(column, '^="([^"]*)"?$', r"\1")
    return pc.if_else(pc.is_in(pc.ascii_lower(column), pa.array(MISSING)), None, column)


def says_nothing(cell: str) -> str:
    """SQL that is true of a word for a missing date or number."""
    return f"list_contains({NOTHING}, lower({cell}))"


def stacked(columns: Collection[str], table: str) -> str:
    """SQL for the filled cells of several columns, one below another, with their lines."""
    selects = [f"select line, {c} as text from {table} where {c} is not null" for c in columns]
    return " union all ".join(selects) or "select 0 as line, '' as text where false"
