"""Reads one file's reports into typed Parquet, which `cache_store` keeps."""

from datetime import date
from pathlib import Path

import duckdb
from pydantic import BaseModel

from claimlife import duck
from claimlife.ingest.duplicates import settle_duplicates
from claimlife.ingest.findings import Caution, Problem, Refusal
from claimlife.ingest.known_headers import READER
from claimlife.ingest.layouts import LAYOUTS
from claimlife.ingest.layouts.interface import Reading, Signs
from claimlife.ingest.reading.cells import Place
from claimlife.ingest.reading.unpack import unpacked
from claimlife.ingest.stored_rows import ledger_of, scan, standard_rows, write
from claimlife.settings.claim_columns import COLUMNS
from claimlife.settings.resources import Resources
from claimlife.settings.sources import Source

_SMALL_FILE = 2**22


class Evaluation(BaseModel, frozen=True):
    carrier: str
    evaluation_date: date


class Extract(BaseModel, frozen=True):
    """The transactions of a file, or of one file in a zip."""

    first: date
    last: date


class ReadingSummary(BaseModel, frozen=True):
    """What reading a file found."""

    rows_loaded: int
    rows_filtered: int
    rows_rejected: int
    evaluations: list[Evaluation]
    report_counts: list[int]
    first_rejects: list[tuple[int, str]]
    rejected_money: float
    tables: list[str]
    """The label of each sheet or file that was read, in the order in which lines are numbered."""
    money: dict[str, float]
    """Each column of money that the file has, with its sum in the largest evaluation."""
    ledger_rows: int
    """How many of the rows loaded are transactions, or claims in a list with no date."""
    ledger_carriers: list[str]
    extracts: list[Extract]
    notes: list[str]
    cautions: list[Caution]
    signs: Signs

    @property
    def rows_read(self) -> int:
        return self.rows_loaded + self.rows_filtered + self.rows_rejected

    @property
    def is_dated_by_name(self) -> bool:
        return self.signs.is_dated_by_name

    def report_count(self, evaluation: Evaluation) -> int:
        return self.report_counts[self.evaluations.index(evaluation)]

    def too_many_rejects(self, name: str, source: Source) -> Problem | None:
        wanted, place = self.rows_loaded + self.rows_rejected, Place(name, self.tables)
        if not wanted or self.rows_rejected / wanted <= source.max_rejected:
            return None
        causes = [(line, *why.partition(". If ")) for line, why in self.first_rejects]
        examples = "".join(f"\n{place(line)}: {cause}." for line, cause, _, _ in causes)
        examples += "".join(dict.fromkeys(f"\nIf {cure}." for *_, cure in causes if cure))
        if any(cause.endswith(" is blank") for _, cause, _, _ in causes):
            examples += '\nIf such rows are no claims, list how they begin, as in skip = ["Memo"].'
        held = f", and with them at least {self.rejected_money:,.2f}" * bool(self.rejected_money)
        return Problem(
            f"{name} is refused: {self.rows_rejected:,} of {wanted:,} rows cannot be used, more "
            f"than max_rejected = {source.max_rejected:g} allows.{examples}\nCorrect the rows. To "
            f'raise max_rejected for source "{source.name}" would leave them out{held}.'
        )


def parse(
    path: Path,
    name: str,
    source: Source,
    parquet: Path,
    scratch: Path,
    resources: Resources,
    reader: int = READER,
) -> ReadingSummary:
    """Read the file at `path` into `parquet`. Any `parquet.with_suffix(...)` is kept with it."""
    reading = Reading(name, source, reader)
    summary = read_into(reading, path, parquet, scratch, resources)
    refuse_problems(reading, summary)
    return summary


def refuse_problems(reading: Reading, summary: ReadingSummary) -> None:
    if reading.problems:
        rejects = summary.too_many_rejects(reading.name, reading.source)
        # Most problems spoil rows, which there is no need to list as well.
        sections = {problem.section for problem in reading.problems}
        is_apart = all(s.startswith("codes") and s != "codes.reserve_line" for s in sections)
        raise Refusal(
            reading.problems + [rejects] * is_apart if rejects else reading.problems, reading.source
        )


