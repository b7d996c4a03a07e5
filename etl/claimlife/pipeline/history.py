"""The record of every refresh: one JSON file a run, in history/runs."""

import json
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass, field
from datetime import UTC, date, datetime
from pathlib import Path
from typing import Any, Literal

from claimlife import __version__
from claimlife.files import write_atomically
from claimlife.progress import step
from claimlife.project import Project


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
    for earlier in read_runs(project, last=1):
        if earlier.outcome == "running":
            earlier.outcome = "interrupted"
            _write(project, earlier)
    now = datetime.now(UTC).isoformat(timespec="microseconds")
    run = Run(now, __version__, as_of.isoformat() if as_of else None)
    run.settings = project.settings_file.read_bytes().decode("utf-8-sig", errors="replace")
    _write(project, run)
    started = time.perf_counter()
    try:
        yield run
    except Exception as error:
        run.outcome, run.error = "failed", str(error)
        raise
    except KeyboardInterrupt:
        run.outcome = "interrupted"
        raise
    finally:
        run.seconds["total"] = round(time.perf_counter() - started, 3)
        # On a full disk the record cannot be kept, but the cause must still reach the user.
        with suppress(OSError):
            _write(project, run)


def read_runs(project: Project, last: int) -> list[Run]:
    """The latest runs, newest first."""
    paths = sorted(_folder(project).glob("2*.json"), reverse=True)[:last]
    return [run for path in paths if (run := _read(path))]


def _read(path: Path) -> Run | None:
    """A damaged record is passed over: it must not stop the nightly refresh."""
    try:
        record: dict[str, Any] = json.loads(path.read_bytes())
        return Run(**{key: record[key] for key in Run.__dataclass_fields__ if key in record})
    except (ValueError, TypeError):
        return None


def _write(project: Project, run: Run) -> None:
    name = f"{datetime.fromisoformat(run.started_at):%Y%m%dT%H%M%S.%fZ}.json"
    write_atomically(_folder(project) / name, json.dumps(asdict(run), indent=1).encode())


def _folder(project: Project) -> Path:
    return project.history / "runs"
