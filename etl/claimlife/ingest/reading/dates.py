"""Dates in any common spelling, worked out once for each distinct cell."""

from collections.abc import Callable
from typing import Literal

import duckdb

from claimlife.ingest.reading.cells import Place, says_nothing
from claimlife.ingest.reading.masking import shown
from claimlife.settings.sources import DateOrder

OrderFound = Literal["mdy", "dmy", "assumed"]
"""The order that a file's dates show; "assumed" if they depend on one and show none."""

_MONTHS = (
    "jan|january|janv|janvier|januar|ene|enero",
    "feb|february|fev|fevr|fevrier|februar|febrero",
    "mar|march|mars|mrz|marz|marzo",
    "apr|april|avr|avril|abr|abril",
    "may|mai|mayo",
    "jun|june|juin|juni|junio",
    "jul|july|juil|juillet|juli|julio",
    "aug|august|aout|ago|agosto",
    "sep|sept|september|septembre|septiembre",
    "oct|october|octobre|okt|oktober|octubre",
    "nov|november|novembre|noviembre",
    "dec|december|decembre|dez|dezember|dic|diciembre",
)
_MONTH_NUMBERS = {
    name: number for number, names in enumerate(_MONTHS, 1) for name in names.split("|")
}
_TIME = (
    r"(t|:|,? +(at +)?)\d{1,2}(:\d\d(:\d\d)?|\.\d\d\.\d\d)([.,:]\d+)? *([ap]\.?m\.?)?"
    r" *(z|utc|gmt|[ecmp][sd]t)? *([+-]\d\d(:?\d\d)?)?$"
)
_WEEKDAY = r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? +"
# What systems write where there is no date.
_NO_DATE = "[-0/.: ]*|99999999|0?[01]/0?[01]/1900"
_PLACEHOLDERS = "'0001-01-01', '1753-01-01', '1899-12-30', '1899-12-31', '1900-01-01', '9999-12-31'"

ORDER_NOTES: dict[OrderFound, str] = {
    "mdy": "dates put the month first",
    "dmy": "dates put the day first",
    "assumed": "dates are taken as month first, since none shows its order",
}

_CENTURY = """
create or replace temp macro latest_century(day, latest) as
    case
        when day <= latest then day
        when day - interval 100 year <= latest then (day - interval 100 year)::date
        else (day - interval 200 year)::date
    end
"""

_SPELLINGS = rf"""
create or replace temp table spellings as
with bare as (
    select text, min(line) as line, regexp_replace(regexp_replace(
        strip_accents(lower(text)), '{_TIME}', ''), '{_WEEKDAY}', '') as bare
    from ({{cells}})
    group by text
),

spaced as (
    select *, case
        when regexp_full_match(bare, '(1[6-9]|2\d|99)\d\d(0\d|1[012])\d\d(\.0|t?\d{{6}})?')
            then concat_ws(' ', bare[1:4], bare[5:6], bare[7:8])
        -- Stored as a number, a month or day loses its leading zero.
        when regexp_full_match(bare, '\d{{3}}(19|20)\d\d(\.0)?')
            then concat_ws(' ', bare[1], bare[2:3], bare[4:7])
        when regexp_full_match(bare, '\d{{8}}\.0')
            then concat_ws(' ', bare[1:2], bare[3:4], bare[5:8])
        when regexp_full_match(bare, '\d{{8}}') or ($is_set and regexp_full_match(bare, '\d{{6}}'))
            then concat_ws(' ', bare[1:2], bare[3:4], bare[5:])
        else regexp_replace(bare, '(\d)(st|nd|rd|th|er)\b| de ', '\1 ', 'g')
    end as spaced
    from bare
),

parts as (
    select
        text, line, bare,
        regexp_extract(
            regexp_replace(regexp_replace(spaced, '(\d)([a-z])', '\1 \2'), '([a-z])(\d)', '\1 \2'),
            '^(\d+|[a-z]+)[-/., ]+(\d+|[a-z]+)[-/., ]+(\d{{1,4}})\.?$', ['a', 'b', 'c']
        ) as part
    from spaced
)

select
    text, line, bare, part.a as a, part.b as b, part.c as c,
    regexp_full_match(a || ' ' || b, '\d\d? \d\d?') as depends_on_order
from parts
"""

