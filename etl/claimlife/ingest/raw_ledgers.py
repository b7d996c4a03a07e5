"""Loading ledgers into the raw schema, with the dates on which dbt is to evaluate them."""

import calendar
from collections.abc import Mapping, Sequence
from datetime import date

import duckdb

from claimlife.duck import identifier, literal
from claimlife.ingest.layouts.typing_query import sum_of
from claimlife.ingest.ledgers import has_ledger, ledger_end, ledger_rows
from claimlife.ingest.precedence import ClaimFile
from claimlife.ingest.stored_rows import TRANSACTION_COLUMNS
from claimlife.settings.claim_columns import COLUMNS, PARTS, attribute_column

_MONTHS = {"month": 1, "quarter": 3, "year": 12}
_KEYS = ("file_id", "line", "claim_id", "source")


def period_ends(start: date, end: date, months: int, year_end_month: int) -> list[date]:
    """The ends of the periods from `start`, and last `end` itself.

    >>> [str(day) for day in period_ends(date(2024, 5, 2), date(2024, 11, 30), 3, 12)]
    ['2024-06-30', '2024-09-30', '2024-11-30']
    """
    days = [
        date(year, month, calendar.monthrange(year, month)[1])
        for year in range(start.year, end.year + 1)
        for month in range(1, 13)
        if (month - year_end_month) % months == 0
    ]
    return [*(day for day in days if start <= day < end), end]


def load_ledgers(
    connection: duckdb.DuckDBPyConnection,
    files: Sequence[ClaimFile],
    types: Mapping[str, str],
    as_of: date | None,
    year_end_month: int,
) -> None:
    """Make raw.transactions and raw.ledgers. `types` are those of raw.claim_reports."""
    # An attribute could have the name of any column that a ledger's models use.
    columns = {
        name if name in (*_KEYS, *COLUMNS) else f"{name}__listed": kind
        for name, kind in types.items()
        if name not in ("evaluation_date", "benefit_code")
    }
    columns |= {"arrival": "integer"} | TRANSACTION_COLUMNS
    connection.execute(f"""
        create or replace table raw.transactions (
            {", ".join(f"{identifier(name)} {kind}" for name, kind in columns.items())}
        );
        create or replace table raw.ledgers (source varchar, start_date date, end_date date)
    """)
    for name in dict.fromkeys(file.source for file in files):
        own = [file for file in files if file.source == name]
        if not has_ledger(own):
            continue
        start = min(extract.first for file in own for extract in file.summary.extracts)
        days = period_ends(start, ledger_end(own), _MONTHS[own[0].settings.period], year_end_month)
        days = [day for day in days if as_of is None or day <= as_of]
        if not days:
            continue
        for file_id, file in enumerate(files, 1):
            if file.source == name and file.summary.ledger_rows:
                _load_rows(connection, file_id, file, ledger_rows(file, own), days[-1])
        connection.execute("insert into raw.ledgers values (?, ?, ?)", [name, start, days[-1]])
        _load_evaluations(connection, own, start, days)


def _load_rows(
    connection: duckdb.DuckDBPyConnection, file_id: int, file: ClaimFile, rows: str, end: date
) -> None:
    standard = [c for c in COLUMNS if c not in ("evaluation_date", "benefit_code", "is_non_claim")]
    attributes = [attribute_column(header) for header in file.settings.attributes]
    listed = "".join(f'{identifier(name)} as "{name}__listed", ' for name in attributes)
    [(count,)] = connection.execute(f"""
        insert into raw.transactions by name
        select
            {file_id} as file_id, line, claim_id, source, {", ".join(standard)}, {listed}
            nullif(is_non_claim, false) as is_non_claim,
            {file.arrival.batch} as arrival,
            unnest(_entry)
        from ({rows})
        where (_entry.transaction_date > date '{end}') is not true
    """).fetchall()
    own = f"where file_id = {file_id}"
    connection.execute(f"update raw.files set rows_superseded = rows_superseded - {count} {own}")
    if file.reserve_changes == "outstanding":
        changes = [
            f"{part}_incurred_change = {sum_of([f'{part}_incurred_change', f'{part}_payment'])}"
            for part in (*PARTS, "total")
        ]
        connection.execute(f"update raw.transactions set {', '.join(changes)} {own}")


def _load_evaluations(
    connection: duckdb.DuckDBPyConnection, files: Sequence[ClaimFile], start: date, days: list[date]
) -> None:
    """Closed claims are all there if a list gives them, or the ledger is as old as its claims."""
    source = files[0].settings
    has_list = not source.open_only and any(
        file.summary.signs.undated or file.in_force for file in files
    )
    connection.execute(f"""
        insert into raw.evaluations
        with carriers as (
            select
                source,
                carrier,
                coalesce(min(transaction_date), date '{days[-1]}') as first_date,
                {has_list} or coalesce(min(injury_date) >= date '{start}' - 366, false) as is_whole
            from raw.transactions
            where source = {literal(source.name)}
            group by source, carrier
        )

        select source, carrier, evaluation_date, null, is_whole, false
        from carriers
        inner join (select unnest({list(map(str, days))}::date[]) as evaluation_date)
            on evaluation_date >= first_date
        anti join raw.evaluations using (source, carrier, evaluation_date)
        order by carrier, evaluation_date
    """)
