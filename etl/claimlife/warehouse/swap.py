"""Puts a finished build in the served warehouse's place, in one rename."""

import os
import shutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import count
from pathlib import Path

import duckdb

from claimlife import duck
from claimlife.access import copy_access, restrict
from claimlife.errors import ClaimlifeError
from claimlife.files import move_durably, real_path, replacing, signature
from claimlife.progress import log
from claimlife.project import Project
from claimlife.warehouse.carry_over import carried_over, copy_objects
from claimlife.warehouse.places import check_warehouse_link
from claimlife.warehouse.served import copy_database, log_of, reading_served
from claimlife.warehouse.writers import any_holder, remember_served, without_writers


@contextmanager
def building(project: Project) -> Iterator[Path]:
    """Yield the path to build at, clear of whatever a killed refresh left, and clear it after."""
    _clear(project)
    project.work.mkdir(exist_ok=True)
    project.build_folder.mkdir(mode=0o700)
    try:
        yield project.build_folder / project.warehouse.name
    finally:
        _clear(project)


def swap(project: Project, build: Path) -> None:
    """Serve `build`, with what analysts made. If that is refused, it is kept for the next try."""
    if log_of(build).exists():
        raise ClaimlifeError("The new warehouse could not be written out. Is the disk full?")
    try:
        with without_writers(project):
            before = _signature(project)
        _install(project, _with_analysts_work(project, build), before)
    except ClaimlifeError as error:
        if project.warehouse.exists():
            restrict(build, project.warehouse, folders=True)
        build.replace(project.kept_build)
        raise ClaimlifeError(
            f"{error} The finished build is kept as {project.kept_build.name}, and the next "
            "refresh serves it without rebuilding."
        ) from None
    project.kept_build.unlink(missing_ok=True)


def rewrite(project: Project, change: Callable[[duckdb.DuckDBPyConnection], None]) -> None:
    """Serve a changed copy, written afresh, since deleted text would stay in a file's free blocks.

    It must be called while `building`.
    """
    with without_writers(project):
        before = _signature(project)
    copy = copy_database(project.warehouse, project.build_folder / "changed.duckdb")
    fresh = project.build_folder / "fresh.duckdb"
    with duck.connect(fresh) as connection:
        connection.execute(f"attach {duck.literal(copy)} as theirs; use theirs")
        change(connection)
        copy_objects(connection, "theirs", fresh.stem)
    _install(project, fresh, before)


def _with_analysts_work(project: Project, build: Path) -> Path:
    served = project.warehouse
    if not served.exists():
        return build
    if not _opens(project):
        names = (f"warehouse.damaged{f'-{n}' if n > 1 else ''}.duckdb" for n in count(1))
        damaged = next(project.root / name for name in names if not (project.root / name).exists())
        copy_database(served, damaged)
        log.warning(
            "The old warehouse would not open, so any tables made in it are not carried over. It "
            "is kept as %s.",
            damaged.name,
        )
        return build
    try:
        return carried_over(project, build)
    except duckdb.Error as error:
        raise ClaimlifeError(
            f"What analysts made in {served.name} could not be carried over: {error}\n"
            "Drop the table that this names, or move it to a file of its own. If the file is "
            "damaged, restore it from a backup or move it aside. Then refresh again."
        ) from None


def _install(project: Project, new: Path, before: str) -> None:
    served = real_path(project.warehouse)
    check_warehouse_link(project)
    if not os.access(served.parent, os.W_OK):
        raise ClaimlifeError(
            f"{served.name} cannot be replaced without the right to write in {served.parent}.\n"
            "Give this user that right, then try again."
        )
    with _on_the_disk_of(served, new) as near:
        if served.exists() and not copy_access(served, near):
            log.warning(
                "The new warehouse could not be given the old one's owner, group or access list, "
                "so some readers may be shut out. Refresh as its owner to keep them."
            )
        try:
            with without_writers(project):
                _rename(project, near, before)
        except PermissionError as error:
            _restore_log(project)
            raise _forbidden(project, error) from None
    remember_served(project)


def _rename(project: Project, new: Path, before: str) -> None:
    served, old_log = real_path(project.warehouse), log_of(project.warehouse)
    if _signature(project) != before:
        raise ClaimlifeError(
            f"Another program wrote to {served.name} just as it was being replaced, and its "
            "changes would have been lost. Try again."
        )
    # The old file's log would be replayed onto the new one.
    if old_log.exists():
        _swap_mark(project).write_text(signature([served]))
        old_log.replace(_set_aside(project))
    move_durably(new, served)


def _forbidden(project: Project, error: PermissionError) -> ClaimlifeError:
    if holder := any_holder(project):
        return ClaimlifeError(
            f"{project.warehouse.name} cannot be replaced while {holder} has it open.\n"
            "Ask whoever has it open in a BI tool or SQL client to close it, then try again."
        )
    return ClaimlifeError(
        f"{project.warehouse.name} cannot be replaced: {error.strerror}.\n"
        "Check the rights to it and its folder, then try again."
    )


@contextmanager
def _on_the_disk_of(served: Path, new: Path) -> Iterator[Path]:
    """`new`, or a copy beside `served` if a link has put that where no rename reaches."""
    if served.parent.stat().st_dev == new.stat().st_dev:
        yield new
        return
    near = served.with_name(f".{served.name}.new")
    try:
        with replacing(near, like=served if served.exists() else None) as temporary:
            shutil.copyfile(new, temporary)
        yield near
    finally:
        near.unlink(missing_ok=True)


def _clear(project: Project) -> None:
    _restore_log(project)
    shutil.rmtree(project.build_folder, ignore_errors=True)


def _restore_log(project: Project) -> None:
    """Give the served file its log back after a swap that did not happen, else discard it."""
    aside, mark = _set_aside(project), _swap_mark(project)
    if not aside.exists():
        return
    is_same_file = mark.exists() and mark.read_text() == signature([real_path(project.warehouse)])
    if is_same_file and not log_of(project.warehouse).exists():
        aside.replace(log_of(project.warehouse))
    else:
        aside.unlink()


def _opens(project: Project) -> bool:
    if not os.access(project.warehouse, os.R_OK):
        raise ClaimlifeError(
            f"This user may not read {project.warehouse.name}, so tables made in it cannot be "
            "carried over.\nRefresh as its owner, or ask for the right to read it."
        )
    try:
        with reading_served(project) as served:
            served.execute("from duckdb_columns()").fetchall()
    except (duckdb.Error, UnicodeDecodeError):
        return False
    return True


def _signature(project: Project) -> str:
    return signature([project.warehouse, log_of(project.warehouse)])


def _set_aside(project: Project) -> Path:
    served = real_path(project.warehouse)
    return served.with_name(f".{served.name}.old-log")


def _swap_mark(project: Project) -> Path:
    return project.build_folder / "log-belongs-to"
