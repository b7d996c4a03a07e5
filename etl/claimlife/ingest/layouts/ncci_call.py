"""The NCCI's call for injured-worker mortality: 73 fixed columns (Gillam, Exhibit 1)."""

from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from datetime import date
from typing import NamedTuple

import duckdb

from claimlife.duck import literal
from claimlife.errors import ClaimlifeError
from claimlife.ingest.codes import state_of
from claimlife.ingest.layouts.interface import LONGEST_CLAIM_YEARS, YEARS_AHEAD, Reading
from claimlife.ingest.reading import fixed_width, text
from claimlife.ingest.reading.stream import streaming
from claimlife.ingest.reading.unpack import Document
from claimlife.settings.sources import Source


class Field(NamedTuple):
    first: int
    width: int
    pattern: str
    """What it may hold, padding included."""

    @property
    def place(self) -> str:
        last = self.first + self.width - 1
        return f"column {last}" if self.width == 1 else f"columns {self.first}-{last}"


def _amount(width: int) -> str:
    """Blank, or digits set to the right: any others are shifted or cut short."""
    padded = [rf" {{{width - n - 1}}}[-+ ]\d{{{n}}}" for n in range(1, width)]
    return "|".join([rf"\d{{{width}}}", *padded, f" {{{width}}}"])


WIDTH = 73
FIELDS = {
    "report_year": Field(1, 2, r"\d\d"),
    "carrier": Field(3, 5, r"[\w ]{5}"),
    "claim_number": Field(8, 18, r".{18}"),
    "state": Field(26, 2, r"[\w ]{2}"),
    "injury_date": Field(28, 6, r"[\d ]\d{5}"),
    "pension_date": Field(34, 6, r"[\d ]\d{5}| {5}[ 0]"),
    "age_at_injury": Field(40, 2, r"[\d ]\d|  "),
    "sex": Field(42, 1, r"[MFUmfu ]"),
    "benefit_code": Field(43, 1, r"."),
    "medical_paid": Field(44, 7, _amount(7)),
    "medical_incurred": Field(51, 7, _amount(7)),
    "indemnity_paid": Field(58, 7, _amount(7)),
    "indemnity_incurred": Field(65, 7, _amount(7)),
    "reason_for_closing": Field(72, 1, r"[123 ]"),
    "injury_kind": Field(73, 1, r"[012 ]"),
}
_SPANS = {name: (field.first, field.width) for name, field in FIELDS.items()}
_RECORD = "".join(f"(?:{field.pattern})" for field in FIELDS.values()) + r"\s*"
_RECORD_START = r"\d{7}.{20}[\d ]\d{5}"
_IS_RECORD = r"case when report_year <> '' then true else regexp_matches(text, '[^\s\x1a]') end"

_STATES = "[{}]".format(
    ", ".join(literal(state) if (state := state_of(str(n))) else "null" for n in range(1, 100))
)
"""The postal codes as a list in SQL, each at the place of its NCCI number."""

_VALUES = {
    "carrier": "if(strlen(carrier) = 5, carrier, lpad(carrier, 5, '0'))",
    "claim_number": "nullif(claim_number, '')",
    "evaluation_date": "make_date(evaluation_year, 12, 31)",
    "injury_date": "injured",
    "pension_date": "pensioned",
    "status": "case when reason_for_closing = '1' then 'open' "
    "when reason_for_closing <> '' then 'closed' end",
    "close_reason": "case reason_for_closing when '2' then 'death' when '3' then 'other' end",
    "benefit_type": "case benefit_code when '2' then 'permanent_total' when '1' then 'death' "
    "when '3' then 'permanent_partial' when '4' then 'temporary' else 'other' end",
    "benefit_code": "benefit_code",
    "state": f"coalesce({_STATES}[try_cast(state as utinyint)], nullif(upper(state), ''))",
    "sex": "case when sex in ('M', 'm') then 'M' when sex in ('F', 'f') then 'F' end",
    "injury_kind": "case injury_kind when '2' then 'trauma' when '1' then 'disease' end",
    **{
        name: f"try_cast({name} as integer)"
        for name in FIELDS
        if name.startswith(("age_", "medical_", "indemnity_"))
    },
}

