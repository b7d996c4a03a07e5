"""How a file spells its dates, numbers and codes."""

import re
from collections.abc import Iterator
from datetime import date

from claimlife.duck import literal
from claimlife.ingest.codes import (
    IMPLIED_BY_STATUS,
    NOT_SIMPLY_PAID,
    decode,
    hints_of_voids,
    listed_codes,
    state_of,
    unknown_codes,
)
from claimlife.ingest.file_dates import month_end
from claimlife.ingest.headers import kind_of
from claimlife.ingest.layouts.column_alignment import SOUND, TABLE, Cells, meaning
from claimlife.ingest.layouts.money_checks import Check
from claimlife.ingest.layouts.reserve_lines import LABEL_COLUMNS, Labels
from claimlife.ingest.reading.cells import stacked
from claimlife.ingest.reading.dates import ORDER_NOTES, load_dates
from claimlife.ingest.reading.masking import shown
from claimlife.ingest.reading.numbers import load_numerals
from claimlife.settings.claim_columns import CODE_VALUES, PARTS
from claimlife.settings.sources import DecimalMark

_DESCRIPTIVE = ("sex", "injury_kind")
_NUMERIC = ("money", "number", "integer")
_FEW_CODES = 40
_MANY_CLAIMS = 5


def spell_dates(cells: Cells) -> None:
    """Make table `dates`."""
    reading = cells.reading

    def refuse(problem: str) -> None:
        message = f"{problem}\nCorrect the row, or say which comes first."
        reading.refuse(message, '# date_order = "mdy"', '# date_order = "dmy"')

    dates = stacked(cells.of_kind("date"), SOUND)
    order = load_dates(cells.connection, dates, reading.source.date_order, reading.place, refuse)
    if order:
        reading.signs.date_order = order
        reading.description.inferred.append(f"{ORDER_NOTES[order]} (date_order sets this)")


def spell_evaluations(cells: Cells) -> None:
    """Add to `dates` those that no column gave, and the months and quarters that one does."""
    if "evaluation_date" not in cells.of:
        return
    reading, name = cells.reading, cells.one("evaluation_date")
    found = cells.rows(f"""
        select written, line, day, is_unreadable is not false
        from (select {name} as written, min(line) as line from {SOUND} group by 1)
        left join dates on written = text
        where written is not null
        order by line
        limit 10000
    """)
    added, days = [], set()
    for text, line, day, is_unknown in found:
        if is_unknown and (day := _whole_date(text) or month_end(text)):
            added.append((text, day))
        elif is_unknown and text.removesuffix(".0").isdigit() and 1900 < float(text) < 2100:
            reading.refuse(
                f"{reading.place(line)}: evaluation_date is {shown(text)}, "
                f"a year with no month and "
                "day.\nGive the month and day in the file. If it holds one evaluation, set "
                "evaluation_date, and under [source.columns] set evaluation_date = false."
            )
            return
        days.add(day)
    _add_dates(cells, name, added)
    stated = reading.source.evaluation_date
    if stated and not reading.signs.stated_date and not cells.is_ledger:
        reading.signs.stated_date = "used" if stated in days else "contradicted"


def spell_accounting_months(cells: Cells) -> None:
    """A ledger may date all of its rows by a month or quarter, which means its last day."""
    if not cells.is_ledger:
        return
    name = cells.one("transaction_date")
    found = cells.rows(f"""
        select text, is_unreadable from dates where text in (select {name} from {SOUND})
        order by is_unreadable limit 10000
    """)
    added = [(text, day) for text, is_unknown in found if is_unknown and (day := month_end(text))]
    if added and len(added) == len(found):
        _add_dates(cells, name, added)
        cells.reading.description.inferred.append("a transaction is dated at its period's end")


