"""Numbers and money in any common spelling, worked out once for each distinct cell."""

import duckdb

from claimlife.duck import literal
from claimlife.errors import ClaimlifeError
from claimlife.settings.sources import DecimalMark

_DASHES = "\u2212\u2013\u2014"
_SPACES = "\xa0\u2009\u202f"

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
    name: str,
    mark: DecimalMark | None,
    separator: str | None,
    cure: str,
) -> DecimalMark:
    """Make table `numerals` from the query `cells`, for `numeral` to use, and return the mark."""
    plain = r"-?(\d+|\d+\.(\d\d?|\d{4,})|0\.\d+)"
    # Most cells are plain. One with a point stands for them all in showing the mark.
    telling = f"""
        select * from ({cells}) where not regexp_full_match(text, '{plain}')
        union all
        select * from (
            select * from ({cells})
            where contains(text, '.') and regexp_full_match(text, '{plain}')
            {"" if mark == "," else "order by line limit 1"}
        )"""
    connection.execute(_SIGNS.replace("{cells}", telling))
    mark = mark or _infer_mark(connection, name, separator, cure)
    connection.execute(rf"""
        create or replace temp table numerals as
        select text, case when regexp_full_match(digits, {_spelling(mark)})
            then sign || replace(regexp_replace(digits, '[^-+\de{mark}]', '', 'g'), ',', '.')
        end as numeral
        from signs
    """)
    return mark


def numeral(text: str) -> tuple[str, str]:
    """SQL for the column `text` as plain digits, null if it is no number; and the join it needs."""
    return (
        f"if({text}_numeral.text is null, {text}, {text}_numeral.numeral)",
        f"left join numerals as {text}_numeral on {text} = {text}_numeral.text",
    )


def _infer_mark(
    connection: duckdb.DuckDBPyConnection, name: str, separator: str | None, cure: str
) -> DecimalMark:
    rows = connection.execute(f"""
        select
            regexp_full_match(digits, {_spelling(".")}) as fits_point,
            regexp_full_match(digits, {_spelling(",")}) as fits_comma,
            min(line),
            quoted(arg_min(text, line))
        from signs
        where contains(digits, '.') or contains(digits, ',')
        group by all
    """).fetchall()
    shown = {(point, comma): (line, text) for point, comma, line, text in rows}
    point, comma, either = map(shown.get, [(True, False), (False, True), (True, True)])
    if point and comma:
        raise ClaimlifeError(
            f"{name}, line {comma[0]}: {comma[1]} has a decimal comma, but {point[1]} on line "
            f"{point[0]} has a decimal point.\n{cure}"
        )
    # Where commas separate the cells, or the cells are typed, a point is a decimal point.
    is_open = not point and not comma and separator not in (",", None)
    if is_open and either and (separator == ";" or "." in either[1]):
        raise ClaimlifeError(
            f"{name}, line {either[0]}: {either[1]} could have a decimal mark or a thousands "
            f"mark, and no other number shows which.\n{cure}"
        )
    return "," if comma else "."
