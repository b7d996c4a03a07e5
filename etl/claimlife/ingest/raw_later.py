"""The little that a look back keeps of the evaluations that it leaves out.

Today's side files and settings name claims as they are known today, and list the survivors of
workers who were then alive. Nothing else is read from here, so no figure gains any hindsight.
"""

from collections.abc import Callable, Iterator, Sequence
from datetime import date

import duckdb

from claimlife.ingest.cache import Evaluation
from claimlife.ingest.ledgers import ledger_end, ledger_rows
from claimlife.ingest.precedence import ClaimFile

_TABLE = """
    create or replace table raw.later_reports (
        claim_id bigint, source varchar, carrier varchar, claim_number varchar, injury_date date,
        evaluation_date date, death_date date
    )
"""
_KEPT = """
    insert into raw.later_reports
    select
        claim_id, source, carrier, arg_max(claim_number, day), arg_max(injury_date, day),
        unnest(list_distinct([min(day), max(day)])), arg_max(death_date, day)
    from ({rows}) where day > $as_of and ($is_linked or death_date > $as_of)
    group by claim_id, source, carrier
"""

Reports = Callable[[ClaimFile, list[Evaluation]], str]


def load_later_reports(
    connection: duckdb.DuckDBPyConnection,
    files: Sequence[ClaimFile],
    as_of: date | None,
    reports: Reports,
) -> None:
    """`reports` gives the SQL for some of a file's evaluations."""
    connection.execute(_TABLE)
    for file in files:
        for rows in _later_rows(file, files, as_of, reports) if as_of else ():
            connection.execute(
                _KEPT.format(rows=rows), {"as_of": as_of, "is_linked": file.settings.has_links}
            )


def _later_rows(
    file: ClaimFile, files: Sequence[ClaimFile], as_of: date, reports: Reports
) -> Iterator[str]:
    if later := [each for each in file.in_force if each.evaluation_date > as_of]:
        yield f"select *, evaluation_date as day from ({reports(file, later)})"
    if file.summary.ledger_rows:
        own = [each for each in files if each.source == file.source]
        day = f"coalesce(_entry.transaction_date, date '{ledger_end(own)}')"
        yield f"select *, {day} as day from ({ledger_rows(file, own)})"
