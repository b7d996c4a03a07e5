"""Saying which files, settings and models differ from those of the last build."""

from collections.abc import Iterator

from claimlife.errors import ClaimlifeError
from claimlife.files import sha256_of
from claimlife.ingest import inbox
from claimlife.ingest.archive import Archive
from claimlife.pipeline import freshness
from claimlife.pipeline.run_records import Run, served_runs, settings_text
from claimlife.pipeline.stage_digests import side_files
from claimlife.project import Project
from claimlife.settings import Settings, load_settings


def changes_since_last_run(project: Project, run: Run) -> Iterator[str]:
    """Claim files aside, which are announced as they come. An old copy put back is called so."""
    earlier = served_runs(project)
    if not earlier:
        return
    now, last, *older = map(_contents, [run, *earlier])
    for name in sorted(now.keys() | last.keys()):
        if name not in now:
            yield f"{name} was in the last build, and is not in this one"
        elif now[name] != last.get(name):
            same = (
                r for r, had in zip(earlier[1:], older, strict=True) if had.get(name) == now[name]
            )
            if then := next(same, None):
                yield f"{name} has gone back to what it was on {then.started_at[:10]}"
            else:
                yield f"{name} {'has changed' if name in last else 'is new'} since the last build"


def waiting_change(project: Project) -> str | None:
    """A sentence on the first change that the warehouse has yet to take in. It needs no lock."""
    last, runs = freshness.last_served(project), served_runs(project)
    if not last or not runs:
        return None
    if freshness.inputs_signature(project, last.patterns) == last.inputs_signature:
        return None
    name = project.settings_file.name
    try:
        if settings_text(project) == runs[0].settings:
            name = next(_changed_files(project, load_settings(project), last), "")
    except (ClaimlifeError, OSError):
        return None  # A refresh says what is wrong with it.
    return f"{name} is new or has changed since the warehouse was built." if name else None


def new_in_inbox(project: Project, settings: Settings) -> Iterator[str]:
    manifest = Archive(project).read()
    known = {*manifest.erased, *(arrival.sha256 for arrival in manifest.arrivals)}
    for name in inbox.waiting_files(project, settings.sources):
        if sha256_of(project.root / name) not in known:
            yield name


def _changed_files(project: Project, settings: Settings, last: freshness.Served) -> Iterator[str]:
    yield from (each["file"] for each in side_files(project, settings) if each not in last.inputs)
    yield from new_in_inbox(project, settings)


def _contents(run: Run) -> dict[str, str]:
    others = {each["file"]: each["sha256"] for each in run.inputs if "source" not in each}
    return others | {"claimlife.toml": run.settings}
