"""Puts a finished build in the served warehouse's place, in one rename."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import duckdb

from claimlife import duck
from claimlife.errors import ClaimlifeError
from claimlife.files import move_durably, signature
from claimlife.progress import log
from claimlife.project import Project
from claimlife.warehouse.carry_over import carry_over
from claimlife.warehouse.served import log_of, reading_served


@contextmanager
def building(project: Project) -> Iterator[Path]:
    """Yield the path to build at, clear of whatever a killed refresh left, and clear it after."""
    _clear(project)
    project.build_folder.mkdir(parents=True)
    try:
        yield _build_file(project)
    finally:
        _clear(project)


def swap(project: Project, build: Path) -> None:
    served = project.warehouse
    before = signature([served, log_of(served)])
    if served.exists():
        if _opens(project):
            try:
                carry_over(project, build)
            except duckdb.Error as error:
                raise ClaimlifeError(
                    f"What analysts made in {served.name} could not be carried over: {error}\n"
                    "Move the table that this names to a file of its own, then refresh again."
                ) from None
        else:
            damaged = served.with_name("warehouse.damaged.duckdb")
            shutil.copyfile(served, damaged)
            log.warning("The old warehouse would not open. It is kept as %s.", damaged.name)
        _copy_permissions(served, build)
    if log_of(build).exists():
        raise ClaimlifeError("The new warehouse could not be written out. Is the disk full?")
    if signature([served, log_of(served)]) != before:
        raise ClaimlifeError(
            f"Another program wrote to {served.name} just as it was being replaced, and its "
            "changes would have been lost. Refresh again."
        )
    try:
        # The old file's log would be replayed onto the new one.
        if log_of(served).exists():
            log_of(served).replace(_old_log(project))
        move_durably(build, served)
    except PermissionError:
        build.replace(_kept_build(project))
        _restore_log(project)
        raise ClaimlifeError(
            f"{served.name} cannot be replaced while another program has it open."
            f"{_holder(served)}\n"
            "Ask whoever has it open in a BI tool or SQL client to close it, then refresh again. "
            f"The finished build is kept as {_kept_build(project).name}."
        ) from None
    _kept_build(project).unlink(missing_ok=True)


def _clear(project: Project) -> None:
    if _build_file(project).exists():
        _restore_log(project)
    shutil.rmtree(project.build_folder, ignore_errors=True)


def _restore_log(project: Project) -> None:
    """Give the served file its log back after a swap that did not happen."""
    if _old_log(project).exists() and not log_of(project.warehouse).exists():
        _old_log(project).replace(log_of(project.warehouse))


def _opens(project: Project) -> bool:
    try:
        with reading_served(project):
            return True
    except duckdb.Error:
        return False
    except PermissionError:
        raise ClaimlifeError(
            f"{project.warehouse.name} cannot be read, so tables made in it cannot be carried "
            f"over.{_holder(project.warehouse)}\nAsk whoever has it open to close it."
        ) from None


def _holder(served: Path) -> str:
    """DuckDB's own account of who holds the file, which names the program and its user."""
    try:
        duck.connect(served).close()
    except duckdb.Error as error:
        return f" {error}"
    return ""


def _copy_permissions(old: Path, new: Path) -> None:
    """Whoever could read the old file, and nobody else, can read the new."""
    shutil.copymode(old, new)
    if hasattr(os, "chown"):
        try:
            os.chown(new, -1, old.stat().st_gid)
        except PermissionError:
            log.warning("The new warehouse could not be given the old one's group.")


def _build_file(project: Project) -> Path:
    return project.build_folder / project.warehouse.name


def _old_log(project: Project) -> Path:
    return project.build_folder / "old.wal"


def _kept_build(project: Project) -> Path:
    return project.warehouse.with_name("warehouse.new.duckdb")
