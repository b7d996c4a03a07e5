"""The archive as an erasure will leave it, made and tested in scratch space before it is real."""

import shutil
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from itertools import product
from pathlib import Path
from typing import get_args

import duckdb

from claimlife import duck
from claimlife.access import restrict
from claimlife.errors import ClaimlifeError
from claimlife.files import replacing, sha256_of
from claimlife.ingest import Intake, inbox, load_raw
from claimlife.ingest.archive import Archive, Arrival, lost_original
from claimlife.ingest.cache_store import Cache
from claimlife.ingest.intake import owner_of, settled_files
from claimlife.ingest.reader import Reader
from claimlife.ingest.reading.cells import LINES_TO_A_TABLE
from claimlife.ingest.stored_rows import scan
from claimlife.pipeline.erasure.cutting import cut
from claimlife.pipeline.erasure.rows import ClaimRows, Following, is_distinctive
from claimlife.pipeline.erasure.subject import Claim, Subject
from claimlife.progress import detail
from claimlife.project import Project
from claimlife.settings import Settings
from claimlife.settings.sources import Source

_COLUMNS_TRIED = 3


@dataclass(frozen=True)
class Change:
    """What becomes of one content."""

    arrival: Arrival
    rows: int = 0
    successor: Arrival | None = None
    """None if the whole file goes."""


