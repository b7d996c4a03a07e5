"""The record of every refresh: one JSON file a run, in history/runs.

The files' names put them in order. A name is the run's start, or just after the last name if the
clock has been set back.
"""

import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass, field
from datetime import UTC, date, datetime, timedelta
from pathlib import Path
from typing import Any, Literal

from claimlife import __version__
from claimlife.errors import ClaimlifeError
from claimlife.files import read_record, write_record
from claimlife.progress import step
from claimlife.project import Project

_NAME = "%Y%m%dT%H%M%S.%fZ.json"


@dataclass
class Run:
    """What a refresh was given, what it did, and how it ended."""

    started_at: str
    version: str
    as_of: str | None
    outcome: Literal["running", "built", "unchanged", "failed", "interrupted"] = "running"
    error: str | None = None
    settings: str = ""
    """The text of claimlife.toml."""
    inputs: list[dict[str, str]] = field(default_factory=list)
    """The file and sha256 of every input, with the source of those that are claim files."""
    seconds: dict[str, float] = field(default_factory=dict)
    notes: list[dict[str, str]] = field(default_factory=list)
    """The analysis, kind and message of each row of results.notes."""
    rerun: list[str] = field(default_factory=list)
    """The stages that were run: "models", if they were built, and each analysis."""
    fingerprint: str = ""
    """That of the warehouse which it built, or found up to date."""
    replaced: dict[str, Any] | None = None
    """The estimate of the warehouse that it set out to replace, if that had one."""

    @contextmanager
    def stage(self, name: str, doing: str) -> Iterator[None]:
        started = time.perf_counter()
        try:
            with step(doing):
                yield
        finally:
            self.seconds[name] = round(time.perf_counter() - started, 3)


@contextmanager
def recording(project: Project, as_of: date | None) -> Iterator[Run]:
    """Record a run at its start and at its end, so that even a killed one leaves a trace."""
    now, earlier = datetime.now(UTC), run_files(project)[-1:]
    for path in earlier:
        if (last := _read(path)) and last.outcome == "running":
            last.outcome = "interrupted"
            _write(project, path, last)
    named = max([now, *(_time_in(path) + timedelta(microseconds=1) for path in earlier)])
    path = project.history / "runs" / named.strftime(_NAME)
    started_at = now.isoformat(timespec="microseconds")
    run = Run(started_at, __version__, as_of.isoformat() if as_of else None)
    run.settings = settings_text(project)
    _write(project, path, run)
    started = time.perf_counter()
    try:
        yield run
    except Exception as error:
        run.outcome, run.error = "failed", safe_message(error)
        raise
    except KeyboardInterrupt:
        run.outcome = "interrupted"
        raise
    finally:
        run.seconds["total"] = round(time.perf_counter() - started, 3)
        # On a full disk the record cannot be kept, but the cause must still reach the user.
        with suppress(OSError):
            _write(project, path, run)


def safe_message(error: BaseException) -> str:
    """Our own errors name no claimant, but a library's may quote whatever it stumbled on."""
    if isinstance(error, ClaimlifeError | OSError):
        return str(error)
    from claimlife.pipeline.redaction import redacted

    return f"{type(error).__name__}: {redacted(str(error))}"


def read_runs(project: Project, last: int | None) -> list[Run]:
    """The latest runs, newest first. A damaged record must not stop the nightly refresh."""
    paths = run_files(project)[::-1]
    # Release 1.0.0 named a run by the clock alone, so one that is dated in the future is no guide.
    now = datetime.now(UTC).strftime(_NAME)
    paths.sort(key=lambda path: path.name > now and "checksum" not in (read_record(path) or {}))
    return [run for path in paths[:last] if (run := _read(path))]


def settings_text(project: Project) -> str:
    return project.settings_file.read_bytes().decode("utf-8-sig", errors="replace")


def served_runs(project: Project) -> list[Run]:
    """Of about a year's nightly runs, those that left a warehouse up to date. Newest first."""
    return [run for run in read_runs(project, 400) if run.outcome in ("built", "unchanged")]


def run_files(project: Project) -> list[Path]:
    """Oldest first."""
    return sorted((project.history / "runs").glob("2???????T*Z.json"))


def damaged_runs(project: Project) -> list[Path]:
    return [path for path in run_files(project) if _read(path) is None]


def _read(path: Path) -> Run | None:
    try:
        record = read_record(path) or {}
        run = Run(**{key: record[key] for key in Run.__dataclass_fields__ if key in record})
        datetime.fromisoformat(run.started_at)
    except (PermissionError, TypeError, ValueError):
        return None
    return run


def _write(project: Project, path: Path, run: Run) -> None:
    """Its notes give the warehouse's figures, so it is no more open than that."""
    write_record(path, asdict(run), like=project.warehouse if project.warehouse.exists() else None)


def _time_in(path: Path) -> datetime:
    try:
        return datetime.fromisoformat(path.stem)
    except ValueError:
        return datetime.now(UTC)
