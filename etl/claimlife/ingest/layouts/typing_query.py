"""The query that turns cells into typed values, or reasons for rejecting their rows."""

from collections.abc import Mapping
from datetime import date

from claimlife.duck import identifier
from claimlife.ingest.headers import kind_of
from claimlife.ingest.layouts.column_alignment import TABLE, Cells
from claimlife.ingest.layouts.headings import BY_CLOSE_DATE
from claimlife.ingest.layouts.interface import LONGEST_CLAIM_YEARS, YEARS_AHEAD
from claimlife.ingest.reading.cells import says_nothing
from claimlife.ingest.reading.masking import shown_sql
from claimlife.ingest.reading.numbers import numeral
from claimlife.settings.claim_columns import Kind

# Money is a digit short of its column, so that a sum fits.
_NUMERIC = {"money": "decimal(17, 4)", "number": "double", "integer": "decimal(18, 4)"}
_LARGEST = {"money": "1e12", "number": "1e6", "integer": "1e6"}
_EARLIEST_SHORT_EVALUATION = 1950
_OLDEST_AT_INJURY = 100
# A claim is not worth losing for a bad cell in one of these, which is left blank.
_OPTIONAL = ("report_date", "weekly_wage", "birth_year", "age_at_evaluation")
_AFTER_INJURY = ("report_date", "pension_date", "close_date", "reopen_date", "death_date")
_DESCRIPTIONS = ("state", "occupation", "body_part", "cause", "nature", "occurrence_number")
SOCIAL_SECURITY_NUMBER = r"\d{3}-\d\d-\d{4}"

REJECT_REASON = f"""if(
    contains(fault, chr(0)),
    split_part(fault, chr(0), 1) || {shown_sql("split_part(fault, chr(0), 2)")}
        || split_part(fault, chr(0), 3),
    fault
)"""
"""SQL for a `fault` fit to be kept. Until then it holds its cell between NULs."""


def type_cells(cells: Cells, coded: Mapping[str, str], more: Mapping[str, str]) -> list[str]:
    """Make table `typed` from `cells`, `dates` and `numerals`, and return its columns.

    Beside those it has `line`, `fault`, `impossible` (a date that was left out) and `more`.
    """
    is_spelled = cells.rows("select 1 from numerals where numeral is distinct from text limit 1")
    query = _Query(bool(is_spelled))
    for column, names in cells.of.items():
        kind = kind_of(column)
        if kind == "date":
            query.add_date(column, names[0])
        elif kind in _NUMERIC:
            query.add_number(column, kind, names)
        elif kind == "text":
            query.values[column] = _key(names) if len(names) > 1 else names[0]
    for column, sql in coded.items():
        query.add_value(column, sql)
    dated = "transaction_date" if cells.is_ledger else "evaluation_date"
    placed = _in_their_centuries(query.values, dated)
    values = query.values | {column: f"{column}_placed" for column in placed}
    faults = ["fault", *query.faults, *_key_faults(cells, values, dated)]
    possible, impossible = _possible_dates(values, cells)
    values = _in_standard_form(values | possible, cells)
    selected = [f"{sql} as {identifier(name)}" for name, sql in (values | dict(more)).items()]
    cells.rows(f"""
        create or replace temp table typed as
        with parsed as (
            select {", ".join(query.parsed)} from cells {" ".join(dict.fromkeys(query.joins))}
        ),

        placed as (
            select *, {", ".join(f"{sql} as {column}_placed" for column, sql in placed.items())}
            from parsed
        )

        select
            line, coalesce({", ".join(faults)}) as fault, {impossible} as impossible,
            {", ".join(selected)}
        from placed
    """)
    return list(values)


