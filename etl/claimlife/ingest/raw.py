"""Loading the reports in force into the raw schema."""

from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from datetime import date

import duckdb

from claimlife.duck import identifier, literal
from claimlife.ingest import rereading
from claimlife.ingest.cache import Evaluation
from claimlife.ingest.file_checks import cautions_of
from claimlife.ingest.intake import Intake
from claimlife.ingest.layouts import LAYOUTS
from claimlife.ingest.precedence import ClaimFile
from claimlife.ingest.raw_later import load_later_reports
from claimlife.ingest.raw_ledgers import load_ledgers
from claimlife.ingest.reading.cells import LINES_TO_A_TABLE
from claimlife.ingest.stored_rows import SQL_TYPES, report_columns, scan, total_of
from claimlife.ingest.storing import store_reports
from claimlife.settings.claim_columns import COLUMNS

_TABLES = """
create schema if not exists raw;

create or replace table raw.files (
    file_id integer, file varchar, sha256 varchar, source varchar, layout varchar,
    rows_read bigint, rows_loaded bigint, rows_filtered bigint, rows_rejected bigint,
    rows_superseded bigint, paid_control decimal(38, 4), incurred_control decimal(38, 4),
    archived_at timestamp, superseded_by varchar
);

create or replace table raw.rejects (
    file_id integer, line bigint, reason varchar, claim_id bigint, evaluation_date date
);

create or replace table raw.evaluations (
    source varchar, carrier varchar, evaluation_date date, report_count bigint,
    lists_closed_claims boolean, open_only boolean
);

create or replace table raw.readings (
    file_id integer, evaluation_date date, topic varchar, is_warning boolean, message varchar,
    amount double
);
"""


def load_raw(
    connection: duckdb.DuckDBPyConnection,
    intake: Intake,
    as_of: date | None,
    *,
    in_place: bool = False,
) -> None:
    """Create the raw tables from the cache, with no evaluation later than `as_of`.

    With `in_place`, raw.claim_reports is a view of the cache and not a copy.
    """
    connection.execute(_TABLES)
    types = {"file_id": "integer", "line": "bigint", "claim_id": "bigint", "source": "varchar"}
    types |= {name: SQL_TYPES[kind] for name, kind in COLUMNS.items()}
    types |= dict.fromkeys(intake.attribute_columns, "varchar")
    nulls = ", ".join(f"null::{kind} as {identifier(name)}" for name, kind in types.items())
    selects = [f"select {nulls} where false"]
    for file_id, file in enumerate(intake.files, 1):
        held = [e for e in file.in_force if as_of is None or e.evaluation_date <= as_of]
        reports = _reports_in_force(file, held)
        columns = ", ".join(report_columns(file.settings))
        selects.append(
            f"select {file_id} as file_id, line, claim_id, source, {columns} from ({reports})"
        )
        _load_file(connection, file_id, file, reports)
        if file.summary.rows_rejected:
            _load_rejects(connection, file_id, file, held)
    if in_place:
        connection.execute(f"create or replace view raw.claim_reports as {_union(selects)}")
    else:
        with _in_any_order(connection) if intake.is_large else nullcontext():
            store_reports(connection, _union(selects), types)
    _load_evaluations(connection, intake)
    load_ledgers(connection, intake.files, types, as_of, intake.year_end_month)
    load_later_reports(connection, intake.files, as_of, _reports_in_force)
    _load_readings(connection, intake, as_of)


@contextmanager
def _in_any_order(connection: duckdb.DuckDBPyConnection) -> Iterator[None]:
    """To keep the order of a large load, DuckDB writes it twice."""
    [(before,)] = connection.execute(
        "select current_setting('preserve_insertion_order')"
    ).fetchall()
    connection.execute("set preserve_insertion_order = false")
    yield
    connection.execute(f"set preserve_insertion_order = {before}")


def _union(selects: list[str]) -> str:
    """Joined by halves, since a chain of thousands would be too deep to parse."""
    if len(selects) == 1:
        return selects[0]
    half = len(selects) // 2
    return f"({_union(selects[:half])}) union all by name ({_union(selects[half:])})"


