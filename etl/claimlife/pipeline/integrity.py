"""Checks of the archive, history and warehouse against their hashes. They change nothing."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime

import duckdb

from claimlife.errors import ClaimlifeError
from claimlife.ingest.archive import HOW_TO_REPAIR, Archive, Arrival, lost_original, read_manifest
from claimlife.ingest.cache_store import Cache
from claimlife.pipeline import kept_files, used_files
from claimlife.pipeline.erasure.erasure_log import is_awaiting_refresh, unfinished
from claimlife.pipeline.run_records import damaged_runs, served_runs
from claimlife.project import Project
from claimlife.warehouse import checksums
from claimlife.warehouse.format import check_format
from claimlife.warehouse.lock import is_held
from claimlife.warehouse.places import check_places
from claimlife.warehouse.served import ask_served, reading_served

_ACCEPT = "`claimlife verify --repair --accept-loss`"
_REMADE = (
    "No figure rests on it. `claimlife refresh` or `claimlife verify --repair` makes it again."
)
_REBUILD = "Run `claimlife refresh`, which rebuilds the warehouse from the archive."


@dataclass(frozen=True)
class Fault:
    problem: str
    cure: str

    def __str__(self) -> str:
        return f"{self.problem}\n{self.cure}"


def verify_project(project: Project) -> dict[str, list[Fault] | None]:
    """The faults of each part of a project. None for a part with no hashes to check it by."""
    check_format(project)
    check_places(project)
    if is_held(project, unsure=False):
        raise ClaimlifeError("A refresh is changing the project.\nVerify it once that has ended.")
    history = list(history_faults(project))
    is_hashed = kept_files.recorded_hashes(project) is not None or not kept_files.kept_paths(
        project
    )
    return {
        "archive": list(archive_faults(project)),
        "history": history if history or is_hashed else None,
        "warehouse": warehouse_faults(project),
    }


def refuse_losses(project: Project) -> None:
    """Stop a refresh that would go on without files or valuations that the project has had."""
    if faults := [*_manifest_losses(project), *_history_losses(project)]:
        raise ClaimlifeError("\n".join(map(str, faults)))


def archive_faults(project: Project) -> Iterator[Fault]:
    archive = Archive(project)
    losses = list(_manifest_losses(project))
    yield from losses
    if not losses and archive.spare.exists() and not archive.has_spare():
        yield Fault("history/manifest.json, the manifest's spare, is damaged or old.", _REMADE)
    for arrival in archived(project):
        if not archive.is_sound(arrival):
            problem, cure = lost_original(arrival)
            yield Fault(
                problem,
                f"{cure} `claimlife verify --repair` takes it from there. To go on without it, run "
                f"{_ACCEPT}.",
            )
    for entry in Cache(archive.cache).damaged():
        yield Fault(f"archive/cache/{entry.stem}.* is missing a part, or damaged.", _REMADE)


def archived(project: Project) -> list[Arrival]:
    """One arrival for each content that should be in the archive, by whichever manifest opens."""
    archive = Archive(project)
    manifest = read_manifest(archive.manifest) or read_manifest(archive.spare)
    wanted = [
        arrival
        for arrival in (manifest.arrivals if manifest else ())
        if not arrival.is_withdrawn or archive.path(arrival)
    ]
    return list({arrival.sha256: arrival for arrival in wanted}.values())


def history_faults(project: Project) -> Iterator[Fault]:
    yield from _history_losses(project)
    hashes = kept_files.hashes_file(project)
    if hashes.exists() and kept_files.recorded_hashes(project) is None:
        yield Fault(f"archive/{hashes.name} is damaged, so history/ cannot be checked.", _REMADE)
    for path in unfinished(project):
        yield Fault(
            f"The erasure in history/erasures/{path.name} was cut short, so data may remain.",
            "Run the same `claimlife erase` again. If that finds nothing, delete this record and "
            f"run {_ACCEPT}.",
        )
    for path in damaged_runs(project):
        yield Fault(
            f"history/runs/{path.name} is damaged.",
            f"No figure rests on it. Restore it from a backup, or set it aside with {_ACCEPT}.",
        )


def warehouse_faults(project: Project) -> list[Fault] | None:
    """The ways in which the warehouse is not as it was last built.

    None if it has no checksums that can be used.
    """
    if not project.warehouse.exists():
        return [Fault(f"{project.warehouse.name} is missing.", _REBUILD)]
    try:
        with reading_served(project) as served:
            if not checksums.is_checkable(served):
                return None
            names = checksums.altered(served)
    except (duckdb.Error, UnicodeDecodeError) as error:
        cause = str(error).splitlines()[0]
        return [Fault(f"{project.warehouse.name} is damaged, or cannot be read: {cause}", _REBUILD)]
    if problem := staleness(project, may_be_altered=bool(names)):
        return [Fault(problem, _REBUILD)]
    if not names:
        return []
    more = f" and {len(names) - 5} more" if len(names) > 5 else ""
    return [
        Fault(
            f"{project.warehouse.name} has been changed since it was built, in "
            f"{', '.join(names[:5])}{more}.",
            f"{_REBUILD} Keep changes in tables of your own, which are carried over.",
        )
    ]


def staleness(project: Project, *, may_be_altered: bool = True) -> str | None:
    """Why the warehouse's figures are not those that the project last arrived at, if so."""
    for run in served_runs(project)[:1]:
        started = datetime.fromisoformat(run.started_at).replace(tzinfo=None)
        for built_at, fingerprint in ask_served(
            project, "select built_at, fingerprint from audit.build where built_at is not null"
        ):
            if run.fingerprint not in ("", fingerprint) and built_at < started:
                return (
                    f"{project.warehouse.name} is an older copy, built {built_at:%Y-%m-%d %H:%M} "
                    f"UTC. The refresh of {started:%Y-%m-%d %H:%M} UTC served a later one."
                )
    if may_be_altered and is_awaiting_refresh(project):
        return "Data was erased after the warehouse was built, and its totals may still count it."
    return None


def _manifest_losses(project: Project) -> Iterator[Fault]:
    try:
        manifest = Archive(project).read()
    except ClaimlifeError as error:
        yield Fault(*str(error).split("\n", 1))
        return
    if lost := used_files.unlisted(manifest, used_files.last_used(project)):
        more = f" and {len(lost) - 1} more" if len(lost) > 1 else ""
        yield Fault(
            f"The archive is lost, or older than the warehouse: it lacks {lost[0].name}{more}, "
            "which the last warehouse was built from.",
            HOW_TO_REPAIR,
        )


def _history_losses(project: Project) -> Iterator[Fault]:
    for name in kept_files.lost_files(project):
        yield Fault(
            f"{name} is missing or damaged, and later valuations may open with it.",
            f"Restore it from a backup. To go on without it, run {_ACCEPT}.",
        )
