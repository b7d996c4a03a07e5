"""The query that turns a loss run's cells into typed reports, or reasons for rejecting them."""

from collections.abc import Mapping
from datetime import date

from claimlife.duck import identifier, literal
from claimlife.ingest.layouts.base import LONGEST_CLAIM_YEARS, YEARS_AHEAD
from claimlife.ingest.reading.grid import cell
from claimlife.ingest.reading.numbers import numeral
from claimlife.settings.claim_columns import MAPPABLE, Kind

Places = Mapping[str, tuple[int, ...]]

# Money is a digit short of its column, so that a sum fits.
_NUMERIC = {"money": "decimal(17, 4)", "number": "double", "integer": "decimal(18, 4)"}
_LARGEST = {"money": "1e12", "number": "1e6", "integer": "1e6"}
_EARLIEST_SHORT_EVALUATION = 1950
# A claim is not worth losing for a bad cell in one of these, which is left blank.
_OPTIONAL = ("report_date", "recoveries", "weekly_benefit", "weekly_wage")


def kind_of(column: str) -> Kind:
    return MAPPABLE.get(column, "text")


def meaning(text: str, values: Mapping[str, str]) -> str:
    """SQL for the standard value of the code in column `text`."""
    cases = [
        f"when {text} in ({', '.join(literal(c) for c in values if values[c] == value)}) "
        f"then {literal(value)}"
        for value in sorted(set(values.values()))
    ]
    return f"case {' '.join(cases)} end" if cases else "null::varchar"


def reports_query(places: Places, coded: Mapping[str, str]) -> tuple[str, list[str]]:
    """The query over tables `cells`, `dates` and `numerals`, and the columns that it gives."""
    query = _Query()
    for column, at in places.items():
        kind = kind_of(column)
        if kind == "date":
            query.add_date(column, cell(at[0]))
        elif kind in _NUMERIC:
            query.add_number(column, kind, [cell(place) for place in at])
        elif kind == "text":
            query.values[column] = _key(at) if len(at) > 1 else cell(at[0])
    for column, sql in coded.items():
        query.add_code(column, sql)
    values = _derived(query.values | _in_their_centuries(query.values))
    faults = ["fault", *query.faults, *_key_faults(values, places)]
    selected = ", ".join(f"{value} as {identifier(column)}" for column, value in values.items())
    joins = " ".join(dict.fromkeys(query.joins))
    sql = f"""
        with parsed as (select {", ".join(query.parsed)} from cells {joins})
        select line, coalesce({", ".join(faults)}) as reject_reason, {selected} from parsed
    """
    return sql, list(values)


class _Query:
    """Gathers, column by column, what is parsed once and what is then made of it."""

    def __init__(self) -> None:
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

    def add_code(self, column: str, sql: str) -> None:
        self.parsed.append(f"{sql} as {column}_meaning")
        self.values[column] = f"{column}_meaning"

    def add_number(self, column: str, kind: Kind, texts: list[str]) -> None:
        parts = [f"{column}_{number}" for number in range(len(texts))]
        for part, text in zip(parts, texts, strict=True):
            digits, join = numeral(text)
            self.joins.append(join)
            number = f"try_cast({digits} as {_NUMERIC[kind]})"
            # A dash is an accountant's zero, but nobody's age.
            is_given = "true" if kind == "money" else f"{text} <> '-'"
            self.parsed.append(f"case when {is_given} then {number} end as {part}")
            is_bad = (
                f"if({part} is null, {is_given} and not says_nothing({text}), "
                f"abs({part}) >= {_LARGEST[kind]})"
            )
            if column not in _OPTIONAL:
                self.faults.append(_fault(is_bad, column, text, "not a usable number"))
        self.values[column] = _sum(parts)


def _fault(condition: str, column: str, text: str, problem: str) -> str:
    return f"case when {condition} then '{column} is ' || quoted({text}) || ', {problem}' end"


