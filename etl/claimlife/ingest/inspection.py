"""How one file would be read, in words, with no project."""

import os
import tempfile
from dataclasses import dataclass
from pathlib import Path

from claimlife import duck
from claimlife.errors import ClaimlifeError, suggestion
from claimlife.ingest import file_checks
from claimlife.ingest.archive import Arrival
from claimlife.ingest.cache import read_into, refuse_problems
from claimlife.ingest.conventions import with_conventions
from claimlife.ingest.inbox import matches
from claimlife.ingest.known_headers import READER
from claimlife.ingest.layouts.interface import Reading
from claimlife.ingest.ledgers import check_ledger, ledger_end, less_voids
from claimlife.ingest.precedence import ClaimFile
from claimlife.ingest.stored_rows import ledger_of, scan, total_of
from claimlife.phrases import counted
from claimlife.project import Project
from claimlife.settings import load_settings
from claimlife.settings.claim_columns import PARTS
from claimlife.settings.resources import Resources
from claimlife.settings.sources import Source

_MOST_EVALUATIONS = 6


@dataclass(frozen=True)
class Inspection:
    text: str
    refusal: ClaimlifeError | None


def source_for(file: Path, name: str | None, root: Path) -> tuple[Source, bool]:
    """The source to read by, and whether it is a project's."""
    project = Project(root.resolve())
    if name is None and root == Path() and not project.settings_file.exists():
        return Source(name="claims", files="*"), False
    sources = {source.name: source for source in load_settings(project).sources}
    if name is not None and name not in sources:
        raise ClaimlifeError(f'There is no source "{name}". {suggestion(name, sources)}')
    within = Path(os.path.relpath(file.resolve(), project.root)).as_posix()
    fitting = [each for each, source in sources.items() if matches(project, source, within)]
    chosen = name or next(iter(fitting or (sources if len(sources) == 1 else ())), None)
    return (sources[chosen], True) if chosen else (Source(name="claims", files="*"), False)


def inspect_file(path: Path, source: Source) -> Inspection:
    """All that could be worked out is told, even of a file that would be refused."""
    reading, said, refusal = Reading(str(path), source), [], None
    with tempfile.TemporaryDirectory(prefix="claimlife-") as folder:
        try:
            file = _read(reading, path, Path(folder))
            shown, cautions = with_conventions(source, [file])
            if shown != source:
                file = _read(reading := Reading(str(path), shown), path, Path(folder))
            file.cautions += cautions
            said = _totals(file) + _remarks(file)
            file_checks.check_file(reading.name, source, file.summary)
            file_checks.check_stated_date(source, [file])
            file_checks.check_absent(source, [file])
        except ClaimlifeError as error:
            refusal = error
        except OSError as error:
            refusal = ClaimlifeError(f"{path} cannot be read: {error.strerror}.")
    return Inspection("\n".join(filter(None, [str(reading.description), *said])), refusal)


def _read(reading: Reading, path: Path, scratch: Path) -> ClaimFile:
    parquet = scratch / "file.parquet"
    summary = read_into(reading, path, parquet, scratch, Resources())
    refuse_problems(reading, summary)
    arrival = Arrival(
        source=reading.source.name, name=reading.name, sha256="0" * 64, batch=1, reader=READER
    )
    return ClaimFile(reading.source, arrival, parquet, summary, {reading.name})


def _totals(file: ClaimFile) -> list[str]:
    summary = file.summary
    said = [
        f"Rows: {summary.rows_loaded:,} loaded, {summary.rows_filtered:,} left out by `where`, "
        f"{summary.rows_rejected:,} rejected"
    ]
    parts = [c for p in PARTS for m in ("paid", "incurred") if (c := f"{p}_{m}") in summary.money]
    more = parts + ["recoveries"] * ("recoveries" in summary.money)
    given = [
        m
        for m in ("paid", "incurred")
        if any(c.endswith(m) and c != "pd_incurred" for c in summary.money)
    ]
    sums = {m: total_of(m) for m in given}
    if len(given) == 2:
        sums["case reserve"] = f"{sums['incurred']} - {sums['paid']}"
    sums |= {column.replace("_", " "): column for column in more}
    with duck.connect() as connection:
        rows = connection.execute(f"""
            select evaluation_date, count(*), count(*) filter (status <> 'closed')
                {"".join(f", coalesce(sum({sql}), 0)" for sql in sums.values())}
            from {scan(file.parquet)} where reject_reason is null group by 1 order by 1
        """).fetchall()
        if len(rows) > _MOST_EVALUATIONS:
            said.append(f"Evaluations: {len(rows):,}, from {rows[0][0]}. The latest:")
        for day, claims, still_open, *amounts in rows[-_MOST_EVALUATIONS:]:
            money = "".join(f"; {name} {n:,.2f}" for name, n in zip(sums, amounts, strict=True))
            said.append(f"Totals at {day}: {counted(claims, 'claim')}, {still_open:,} open{money}")
        if summary.extracts:
            amounts = ["total_payment", "total_incurred_change", "recovery"]
            entries = f"select claim_id, line, unnest(_entry) from {scan(ledger_of(file.parquet))}"
            [(count, claims, *totals)] = connection.execute(f"""
                select count(*), count(distinct claim_id),
                    {", ".join(f"sum({c})" for c in amounts)}
                from ({less_voids(entries)})
                where transaction_date is not null
            """).fetchall()
            names = ("payments", "changes in reserve", "recoveries")
            money = "".join(
                f"; {name} {n:,.2f}" for name, n in zip(names, totals, strict=True) if n is not None
            )
            said += [
                f"Ledger: {count:,} transactions on {counted(claims, 'claim')}, "
                f"from {summary.extracts[0].first}{money}",
                f"Evaluation dates: the end of each {file.settings.period}, "
                f"and last {ledger_end([file])}",
            ]
    return said


def _remarks(file: ClaimFile) -> list[str]:
    cautions, said = file_checks.cautions_of(file), []
    is_refused = file.summary.too_many_rejects(file.name, file.settings)
    if file.summary.signs.undated:
        said.append(
            "Warning: it has no evaluation date, so it can serve only as a ledger's list of claims"
        )
    if file.summary.extracts:
        try:
            cautions += check_ledger(file.settings, [file])
        except ClaimlifeError as alone:
            said.append(f"Warning: it cannot be loaded alone. {alone}")
    for caution in cautions:
        if caution.topic != "totals" and not (caution.topic == "rejects" and is_refused):
            said.append(f"{'Warning' if caution.is_warning else 'Values'}: {caution.message}")
    return said
