"""Gives each arrival's reports: from the cache if they are there and sound, else from its bytes."""

from pathlib import Path

from claimlife.errors import ClaimlifeError
from claimlife.files import sha256_of
from claimlife.ingest import checks
from claimlife.ingest.archive import Archive, Arrival, changed_while_read
from claimlife.ingest.cache import Summary, parse
from claimlife.ingest.cache_store import Cache
from claimlife.ingest.precedence import ClaimFile
from claimlife.progress import detail
from claimlife.project import Project
from claimlife.settings import Settings
from claimlife.settings.sources import Source


class Reader:
    def __init__(
        self, project: Project, settings: Settings, present: dict[str, str], scratch: Path
    ) -> None:
        """`present` has the sha256 of each file in the inbox."""
        self.settings, self.present, self.scratch = settings, present, scratch
        self.archive = Archive(project)
        self.cache = Cache(self.archive.cache)
        self.parsed: set[Path] = set()
        self.used: set[Path] = set()

    def read(self, source: Source, arrival: Arrival) -> ClaimFile:
        parquet = self.cache.entry(arrival, source)
        self.used.add(parquet)
        try:
            summary = self.cache.summary(parquet) or self._parse(source, arrival, parquet)
            checks.check_file(arrival.name, source, summary)
        except ClaimlifeError as error:
            if self.archive.path(arrival) is None:
                raise
            raise ClaimlifeError(
                f"{error}\nThis file is read from the archive. To leave it out, run "
                f"`claimlife withdraw {arrival.sha256[:12]}`."
            ) from None
        return ClaimFile(source, arrival, parquet, summary, {arrival.name})

    def _parse(self, source: Source, arrival: Arrival, parquet: Path) -> Summary:
        detail(f"Reading {arrival.name}")
        path, written = self.archive.sound_bytes(arrival, self.present), self.scratch / parquet.name
        before = path.stat().st_mtime_ns
        summary = parse(path, arrival.name, source, written, self.scratch, self.settings.resources)
        if path.stat().st_mtime_ns != before or sha256_of(path) != arrival.sha256:
            raise changed_while_read(arrival.name)
        self.cache.keep(arrival, source, written, summary, like=path)
        self.parsed.add(parquet)
        return summary