_MACROS = """
create or replace temp macro full_year(two_digits, latest) as
    latest - (latest - two_digits) % 100;

create or replace temp macro mmddyy(digits, latest_year) as
    try(make_date(full_year(digits % 100, latest_year), digits // 10000, digits // 100 % 100));
"""


@contextmanager
def read(
    connection: duckdb.DuckDBPyConnection, documents: Sequence[Document], reading: Reading
) -> Iterator[None]:
    [document, *others], source = documents, reading.source
    if others:
        raise ClaimlifeError(
            f"{reading.name} holds {len(documents)} files, and a zip of the call must hold one.\n"
            "Unpack it."
        )
    if document.format != "text":
        raise ClaimlifeError(
            f"{document.name} is a {document.format} file, but the call is fixed-width text.\n"
            'Move it to a source whose layout is "loss_run".'
        )
    encoding = text.detect_encoding(document, source.encoding)
    reading.reports, reading.columns = _query(source), list(_VALUES)
    reading.description.inferred += text.encoding_notes(encoding)

    def streaming_records() -> AbstractContextManager[None]:
        blocks = text.blocks(document, encoding)
        records = fixed_width.records(blocks, document.name, WIDTH, _RECORD_START)
        schema = fixed_width.fields_schema(_SPANS)
        return streaming(connection, "records", schema, fixed_width.cut(records, _SPANS))

    connection.execute(_MACROS)
    if source.where:
        with streaming_records():
            dropped = f"select count(*) from records where {_IS_RECORD} and not {_kept(source)}"
            [(reading.rows_filtered,)] = connection.execute(dropped).fetchall()
    with streaming_records():
        yield


def _kept(source: Source) -> str:
    """A record too damaged to be sure of its carrier or state is kept, to be rejected."""
    tests = []
    for name, values in source.where.items():
        width = FIELDS[name].width
        written = [value.strip().upper().zfill(width) for value in values]
        if name == "state":
            states = set(filter(None, map(state_of, values)))
            written += [
                *sorted(states),
                *(f"{n:02}" for n in range(100) if state_of(str(n)) in states),
            ]
        wanted = ", ".join(map(literal, written))
        tests.append(f"list_contains([{wanted}], lpad(upper({name}), {width}, '0'))")
    if not tests:
        return "true"
    return f"({' and '.join(tests)} or not regexp_matches(text, '^{_RECORD_START}'))"


def _query(source: Source) -> str:
    this_year = date.today().year
    # A reason gives the place and never the content: a shifted line could hold anything.
    field_faults = " ".join(
        f"when not regexp_full_match(substr(text, {field.first}, {field.width}), "
        f"'{field.pattern}') then '{name} cannot be read from {field.place}'"
        for name, field in FIELDS.items()
    )
    return f"""
        with numbers as (
            select
                *,
                full_year(try_cast(report_year as utinyint), {this_year}) as evaluation_year,
                try_cast(injury_date as integer) as injury_digits,
                try_cast(pension_date as integer) as pension_digits
            from records
            where {_IS_RECORD} and {_kept(source)}
        ),

        dated as (
            select
                *,
                mmddyy(injury_digits, evaluation_year) as injured,
                case when pension_digits not in (0, 999999)
                    then mmddyy(pension_digits, evaluation_year + {YEARS_AHEAD})
                end as pensioned
            from numbers
        )

        select
            line,
            case
                when not regexp_full_match(text, '{_RECORD}') then case
                    when length(rtrim(text)) not between 33 and {WIDTH}
                        then concat('the record has ', length(rtrim(text)), ' columns, not {WIDTH}')
                    {field_faults}
                    else 'the record cannot be read'
                end
                when carrier = '' then 'carrier is blank'
                when claim_number = '' then 'claim_number is blank'
                when injured is null then 'injury_date is not a date in the form MMDDYY'
                when evaluation_year - year(injured) > {LONGEST_CLAIM_YEARS}
                    then 'injury_date is after the evaluation'
                when pensioned is null and pension_digits not in (0, 999999)
                    then 'pension_date is not a date in the form MMDDYY'
            end as reject_reason,
            {", ".join(f"{value} as {name}" for name, value in _VALUES.items())}
        from dated
    """
