"""The evaluation date and status of rows that have none, from what stands around them."""

import re
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from itertools import pairwise
from pathlib import PurePosixPath

from claimlife.duck import literal
from claimlife.ingest.codes import common_meaning
from claimlife.ingest.file_dates import (
    date_in_header,
    date_in_name,
    date_in_title,
    is_month_end,
    month_end,
    month_ends_in_title,
    names_a_policy_year,
    period_end_in_title,
)
from claimlife.ingest.layouts.claim_tables import likely_places, refuse_missing
from claimlife.ingest.layouts.column_alignment import TABLE, Cells
from claimlife.ingest.layouts.description import ClaimTable, Dated
from claimlife.ingest.money_headers import money_words
from claimlife.ingest.reading.cells import LINES_TO_A_TABLE
from claimlife.ingest.reading.grid import Grid

_STATUS = re.compile(
    r"(?i)[\W\d]*(?:(?:claim )?status\W*|all )?(re-?opened|open|closed)"
    r"(?:[ _]claims?)?(?: only)?[\W\d_]*"
)
_DATED_REMARK = (
    r"(?i)^\W*((all|claims?|loss|losses|data|financials|amounts|figures|report|are|is) )*"
    r"as[- ]?(of|at)|valu"
)
_SENT_WITHIN = timedelta(92)
"""How long after its evaluation a file may be named for the day on which it was sent."""
_BY_NAME = "the file's name"
BY_CLOSE_DATE = "close_date: a claim without one is open"


def date_tables(cells: Cells, has_other_rows: bool) -> None:
    """By a column, or else a title, the settings, a sheet's name, or the file's name."""
    reading = cells.reading
    undated = []
    for table in cells.tables:
        titles = [] if reading.reader == 1 else _title_dates(cells, table, has_other_rows)
        if stated := table.matches.values.get("evaluation_date"):
            cells.fill_table(table, "evaluation_date", stated)
            table.dated = Dated(None, "the settings")
        elif "evaluation_date" in table.matches.places:
            table.dated = Dated(None, f"column {cells.header('evaluation_date')}")
        elif titles:
            _date_by_titles(cells, table, titles)
        elif "evaluation_date" not in table.matches.in_doubt:
            undated.append(table)
    by_sheet = _dates_of_sheets(cells, undated)
    for table in undated:
        table.dated = by_sheet.get(table) or _date_from_outside(cells, table)
        if table.dated and table.dated.day:
            cells.fill_table(table, "evaluation_date", str(table.dated.day))
    if any(table.dated and table.dated.origin == _BY_NAME for table in undated):
        reading.signs.is_dated_by_name = True


def no_date(name: str) -> str:
    return (
        f"{name} has no evaluation date: no header or title is known to give one, and its name "
        "does not give one date with a year, month and day.\nPut the date in its name, as in "
        "2008-12-31.csv, or name its column as evaluation_date under [source.columns]. A source "
        "of one evaluation may set evaluation_date = 2008-12-31."
    )


def _titles(grid: Grid, before: int) -> Iterator[tuple[int, str]]:
    """Each title line, and then each label with the cell beneath it."""
    rows = [(line, cells) for line, cells in grid.sheet.top if line < before]
    yield from ((line, " ".join(filter(None, cells))) for line, cells in rows)
    for (_, above), (line, below) in pairwise(rows):
        pairs = zip(above, below, strict=False)
        yield from ((line, f"{a} {b}") for a, b in pairs if a and b and not re.search(r"\d", a))


def _headings(cells: Cells, table: ClaimTable, pattern: str) -> list[tuple[int, str]]:
    return [
        (line % LINES_TO_A_TABLE, text)
        for line, text in cells.rows(f"""
            select line, text from other_rows
            where role = 'remark' and {TABLE} = {table.number} and length(text) < 300
                and regexp_matches(text, {literal(pattern)})
            order by line
        """)
    ]


def _dates(cells: Cells, titles: Sequence[tuple[int, str]]) -> list[tuple[int, date, bool]]:
    day_first = cells.reading.source.date_order == "dmy" or cells.reading.signs.date_order == "dmy"
    found = {text: date_in_title(text, day_first=day_first) for text in {t for _, t in titles}}
    return sorted((line, *dated) for line, text in titles if (dated := found[text]))


