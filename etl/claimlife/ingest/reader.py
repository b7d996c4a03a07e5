"""Gives each arrival's reports: from the cache if they are there and sound, else from its bytes."""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

from claimlife.errors import ClaimlifeError
from claimlife.files import sha256_of
from claimlife.ingest import file_checks
from claimlife.ingest.archive import Archive, Arrival, changed_while_read
from claimlife.ingest.cache import ReadingSummary, parse
from claimlife.ingest.cache_store import Cache
from claimlife.ingest.conventions import warn_of_net_totals, with_conventions
from claimlife.ingest.known_headers import READER
from claimlife.ingest.precedence import ClaimFile, settle
from claimlife.ingest.rereading import changes, kept_as_first_read
from claimlife.progress import detail
from claimlife.project import Project
from claimlife.settings import Settings
from claimlife.settings.sources import Source

Distinct = Callable[["Reader", Source, list[Arrival]], list[ClaimFile]]


class Reader:
    """A file that an earlier reader took in is read as it was then, if today's would refuse it."""

    def __init__(
        self, project: Project, settings: Settings, present: dict[str, str], scratch: Path
    ) -> None:
        """`present` has the sha256 of each file in the inbox."""
        self.settings, self.present, self.scratch = settings, present, scratch
        self.archive = Archive(project)
        self.cache = Cache(self.archive.cache)
        self.parsed: set[Path] = set()
        self.used: set[Path] = set()
        self._refusal: ClaimlifeError | None = None
        """Of a source's earlier files together, while they are read as they first were."""

    def settled(
        self, source: Source, arrivals: list[Arrival], distinct: Distinct
    ) -> list[ClaimFile]:
        """A source's files, checked, with what is in force. `distinct` reads each content once."""
        try:
            return self._settled(source, arrivals, distinct)
        except ClaimlifeError as refusal:
            earlier = [arrival for arrival in arrivals if arrival.reader < READER]
            if not earlier:
                raise
            try:
                self._settled(source, earlier, distinct)
            except ClaimlifeError as own:
                self._refusal = own
                with suppress(ClaimlifeError):
                    return self._settled(source, arrivals, distinct)
            finally:
                self._refusal = None
            raise refusal from None

    def _settled(
        self, source: Source, arrivals: list[Arrival], distinct: Distinct
    ) -> list[ClaimFile]:
        files = distinct(self, source, arrivals)
        shown, said = with_conventions(source, files)
        if shown != source:
            files = distinct(self, shown, arrivals)
            files[-1].cautions += said
        settle(files, self.settings.resources)
        file_checks.check_source(source, files)
        warn_of_net_totals(files)
        return files

    def read(self, source: Source, arrival: Arrival) -> ClaimFile:
        refusal = self._refusal if arrival.reader < READER else None
        try:
            if refusal is None:
                return self._read(source, arrival, READER)
        except ClaimlifeError as error:
            refusal = error
        if arrival.reader < READER:
            with suppress(ClaimlifeError):
                file = self._read(source, arrival, arrival.reader)
                file.cautions.append(kept_as_first_read(refusal, file.summary.money))
                return file
        if self.archive.path(arrival) is None:
            raise refusal
        said, gap, block = str(refusal).partition("\n\n")
        raise ClaimlifeError(
            f"{said}\nThis file is read from the archive. To leave it out, run "
            f"`claimlife withdraw {arrival.sha256[:12]}`.{gap}{block}"
        ) from None

    def _read(self, source: Source, arrival: Arrival, reader: int) -> ClaimFile:
        parquet = self.cache.entry(arrival, source)
        parquet = parquet if reader == READER else parquet.with_stem(f"{parquet.stem}-{reader}")
        self.used.add(parquet)
        summary = self.cache.summary(parquet) or self._parse(source, arrival, parquet, reader)
        file_checks.check_file(arrival.name, source, summary)
        is_fresh = parquet in self.parsed
        return ClaimFile(source, arrival, parquet, summary, {arrival.name}, is_fresh=is_fresh)

    def _parse(
        self, source: Source, arrival: Arrival, parquet: Path, reader: int
    ) -> ReadingSummary:
        detail(f"Reading {arrival.name}")
        path, written = self.archive.sound_bytes(arrival, self.present), self.scratch / parquet.name
        before, resources = path.stat().st_mtime_ns, self.settings.resources
        summary = parse(path, arrival.name, source, written, self.scratch, resources, reader)
        if arrival.reader < reader and source.layout == "loss_run":
            first = self._first_reading(source, arrival, path)
            if changed := first and changes(first, written, bool(summary.extracts)):
                summary.cautions.append(changed)
        if path.stat().st_mtime_ns != before or sha256_of(path) != arrival.sha256:
            raise changed_while_read(arrival.name)
        self.cache.keep(arrival, source, written, summary, like=path)
        self.parsed.add(parquet)
        return summary

    def _first_reading(self, source: Source, arrival: Arrival, path: Path) -> Path | None:
        """The release's own if the cache still has it, or else one made by its rules."""
        stated = next((s for s in self.settings.sources if s.name == source.name), source)
        kept, first = self.cache.earlier(arrival, stated), self.scratch / "first.parquet"
        # That release sealed nothing, so a sealed entry is a later reader's.
        if kept and not kept.with_suffix(".seal").exists() and _is_readable(kept):
            return kept
        with suppress(ClaimlifeError):
            resources = self.settings.resources
            parse(path, arrival.name, stated, first, self.scratch, resources, arrival.reader)
            return first
        return None


def _is_readable(parquet: Path) -> bool:
    try:
        with parquet.open("rb") as file:
            for batch in pq.ParquetFile(file).iter_batches():
                batch.validate(full=True)
    except (pa.ArrowException, OSError, UnicodeError):
        return False
    return True