_DATES = rf"""
create or replace temp table dates as
with ordered as (
    select *, case
        when length(a) = 4 and a < 'a' then [a, b, c]
        when a >= 'a' then [c, a, b]
        when $order = 'ymd' and length(c) <= 2 then [a, b, c]
        when b >= 'a' or $order = 'dmy' then [c, b, a]
        when $order = 'mdy' then [c, a, b]
    end as ymd
    from spellings
),

built as (
    select text, bare, coalesce(length(ymd[1]) = 2, false) as is_short, coalesce(
        case when length(ymd[1]) in (2, 4) then try(make_date(
            ymd[1]::integer + if(length(ymd[1]) = 2, 2000, 0),
            coalesce(map({list(_MONTH_NUMBERS)}, {list(_MONTH_NUMBERS.values())})[ymd[2]],
                try_cast(ymd[2] as integer)),
            ymd[3]::integer
        )) end,
        -- Excel's day numbers. A smaller one could be a year.
        case when regexp_full_match(bare, '\d{{4,5}}([.,]\d+)?') then
            case when regexp_extract(bare, '\d+')::integer between 2200 and 73050
                then date '1899-12-30' + regexp_extract(bare, '\d+')::integer end
        end
    ) as day
    from ordered
)

select
    text,
    case when day not in ({_PLACEHOLDERS}) then day end as day,
    is_short,
    built.day is null and not {says_nothing("text")}
        and not regexp_full_match(bare, '{_NO_DATE}') as is_unreadable
from built
"""


DATE_CELL = (
    r"(?i)^(?:[a-z]{3,}\.?,? +)?(?:\d{4,8}(?:[.,]\d+)?|\d{14}"
    r"|\d{1,4}[-/. ]\d\d?[-/. ]\d{1,4}"
    r"|\d{1,4}(?:st|nd|rd|th|er| de)?[-/. ]*[a-zà-ü]{3,}(?: de)?[-/., ]*\d{1,4}"
    r"|[a-zà-ü]{3,}[-/. ]*\d\d?(?:st|nd|rd|th)?[-/., ]+\d{2,4})"
    r"(?:(?:t|:|,? +(?:at +)?)\d\d?[:.]\d\d[ -.0-z]*)?$"
)
"""Matches, in Python, Arrow and DuckDB, a cell that has the shape of one date."""


def load_dates(
    connection: duckdb.DuckDBPyConnection,
    cells: str,
    order: DateOrder | None,
    place: Place,
    refuse: Callable[[str], None],
) -> OrderFound | None:
    """Make table `dates` from the query `cells`, and return the order if it had to be inferred.

    It has a row for each `text`: its `day`, `is_unreadable`, and `is_short` for a two-digit year,
    which is put in the 2000s until `latest_century` moves it. If both orders are shown, `refuse`
    is told.
    """
    connection.execute(_CENTURY)
    connection.execute(_SPELLINGS.replace("$is_set", str(bool(order))).replace("{cells}", cells))
    found = None if order else _infer_order(connection, place, refuse)
    used = order or ("dmy" if found == "dmy" else "mdy")
    connection.execute(_DATES.replace("$order", f"'{used}'"))
    return found


def _infer_order(
    connection: duckdb.DuckDBPyConnection, place: Place, refuse: Callable[[str], None]
) -> OrderFound | None:
    rows = connection.execute("""
        select
            case
                when a::integer between 13 and 31 and b::integer between 1 and 12 then 'dmy'
                when b::integer between 13 and 31 and a::integer between 1 and 12 then 'mdy'
            end as shown,
            min(line),
            arg_min(text, line)
        from spellings
        where depends_on_order and a::integer <> b::integer
        group by shown
    """).fetchall()
    seen = {order: (line, text) for order, line, text in rows}
    if "dmy" in seen and "mdy" in seen:
        (line, one), (other_line, other) = seen["dmy"], seen["mdy"]
        refuse(
            f"{place(line)}: {shown(one)} puts the day first, but {shown(other)} on "
            f"{place.within(other_line)} puts the month first."
        )
    if not seen:
        return None
    return "dmy" if "dmy" in seen else "mdy" if "mdy" in seen else "assumed"