class Originals:
    def __init__(self, project: Project, settings: Settings, scratch: Path) -> None:
        self.project, self.settings, self.scratch = project, settings, scratch
        self.archive = Archive(project)
        self.arrivals = self.archive.arrivals()
        self.inbox = {
            name: sha256_of(project.root / name)
            for name in inbox.waiting_files(project, settings.sources)
        }
        self.changes: dict[str, Change] = {}
        self.lost_evaluations: list[tuple[str, date]] = []
        """The source and date of each that only the erased claims or file gave."""
        self._sources = {source.name: source for source in settings.sources}
        trial = Project(scratch / "project")
        self._trial = Archive(trial)
        for folder in (self.archive.files, self.archive.cache):
            if folder.exists():
                copy = trial.archive / folder.name
                shutil.copytree(folder, copy, copy_function=_link_or_copy)
        self._reader = Reader(trial, settings, {}, scratch)

    @property
    def contents(self) -> list[Arrival]:
        """One arrival for each content."""
        return list({arrival.sha256: arrival for arrival in self.arrivals}.values())

    def claims_in(self, arrival: Arrival, names: Sequence[str] | None = None) -> set[Claim]:
        """The claims read from a file: all, or those with one of these numbers, ids or digests."""
        parts = self._reading(arrival)
        if not parts:
            return set()
        rows = " union all by name ".join(f"from {scan(part)}" for part in parts)
        with duck.connect(resources=self.settings.resources) as connection:
            found = connection.execute(
                f"""
                select distinct claim_id, upper(claim_number), source, carrier from ({rows})
                where claim_number is not null and (
                    $names is null
                    or list_has_any(
                        $names::text[],
                        [upper(claim_number), claim_id::text, sha256(claim_id::text)]
                    )
                )
                """,
                {"names": None if names is None else list(names)},
            ).fetchall()
        return {Claim(*row) for row in found}

    def intake(self, arrivals: list[Arrival]) -> Intake:
        """What a refresh would take in, were these the archive's files."""
        files = settled_files(self.project, self.settings, self._reader, arrivals)
        month = self.settings.fiscal_year_end_month or 12
        return Intake(tuple(files), self.settings.attribute_columns, month)

    def remove(self, arrival: Arrival) -> None:
        self.changes[arrival.sha256] = Change(arrival)
        if arrival in self.arrivals:
            with suppress(ClaimlifeError):  # This very file may be why they cannot be loaded.
                before, after = (self._served(a, Subject()) for a in (self.arrivals, self.after))
                self.lost_evaluations = sorted(before.evaluations - after.evaluations)

    def cut_claims(self, subject: Subject) -> None:
        for arrival in self.contents:
            source = self.source_of(arrival)
            is_theirs = not subject.claims or (source and source.name in subject.sources)
            if is_theirs or (not source and all(map(is_distinctive, subject.numbers))):
                detail(f"Looking through {arrival.name}")
                self._cut(arrival, source, subject)
        if not self.changes:
            return
        before, after = (self._served(each, subject) for each in (self.arrivals, self.after))
        self.lost_evaluations = sorted(before.evaluations - after.evaluations)
        if after.own_rows or after.digest != before.digest:
            raise ClaimlifeError(
                "Without the claim's rows the files would be read differently, and other claims "
                "would change.\nWithdraw any file that audit.loads shows as superseded, state in "
                "the settings what a refresh now infers, and erase again. Nothing was changed."
            )

    @property
    def after(self) -> list[Arrival]:
        """The manifest's arrivals once the changes are made."""
        return [
            arrival.model_copy(update={"sha256": change.successor.sha256})
            if change and change.successor
            else arrival
            for arrival in self.arrivals
            if (change := self.changes.get(arrival.sha256)) is None or change.successor
        ]

    def has_bytes(self, arrival: Arrival) -> bool:
        """False of a file that was given up for lost."""
        return not arrival.is_withdrawn or self._trial.path(arrival) is not None

    def bytes_of(self, arrival: Arrival) -> Path:
        path = self._trial.path(arrival)
        if path is None or sha256_of(path) != arrival.sha256:
            problem, cure = lost_original(arrival)
            raise ClaimlifeError(f"{problem}\n{cure} Then run `claimlife verify --repair`.")
        return path

    def commit(self) -> None:
        """Until the manifest is written nothing is lost, and after it a refresh can finish up."""
        for change in self.changes.values():
            if change.successor:
                self.archive.store(change.successor, self.bytes_of(change.successor))
                new, old = self.archive.path(change.successor), self.archive.path(change.arrival)
                if new and old:
                    restrict(new, old)
        self.archive.record(self.after, erased=list(self.changes))
        for name, sha256 in self.inbox.items():
            change_here = self.changes.get(sha256)
            if change_here and change_here.successor:
                with replacing(self.project.root / name) as temporary:
                    shutil.copyfile(self.bytes_of(change_here.successor), temporary)
            elif change_here:
                (self.project.root / name).resolve().unlink()
                (self.project.root / name).unlink(missing_ok=True)
        self.archive.clear_erased()
        Cache(self.archive.cache).keep_readings_of({arrival.sha256 for arrival in self.after})

    def _cut(self, arrival: Arrival, source: Source | None, subject: Subject) -> None:
        if not self.has_bytes(arrival):
            return
        before = self._survey(arrival, subject)
        if before and before.own_rows and not before.others_lines and not before.rows_unread:
            self.changes[arrival.sha256] = Change(arrival, before.own_rows)
            return
        target = self.scratch / "cut"
        for guess in _guesses(source, subject, before):
            rows = cut(self.bytes_of(arrival), arrival.name, source, guess, target)
            if not rows and not (before and before.own_rows):
                return
            if rows:
                successor = arrival.model_copy(update={"sha256": sha256_of(target)})
                self._trial.store(successor, target)
                after = self._survey(successor, subject) if before else None
                if not before or (after and not after.own_rows and after.digest == before.digest):
                    self.changes[arrival.sha256] = Change(arrival, rows, successor)
                    return
        raise ClaimlifeError(
            f"The claim's rows cannot be cut from {arrival.name} without changing how its other "
            "claims are read.\nSave it in the inbox without those rows, under the same name, and "
            f"refresh. Then run `claimlife erase {arrival.sha256[:12]}`, and erase the claim "
            "again. Nothing was changed."
        )

    def source_of(self, arrival: Arrival) -> Source | None:
        return self._sources.get(owner_of(self.project, self.settings, arrival))

    def _reading(self, arrival: Arrival) -> list[Path]:
        """The Parquet files read from it: none if it is refused, or its source is gone."""
        source = self.source_of(arrival)
        try:
            entry = self._reader.read(source, arrival).parquet if source else None
        except ClaimlifeError:
            return []
        parts = self._reader.cache.parts(entry) if entry else []
        return [part for part in parts if part.suffix == ".parquet"]

    def _survey(self, arrival: Arrival, subject: Subject) -> "_Survey | None":
        parts = self._reading(arrival)
        if not parts:
            return None
        rows = " union all by name ".join(f"from {scan(part)}" for part in parts)
        with duck.connect(resources=self.settings.resources) as connection:
            connection.execute(
                f"create view reading as select *, coalesce({_is_own(subject)}, false) as is_own, "
                f"line % {LINES_TO_A_TABLE} as own_line from ({rows})"
            )
            [(own, others, rejected)] = connection.execute("""
                select
                    count(*) filter (is_own),
                    list(own_line) filter (not is_own and reject_reason is null),
                    list(own_line) filter (not is_own and reject_reason is not null)
                from reading
            """).fetchall()
            digest = [_digest(connection, part, subject) for part in parts]
            own_lines = connection.execute("select own_line from reading where is_own").fetchall()
        summary = self._reader.cache.summary(min(parts, key=lambda part: len(part.name)))
        unread = len(rejected or ()) + (summary.rows_filtered if summary else 0)
        # Sheets share line numbers, so a line that is also the claimant's tells nothing.
        theirs = {line for (line,) in own_lines}
        return _Survey(own, set(others or ()) - theirs, set(rejected or ()), unread, digest)

    def _served(self, arrivals: list[Arrival], subject: Subject) -> "_InForce":
        intake, is_own = self.intake(arrivals), _is_own(subject)
        with duck.connect(resources=self.settings.resources) as connection:
            load_raw(connection, intake, None, in_place=True)
            [(own, digest)] = connection.execute(f"""
                select count(*) filter ({is_own}), sum(row_hash) filter (not {is_own})
                from (
                    select claim_id, hash(*columns(* exclude (file_id, line))) as row_hash
                    from raw.claim_reports
                    union all
                    select claim_id, hash(*columns(* exclude (file_id, line, entry_order)))
                    from raw.transactions
                )
            """).fetchall()
            days = connection.execute("select source, evaluation_date from raw.evaluations")
            return _InForce(own, digest, set(days.fetchall()))