def _load_evaluations(connection: duckdb.DuckDBPyConnection, intake: Intake) -> None:
    for source in {file.source: file.settings for file in intake.files}.values():
        connection.execute(
            """
            insert into raw.evaluations
            select source, carrier, evaluation_date, count(*), ?, ?
            from raw.claim_reports
            where source = ?
            group by source, carrier, evaluation_date
            order by carrier, evaluation_date
            """,
            [
                LAYOUTS[source.layout].lists_closed_claims and not source.open_only,
                source.open_only,
                source.name,
            ],
        )


def _load_readings(
    connection: duckdb.DuckDBPyConnection, intake: Intake, as_of: date | None
) -> None:
    """What was said of the files in force. A changed reading is a warning only while new."""
    rows = []
    for file_id, file in enumerate(intake.files, 1):
        days = [held.evaluation_date for held in file.in_force]
        days += [extract.first for extract in file.summary.extracts]
        latest = max((day for day in days if as_of is None or day <= as_of), default=None)
        for said in cautions_of(file) if latest or not (days or file.superseded) else ():
            is_warning = said.is_warning and (file.is_fresh or said.topic != rereading.TOPIC)
            rows.append((file_id, latest, said.topic, is_warning, said.message, said.amount))
    if rows:
        connection.execute(
            f"insert into raw.readings select {', '.join(['unnest(?)'] * 6)}",
            [list(column) for column in zip(*rows, strict=True)],
        )


def _reports_in_force(file: ClaimFile, held: list[Evaluation]) -> str:
    tests = ["reject_reason is null"]
    if not held:
        tests.append("false")
    elif len(held) < len(file.summary.evaluations):
        pairs = ", ".join(f"({literal(e.carrier)}, date '{e.evaluation_date}')" for e in held)
        tests.append(f"(carrier, evaluation_date) in (values {pairs})")
    if file.repeated_lines:
        lines = ",".join(map(str, file.repeated_lines))
        tests.append(f"line not in (select unnest(string_split('{lines}', ','))::bigint)")
    return f"select * from {scan(file.parquet)} where {' and '.join(tests)}"


def _load_file(
    connection: duckdb.DuckDBPyConnection, file_id: int, file: ClaimFile, reports: str
) -> None:
    """The controls are summed from the cache, so that later tables can be reconciled to them."""
    paid, incurred = (f"coalesce(sum({total_of(amount)}), 0)" for amount in ("paid", "incurred"))
    summary = file.summary
    connection.execute(
        f"""
        insert into raw.files
        select ?, ?, ?, ?, ?, ?, ?, ?, ?, ? - count(*), {paid}, {incurred}, ?, ? from ({reports})
        """,
        [
            *(file_id, file.name, file.sha256, file.source, file.settings.layout),
            *(summary.rows_read, summary.rows_loaded, summary.rows_filtered, summary.rows_rejected),
            summary.rows_loaded,
            file.arrival.archived_at.replace(tzinfo=None),
            ", ".join(sorted({later.name for later in file.superseded.values()})) or None,
        ],
    )


def _load_rejects(
    connection: duckdb.DuckDBPyConnection, file_id: int, file: ClaimFile, held: list[Evaluation]
) -> None:
    """A rejected row that shows its claim marks a hole in that claim's history."""
    dates = {evaluation.evaluation_date for evaluation in file.summary.evaluations}
    reason, labels = "reject_reason", file.summary.tables
    if len(labels) > 1:
        label = f"[{', '.join(map(literal, labels))}][line // {LINES_TO_A_TABLE} + 1]"
        reason = f"concat({label}, ', line ', line % {LINES_TO_A_TABLE}, ': ', reject_reason)"
    connection.execute(
        f"""
        insert into raw.rejects
        with dated as (
            select line, reject_reason, claim_id, coalesce($only_date, evaluation_date) as day
            from {scan(file.parquet)}
            where reject_reason is not null
        )

        select
            {file_id},
            line,
            {reason},
            case when list_contains($held::date[], day) then claim_id end,
            case when list_contains($held::date[], day) then day end
        from dated
        order by line
        """,
        {
            "only_date": min(dates) if len(dates) == 1 else None,
            "held": sorted({evaluation.evaluation_date for evaluation in held}),
        },
    )