def read_into(
    reading: Reading, path: Path, parquet: Path, scratch: Path, resources: Resources
) -> ReadingSummary:
    """As `parse`, but the problems of a file that could be read in spite of them are not raised."""
    rows, source = scratch / "rows.parquet", reading.source
    ledger_of(parquet).unlink(missing_ok=True)
    with (
        unpacked(path, reading.name, scratch) as documents,
        duck.connect(resources=resources) as connection,
    ):
        connection.execute(f"set temp_directory = {duck.literal(scratch / 'spill')}")
        connection.execute("set preserve_insertion_order = false")
        if sum(document.path.stat().st_size for document in documents) < _SMALL_FILE:
            connection.execute("set threads = 1")  # More would only wait on one another.
        with LAYOUTS[source.layout].read(connection, documents, reading):
            write(connection, _with_ledger(connection, reading, parquet), rows)
        rows, repeats = settle_duplicates(connection, rows, reading)
        summary = _summarise(connection, rows, reading, repeats)
    rows.replace(parquet)
    return summary


def _with_ledger(connection: duckdb.DuckDBPyConnection, reading: Reading, parquet: Path) -> str:
    """Write any transactions beside `parquet`, and give the query of reports and all rejects."""
    source = reading.source
    queries = [standard_rows(reading.reports, reading.columns, source)] if reading.reports else []
    if reading.ledger:
        rows = [standard_rows(*each, source, is_ledger=True) for each in reading.ledger]
        connection.execute(f"create temp table ledger as {' union all '.join(rows)}")
        kept = "select * exclude (reject_reason) from ledger where reject_reason is null"
        write(connection, kept, ledger_of(parquet))
        queries.append("select * exclude (_entry) from ledger where reject_reason is not null")
    return " union all ".join(queries)


def _summarise(
    connection: duckdb.DuckDBPyConnection, rows: Path, reading: Reading, repeats: int
) -> ReadingSummary:
    money = [column for column in reading.columns if COLUMNS.get(column) == "money"]
    sums = "".join(f", abs(sum({column}))" for column in money)
    groups = connection.execute(f"""
        select reject_reason is null, carrier, evaluation_date, count(*) {sums}
        from {scan(rows)} group by all order by all
    """).fetchall()
    evaluations = [group[1:] for group in groups if group[0]]
    rejected = sum(group[3] for group in groups if not group[0])
    rejects = f"select line, reject_reason from {scan(rows)} where reject_reason is not null"
    carriers, extracts, count = _ledger_summary(connection) if reading.ledger else ([], [], 0)
    notes = reading.description.notes()
    return ReadingSummary(
        rows_loaded=sum(group[2] for group in evaluations) + repeats + count,
        rows_filtered=reading.rows_filtered,
        rows_rejected=rejected,
        evaluations=[Evaluation(carrier=e[0], evaluation_date=e[1]) for e in evaluations],
        report_counts=[group[2] for group in evaluations],
        first_rejects=connection.execute(f"{rejects} order by line limit 5").fetchall()
        if rejected
        else [],
        rejected_money=reading.rejected_money,
        tables=list(reading.place.labels),
        money={
            column: max((group[at] or 0 for group in evaluations), default=0)
            for at, column in enumerate(money, 3)
        },
        ledger_rows=count,
        ledger_carriers=carriers,
        extracts=extracts,
        notes=notes + ([f"{repeats:,} repeated rows count once"] if repeats else []),
        cautions=reading.cautions
        + [
            Caution(topic="totals", message=note, is_warning=False)
            for note in reading.description.money
        ],
        signs=reading.signs,
    )


def _ledger_summary(connection: duckdb.DuckDBPyConnection) -> tuple[list[str], list[Extract], int]:
    groups = connection.execute("""
        select list(distinct carrier), min(_entry.transaction_date),
            max(_entry.transaction_date), count(*)
        from ledger where reject_reason is null
        group by _entry.extract_number order by 2, 3
    """).fetchall()
    return (
        sorted({carrier for group in groups for carrier in group[0]}),
        [Extract(first=first, last=last) for _, first, last, _ in groups if first],
        sum(group[3] for group in groups),
    )