@dataclass(frozen=True)
class _InForce:
    """What a refresh would load."""

    own_rows: int
    digest: object
    """Of the other claims' rows."""
    evaluations: set[tuple[str, date]]


@dataclass(frozen=True)
class _Survey:
    """What the reader made of a file."""

    own_rows: int
    others_lines: set[int]
    rejected_lines: set[int]
    rows_unread: int
    digest: object
    """Of the other claims' rows."""


def _guesses(source: Source | None, subject: Subject, read: _Survey | None) -> Iterator[ClaimRows]:
    """From the one that takes most with a claim to the one that takes least."""
    mapped = source.columns.get("claim_number") if source else None
    headers = [choice[0] for choice in mapped.any] if mapped else []
    others, rejected = (read.others_lines, read.rejected_lines) if read else (set(), set())
    # With no reading to check it by, a row that only looks like a total must stay.
    totals = (True, False) if read else (False,)
    for choices in product(range(_COLUMNS_TRIED), get_args(Following), totals):
        yield ClaimRows(subject.numbers, headers, others, rejected, *choices)


def _digest(connection: duckdb.DuckDBPyConnection, part: Path, subject: Subject) -> object:
    """Of the other claims' rows, less what only tells where they stand in the file."""
    rows = connection.sql(f"from {scan(part)} where not {_is_own(subject)}")
    if "_entry" in rows.columns:
        rows = rows.select("* replace (struct_update(_entry, entry_order := 0) as _entry)")
    else:
        rows = rows.filter("reject_reason is null")
    return rows.aggregate("sum(hash(*columns(* exclude (line))))").fetchall()


def _is_own(subject: Subject) -> str:
    return f"list_contains({subject.ids}::bigint[], claim_id)"


def _link_or_copy(source: str, target: str) -> None:
    """Nothing in the archive is ever written in place, so a second name does as well as a copy."""
    try:
        Path(target).hardlink_to(source)
    except OSError:
        shutil.copyfile(source, target)
