"""Saying which settings, side files and models differ from those of the last build."""

from collections.abc import Iterator

from claimlife.pipeline.run_records import Run, served_runs
from claimlife.project import Project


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


def _contents(run: Run) -> dict[str, str]:
    others = {each["file"]: each["sha256"] for each in run.inputs if "source" not in each}
    return others | {"claimlife.toml": run.settings}
