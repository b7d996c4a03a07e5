"""Reading any user-supplied table other than a claim file."""

from collections.abc import Collection, Mapping, Sequence
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from claimlife import duck
from claimlife.errors import ClaimlifeError, suggestion
from claimlife.ingest.reading.cells import load_cells, stacked
from claimlife.ingest.reading.dates import ORDER_NOTES, load_dates
from claimlife.ingest.reading.formats import open_grid
from claimlife.ingest.reading.grid import Grid, Score, cell, key
from claimlife.ingest.reading.numbers import load_numerals, numeral
from claimlife.ingest.reading.unpack import unpacked
from claimlife.progress import log

if TYPE_CHECKING:
    import pandas as pd

Kind = Literal["text", "number", "date"]

_YEARS_AHEAD = 20


def read_table(
    path: Path | str,
    columns: Mapping[str, Kind],
    required: Collection[str] = (),
    sheet: str | None = None,
    *,
    is_strict: bool = False,
) -> "pd.DataFrame":
    """The `columns` that the file has, and each row's `line`. A blank cell is missing.

    Headers match whatever their case and spacing. A bad cell is an error that names its line.
    Other columns are ignored unless `is_strict`, which guards against a mistyped header.
    """
    name = str(path)

    def score(row: Sequence[str]) -> Score:
        keys = set(map(key, row))
        return Score(*(len(keys & set(map(key, some))) for some in (required or columns, columns)))

    try:
        with unpacked(Path(path), name) as document, duck.connect() as connection:
            grid = open_grid(document, score, sheet=sheet)
            places = _places(grid, name, columns, required)
            if is_strict:
                _refuse_other_columns(grid, name, columns)
            load_cells(connection, grid, name, places.values())
            connection.execute(f"delete from cells where {_is_not_data(places, columns)}")

            def cells_of(kind: Kind) -> str:
                return stacked([at for c, at in places.items() if columns[c] == kind], "cells")

            cure = "Write the dates year first, as in 2020-01-31."
            order = load_dates(connection, cells_of("date"), name, None, cure)
            cure = "Write every number with a decimal point and no thousands mark."
            numbers = f"select line, rtrim(text, '% ') as text from ({cells_of('number')})"
            load_numerals(connection, numbers, name, None, grid.separator, cure)
            frame = connection.execute(_typed(places, columns)).df()
    except OSError as error:
        raise ClaimlifeError(f"{name} cannot be read: {error.strerror}.") from None
    faults = frame.pop("_fault").dropna()
    if len(faults):
        raise ClaimlifeError(
            f"{name}, line {frame['line'][faults.index[0]]}: {faults.iloc[0]}.\nCorrect the row."
        )
    if order:
        log.info("%s: %s", name, ORDER_NOTES[order])
    return frame.astype({column: "str" for column in places if columns[column] == "text"})


def _places(
    grid: Grid, name: str, columns: Collection[str], required: Collection[str]
) -> dict[str, int]:
    if not grid.score.known:
        raise ClaimlifeError(
            f"{name} has no header that names {', '.join(required or columns)}.\n"
            "Put a row of column names above the table."
        )
    keys = [key(header) for header in grid.header]
    for column in columns:
        if keys.count(key(column)) > 1:
            raise ClaimlifeError(
                f'{name}, line {grid.header_line}: two columns are named "{column}". Rename one.'
            )
    if missing := [column for column in required if key(column) not in keys]:
        raise ClaimlifeError(
            f"{name}, line {grid.header_line}: the header has no column named "
            f"{' or '.join(missing)}.\nThe table needs: {', '.join(required)}."
        )
    return {column: keys.index(key(column)) for column in columns if key(column) in keys}


def _refuse_other_columns(grid: Grid, name: str, columns: Collection[str]) -> None:
    for header in grid.header:
        if key(header) not in {"", *map(key, columns)}:
            raise ClaimlifeError(
                f'{name}, line {grid.header_line}: "{header.strip()[:60]}" is not a column of this '
                f"table. {suggestion(header, columns)}"
            )


def _is_not_data(places: Mapping[str, int], columns: Mapping[str, Kind]) -> str:
    """True of ruled lines, and of the remarks and totals below the last row of data."""
    is_remark = "is_remark" if len(places) > 1 or "text" not in columns.values() else "false"
    # "Total" may also name a group, such as both sexes together, but then it has many rows.
    is_total = "says_total and (fault is not null or (select sum(says_total::int) from cells) = 1)"
    aside = f"({is_remark} or {is_total})"
    last = f"(select coalesce(max(line), 0) from cells where not {aside})"
    is_rule = f"regexp_full_match(concat({', '.join(map(cell, places.values()))}), '[-=_]*')"
    return f"{aside} and line > {last} or is_remark and {is_rule}"


def _typed(places: Mapping[str, int], columns: Mapping[str, Kind]) -> str:
    bare, values, faults, joins = ["*"], [], ["fault"], []
    latest = f"date '{date.today().year + _YEARS_AHEAD}-12-31'"
    for column, place in places.items():
        text, kind = cell(place), columns[column]
        value, is_bad = text, "false"
        if kind == "number":
            bare.append(f"rtrim({text}, '% ') as {text}_bare")
            digits, join = numeral(f"{text}_bare")
            joins.append(join)
            value = f"""case
                when ends_with({text}, '%') then try_cast({digits} as double) / 100
                when {text} <> '-' then try_cast({digits} as double)
            end"""
            is_bad = f"not coalesce(isfinite({value}), says_nothing({text}) or {text} = '-')"
        elif kind == "date":
            joins.append(f"left join dates as d{place} on {text} = d{place}.text")
            bound = "current_date" if "birth" in column else latest
            value = f"if(d{place}.is_short, latest_century(d{place}.day, {bound}), d{place}.day)"
            is_bad = f"d{place}.is_unreadable"
        values.append(f"{value} as {duck.identifier(column)}")
        faults.append(
            f"case when {is_bad} then {duck.literal(column)} || ' is ' || quoted({text}) "
            f"|| ', which is not a {kind}' end"
        )
    return f"""
        select {", ".join(values)}, line, coalesce({", ".join(faults)}) as _fault
        from (select {", ".join(bare)} from cells) {" ".join(joins)}
        order by line
    """