def _dates_of_headers(table: ClaimTable) -> list[tuple[int, date, bool]]:
    """Those of the money that is read, as in "Paid at 12/31/2024"."""
    header = table.grid.header
    days = {
        day
        for at, name in enumerate(header.known_as)
        if table.taken_for(at) and money_words(name) and (day := date_in_header(name))
    }
    return [(header.last_line, day, True) for day in sorted(days)]


def _title_dates(cells: Cells, table: ClaimTable, has_other_rows: bool) -> list[tuple[int, date]]:
    """The line and date of each title that values the table, but for repeats of the one before."""
    above = _dates(cells, list(_titles(table.grid, table.grid.header.first_line)))
    headings = _headings(cells, table, _DATED_REMARK) if has_other_rows else []
    found = above + _dates_of_headers(table) + _dates(cells, headings)
    outright = [each for each in found if each[2]] or found
    return [
        (line, day)
        for at, (line, day, _) in enumerate(outright)
        if not at or day != outright[at - 1][1]
    ]


def _date_by_titles(cells: Cells, table: ClaimTable, titles: list[tuple[int, date]]) -> None:
    reading, start = cells.reading, table.number * LINES_TO_A_TABLE
    stated = reading.source.evaluation_date
    ends = [line for line, _ in titles[1:]] + [LINES_TO_A_TABLE]
    spans = [
        f"line between {start + a} and {start + b}" for (a, _), b in zip(titles, ends, strict=True)
    ]
    heads_rows = [bool(cells.rows(f"select 1 from cells where {span} limit 1")) for span in spans]
    if stated in [day for _, day in titles] and not all(heads_rows):
        titles = [next(title for title in titles if title[1] == stated)]
    line, day = titles[0]
    if len(titles) == 1:
        table.dated = Dated(day, f"the title on line {line}")
        cells.fill_table(table, "evaluation_date", str(day))
    elif all(heads_rows):
        table.dated = Dated(None, "the title above each group of rows")
        for (_, each), span in zip(titles, spans, strict=True):
            cells.fill("evaluation_date", literal(str(each)), span)
    else:
        reading.refuse(
            f"{reading.place(start + line)}: the title gives {day} as the evaluation date, but "
            f"line {titles[1][0]} gives {titles[1][1]}.",
            *(f"# evaluation_date = {each}" for _, each in titles),
        )
        table.matches.in_doubt.add("evaluation_date")
        return
    if stated and any(each != stated for _, each in titles):
        line, day = next(title for title in titles if title[1] != stated)
        reading.refuse(
            f"{reading.place(start + line)}: the title gives {day} as the evaluation date, but "
            f'source "{reading.source.name}" sets evaluation_date = {stated}.\n'
            "Remove the setting, or correct the title."
        )
    elif stated:
        reading.signs.stated_date = "used"


def _dates_of_sheets(cells: Cells, tables: list[ClaimTable]) -> dict[ClaimTable, Dated]:
    """Sheets named for dates are evaluations if they share claims; else they may be policies."""
    named = {t: date_in_name(t.grid.sheet.name) or month_end(t.grid.sheet.name) for t in tables}
    if len(tables) < 2 or None in named.values() or len(set(named.values())) < 2:
        return {}
    shared = cells.rows(f"""
        select 1 from cells where {cells.one("claim_number")} is not null
        group by {cells.joined("claim_number")} having count(distinct {TABLE}) > 1 limit 1
    """)
    return {table: Dated(day, "the sheet's name") for table, day in named.items() if shared}


def _date_from_outside(cells: Cells, table: ClaimTable) -> Dated | None:
    reading, member = cells.reading, table.grid.sheet.member
    stated, day_first = reading.source.evaluation_date, reading.source.date_order == "dmy"
    if (
        table.follows
        and table.follows.dated
        and table.follows.dated.day
        and not date_in_name(member)
    ):
        return table.follows.dated
    if (elsewhere := _date_on_other_sheets(cells, table)) and stated not in (None, elsewhere.day):
        reading.refuse(
            f"{reading.name}: {elsewhere.origin} gives {elsewhere.day} as the evaluation date, but "
            f'source "{reading.source.name}" sets evaluation_date = {stated}.\n'
            "Remove the setting, or correct the title."
        )
    if elsewhere:
        return elsewhere
    names = [(member, "its name in the zip"), (reading.name, _BY_NAME)]
    if stated:
        reading.signs.stated_date, names = "used", names[:1]
    period = None if stated or reading.reader == 1 else _period_end(table, day_first)
    for name, origin in names:
        is_policy = reading.reader > 1 and names_a_policy_year(PurePosixPath(name).name)
        if not is_policy and (day := date_in_name(name, day_first=day_first)):
            is_sent = period and period.day and period.day < day <= period.day + _SENT_WITHIN
            if not is_sent and reading.reader > 1 and not cells.is_ledger:
                _warn_of_a_day_of_sending(cells, table, day, day_first)
            return period if is_sent else Dated(day, origin)
    return Dated(stated, "the settings") if stated else period


