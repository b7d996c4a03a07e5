"""The NCCI's call for injured-worker mortality: 73 fixed columns (Gillam, Exhibit 1)."""

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from datetime import date
from itertools import chain

import duckdb

from claimlife.duck import literal
from claimlife.errors import ClaimlifeError
from claimlife.ingest.layouts.base import Reading
from claimlife.ingest.reading import text
from claimlife.ingest.reading.stream import streaming
from claimlife.ingest.reading.unpack import Document
from claimlife.settings.sources import Source

WIDTH = 73
# Each field's first column, its width, and what it may hold.
_AMOUNT = r" *[-+]?\d+| +"
FIELDS = {
    "report_year": (1, 2, r"\d\d"),
    "carrier": (3, 5, r" *\w+ *"),
    "claim_number": (8, 18, r".*\S.*"),
    "state": (26, 2, r".."),
    "injury_date": (28, 6, r"[\d ]\d{5}"),
    "pension_date": (34, 6, r"[\d ]\d{5}| +0?"),
    "age_at_injury": (40, 2, r"[\d ]\d|  "),
    "sex": (42, 1, r"[MFUmfu ]"),
    "benefit_code": (43, 1, r"."),
    "medical_paid": (44, 7, _AMOUNT),
    "medical_incurred": (51, 7, _AMOUNT),
    "indemnity_paid": (58, 7, _AMOUNT),
    "indemnity_incurred": (65, 7, _AMOUNT),
    "reason_for_closing": (72, 1, r"[123 ]"),
    "injury_kind": (73, 1, r"[012 ]"),
}
_MONEY = [name for name, (_, _, pattern) in FIELDS.items() if pattern == _AMOUNT]
# Nearly every record matches this, which spares it the check of each field.
_USUAL = r"\d{7}[!-~ ]{17}[!-~ ]{3}\d{6}(\d{6}| {6})\d\d[MFU ].\d{28}[123 ][12 ]"
_CARD_WIDTHS = (WIDTH, 80, *range(WIDTH + 1, 257))
_LONGEST_CLAIM_YEARS = 90

_VALUES = {
    "carrier": "lpad(trim(carrier), 5, '0')",
    "claim_number": "nullif(trim(claim_number), '')",
    "evaluation_date": "make_date(evaluation_year, 12, 31)",
    "injury_date": "injured",
    "pension_date": "pensioned",
    "status": "case reason_for_closing when '1' then 'open' when '2' then 'closed' "
    "when '3' then 'closed' end",
    "close_reason": "case reason_for_closing when '2' then 'death' when '3' then 'other' end",
    "benefit_type": "case benefit_code when '1' then 'death' when '2' then 'permanent_total' "
    "when '3' then 'permanent_partial' when '4' then 'temporary' else 'other' end",
    "benefit_code": "if(benefit_code = ' ', '', benefit_code)",
    "state": "nullif(trim(state), '')",
    "sex": "case when sex in ('M', 'm') then 'M' when sex in ('F', 'f') then 'F' end",
    "age_at_injury": "try_cast(age_at_injury as integer)",
    "injury_kind": "case injury_kind when '1' then 'disease' when '2' then 'trauma' end",
    **{name: f"try_cast({name} as integer)" for name in _MONEY},
}

_MACROS = """
create or replace temp macro full_year(two_digits, latest) as
    latest - (latest - two_digits) % 100;

create or replace temp macro mmddyy(digits, latest_year) as
    try(make_date(full_year(digits % 100, latest_year), digits // 10000, digits // 100 % 100));
"""


@contextmanager
def read(
    connection: duckdb.DuckDBPyConnection, document: Document, source: Source
) -> Iterator[Reading]:
    if document.format != "text":
        raise ClaimlifeError(
            f"{document.name} is a {document.format} file, but the call is fixed-width text.\n"
            'Move it to a source whose layout is "loss_run".'
        )
    encoding = text.detect_encoding(document, source.encoding)
    reading = Reading(_query(source), list(_VALUES))
    if encoding == "cp037":
        reading.notes.append("EBCDIC text")

    def batches() -> Iterator[object]:
        return text.lines(_with_line_ends(text.blocks(document, encoding)), document.name)

    connection.execute(_MACROS)
    if source.where:
        with streaming(connection, "records", text.RECORDS, batches()):
            dropped = f"select count(*) from records where {_IS_RECORD} and not ({_kept(source)})"
            [(reading.rows_filtered,)] = connection.execute(dropped).fetchall()
    with streaming(connection, "records", text.RECORDS, batches()):
        yield reading


