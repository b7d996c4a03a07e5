"""Reading any user-supplied table other than a claim file."""

import re
from collections.abc import Callable, Collection, Mapping
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Literal, NoReturn

from claimlife import duck
from claimlife.errors import ClaimlifeError, suggestion
from claimlife.ingest.codes import common_meaning
from claimlife.ingest.known_headers import known_header
from claimlife.ingest.reading import cells
from claimlife.ingest.reading.cells import IS_REMARK, SAYS_TOTAL, Place, says_nothing, stacked
from claimlife.ingest.reading.dates import ORDER_NOTES, load_dates
from claimlife.ingest.reading.formats import best_grid, open_grids
from claimlife.ingest.reading.grid import Grid, key
from claimlife.ingest.reading.header_rows import Vocabulary
from claimlife.ingest.reading.masking import shown, shown_sql
from claimlife.ingest.reading.numbers import load_numerals, numeral
from claimlife.ingest.reading.unpack import unpacked
from claimlife.progress import log

if TYPE_CHECKING:
    import pandas as pd

Kind = Literal["text", "number", "date"]

# How far ahead a two-digit year may lie. Most dates in such tables have passed.
_YEARS_AHEAD = {"end_date": 80, "procedure_date": 80, "start_date": 50}
_USUAL_YEARS_AHEAD = 20
_OTHER_NAMES = {
    "age": ("Attained Age", "Age Last Birthday", "Ages", "Age Group", "Age Band"),
    "deaths": ("Actual Deaths", "Number of Deaths", "Death Count"),
    "lives": ("Number of Lives", "Lives Exposed"),
    "spouse_birth_date": ("Spouse DOB", "Spouse Date of Birth"),
    "spouse_sex": ("Spouse Gender",),
    "years": ("Years Lived", "Life Years", "Person Years"),
}


def read_table(
    path: Path | str,
    columns: Mapping[str, Kind],
    required: Collection[str] = (),
    sheet: str | None = None,
    *,
    is_strict: bool = False,
) -> "pd.DataFrame":
    """The `columns` that the file has, and each row's `line`. A blank cell is missing.

    Headers and codes are as in a claim file, so "Gender" is sex. A bad cell is an error that names
    its line. Other columns are ignored unless `is_strict`, which guards against a mistyped one.
    """

    def choose(grid: Grid) -> tuple[Mapping[str, int], Mapping[str, Kind]]:
        places = column_places(grid, str(path), columns, required)
        if is_strict:
            _refuse_other_columns(grid, str(path), columns, places)
        return places, columns

    words = Vocabulary(column_meaning(columns), required or columns, tallest=1)
    return read_columns(path, words, choose, sheet)


def read_columns(
    path: Path | str,
    words: Vocabulary,
    choose: Callable[[Grid], tuple[Mapping[str, int], Mapping[str, Kind]]],
    sheet: str | None,
    unlimited: Mapping[str, str] | None = None,
) -> "pd.DataFrame":
    """The columns whose places and kinds `choose` gives, once it has seen the header.

    `unlimited` gives, for a column of numbers, a pattern of the words that stand for infinity.
    """
    name = str(path)

    def refuse(cure: str) -> Callable[[str], None]:
        def stop(problem: str) -> None:
            raise ClaimlifeError(f"{problem}\n{cure}")

        return stop

    try:
        with unpacked(Path(path), name) as documents, duck.connect() as connection:
            grids, _ = open_grids(name, documents, words, sheets=[sheet] if sheet else [])
            grid = best_grid(name, grids)
            places, columns = choose(grid)
            kinds: dict[str, cells.Kind] = {_cell(at): columns[c] for c, at in places.items()}
            cells.load_cells(
                connection, {0: (grid, {_cell(at): at for at in places.values()})}, kinds
            )
            connection.execute(f"delete from cells where {_is_not_data(places, columns)}")

            def cells_of(kind: Kind) -> str:
                return stacked([each for each in kinds if kinds[each] == kind], "cells")

            cure = refuse("Write the dates year first, as in 2020-01-31.")
            order = load_dates(connection, cells_of("date"), None, Place(name), cure)
            cure = refuse("Write every number with a decimal point and no thousands mark.")
            numbers = f"select line, rtrim(text, '% ') as text from ({cells_of('number')})"
            load_numerals(connection, numbers, None, grid.sheet.separator, Place(name), cure)
            frame = connection.execute(_typed(places, columns, unlimited or {})).df()
    except OSError as error:
        raise ClaimlifeError(f"{name} cannot be read: {error.strerror}.") from None
    faults = frame.pop("_fault").dropna()
    if len(faults):
        raise ClaimlifeError(
            f"{name}, line {frame['line'][faults.index[0]]}: {faults.iloc[0]}.\nCorrect the row."
        )
    if order:
        log.info("%s: %s", Path(path).name, ORDER_NOTES[order])
    for column in (column for column in places if column.rpartition("_")[2] == "sex"):
        known = {
            text: common_meaning("sex", "sex", text) for text in frame[column].dropna().unique()
        }
        frame[column] = frame[column].replace(
            {t: sex for t, sex in known.items() if sex in ("M", "F")}
        )
    return frame.astype({column: "str" for column in places if columns[column] == "text"})