def _warn_of_a_day_of_sending(
    cells: Cells, table: ClaimTable, named: date, day_first: bool
) -> None:
    """A name in mid-month is in doubt if a title has a month's end shortly before it."""
    titles = () if is_month_end(named) else _titles(table.grid, table.grid.header.first_line)
    earlier = [
        (day, line)
        for line, title in titles
        for day in month_ends_in_title(title, day_first=day_first)
        if day < named <= day + _SENT_WITHIN
    ]
    if earlier:
        day, line = max(earlier)
        cells.reading.warn(
            "evaluation_date",
            f"all its money is taken as at {named}, by its name, but line {line} gives {day}. If "
            f'that is the evaluation date, write "Valued as of" before it, or put it in the name',
        )


def _period_end(table: ClaimTable, day_first: bool) -> Dated | None:
    for line, title in _titles(table.grid, table.grid.header.first_line):
        if day := period_end_in_title(title, day_first=day_first):
            return Dated(day, f"the title on line {line}")
    return None


def _date_on_other_sheets(cells: Cells, table: ClaimTable) -> Dated | None:
    """That of a cover sheet, or of the sheets beside it, if they all give the same."""
    reading, member = cells.reading, table.grid.sheet.member
    tops = [(t.grid, t.grid.header.first_line) for t in reading.description.tables]
    found = {
        day: grid.sheet.label
        for grid, before in [*tops, *((grid, 30) for grid in reading.others)]
        if reading.reader > 1 and (grid.sheet.member == member or not date_in_name(member))
        for _, day, _ in _dates(cells, list(_titles(grid, before)))
    }
    if len(found) > 1 and not date_in_name(member):
        first, second, *_ = found.values()
        reading.refuse(
            f"{reading.name}, {table.label} has no evaluation date, and the titles of {first} and "
            f'{second} give different ones.\nGive it a title such as "Valued as of 2008-12-31".'
        )
    if len(found) != 1:
        return None
    [(day, label)] = found.items()
    return Dated(day, f"the title of {label}")


def give_statuses(cells: Cells, has_other_rows: bool) -> None:
    """By headings, or else a sheet's name. Failing both, the query goes by the date of closing."""
    lacking = []
    for table in cells.tables:
        given = {*table.matches.places, *table.matches.values, *table.matches.in_doubt}
        if "status" in given or cells.is_ledger or table.joins:
            continue
        is_inferred = cells.reading.reader > 1 and not likely_places(table, "status")
        if not is_inferred or not _give_status(cells, table, has_other_rows):
            lacking.append(table)
    for table in lacking:
        if len(lacking) == len(cells.tables) or likely_places(table, "status"):
            refuse_missing(table, "status", cells.reading)
        else:
            table.status_origin = "the other sheets, where they list the same claims"


def _give_status(cells: Cells, table: ClaimTable, has_other_rows: bool) -> bool:
    sheet, start = table.grid.sheet, table.number * LINES_TO_A_TABLE
    titles = [*_titles(table.grid, table.grid.header.first_line)]
    titles += _headings(cells, table, "(?i)open|closed") if has_other_rows else []
    found = sorted((line, said[1]) for line, text in titles if (said := _STATUS.fullmatch(text)))
    first = table.follows or table
    names = [sheet.name, PurePosixPath(sheet.member).stem, first.grid.sheet.name]
    named = next(filter(None, map(_STATUS.fullmatch, names)), None)
    if named:
        found.insert(0, (0, named[1]))
    for line, word in found:
        status = literal(common_meaning("status", "status", word) or "")
        cells.fill("status", status, f"line > {start + line} and {TABLE} = {table.number}")
    if found:
        table.status_origin = "its name" if named and len(found) == 1 else "its headings"
    elif "close_date" in table.matches.places:
        table.status_origin = BY_CLOSE_DATE
    return table.status_origin is not None
