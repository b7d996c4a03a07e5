"""What the warehouse and the runs' records show of the archive, to hold the manifest against."""

from dataclasses import dataclass
from datetime import UTC, datetime

from claimlife.ingest.archive import Manifest
from claimlife.pipeline.run_records import Run, read_runs
from claimlife.project import Project
from claimlife.warehouse.served import ask_served


@dataclass(frozen=True)
class UsedFile:
    """A claim file that a refresh has used."""

    source: str
    name: str
    sha256: str
    seen_at: datetime


def in_warehouse(project: Project) -> list[UsedFile]:
    rows = ask_served(project, "select source, file, sha256, archived_at from raw.files")
    return [
        UsedFile(source, name, sha256, archived_at.replace(tzinfo=UTC))
        for source, name, sha256, archived_at in rows
        if source and name and sha256 and archived_at
    ]


def in_run(run: Run) -> list[UsedFile]:
    started_at = datetime.fromisoformat(run.started_at)
    return [
        UsedFile(each["source"], each["file"], each["sha256"], started_at)
        for each in run.inputs
        if "source" in each
    ]


def last_used(project: Project) -> list[UsedFile]:
    """The files behind the served warehouse or, if it cannot say, behind the last that was."""
    if served := in_warehouse(project):
        return served
    runs = read_runs(project, last=None)
    return next((in_run(run) for run in runs if run.outcome in ("built", "unchanged")), [])


def unlisted(manifest: Manifest, files: list[UsedFile]) -> list[UsedFile]:
    known = {*manifest.erased, *(arrival.sha256 for arrival in manifest.arrivals)}
    return [file for file in files if file.sha256 not in known]