def _add_dates(cells: Cells, name: str, added: list[tuple[str, date]]) -> None:
    if changed := {text: str(day) for text, day in added if text != str(day)}:
        cells.rows(f"update cells set {name} = coalesce({meaning(name, changed)}, {name})")
    if added:
        rows = ", ".join(f"('{day}', date '{day}', false, false)" for day in {d for _, d in added})
        cells.rows(
            f"insert into dates from (values {rows}) where col0 not in (select text from dates)"
        )


def _whole_date(text: str) -> date | None:
    try:
        return date.fromisoformat(text) if len(text) == 10 else None
    except ValueError:
        return None


def spell_numbers(cells: Cells, where: str) -> DecimalMark:
    """Make table `numerals`, going by the rows `where` this is true."""
    reading = cells.reading
    # A workbook's own numbers have a point, whatever the locale of those who read it.
    separator = next(filter(None, (table.grid.sheet.separator for table in cells.tables)), None)

    def refuse(problem: str) -> None:
        message = f"{problem}\nCorrect the row, or say which is the decimal mark."
        reading.refuse(message, '# decimal_mark = "."', '# decimal_mark = ","')

    is_plain = all(
        table.grid.sheet.plain_places.issuperset(places)
        for table in cells.tables
        for column, places in table.matches.places.items()
        if kind_of(column) in _NUMERIC
    )
    exponents = [f"contains(lower({name}), 'e')" for name in cells.of_kind(*_NUMERIC)]
    if is_plain and not cells.rows(f"from cells where {' or '.join(exponents) or 'false'} limit 1"):
        cells.rows("create or replace temp table numerals (text varchar, numeral varchar)")
        return "."
    numbers = stacked(cells.of_kind(*_NUMERIC), f"(from {SOUND} where {where})")
    stated = reading.source.decimal_mark if separator else None
    mark = load_numerals(cells.connection, numbers, stated, separator, reading.place, refuse)
    if mark == "," and not stated:
        reading.description.inferred.append("numbers have a decimal comma")
    return mark


def decode_columns(cells: Cells, checks: list[Check]) -> Iterator[tuple[str, str]]:
    """SQL for each coded column, with those that the status implies."""
    reading, source = cells.reading, cells.reading.source
    coded = [column for column in cells.of if column in CODE_VALUES and column not in LABEL_COLUMNS]
    implied = [c for c in IMPLIED_BY_STATUS if c not in {*cells.of, *source.columns}]
    texts = {column: cells.texts(column) for column in coded}
    for column in coded + implied * ("status" in cells.of):
        read_from = "status" if column in implied else column
        decoded = decode(column, read_from, list(texts[read_from]), source)
        sql = meaning(cells.one(read_from), decoded.values)
        reading.description.inferred += filter(None, [decoded.note])
        if decoded.values or column in cells.of:
            yield column, sql
        if not decoded.unknown:
            continue
        unknown = _shared(cells, column, decoded.unknown, len(texts[column]))
        cure = f"Give the meaning under [source.codes.{column}]"
        said = f"{column} is left blank where it is {listed_codes(unknown)}"
        if column in _DESCRIPTIVE:
            reading.warn(column, f"{said}. {cure}")
        elif any(column in table.matches.on_trial for table in cells.tables):
            # Only an open claim could be a pension that is missed.
            is_open = "status is distinct from 'closed'" if "status" in cells.of else "true"
            amount = f"if({column} is null and {is_open} and is_uncoded, {{money}}, null)"
            checks.append(
                Check(column, amount, f"{said}, on open claims in {{rows}} with {{amount}}. {cure}")
            )
        else:
            place = reading.place(texts[column][decoded.unknown[0]])
            reading.problems.append(unknown_codes(column, place, unknown, source))
    if "carrier" in source.codes:
        yield "carrier", _carrier(cells)
    if "state" in cells.of:
        states = {text: state for text in cells.texts("state") if (state := state_of(text))}
        written = f"upper({cells.one('state')})"
        changed = {text: state for text, state in states.items() if text.upper() != state}
        if any(text[0].isdigit() for text in changed):
            reading.description.inferred.append("numbers of states are the NCCI's")
        yield "state", f"coalesce({meaning(cells.one('state'), changed)}, {written})"


