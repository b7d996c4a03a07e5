"""Putting the archive and the history right, from the inbox and the project's other records."""

from collections.abc import Iterator
from datetime import UTC, datetime
from pathlib import Path

from claimlife.analyses.booking import layout
from claimlife.files import sha256_of
from claimlife.ingest import inbox
from claimlife.ingest.archive import EMPTY, Archive, Arrival, Manifest, read_manifest
from claimlife.ingest.cache_store import Cache
from claimlife.pipeline import integrity, kept_files, used_files
from claimlife.pipeline.erasure.erasure_log import erased_hashes
from claimlife.pipeline.run_records import damaged_runs, read_runs
from claimlife.pipeline.used_files import UsedFile
from claimlife.project import Project
from claimlife.settings import Settings, load_settings
from claimlife.warehouse.format import check_format
from claimlife.warehouse.lock import exclusive
from claimlife.warehouse.places import check_places


def repair_project(project: Project, *, accept_loss: bool) -> Iterator[str]:
    """Yields each thing done. No figure changes by it, unless `accept_loss`."""
    check_format(project)
    check_places(project)
    with exclusive(project):
        yield from _repair(project, load_settings(project), accept_loss)


def _repair(project: Project, settings: Settings, accept_loss: bool) -> Iterator[str]:
    archive = Archive(project)
    waiting = {
        sha256_of(project.root / name): (source.name, name)
        for name, source in inbox.waiting_files(project, settings.sources).items()
    }
    yield from _repair_manifest(project, waiting)
    for arrival in integrity.archived(project):
        if archive.is_sound(arrival):
            continue
        if arrival.sha256 in waiting:
            archive.store(arrival, project.root / waiting[arrival.sha256][1])
            yield f"Restored the archive's copy of {arrival.name} from the inbox."
        elif accept_loss:
            _give_up(archive, arrival)
            yield f"Withdrew {arrival.name}, which is lost. The next refresh goes without it."
    cache = Cache(archive.cache)
    for entry in cache.damaged():
        cache.remove(entry)
        yield f"Cleared archive/cache/{entry.stem}.*, which the next refresh makes again."
    lost = kept_files.lost_files(project)
    if accept_loss:
        paths = [project.root / name for name in lost]
        # With any of its files goes the whole of a booking, so that no part passes for it.
        paths += [path.with_name(layout.RECORD) for path in paths if layout.holds(project, path)]
        for path in [*dict.fromkeys(paths), *damaged_runs(project)]:
            if path.exists():
                _set_aside(path)
            yield f"Going on without {path.relative_to(project.root).as_posix()}."
    if accept_loss or not lost:
        kept_files.record_hashes(project)


def _repair_manifest(project: Project, waiting: dict[str, tuple[str, str]]) -> Iterator[str]:
    archive = Archive(project)
    own, spare = read_manifest(archive.manifest), read_manifest(archive.spare)
    best = max([m for m in (spare, own) if m], key=lambda m: m.revision, default=EMPTY)
    used = used_files.last_used(project)
    if (own or spare) and not used_files.unlisted(best, used):
        if own != best or spare != best:
            archive.record(best.arrivals)
        if own != best:
            yield "Restored archive/manifest.json from its copy in history/."
        return
    best = best.model_copy(update={"erased": sorted({*best.erased, *erased_hashes(project)})})
    arrivals = _recovered(project, best, used)
    arrivals += _never_used(archive, arrivals, best, waiting)
    if not arrivals and not archive.manifest.exists() and not archive.spare.exists():
        return
    archive.record(arrivals, best.erased)
    yield "Rebuilt archive/manifest.json from the warehouse and the records of runs."
    for arrival in arrivals:
        if arrival.is_withdrawn and arrival not in best.arrivals:
            way_back = (
                f"run `claimlife withdraw --undo {arrival.sha256[:12]}`"
                if arrival.source
                else "copy it to the inbox"
            )
            yield f"{arrival.name} was not in use, and stays out. To use it, {way_back}."


def _recovered(project: Project, manifest: Manifest, used: list[UsedFile]) -> list[Arrival]:
    """The manifest's arrivals and those since. Any that was left out of `used` is withdrawn."""
    seen = [s for run in read_runs(project, last=None) for s in used_files.in_run(run)]
    # Runs come newest first, so each content keeps its first use, or the warehouse's own.
    first = {(s.sha256, s.name): s for s in [*seen, *used_files.in_warehouse(project)]}
    lost = sorted(used_files.unlisted(manifest, list(first.values())), key=lambda s: s.seen_at)
    times = sorted({file.seen_at for file in lost})
    last_batch = max((arrival.batch for arrival in manifest.arrivals), default=0)
    in_use = {file.sha256 for file in used}
    found = [
        Arrival(
            source=file.source,
            name=file.name,
            sha256=file.sha256,
            batch=last_batch + 1 + times.index(file.seen_at),
            archived_at=file.seen_at.replace(microsecond=0),
        )
        for file in lost
    ]
    return [
        arrival if arrival.sha256 in in_use else arrival.model_copy(update={"is_withdrawn": True})
        for arrival in [*manifest.arrivals, *found]
    ]


def _never_used(
    archive: Archive,
    arrivals: list[Arrival],
    manifest: Manifest,
    waiting: dict[str, tuple[str, str]],
) -> Iterator[Arrival]:
    """Bytes of which no record speaks may have been withdrawn, so they are listed as such."""
    known = {*manifest.erased, *(arrival.sha256 for arrival in arrivals)}
    for path in sorted(archive.files.glob("*/[!.]*")):
        if (sha256 := path.parent.name) not in known and sha256 == sha256_of(path):
            source, name = waiting.get(sha256, ("", path.relative_to(archive.root).as_posix()))
            yield Arrival(
                source=source,
                name=name,
                sha256=sha256,
                batch=max((arrival.batch for arrival in arrivals), default=0) + 1,
                archived_at=datetime.fromtimestamp(int(path.stat().st_mtime), UTC),
                is_withdrawn=True,
            )


def _give_up(archive: Archive, lost: Arrival) -> None:
    archive.record(
        [
            each.model_copy(update={"is_withdrawn": True}) if each.sha256 == lost.sha256 else each
            for each in archive.arrivals()
        ]
    )
    if damaged := archive.path(lost):
        _set_aside(damaged)


def _set_aside(path: Path) -> None:
    path.replace(path.with_name(f".{path.name}.damaged"))
