"""Loading the wanted cells of a grid into DuckDB. No other cell is kept anywhere."""

from collections.abc import Collection

import duckdb

from claimlife.duck import literal
from claimlife.errors import ClaimlifeError
from claimlife.ingest.reading.grid import Grid
from claimlife.ingest.reading.stream import streaming

_MACROS = r"""
create or replace temp macro trimmed(cell) as
    case when cell[1] between '!' and '~' and cell[-1] between '!' and '~' then cell
    else regexp_replace(cell, '^[\s\p{Z}\x{200b}]+|[\s\p{Z}\x{200b}]+$', '', 'g') end;

-- Exports write ="00123" so that Excel keeps the zeros.
create or replace temp macro unwrapped(cell) as
    case when cell like '="%"' then cell[3:-2] else cell end;

create or replace temp macro unless_missing(cell) as
    case when lower(cell) not in (
        '', '.', 'na', 'n/a', 'n.a.', '#n/a', '<na>', 'nan', 'nat', 'null', '\n', '<null>',
        '(null)', '(blank)', '(missing)', '(none)'
    ) then cell end;

create or replace temp macro says_nothing(cell) as
    lower(cell) in ('none', 'nil', 'unknown', 'unk', 'missing', 'not available', 'tbd', '?', '--');

create or replace temp macro quoted(cell) as
    '"' || regexp_replace(left(cell, 40), '[[:cntrl:]]', ' ', 'g') || '"';
"""
_TOTAL = r"(?i)^\W*((grand|sub|report|overall)\W*)?(totals?|sum|summe|gesamt)\b|\btotals?\W*$"


def cell(position: int) -> str:
    """The name, in table `cells`, of the file's column at `position`."""
    return f"c{position}"


def load_cells(
    connection: duckdb.DuckDBPyConnection, grid: Grid, name: str, positions: Collection[int]
) -> None:
    """Make table `cells`: one row for each record below the header that is not blank.

    Beside `line` and the trimmed cells it has `fault`, for a row whose cells do not line up with
    the header; `is_remark`, for a lone phrase or a rule; and `says_total`.
    """
    connection.execute(_MACROS)
    width = len(grid.header)
    named = max(place for place, header in enumerate(grid.header, 1) if header.strip())
    wanted = "".join(
        f", unless_missing(unwrapped(trimmed(cells[{place + 1}]))) as {cell(place)}"
        for place in sorted(set(positions))
    )
    fault = f"""case
        when len(cells) <> {width}
            then concat('the row has ', len(cells), ' cells, but the header has {width}')
        when {width > named} and trim(array_to_string(cells[{named + 1}:], '')) <> ''
            then 'the row has a cell beyond the last header'
    end"""
    with streaming(connection, "records", grid.schema, grid.batches()):
        connection.execute(f"""
            create or replace temp table cells as
            with split as (
                select *, {grid.cells} as parts from records where line > {grid.header_line}
            ),

            joined as (
                select
                    line,
                    parts as cells,
                    {"text" if grid.separator else "array_to_string(parts, ',')"} as whole,
                from split
            )

            select
                line,
                {fault if grid.separator else "null::varchar"} as fault,
                regexp_full_match(whole, {literal(_remark(grid))}) as is_remark,
                case when regexp_matches(whole, '(?i)total|sum|gesamt') then list_bool_or(
                    list_transform(cells, lambda part: regexp_matches(part, {literal(_TOTAL)}))
                ) else false end as says_total,
                {_swallows_rows(grid)} as swallows_rows
                {wanted}
            from joined
            where regexp_matches(whole, '[^\\s\\p{{Z}},;|~"\\x1a]')
                and not ({_repeats_header(grid)})
        """)
    [(line,)] = connection.execute("select min(line) from cells where swallows_rows").fetchall()
    if line:
        raise ClaimlifeError(
            f"{name}, line {line}: a quote opens a cell that runs on over whole rows.\n"
            "Close the quote on that line, or remove it."
        )


def _remark(grid: Grid) -> str:
    """Matches a row that is a comment, a rule, or words in one cell alone."""
    mark = f"\\x{ord(grid.separator or ','):02x}"
    phrase = rf'"[^"]*\pL[^"]* [^"]*"|[^{mark}]*\pL[^{mark}]* [^{mark} ][^{mark}]*'
    return rf"[{mark} ]*({phrase}|\pL+:?|# .*|[-=_*+ {mark}]+)[{mark} ]*"


def _swallows_rows(grid: Grid) -> str:
    """True where two stray quotes have made one cell of what were meant as several rows."""
    if not grid.separator or len(grid.header) < 3:
        return "false"
    mark = literal(grid.separator)
    return f"""case when contains(whole, chr(10)) then len(list_filter(
        string_split(whole, chr(10)),
        lambda part: len(string_split(part, {mark})) >= {len(grid.header)}
    )) > 1 else false end"""


def _repeats_header(grid: Grid) -> str:
    """True of the header where it is printed again, on a new page or in a file joined on."""
    named = [(place, header.strip()) for place, header in enumerate(grid.header, 1)]
    tests = [f"trim(cells[{place}]) = {literal(header)}" for place, header in named if header]
    return f"coalesce({' and '.join(tests[:4])}, false)"


def stacked(positions: Collection[int], table: str) -> str:
    """SQL for the filled cells of several columns, one below another, with their lines."""
    selects = [
        f"select line, {cell(place)} as text from {table} where {cell(place)} is not null"
        for place in sorted(set(positions))
    ]
    return " union all ".join(selects) or "select 0 as line, '' as text where false"
