"""Numbers and money in any common spelling, worked out once for each distinct cell."""

from collections.abc import Callable

import duckdb

from claimlife.duck import literal
from claimlife.ingest.reading.cells import Place
from claimlife.ingest.reading.masking import shown
from claimlife.settings.sources import DecimalMark

_DASHES = "\u2212\u2013\u2014"
_SPACES = "\xa0\u2009\u202f"

NUMBER_CELL = (
    rf"(?i)^[-+(<$€£ {_DASHES}]*(?:usd|eur|gbp|cad|aud|chf)?"
    rf"[\d.,\x27 {_SPACES}]*\d[.,]?(?:e[-+]?\d+)?"
    r"[-+)>$€£ ]*(?:cr|dr|usd|eur)?$"
)
"""Matches a cell that has the shape of one number."""

# Accountants write a dash for zero, and a minus as brackets, a trailing dash or CR.
_SIGNS = rf"""
create or replace temp table signs as
with bare as (
    select text, min(line) as line, trim(regexp_replace(
        translate(lower(text), '{_DASHES}{_SPACES}', '---   '),
        '^''|usd|eur|gbp|cad|aud|chf|us\$|[$€£]', '', 'g'
    )) as bare
    from ({{cells}})
    group by text
),

parts as (
    select text, line, regexp_extract(
        if(bare = '-', '0', bare),
        '^([-+(<]?) *([\d.,].*?) *(-|\+|\)|>|cr|dr|)$',
        ['before', 'digits', 'after']
    ) as part
    from bare
)

select text, line, part.digits as digits, case
    when part.before || '#' || part.after in ('#', '+#', '#+', '#dr') then ''
    when part.before || '#' || part.after in ('-#', '#-', '(#)', '<#>', '#cr') then '-'
end as sign
from parts
"""


def _spelling(mark: str) -> str:
    """Matches digits with `mark` for decimals, and any thousands in their right places."""
    group = f"[{',' if mark == '.' else '.'}'\u2019 ]"
    whole = rf"\d+|[1-9]\d{{0,2}}({group}\d{{3}})+|[1-9]\d?({group}\d\d)+{group}\d{{3}}"
    return literal(rf"(({whole})([{mark}]\d*)?|[{mark}]\d+)(e[-+]?\d+)?")


def load_numerals(
    connection: duckdb.DuckDBPyConnection,
    cells: str,
    mark: DecimalMark | None,
    separator: str | None,
    place: Place,
    refuse: Callable[[str], None],
) -> DecimalMark:
    """Make table `numerals` from the query `cells`, for `numeral` to use, and return the mark."""
    plain = r"-?(\d+|\d+\.(\d\d?|\d{4,})|0\.\d+)"
    # Most cells are plain. One with a point stands for them all in showing the mark.
    telling = f"""
        select min(line) as line, arg_min(text, line) as text
        from (select line, text, regexp_full_match(text, '{plain}') as is_plain from ({cells}))
        group by if(is_plain and ({mark != ","} or not contains(text, '.')),
            null, text), contains(text, '.')
    """
    connection.execute(_SIGNS.replace("{cells}", telling))
    mark = mark or _infer_mark(connection, separator, place, refuse)
    connection.execute(rf"""
        create or replace temp table numerals as
        -- DuckDB rounds 5.8e-11 to a decimal as if it were 5.8e-5, so it is written out first.
        select text, if(
            contains(plain, 'e-'), printf('%.24f', try_cast(plain as double)), plain
        ) as numeral
        from (
            select text, case when regexp_full_match(digits, {_spelling(mark)})
                then sign || replace(regexp_replace(digits, '[^-+\de{mark}]', '', 'g'), ',', '.')
            end as plain
            from signs
        )
    """)
    return mark


def numeral(text: str) -> tuple[str, str]:
    """SQL for the column `text` as plain digits, null if it is no number; and the join it needs."""
    return (
        f"if({text}_numeral.text is null, {text}, {text}_numeral.numeral)",
        f"left join numerals as {text}_numeral on {text} = {text}_numeral.text",
    )


def rough_number(text: str, mark: DecimalMark) -> str:
    """SQL for the column `text` as a float, for checks. It needs no join, and rejects nothing."""
    digits = f"replace(regexp_replace({text}, '[^0-9{mark}]', '', 'g'), ',', '.')"
    sign = f"if(regexp_matches({text}, '(?i)[-(<{_DASHES}]|cr'), -1, 1)"
    plain = f"try_cast({text} as decimal(18, 4))::double" if mark == "." else "null"
    spelled = (
        f"if(regexp_matches({text}, '{NUMBER_CELL}'), {sign} * try_cast({digits} as double), null)"
    )
    return f"coalesce({plain}, {spelled})"


def _infer_mark(
    connection: duckdb.DuckDBPyConnection,
    separator: str | None,
    place: Place,
    refuse: Callable[[str], None],
) -> DecimalMark:
    rows = connection.execute(f"""
        select
            regexp_full_match(digits, {_spelling(".")}) as fits_point,
            regexp_full_match(digits, {_spelling(",")}) as fits_comma,
            min(line),
            arg_min(text, line)
        from signs
        where contains(digits, '.') or contains(digits, ',')
        group by all
    """).fetchall()
    seen = {(point, comma): (line, text) for point, comma, line, text in rows}
    point, comma, either = map(seen.get, [(True, False), (False, True), (True, True)])
    if point and comma:
        refuse(
            f"{place(comma[0])}: {shown(comma[1])} has a decimal comma, but {shown(point[1])} "
            f"on {place.within(point[0])} has a decimal point."
        )
    # Where commas separate the cells, or the cells are typed, a point is a decimal point.
    is_open = not point and not comma and separator not in (",", None)
    if is_open and either and (separator == ";" or "." in either[1]):
        refuse(
            f"{place(either[0])}: {shown(either[1])} could have a decimal mark or a thousands "
            "mark, and no other number shows which."
        )
    return "," if comma else "."