def _with_line_ends(blocks: Iterable[str]) -> Iterator[str]:
    """Cut into lines a file that came off tape as one run of fixed-length records."""
    pieces = iter(blocks)
    first = next(pieces, "")
    start = first[: 100 * WIDTH].rstrip("\n")
    width = next((width for width in _CARD_WIDTHS if _has_records_every(width, start)), None)
    if "\n" in start or len(start) <= 80 or width is None:
        yield from chain([first], pieces)
        return
    rest = ""
    for piece in chain([first], pieces):
        run = rest + piece.rstrip("\n")
        whole = len(run) - len(run) % width
        yield "\n".join([*re.findall(f".{{{width}}}", run[:whole], re.DOTALL), ""])
        rest = run[whole:]
    yield rest + "\n"


def _has_records_every(width: int, run: str) -> bool:
    records = [run[at : at + width] for at in range(0, len(run) - 42, width)]
    sound = [re.match(r"\d{7}.{20}[\d ]\d{5}[\d ]{8}[MFUmfu ]", record) for record in records]
    return len(records) > 1 and sum(map(bool, sound)) > 0.8 * len(records)


_IS_RECORD = r"regexp_matches(text, '[^\s\x1a]')"


def _kept(source: Source) -> str:
    """A record too damaged to show its carrier or state is kept, to be rejected."""
    tests = ["true"]
    for name, values in source.where.items():
        start, width, _ = FIELDS[name]
        wanted = ", ".join(literal(value.strip().upper().zfill(width)) for value in values)
        tests.append(
            f"lpad(upper(trim(substr(text, {start}, {width}))), {width}, '0') in ({wanted})"
        )
    return f"length(text) < 33 or ({' and '.join(tests)})" if source.where else "true"


def _query(source: Source) -> str:
    fields = ", ".join(
        f"substr(record, {at}, {n}) as {name}" for name, (at, n, _) in FIELDS.items()
    )
    # A reason gives the place and never the content: a shifted line could hold anything.
    checks = " ".join(
        f"when not regexp_full_match({name}, '{pattern}') "
        f"then '{name} cannot be read from {_place(at, n)}'"
        for name, (at, n, pattern) in FIELDS.items()
    )
    return f"""
        with padded as (
            select line, if(strlen(text) = {WIDTH}, text, rpad(text, {WIDTH}, ' ')) as record, text
            from records
            where (text[1] between '0' and '9' or {_IS_RECORD}) and ({_kept(source)})
        ),

        fields as (
            select
                line,
                text,
                {fields},
                full_year(try_cast(record[1:2] as integer), {date.today().year}) as evaluation_year
            from padded
        ),

        dated as (
            select
                *,
                mmddyy(try_cast(injury_date as integer), evaluation_year) as injured,
                mmddyy(try_cast(pension_date as integer), evaluation_year + 10) as pensioned
            from fields
        )

        select
            line,
            coalesce(
                case
                    when regexp_full_match(text, '{_USUAL}') and claim_number <> '{" " * 18}'
                        then null
                    when length(rtrim(text)) > {WIDTH} or length(text) < 33
                        then concat('the record has ', length(text), ' columns, not {WIDTH}')
                    {checks}
                end,
                case
                    when injured is null then 'injury_date is not a date in the form MMDDYY'
                    when evaluation_year - year(injured) > {_LONGEST_CLAIM_YEARS}
                        then 'injury_date is after the evaluation'
                    when pensioned is null and trim(pension_date) not in ('', '0', '000000', '999999')
                        then 'pension_date is not a date in the form MMDDYY'
                end
            ) as reject_reason,
            {", ".join(f"{value} as {name}" for name, value in _VALUES.items())}
        from dated
    """


def _place(first: int, width: int) -> str:
    return f"column {first}" if width == 1 else f"columns {first}-{first + width - 1}"