def check_labels(cells: Cells, labels: Labels, checks: list[Check]) -> None:
    """A label that is not known could be a subtotal, or a reserve among payments."""
    reading = cells.reading
    for column in (column for column in LABEL_COLUMNS if column in cells.of):
        name = cells.one(column)
        is_shared = any(
            set(table.matches.places.get(column, ())) & set(places)
            for table in cells.tables
            for other, places in table.matches.places.items()
            if other != column
        )
        texts = cells.texts(column)
        # The claim's own row may hold something else there, such as a name, above its lines.
        beneath = cells.rows(
            f"select 1 from cells where text is not null and {labels.is_known} limit 1"
        )
        if beneath and not cells.is_ledger:
            texts = dict(
                cells.rows(
                    f"select {name}, min(line) from {SOUND} where text is not null "
                    f"and {name} is not null group by 1 order by 2"
                )
            )
        unknown = [text for text in texts if text not in labels.known.get(name, ())]
        if not unknown or is_shared:
            continue
        codes = _shared(cells, column, unknown, len(texts))
        decides = "amount" in cells.of and (
            column == "transaction_type" or not labels.said <= {*PARTS, "recoveries"}
        )
        is_doubtful = any(map(NOT_SIMPLY_PAID.search, unknown)) or (
            column == "transaction_type" and (cells.is_stated(column) or hints_of_voids(unknown))
        )
        if not cells.is_ledger or decides or is_doubtful:
            place = reading.place(texts[unknown[0]])
            reading.problems.append(unknown_codes(column, place, codes, reading.source))
        elif column == "reserve_line":
            message = (
                f"{{amount}} on {{rows}} is in the total but in no part, since reserve_line is "
                f"{listed_codes(codes)}. Give the meaning under [source.codes.reserve_line]"
            )
            checks.append(Check(column, "if(part is null, {money}, null)", message))


def _shared(cells: Cells, column: str, codes: list[str], distinct: int) -> dict[str, bool]:
    """Of each code, whether it is one of a few that many claims have, and so is nobody's name."""
    shared = cells.rows(f"""
        select {cells.one(column)} from {SOUND} where {distinct <= _FEW_CODES}
        group by 1 having count(distinct {cells.joined("claim_number")}) >= {_MANY_CLAIMS}
    """)
    return {code: (code,) in shared and not re.search(r"\d{3}", code) for code in codes}


def _carrier(cells: Cells) -> str:
    """SQL that gives a carrier its one name, however a file spells it."""
    names = {
        spelling.strip().lower(): name
        for name, spellings in cells.reading.source.codes["carrier"].items()
        for spelling in (name, *spellings)
    }
    spelling = f"lower(coalesce({cells.one('carrier')}, ''))"
    return f"coalesce({meaning(spelling, names)}, {cells.one('carrier')})"


def is_kept(cells: Cells) -> str:
    """SQL for the rows that `where` keeps. One whose cells have slipped stays, as a reject."""
    tests = []
    for wanted, name in cells.filters.items():
        values = list(cells.reading.source.where[wanted])
        having = [t for t in cells.tables if wanted in t.matches.filters]
        if any((t.matches.filters[wanted],) == t.matches.places.get("state") for t in having):
            states = set(filter(None, map(state_of, values)))
            values += [text for text in cells.texts("state") if state_of(text) in states]
        listed = ", ".join(f"lower(trim({literal(value)}))" for value in values)
        test = f"list_contains([{listed}], lower(coalesce({name}, '')))"
        tests.append(f"({test} or not list_contains({[t.number for t in having]}, {TABLE}))")
    return f"(fault is not null or {' and '.join(tests)})" if tests else "true"
