"""The query that turns a loss run's cells into typed reports, or reasons for rejecting them."""

from collections.abc import Mapping
from datetime import date

from claimlife.duck import identifier
from claimlife.ingest.reading.cells import cell
from claimlife.settings.claim_columns import MAPPABLE, Kind

_NUMERIC = {"money": "decimal(18, 4)", "number": "double", "integer": "decimal(9, 4)"}
_LONGEST_CLAIM_YEARS = 90
_YEARS_AHEAD = 10


def kind_of(column: str) -> Kind:
    return MAPPABLE.get(column, "text")


def reports_query(places: Mapping[str, tuple[int, ...]]) -> tuple[str, list[str]]:
    """The query over tables `cells`, `dates` and `codes`, and the columns that it gives."""
    parsed, joins, faults = ["cells.*"], [], ["fault"]
    values: dict[str, str] = {}
    for number, (column, at) in enumerate(places.items()):
        kind, text, alias = kind_of(column), cell(at[0]), f"v{number}"
        if kind == "date":
            joins.append(f"left join dates as {column} on {text} = {column}.text")
            parsed.append(f"{column}.day as {alias}, {column}.is_short as {alias}_is_short")
            parsed.append(f"{column}.is_unreadable as {alias}_is_unreadable")
            faults.append(_fault(f"{alias}_is_unreadable", column, text, "not a date"))
            values[column] = alias
        elif kind in ("code", "flag"):
            joins.append(
                f"left join (select * from codes where name = '{column}') as {column} "
                f"on {text} = {column}.code"
            )
            parsed.append(f"{column}.meaning as {alias}")
            values[column] = alias
        elif kind in _NUMERIC:
            parts = [f"{alias}_{place}" for place in at]
            for place, part in zip(at, parts, strict=True):
                text = cell(place) if kind == "money" else f"nullif({cell(place)}, '-')"
                parsed.append(f"try_cast(numeral({text}) as {_NUMERIC[kind]}) as {part}")
                is_bad = f"{part} is null and not says_nothing({text})"
                faults.append(_fault(is_bad, column, text, "not a number"))
            values[column] = _sum(parts)
        else:
            values[column] = _key(at) if len(at) > 1 else text
    faults += _date_faults(values, places)
    _place_centuries(values)
    _derive(values)
    claim = cell(places["claim_number"][0])
    is_rounded = rf"regexp_full_match({claim}, '\d[.,]\d+[eE]\+\d+')"
    faults += [
        f"case when {values['claim_number']} is null then 'claim_number is blank' end",
        _fault(is_rounded, "claim_number", claim, "a number rounded by a spreadsheet"),
        f"""case when {values["injury_date"]} > {values["evaluation_date"]}
            then 'injury_date is after the evaluation' end""",
    ]
    selected = ", ".join(f"{value} as {identifier(column)}" for column, value in values.items())
    query = f"""
        with parsed as (select {", ".join(parsed)} from cells {" ".join(joins)})
        select line, coalesce({", ".join(faults)}) as reject_reason, {selected} from parsed
    """
    return query, list(values)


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
    parts = [rf"replace(replace({cell(at)}, '\', '\\'), '|', '\|')" for at in places]
    joined = ", '|', ".join(parts)
    return (
        f"case when coalesce({', '.join(map(cell, places))}) is not null then concat({joined}) end"
    )


def _date_faults(values: Mapping[str, str], places: Mapping[str, tuple[int, ...]]) -> list[str]:
    evaluation, injury = values["evaluation_date"], values["injury_date"]
    evaluated = _centuries(values)["evaluation_date"]
    injured = _centuries(values)["injury_date"]
    return [
        f"case when {evaluation} is null then 'evaluation_date is blank' end",
        f"case when {injury} is null then 'injury_date is blank' end",
        _fault(
            f"year({evaluated}) not between 1900 and 2199",
            "evaluation_date",
            cell(places["evaluation_date"][0]),
            "not a likely date",
        ),
        # A two-digit year just after the evaluation would otherwise fall back a century.
        _fault(
            f"year({evaluated}) - year({injured}) > {_LONGEST_CLAIM_YEARS}",
            "injury_date",
            cell(places["injury_date"][0]),
            f"after the evaluation or over {_LONGEST_CLAIM_YEARS} years before it",
        ),
    ]


def _centuries(values: Mapping[str, str]) -> dict[str, str]:
    """Each date, a two-digit year taking the latest century that keeps events in order."""

    def placed(column: str, latest: str) -> str:
        day = values[column]
        return f"if({day}_is_short, latest_century({day}, {latest}), {day})"

    evaluated = placed("evaluation_date", f"date '{date.today().year}-12-31'")
    injured = placed("injury_date", evaluated)
    dates = {"evaluation_date": evaluated, "injury_date": injured}
    for column in values:
        if kind_of(column) == "date" and column not in dates:
            later = f"{evaluated} + interval {_YEARS_AHEAD} year"
            dates[column] = placed(column, f"{injured} - 1" if column == "birth_date" else later)
    return dates


def _place_centuries(values: dict[str, str]) -> None:
    values |= _centuries(values)


def _derive(values: dict[str, str]) -> None:
    """Add the columns that follow from others, and put the rest in their standard form."""
    for part in ("medical", "indemnity", "total"):
        outstanding = values.pop(f"{part}_outstanding", None)
        paid = [values[c] for c in [f"{part}_paid"] if c in values]
        if part == "total" and not paid and {"medical_paid", "indemnity_paid"} <= set(values):
            paid = [values["medical_paid"], values["indemnity_paid"]]
        if outstanding and paid and f"{part}_incurred" not in values:
            values[f"{part}_incurred"] = _sum([*paid, outstanding])
    forms = {
        "state": "upper({})",
        "sex": "nullif({}, 'U')",
        "age_at_injury": "floor({})",
        # A reason such as "other" or "everything else" says nothing of a claim that is open.
        "close_reason": f"if({values['status']} = 'closed', {{0}}, nullif({{0}}, 'other'))",
    }
    values |= {
        column: form.format(values[column]) for column, form in forms.items() if column in values
    }
