"""One writer to a project at a time."""

from collections.abc import Iterator
from contextlib import contextmanager

from filelock import BaseFileLock, FileLock, Timeout

from claimlife.errors import ClaimlifeError
from claimlife.project import Project
from claimlife.warehouse.format import check_format, stamp_format
from claimlife.warehouse.places import check_places


@contextmanager
def exclusive(project: Project) -> Iterator[None]:
    """Hold the project for writing. The system frees the lock if the holder is killed."""
    check_format(project)
    check_places(project)
    project.work.mkdir(exist_ok=True)
    lock = _lock(project)
    try:
        # The short wait outlasts a `status` that is only looking.
        lock.acquire(timeout=0.2)
    except Timeout:
        raise ClaimlifeError(
            f"Another refresh is already running in {project.root}.\n"
            "Wait for it to finish, then try again. Nothing was changed."
        ) from None
    try:
        stamp_format(project)
        yield
    finally:
        lock.release()


def is_held(project: Project, *, unsure: bool = True) -> bool:
    """`unsure` is the answer for a user who may not try the lock."""
    if not project.work.exists():
        return False
    try:
        with _lock(project).acquire(blocking=False):
            return False
    except Timeout:
        return True
    except PermissionError:
        return unsure


def _lock(project: Project) -> BaseFileLock:
    return FileLock(project.work / "lock")