class _Query:
    """Gathers, column by column, what is parsed once and what is then made of it."""

    def __init__(self, is_spelled: bool) -> None:
        """Numbers are looked up in `numerals` only if some cell `is_spelled` other than plainly."""
        self.is_spelled = is_spelled
        self.parsed = ["cells.*"]
        self.joins: list[str] = []
        self.values: dict[str, str] = {}
        self.faults: list[str] = []

    def add_date(self, column: str, text: str) -> None:
        self.joins.append(f"left join dates as {column} on {text} = {column}.text")
        self.parsed += [
            f"{column}.{part} as {column}_{part}" for part in ("day", "is_short", "is_unreadable")
        ]
        if column not in _OPTIONAL:
            self.faults.append(_fault(f"{column}_is_unreadable", column, text, "not a date"))
        self.values[column] = f"{column}_day"

    def add_value(self, column: str, sql: str) -> None:
        self.parsed.append(f"{sql} as {column}_meaning")
        self.values[column] = f"{column}_meaning"

    def add_number(self, column: str, kind: Kind, texts: list[str]) -> None:
        parts = [f"{column}_{number}" for number in range(len(texts))]
        for part, text in zip(parts, texts, strict=True):
            digits, join = numeral(text) if self.is_spelled else (text, "")
            self.joins.append(join)
            number = f"try_cast({digits} as {_NUMERIC[kind]})"
            # A dash is an accountant's zero, but nobody's age.
            is_given = "true" if kind == "money" else f"{text} <> '-'"
            self.parsed.append(f"case when {is_given} then {number} end as {part}")
            is_bad = (
                f"if({part} is null, {is_given} and not {says_nothing(text)}, "
                f"abs({part}) >= {_LARGEST[kind]})"
            )
            if column not in _OPTIONAL:
                self.faults.append(_fault(is_bad, column, text, "not a usable number"))
        self.values[column] = sum_of(parts)


def _fault(condition: str, column: str, text: str, problem: str) -> str:
    said = f"'{column} is ' || chr(0) || {text} || chr(0) || ', {problem}'"
    return f"case when {condition} then {said} end"


def sum_of(parts: list[str]) -> str:
    """SQL that is null only if every part is."""
    if len(parts) == 1:
        return parts[0]
    total = " + ".join(f"coalesce({part}, 0)" for part in parts)
    return f"case when coalesce({', '.join(parts)}) is not null then {total} end"


def _key(names: list[str]) -> str:
    """The parts of a key with bars between, escaped so that no two keys read alike."""
    joined = ", '|', ".join(rf"replace(replace({name}, '\', '\\'), '|', '\|')" for name in names)
    return f"case when coalesce({', '.join(names)}) is not null then concat({joined}) end"


def _this_year_end() -> str:
    return f"date '{date.today().year}-12-31'"


def _in_their_centuries(values: Mapping[str, str], dated: str) -> dict[str, str]:
    """Each date, a two-digit year taking the latest century that keeps events in order."""
    dates: dict[str, str] = {}

    def place(column: str, latest: str) -> str:
        if column not in values:
            return latest
        dates[column] = (
            f"if({column}_is_short, latest_century({column}_day, {latest}), {column}_day)"
        )
        return f"{column}_placed"

    evaluated = place(dated, _this_year_end())
    injured = place("injury_date", evaluated)
    later = evaluated if dated == "evaluation_date" else _this_year_end()
    for column in values:
        if kind_of(column) == "date" and column not in dates:
            is_birth = column == "birth_date"
            place(
                column, f"{injured} - 1" if is_birth else f"{later} + interval {YEARS_AHEAD} year"
            )
    return dates


def _possible_dates(values: Mapping[str, str], cells: Cells) -> tuple[dict[str, str], str]:
    """Each date unless it cannot be true; and SQL for the name of one that is no mere filler."""
    if cells.reading.reader == 1 or "injury_date" not in values:
        return {}, "null::varchar"
    injured = values["injury_date"]
    latest = (
        _this_year_end() if cells.is_ledger else values.get("evaluation_date", _this_year_end())
    )
    is_open = f"coalesce({values.get('status', 'null')} <> 'closed', false)"
    tests = {
        column: f"{day} < {injured} or year({day}) > year({latest}) + {YEARS_AHEAD}"
        f" or ({day} = date '1970-01-01' and {is_open})"
        for column in _AFTER_INJURY
        if (day := values.get(column))
    }
    if day := values.get("entry_date"):
        tests["entry_date"] = f"year({day}) not between 1902 and year({latest}) + {YEARS_AHEAD}"
    if born := values.get("birth_date"):
        fillers = [f"({born} = {values[column]} and ({test}))" for column, test in tests.items()]
        is_too_old = (
            f"year({injured}) - year({born}) > {_OLDEST_AT_INJURY} and dayofyear({born}) = 1"
        )
        tests["birth_date"] = " or ".join([f"{born} > {injured}", is_too_old, *fillers])
    told = " ".join(
        f"when ({tests[column]}) and strftime({values[column]}, '%m%d') not in ('0101', '1231') "
        f"then '{column}'"
        for column in ("death_date", "close_date", "birth_date")
        if column in tests
    )
    possible = {column: f"if({test}, null, {values[column]})" for column, test in tests.items()}
    return possible, f"case {told} end" if told else "null::varchar"


