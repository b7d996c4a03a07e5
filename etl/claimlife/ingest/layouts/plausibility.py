"""Signs that amounts which read soundly are not what they seem."""

import re
from collections.abc import Mapping, Sequence

from claimlife.ingest.codes import common_meaning
from claimlife.ingest.findings import setting_with, toml_string
from claimlife.ingest.headers import kind_of
from claimlife.ingest.layouts.column_alignment import Cells
from claimlife.ingest.layouts.money_checks import Check
from claimlife.ingest.layouts.typing_query import SOCIAL_SECURITY_NUMBER
from claimlife.ingest.money_headers import ROUNDING
from claimlife.ingest.reading.cells import LINES_TO_A_TABLE
from claimlife.ingest.reading.grid import key
from claimlife.ingest.samples import filled, mostly
from claimlife.settings.claim_columns import MAPPABLE

_LIMITED = re.compile(
    r"(?i)(?<!not )\b(?:(?:limited|capped) (?:to|at) (?:\$|\d|the |sir|retention)"
    r"|net of (?:the |all )?(?:deductible|reinsurance|excess|retention|sir\b))"
)
_LONG = re.compile(r"[.,]|\d{4}")
_ZERO_FILLED = re.compile(r"[-+]?0\d{6,}[-+]?")
_POINTED = re.compile(r"\D*[1-9]\d{0,2}\.\d{3}\D*")
_TOO_MANY_FOR_CHANCE = 5


def plausibility_checks(cells: Cells) -> list[Check]:
    finders = (_cut_short, _out_of_scale, _limited, _personal, _unread_benefit_types)
    return [check for find in finders for check in find(cells)]


def warn_of_a_total_among_claims(cells: Cells, amounts: Mapping[str, str], period: str) -> None:
    """A control record may have a number and a date. `amounts` is SQL on table `typed`."""
    for line, amount in cells.rows(f"""
        select arg_max(line, money), max(money)
        from (
            select line, {period} as period, {amounts["money"]} as money,
                coalesce({amounts["paid"]}, 0) as paid
            from typed where fault is null
        )
        group by period
        having count(*) filter (money > {ROUNDING}) >= {_TOO_MANY_FOR_CHANCE}
            and abs(2 * max(money) - sum(money)) <= {ROUNDING}
            and abs(2 * arg_max(paid, money) - sum(paid)) <= {ROUNDING}
        order by 1 limit 1
    """):
        cells.reading.warn(
            "own_totals",
            f"{cells.reading.place.within(line)} is loaded as a claim, but its {amount:,.2f} is "
            "the sum of all the others. If it is a total, list its claim number in skip",
            amount,
        )


def _limited(cells: Cells) -> list[Check]:
    message = (
        "the title says that amounts are limited, or net of a deductible or of other cover, but "
        "{amount} on {rows} is taken as from the ground up. Ask the sender for unlimited amounts"
    )
    is_said = any(_LIMITED.search(table.title) for table in cells.tables)
    return [Check("limited", "nullif({money}, 0)", message)] * is_said


def _unread_benefit_types(cells: Cells) -> list[Check]:
    """Without them a pension is run off like any other claim."""
    source = cells.reading.source
    is_off = "benefit_type" in source.columns and not source.columns["benefit_type"].any
    if is_off or cells.is_ledger or "benefit_type" in cells.of or "status" not in cells.of:
        return []
    headers = [
        header
        for table in cells.tables
        for at, header in enumerate(table.grid.header.names)
        if header and key(header) not in map(key, source.ignore)
        if not any(column in MAPPABLE for column in table.taken_for(at))
        if _are_benefit_types(filled(table.grid, at))
    ]
    if not headers:
        return []
    message = (
        f"{toml_string(headers[0])} looks like the benefit type but is not read as that, so no "
        "pension is found by it among the open claims, on {rows} with case reserves of {amount}. "
        f"If it is, set {setting_with(source, 'benefit_type', headers[:1])} under [source.columns]"
    )
    reserve = "if(status <> 'closed', {incurred} - coalesce({paid}, 0), null)"
    return [Check("unread_benefit_type", reserve, message)]


def _are_benefit_types(texts: Sequence[str]) -> bool:
    meanings = {text: common_meaning("benefit_type", "benefit_type", text) for text in set(texts)}
    return len(set(meanings.values()) - {None}) > 1 and mostly(texts, meanings.get)


def _personal(cells: Cells) -> list[Check]:
    """A claim's number reaches every table, so a person's number must not stand for one."""
    numbers = [
        text
        for table in cells.tables
        for at in table.matches.places.get("claim_number", ())
        for text in filled(table.grid, at)
    ]
    if not numbers or mostly(numbers, re.compile(SOCIAL_SECURITY_NUMBER).fullmatch):
        return []
    is_shaped = (
        f"strlen(claim_number) = 11 and regexp_full_match(claim_number, '{SOCIAL_SECURITY_NUMBER}')"
    )
    message = (
        "the claim number is shaped like a social security number on {rows} with {amount}, and "
        "goes into the warehouse as it stands. If it is one, correct the file"
    )
    return [Check("personal", f"if({is_shaped}, {{money}}, null)", message)]


def _cut_short(cells: Cells) -> list[Check]:
    message = (
        "the file ends in the middle of a cell or with no line end, so it may be cut short, after "
        "{rows} with {amount}. Check it against the sender's totals"
    )
    return [
        Check(
            "cut_short",
            f"if(line = {table.number * LINES_TO_A_TABLE + line}, {{money}}, null)",
            message,
        )
        for table in cells.tables
        if (line := table.grid.sheet.cut_line)
    ]


def _out_of_scale(cells: Cells) -> list[Check]:
    """A mainframe writes 123.45 as 0000012345, and much of Europe writes 1234 as 1.234."""
    texts = [
        text
        for table in cells.tables
        for column, places in table.matches.places.items()
        for at in places
        for text in (filled(table.grid, at) if kind_of(column) == "money" else ())
    ]
    long = list(filter(_LONG.search, texts))
    if 2 * len(list(filter(_ZERO_FILLED.fullmatch, texts))) > len(texts):
        message = (
            "amounts are filled out with zeros and have no decimal mark, so {amount} on {rows} is "
            "read as whole dollars but may be cents. If it is, save the file with a decimal mark"
        )
    elif (
        len(long) > 2
        and all(map(_POINTED.fullmatch, long))
        and not cells.reading.source.decimal_mark
    ):
        message = (
            "every point has three digits after it, so it may mark thousands, but {amount} on "
            "{rows} is read with it as a decimal point. If it is not, save the file without it"
        )
    else:
        return []
    return [Check("scale", "nullif({money}, 0)", message)]
