"""Taking in the inbox: archive what is new, read what is not cached, settle what is in force."""

import shutil
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

from claimlife.access import restrict
from claimlife.errors import ClaimlifeError
from claimlife.files import sha256_of
from claimlife.ingest import file_checks, inbox
from claimlife.ingest.archive import Archive, Arrival, lost_original
from claimlife.ingest.cache_store import Cache
from claimlife.ingest.file_dates import date_in_name
from claimlife.ingest.known_headers import READER
from claimlife.ingest.precedence import ClaimFile
from claimlife.ingest.reader import Reader
from claimlife.progress import log
from claimlife.project import Project
from claimlife.settings import Settings
from claimlife.settings.sources import Source

_LARGE = 250_000


@dataclass(frozen=True)
class Intake:
    files: tuple[ClaimFile, ...]
    """The archived files of the present sources, less those withdrawn. `file_id` counts from 1."""
    attribute_columns: tuple[str, ...]
    year_end_month: int
    """That from which a ledger's periods are counted."""

    @property
    def is_large(self) -> bool:
        """Whether writing rows takes longer than starting up does."""
        return sum(file.summary.rows_loaded for file in self.files) > _LARGE


def take_in(project: Project, settings: Settings) -> Intake:
    """Archive the inbox's new files: all of them or, if one is refused, none."""
    archive = Archive(project)
    manifest = archive.read()
    known = manifest.arrivals
    waiting = inbox.waiting_files(project, settings.sources)
    present = {name: _digest(project, name) for name in waiting}
    for name in [name for name, sha256 in present.items() if sha256 in manifest.erased]:
        log.warning("%s holds data that was erased, so it is left out. Delete it", name)
        del waiting[name], present[name]
    new = _new_arrivals(known, waiting, present)
    with scratch_folder(project) as scratch:
        reader = Reader(project, settings, present, scratch)
        files = settled_files(project, settings, reader, [*known, *new])
    for arrival in new:
        archive.store(arrival, project.root / arrival.name)
    if new or (known and not (manifest.revision and archive.has_spare())):
        archive.record([*known, *new])
    _look_after_originals(archive, known, present)
    _restrict_copies(archive, reader.cache, files, present)
    file_checks.report(files, reader.parsed, new)
    reader.cache.prune(reader.used)
    archive.clear_erased()
    files.sort(key=lambda file: (file.source, file.name, file.arrival.batch))
    return Intake(
        tuple(files), settings.raw_attribute_columns, settings.fiscal_year_end_month or 12
    )


def settled_files(
    project: Project, settings: Settings, reader: Reader, arrivals: Sequence[Arrival]
) -> list[ClaimFile]:
    """The files of the present sources, read, with what is in force in each."""
    files: list[ClaimFile] = []
    for source, of_source in _by_source(project, settings, arrivals):
        files += reader.settled(source, of_source, _distinct_files)
    return files


def owner_of(project: Project, settings: Settings, arrival: Arrival) -> str:
    """A file belongs to the source whose pattern fits its name, or else to the one it came to."""
    fitting = [s.name for s in settings.sources if inbox.matches(project, s, arrival.name)]
    return fitting[0] if fitting and arrival.source not in fitting else arrival.source


def _digest(project: Project, name: str) -> str:
    try:
        return sha256_of(project.root / name)
    except OSError as error:
        raise ClaimlifeError(
            f"{name} cannot be read: {error.strerror}.\n"
            "Close any program that has it open, and check its permissions."
        ) from None


def _new_arrivals(
    known: Sequence[Arrival], waiting: dict[str, Source], present: dict[str, str]
) -> list[Arrival]:
    """The files whose content is not what their name last held."""
    latest = {arrival.name: arrival.sha256 for arrival in known}
    batch = max((arrival.batch for arrival in known), default=0) + 1
    return [
        Arrival(source=source.name, name=name, sha256=present[name], batch=batch, reader=READER)
        for name, source in waiting.items()
        if latest.get(name) != present[name]
    ]


def _by_source(
    project: Project, settings: Settings, arrivals: Sequence[Arrival]
) -> Iterator[tuple[Source, list[Arrival]]]:
    owned: dict[str, list[Arrival]] = defaultdict(list)
    for arrival in arrivals:
        owned[owner_of(project, settings, arrival)].append(arrival)
    for source in settings.sources:
        yield source, owned.pop(source.name, [])
    for name, left in owned.items():
        if count := len({arrival.sha256 for arrival in left if not arrival.is_withdrawn}):
            log.warning(
                'Source "%s" is no longer in the settings, so its archived files (%d, such as %s) '
                "are left out. A source of that name, or whose files fit them, brings them back.",
                *(name, count, left[0].name),
            )


def _distinct_files(reader: Reader, source: Source, arrivals: list[Arrival]) -> list[ClaimFile]:
    """One file for each content, in order of arrival, less the withdrawn.

    The same content is a new file only where its name dates it, and gives another date.
    """
    files: list[ClaimFile] = []
    names: set[str] = set()
    withdrawn = [arrival for arrival in arrivals if arrival.is_withdrawn]
    for arrival in arrivals:
        dated = date_in_name(arrival.name)
        barred = [date_in_name(gone.name) for gone in withdrawn if gone.sha256 == arrival.sha256]
        if barred and (dated is None or dated in barred):
            continue
        same = [file for file in files if file.sha256 == arrival.sha256]
        copied = [
            file
            for file in same
            if not file.summary.is_dated_by_name or dated in (None, date_in_name(file.name))
        ]
        if not copied:
            file = reader.read(source, arrival)
            if file.summary.is_dated_by_name or not barred:
                files.append(file)
        elif arrival.name in names:
            # Saved over other content, so it is the latest word, even if it was seen before.
            files.remove(copied[0])
            files.append(replace(copied[0], arrival=arrival))
        if copied:
            copied[0].names.add(arrival.name)
        names.add(arrival.name)
    return files


def _look_after_originals(
    archive: Archive, known: Sequence[Arrival], present: dict[str, str]
) -> None:
    """Mend the archive's copies from the inbox while it has them, and speak up if it has not."""
    in_inbox = {sha256: name for name, sha256 in present.items()}
    for arrival in {arrival.sha256: arrival for arrival in known}.values():
        if arrival.sha256 in in_inbox:
            archive.store(arrival, archive.root / in_inbox[arrival.sha256])
        elif not arrival.is_withdrawn and not archive.is_sound(arrival):
            log.warning("%s Its reading is still in the cache. %s", *lost_original(arrival))


def _restrict_copies(
    archive: Archive, cache: Cache, files: Sequence[ClaimFile], present: dict[str, str]
) -> None:
    """A file may have been made private since it was archived."""
    for name, sha256 in present.items():
        for kept in (archive.files / sha256).glob("*"):
            restrict(kept, archive.root / name, folders=True)
    for file in files:
        if kept_original := archive.path(file.arrival):
            for part in cache.parts(file.parquet):
                restrict(part, kept_original)


@contextmanager
def scratch_folder(project: Project) -> Iterator[Path]:
    """An empty, private folder, cleared also of whatever a killed refresh left there."""
    folder = project.work / "ingest"
    shutil.rmtree(folder, ignore_errors=True)
    project.work.mkdir(exist_ok=True)
    folder.mkdir(mode=0o700, exist_ok=True)
    try:
        yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)