def _in_standard_form(given: Mapping[str, str], cells: Cells) -> dict[str, str]:
    """Add the columns that follow from others, and put the rest in their standard form."""
    values = dict(given)
    by_date = [t.number for t in cells.tables if t.status_origin == BY_CLOSE_DATE]
    if by_date:
        latest = values.get("evaluation_date", _this_year_end())
        closed, reopened = values["close_date"], values.get("reopen_date", "null::date")
        values["status"] = f"""case
            when not list_contains({by_date}, {TABLE}) then {values.get("status", "null")}
            when {reopened} <= {latest} and {reopened} > coalesce({closed}, date '1800-01-01')
                then 'reopened'
            when {closed} <= {latest} then 'closed'
            else 'open'
        end"""
    injured = values.get("injury_date", "null::date")
    if age := values.pop("age_at_evaluation", None):
        # On average, half a year has passed since the last birthday.
        since = f"({values.get('evaluation_date', 'null::date')} - {injured}) / 365.25"
        reached = f"if({age} between 1 and 120, floor({age}) + 0.5 - {since}, null)"
        values["age_at_injury"] = f"coalesce({values.get('age_at_injury', 'null')}, {reached})"
    if year := values.pop("birth_year", None):
        is_needed = f"{values.get('age_at_injury', 'null')} is null"
        is_year = f"{year} between 1850 and year({injured}) - 1"
        middle = f"if({is_needed} and {is_year}, try(make_date({year}::integer, 7, 1)), null)"
        values["birth_date"] = f"coalesce({values.get('birth_date', 'null')}, {middle})"
    forms = {
        "sex": "nullif(?, 'U')",
        "age_at_injury": "floor(?)",
        # A reason that stands for every other code says nothing of a claim that is open.
        "close_reason": f"if({values.get('status', 'null')} = 'closed', ?, nullif(?, 'other'))",
        **dict.fromkeys(
            _DESCRIPTIONS,
            f"if(strlen(?) = 11 and regexp_full_match(?, '{SOCIAL_SECURITY_NUMBER}'), null, ?)",
        ),
    }
    return {column: forms.get(column, "?").replace("?", sql) for column, sql in values.items()}


def _key_faults(cells: Cells, values: Mapping[str, str], dated: str) -> list[str]:
    """What keeps a row from being placed: its claim, its evaluation and its injury."""
    needed = ["claim_number", dated] + ["injury_date"] * (not cells.is_ledger)
    faults = [
        f"case when {values[column]} is null then '{column} is blank' end"
        for column in needed
        if column in values
    ]
    for text in cells.of["claim_number"]:
        is_rounded = (
            rf"contains({text}, '+') and regexp_full_match({text}, '\d([.,]\d+)?[eE]\+\d+')"
        )
        faults.append(
            _fault(is_rounded, "claim_number", text, "a number that a spreadsheet has rounded")
        )
    if dated not in values:
        return faults
    day, event = values[dated], dated.removesuffix("_date")
    earliest = f"if({dated}_is_short, {_EARLIEST_SHORT_EVALUATION}, 1900)"
    latest = date.today().year + 1 if cells.is_ledger else 2199
    is_unlikely = f"year({day}) not between {earliest} and {latest}"
    faults.append(_fault(is_unlikely, dated, cells.one(dated), "not a likely date"))
    if injured := values.get("injury_date"):
        for test, problem in {
            f"{injured} > {day}": f"after the {event}",
            # A two-digit year just after the evaluation has fallen back a century.
            f"year({day}) - year({injured}) > {LONGEST_CLAIM_YEARS}": (
                f"not within {LONGEST_CLAIM_YEARS} years before the {event}"
            ),
        }.items():
            faults.append(_fault(test, "injury_date", cells.one("injury_date"), problem))
    return faults
