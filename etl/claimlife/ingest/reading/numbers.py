"""Numbers and money in any common spelling."""

import duckdb

from claimlife.duck import literal
from claimlife.errors import ClaimlifeError
from claimlife.settings.sources import DecimalMark

_MACROS = r"""
create or replace temp macro without_currency(cell) as regexp_replace(
    regexp_replace(lower(cell), '[\x{2212}\x{2013}\x{2014}]', '-', 'g'),
    '^''|usd|eur|gbp|cad|aud|chf|us\$|[$€£]|(^|[^\d])[\s\p{Z}]+|[\s\p{Z}]+([^\d]|$)', '\1\2', 'g'
);

create or replace temp macro magnitude(cell) as
    regexp_replace(trim(cell), '^[-+(<]+ *| *(-|\+|\)|>|cr|dr)$', '', 'g');

-- Accountants write a dash for zero, and a minus as brackets, a trailing dash or CR.
create or replace temp macro signed(cell, digits) as
    case
        when cell = '-' then '0'
        when regexp_full_match(cell, '\+?[\d.,].*\d|\+?\d|[\d.,].*(\.|\+|dr)') then digits
        when regexp_full_match(cell, '-[\d.,]([^-]*|.*e-\d+)|[\d.,].*(-|cr)') then '-' || digits
        when regexp_full_match(cell, '\([\d.,].*\)|<[\d.,].*>') then '-' || digits
    end;
"""
_GAP = r"'\x{2019}\s\p{Z}"


def _spelling(mark: str) -> str:
    """Matches digits with `mark` for decimals, and any thousands in their right places."""
    group = f"[{',' if mark == '.' else '.'}{_GAP}]"
    whole = rf"\d+|[1-9]\d{{0,2}}({group}\d{{3}})+|[1-9]\d?({group}\d\d)+{group}\d{{3}}"
    return rf"(({whole})([{mark}]\d*)?|[{mark}]\d+)(e[-+]?\d+)?"


def define_numbers(
    connection: duckdb.DuckDBPyConnection,
    cells: str,
    name: str,
    mark: DecimalMark | None,
    separator: str | None,
    cure: str,
) -> list[str]:
    """Define `numeral(cell)`, the cell as plain digits or null, and return what was inferred."""
    connection.execute(_MACROS)
    notes = []
    if mark is None:
        mark = _infer_mark(connection, cells, name, separator, cure)
        notes = ["numbers have a decimal comma"] if mark == "," else []
    connection.execute(rf"""
        create or replace temp macro digits(cell) as
            case when regexp_full_match(cell, {literal(_spelling(mark))}) then
                replace(regexp_replace(cell, '[^-+\de{mark}]', '', 'g'), ',', '.')
            end;

        create or replace temp macro numeral(cell) as
            case
                when regexp_full_match(cell, '-?\d+([{mark}]\d+)?') then replace(cell, ',', '.')
                when cell is not null then
                    signed(trim(without_currency(cell)), digits(magnitude(without_currency(cell))))
            end
    """)
    return notes


def _infer_mark(
    connection: duckdb.DuckDBPyConnection, cells: str, name: str, separator: str | None, cure: str
) -> DecimalMark:
    rows = connection.execute(rf"""
        with spelled as (
            select line, text, case
                when regexp_full_match(text, '[\d.,]+') then text
                else magnitude(without_currency(text))
            end as digits
            from ({cells})
            where contains(text, '.') or contains(text, ',')
        )

        select
            regexp_full_match(digits, {literal(_spelling("."))}) as fits_point,
            regexp_full_match(digits, {literal(_spelling(","))}) as fits_comma,
            min(line),
            quoted(arg_min(text, line))
        from spelled
        group by all
    """).fetchall()
    shown = {(point, comma): (line, text) for point, comma, line, text in rows}
    point, comma, either = (
        shown.get(fits) for fits in [(True, False), (False, True), (True, True)]
    )
    if point and comma:
        raise ClaimlifeError(
            f"{name}, line {comma[0]}: {comma[1]} has a decimal comma, but {point[1]} on line "
            f"{point[0]} has a decimal point.\n{cure}"
        )
    if either and not point and not comma and separator == ";":
        raise ClaimlifeError(
            f"{name}, line {either[0]}: {either[1]} could have a decimal mark or a thousands "
            f"mark, and no other number shows which.\n{cure}"
        )
    return "," if comma else "."
