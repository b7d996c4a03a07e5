"""Reads one file's reports into typed Parquet, which `cache_store` keeps."""

from datetime import date
from pathlib import Path

import duckdb
from pydantic import BaseModel

from claimlife import duck
from claimlife.ingest.layouts import LAYOUTS
from claimlife.ingest.layouts.base import Reading
from claimlife.ingest.reading.dates import OrderFound
from claimlife.ingest.reading.unpack import unpacked
from claimlife.settings.claim_columns import COLUMNS, attribute_column
from claimlife.settings.resources import Resources
from claimlife.settings.sources import Source

_SMALL_FILE = 2**22

SQL_TYPES = {
    "text": "varchar",
    "code": "varchar",
    "date": "date",
    "flag": "boolean",
    "integer": "integer",
    "number": "double",
    "money": "decimal(18, 4)",
}


class Evaluation(BaseModel, frozen=True):
    carrier: str
    evaluation_date: date


class Summary(BaseModel, frozen=True):
    """What reading a file found."""

    rows_loaded: int
    rows_filtered: int
    rows_rejected: int
    evaluations: list[Evaluation]
    report_counts: list[int]
    first_rejects: list[tuple[int, str]]
    notes: list[str]
    warnings: list[str]
    absent: list[str]
    is_dated_by_name: bool
    date_order: OrderFound | None

    @property
    def rows_read(self) -> int:
        return self.rows_loaded + self.rows_filtered + self.rows_rejected

    def report_count(self, evaluation: Evaluation) -> int:
        return self.report_counts[self.evaluations.index(evaluation)]


def parse(
    path: Path, name: str, source: Source, parquet: Path, scratch: Path, resources: Resources
) -> Summary:
    """Read the file at `path` into `parquet`. Any `parquet.with_suffix(...)` is kept with it."""
    rows = scratch / "rows.parquet"
    with unpacked(path, name, scratch) as document, duck.connect(resources=resources) as connection:
        connection.execute(f"set temp_directory = {duck.literal(scratch / 'spill')}")
        connection.execute("set preserve_insertion_order = false")
        if document.path.stat().st_size < _SMALL_FILE:
            connection.execute("set threads = 1")  # More would only wait on one another.
        with LAYOUTS[source.layout].read(connection, document, source) as reading:
            _write(connection, _standard_rows(reading, source), rows)
        rows, repeats = _settle_duplicates(connection, rows, source)
        summary = _summarise(connection, rows, reading, repeats)
    rows.replace(parquet)
    return summary


def scan(path: Path) -> str:
    """SQL that reads one Parquet file, whatever characters its folders have."""
    pattern = "".join(f"[{letter}]" if letter in "*?[" else letter for letter in str(path))
    return f"read_parquet({duck.literal(pattern)}, hive_partitioning = false)"


def report_columns(source: Source) -> list[str]:
    """The quoted names of all that a report says."""
    return [duck.identifier(name) for name in [*COLUMNS, *map(attribute_column, source.attributes)]]


def _write(connection: duckdb.DuckDBPyConnection, query: str, path: Path) -> None:
    connection.execute(f"copy ({query}) to {duck.literal(path)} (format parquet)")


def _standard_rows(reading: Reading, source: Source) -> str:
    """Every standard column. A rejected row keeps only what marks its claim and evaluation."""
    name = duck.literal(source.name)
    kinds = COLUMNS | {attribute_column(header): "text" for header in source.attributes}
    given = {column: duck.identifier(column) for column in reading.columns}
    given["carrier"] = carrier = f"coalesce({given.get('carrier', 'null')}, {name})"
    given["is_non_claim"] = f"coalesce({given.get('is_non_claim', 'null')}::boolean, false)"
    values = {
        column: f"case when reject_reason is null then {given[column]} end"
        if column in given
        else "null"
        for column in kinds
    } | {"evaluation_date": "evaluation_date"}
    # Lengths keep the parts apart. This must never change: users keep claim_id in their own tables.
    identity = f"""concat({len(source.name)}, ':', {name}, length({carrier}), ':', {carrier},
        upper(claim_number))"""
    typed = ", ".join(
        f"({values[column]})::{SQL_TYPES[kind]} as {duck.identifier(column)}"
        for column, kind in kinds.items()
    )
    return f"""
        select
            line,
            case when claim_number is not null then (md5_number({identity}) >> 65)::bigint end
                as claim_id,
            {name} as source,
            {typed},
            reject_reason
        from ({reading.query})
    """


def _settle_duplicates(
    connection: duckdb.DuckDBPyConnection, rows: Path, source: Source
) -> tuple[Path, int]:
    """Keep one of a claim's identical rows in an evaluation, and reject rows that differ."""
    connection.execute(f"""
        create temp table doubled as
        select claim_id, evaluation_date from {scan(rows)}
        where reject_reason is null
        group by all
        having count(*) > 1
    """)
    if not connection.execute("from doubled limit 1").fetchone():
        return rows, 0
    offer = (
        "; if they are separate claims, give claim_number a key of several columns, as in "
        'claim_number = ["Claim No", "Claimant No"]'
    )
    [(repeats,)] = connection.execute(f"""
        create temp table duplicates as
        select
            claim_id,
            evaluation_date,
            min(line) as first_line,
            count(*) - 1 as repeats,
            case when count(distinct ({", ".join(report_columns(source))})) > 1 then concat(
                'the claim is on lines ', array_to_string(min(line, 10), ' and '),
                ' of one evaluation, with different values',
                {duck.literal(offer if source.layout == "loss_run" else "")}
            ) end as conflict
        from {scan(rows)} semi join doubled using (claim_id, evaluation_date)
        where reject_reason is null
        group by claim_id, evaluation_date;

        select coalesce(sum(repeats), 0) from duplicates where conflict is null
    """).fetchall()
    settled = rows.with_name("settled.parquet")
    query = f"""
        select reports.* replace (coalesce(reject_reason, conflict) as reject_reason)
        from {scan(rows)} as reports left join duplicates using (claim_id, evaluation_date)
        where coalesce(reject_reason, conflict) is not null or line = coalesce(first_line, line)
    """
    _write(connection, query, settled)
    return settled, int(repeats)


def _summarise(
    connection: duckdb.DuckDBPyConnection, rows: Path, reading: Reading, repeats: int
) -> Summary:
    evaluations = connection.execute(f"""
        select carrier, evaluation_date, count(*) from {scan(rows)}
        where reject_reason is null group by all order by all
    """).fetchall()
    rejects = f"from {scan(rows)} where reject_reason is not null"
    [(rejected,)] = connection.execute(f"select count(*) {rejects}").fetchall()
    first = connection.execute(f"select line, reject_reason {rejects} order by line limit 5")
    return Summary(
        rows_loaded=sum(count for _, _, count in evaluations) + repeats,
        rows_filtered=reading.rows_filtered,
        rows_rejected=rejected,
        evaluations=[Evaluation(carrier=name, evaluation_date=day) for name, day, _ in evaluations],
        report_counts=[count for _, _, count in evaluations],
        first_rejects=first.fetchall(),
        notes=reading.notes + ([f"{repeats:,} repeated rows count once"] if repeats else []),
        warnings=reading.warnings,
        absent=reading.absent,
        is_dated_by_name=reading.is_dated_by_name,
        date_order=reading.date_order,
    )