def _sum(parts: list[str]) -> str:
    """Null only if every part is."""
    if len(parts) == 1:
        return parts[0]
    total = " + ".join(f"coalesce({part}, 0)" for part in parts)
    return f"case when coalesce({', '.join(parts)}) is not null then {total} end"


def _key(places: tuple[int, ...]) -> str:
    """The parts of a key with bars between, escaped so that no two keys read alike."""
    names = [cell(place) for place in places]
    joined = ", '|', ".join(rf"replace(replace({name}, '\', '\\'), '|', '\|')" for name in names)
    return f"case when coalesce({', '.join(names)}) is not null then concat({joined}) end"


def _in_their_centuries(values: Mapping[str, str]) -> dict[str, str]:
    """Each date, a two-digit year taking the latest century that keeps events in order."""

    def placed(column: str, latest: str) -> str:
        return f"if({column}_is_short, latest_century({column}_day, {latest}), {column}_day)"

    evaluated = placed("evaluation_date", f"date '{date.today().year}-12-31'")
    injured = placed("injury_date", evaluated)
    dates = {"evaluation_date": evaluated, "injury_date": injured}
    for column in values:
        if kind_of(column) == "date" and column not in dates:
            later = f"{evaluated} + interval {YEARS_AHEAD} year"
            dates[column] = placed(column, f"{injured} - 1" if column == "birth_date" else later)
    return dates


def _derived(given: Mapping[str, str]) -> dict[str, str]:
    """Add the columns that follow from others, and put the rest in their standard form."""
    values = dict(given)
    for part in ("medical", "indemnity", "expense", "total"):
        outstanding = values.pop(f"{part}_outstanding", None)
        paid = [values[f"{part}_paid"]] if f"{part}_paid" in values else []
        if part == "total" and not paid and {"medical_paid", "indemnity_paid"} <= set(values):
            paid = [
                values[c] for c in ("medical_paid", "indemnity_paid", "expense_paid") if c in values
            ]
        if outstanding and paid and f"{part}_incurred" not in values:
            values[f"{part}_incurred"] = _sum([*paid, outstanding])
    forms = {
        "state": "upper({0})",
        "sex": "nullif({0}, 'U')",
        "recoveries": "abs({0})",
        "age_at_injury": "floor({0})",
        # A reason that stands for every other code says nothing of a claim that is open.
        "close_reason": "if(status_meaning = 'closed', {0}, nullif({0}, 'other'))",
    }
    return {column: forms.get(column, "{0}").format(value) for column, value in values.items()}


def _key_faults(values: Mapping[str, str], places: Places) -> list[str]:
    """What keeps a row from being placed: its claim, its evaluation and its injury."""
    evaluated, injured = values["evaluation_date"], values["injury_date"]
    evaluation, injury = cell(places["evaluation_date"][0]), cell(places["injury_date"][0])
    earliest = f"if(evaluation_date_is_short, {_EARLIEST_SHORT_EVALUATION}, 1900)"
    return [
        *(
            f"case when {values[column]} is null then '{column} is blank' end"
            for column in ("claim_number", "evaluation_date", "injury_date")
        ),
        *(
            _fault(
                rf"contains({text}, '+') and regexp_full_match({text}, '\d([.,]\d+)?[eE]\+\d+')",
                *("claim_number", text, "a number that a spreadsheet has rounded"),
            )
            for text in map(cell, places["claim_number"])
        ),
        _fault(
            f"year({evaluated}) not between {earliest} and 2199",
            *("evaluation_date", evaluation, "not a likely date"),
        ),
        _fault(f"{injured} > {evaluated}", "injury_date", injury, "after the evaluation"),
        # A two-digit year just after the evaluation has fallen back a century.
        _fault(
            f"year({evaluated}) - year({injured}) > {LONGEST_CLAIM_YEARS}",
            *(
                "injury_date",
                injury,
                f"not within {LONGEST_CLAIM_YEARS} years before the evaluation",
            ),
        ),
    ]