def _cell(place: int) -> str:
    return f"c{place}"


def column_meaning(
    columns: Collection[str], other_names: Mapping[str, Collection[str]] = _OTHER_NAMES
) -> Callable[[str], str | None]:
    own = {key(other): c for c in columns for other in other_names.get(c, ())}
    own |= {key(column): column for column in columns}

    def meaning(header: str) -> str | None:
        known = known_header(header)
        is_wanted = known and known.column in columns and not known.needs_values
        return own.get(key(header)) or (known.column if known and is_wanted else None)

    return meaning


def column_places(
    grid: Grid,
    name: str,
    columns: Collection[str],
    required: Collection[str],
    other_names: Mapping[str, Collection[str]] = _OTHER_NAMES,
) -> dict[str, int]:
    header, meaning = grid.header, column_meaning(columns, other_names)
    if not header.score.known:
        raise ClaimlifeError(
            f"{name} has no header that names {', '.join(required or columns)}.\n"
            "Put a row of column names above the table."
        )
    keys, meanings = list(map(key, header.names)), list(map(meaning, header.names))
    places: dict[str, int] = {}
    for column in columns:
        # A column under its own name is preferred to any that only means the same.
        found = [at for at, each in enumerate(keys) if each == key(column)]
        found = found or [at for at, each in enumerate(meanings) if each == column]
        if len(found) > 1:
            raise ClaimlifeError(
                f'{name}, line {header.last_line}: two columns are named "{column}". Rename one.'
            )
        # Two names that differ only in punctuation are one header, which the first of them has.
        if found and found[0] not in places.values():
            places[column] = found[0]
    if missing := [column for column in required if column not in places]:
        raise ClaimlifeError(
            f"{name}, line {header.last_line}: the header has no column named "
            f"{' or '.join(missing)}.\nThe table needs: {', '.join(required)}."
        )
    return places


def _refuse_other_columns(
    grid: Grid, name: str, columns: Collection[str], places: Mapping[str, int]
) -> None:
    for at, header in enumerate(grid.header.names):
        if key(header) and at not in places.values():
            said = shown(header) if re.search(r"\d{3}", header) else f'"{header[:60]}"'
            raise ClaimlifeError(
                f"{name}, line {grid.header.last_line}: {said} is not a column of this "
                f"table. {suggestion(header, columns)}"
            )


def _is_not_data(places: Mapping[str, int], columns: Mapping[str, Kind]) -> str:
    """True of ruled lines, and of the remarks and totals below the last row of data."""
    is_remark = IS_REMARK if len(places) > 1 or "text" not in columns.values() else "false"
    # "Total" may also name a group, such as both sexes together, but then it has many rows.
    is_lone = f"(select count(*) from cells where {SAYS_TOTAL}) = 1"
    is_total = f"{SAYS_TOTAL} and (fault is not null or {is_lone})"
    aside = f"({is_remark} or {is_total})"
    last = f"(select coalesce(max(line), 0) from cells where not {aside})"
    is_rule = f"regexp_full_match(concat({', '.join(map(_cell, places.values()))}), '[-=_]*')"
    return f"{aside} and line > {last} or {IS_REMARK} and {is_rule}"


def _typed(
    places: Mapping[str, int], columns: Mapping[str, Kind], unlimited: Mapping[str, str]
) -> str:
    bare, values, faults, joins = ["*"], [], ["fault"], []
    for column, place in places.items():
        text, kind = _cell(place), columns[column]
        value, is_bad = text, "false"
        if kind == "number":
            bare.append(f"rtrim({text}, '% ') as {text}_bare")
            digits, join = numeral(f"{text}_bare")
            joins.append(join)
            value = f"""case
                when ends_with({text}, '%') then try_cast({digits} as double) / 100
                when {text} <> '-' then try_cast({digits} as double)
            end"""
            is_bad = f"not coalesce(isfinite({value}), {says_nothing(text)} or {text} = '-')"
            if column in unlimited:
                says_so = f"regexp_full_match(lower({text}), '{unlimited[column]}')"
                value = f"if({says_so}, 'infinity'::double, {value})"
                is_bad += f" and not {says_so}"
        elif kind == "date":
            joins.append(f"left join dates as d{place} on cells.{text} = d{place}.text")
            year = date.today().year + _YEARS_AHEAD.get(column, _USUAL_YEARS_AHEAD)
            bound = "current_date" if "birth" in column else f"date '{year}-12-31'"
            value = f"if(d{place}.is_short, latest_century(d{place}.day, {bound}), d{place}.day)"
            is_bad = f"d{place}.is_unreadable"
        values.append(f"{value} as {duck.identifier(column)}")
        faults.append(
            f"case when {is_bad} then {duck.literal(column)} || ' is ' || {shown_sql(text)} "
            f"|| ', which is not a {kind}' end"
        )
    return f"""
        select {", ".join(values)}, line, coalesce({", ".join(faults)}) as _fault
        from (select {", ".join(bare)} from cells) as cells {" ".join(joins)}
        order by line
    """


def refuse_line(file: str, lines: "pd.DataFrame", message: str) -> NoReturn:
    """At the first of `lines`, which are rows of what `read_table` gave."""
    raise ClaimlifeError(f"{file}, line {lines['line'].iloc[0]}: {message}")
