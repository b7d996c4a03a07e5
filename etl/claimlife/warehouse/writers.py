"""Keeping the swap apart from programs that write to the warehouse.

A writer names its log after the path that it opened. Were the file replaced under it, that log
would appear beside the new file and be replayed onto it, by row number.
"""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import duckdb

from claimlife import duck
from claimlife.errors import ClaimlifeError
from claimlife.files import real_path, write_atomically
from claimlife.project import Project
from claimlife.warehouse.served import is_lock_error


@contextmanager
def without_writers(project: Project) -> Iterator[None]:
    """Refuse if a program has the warehouse open for writing, and keep any from opening it.

    The block must not open the file, since closing it again would drop the lock.
    """
    if holder := _writer_of_removed_file(project):
        raise _in_use(project, holder)
    with duck.connect() as connection:
        try:
            if project.warehouse.exists():
                path = duck.literal(project.warehouse)
                connection.execute(f"attach {path} as served (read_only, type duckdb)")
        except (duckdb.Error, UnicodeDecodeError) as error:
            if is_lock_error(error):
                raise _in_use(project, _program(str(error))) from None
        if os.name != "posix":
            connection.close()  # Windows itself refuses to replace a file that anyone has open.
        yield


def remember_served(project: Project) -> None:
    """Note which file is served, so that its writer is found even if it is deleted or moved."""
    write_atomically(_note(project), str(project.warehouse.stat().st_ino).encode())


def any_holder(project: Project) -> str:
    """The program, reader or writer, that has the file open, if DuckDB can name one."""
    try:
        duck.connect(project.warehouse).close()
    except duckdb.Error as error:
        return _program(str(error)) if is_lock_error(error) else ""
    return ""


def _in_use(project: Project, holder: str) -> ClaimlifeError:
    return ClaimlifeError(
        f"{project.warehouse.name} is open for writing in {holder}, whose next write would damage "
        "the new warehouse.\nClose that connection, or reopen it read-only, then try again."
    )


def _program(message: str) -> str:
    """DuckDB's own account, which gives the program, its process and its user."""
    if "file handle conflict" in message:
        return f"this very program (PID {os.getpid()})"
    named = re.search(
        r"(?:held in|already open in)\s+(.*?PID \d+\)?(?: by user [^\s.]+)?)", message
    )
    return named[1] if named else "another program"


def _writer_of_removed_file(project: Project) -> str | None:
    """Only Linux lists the locks on a file that no longer has its name."""
    try:
        inode, locks = int(_note(project).read_text()), Path("/proc/locks").read_text()
    except (OSError, ValueError):
        return None
    if project.warehouse.exists() and project.warehouse.stat().st_ino == inode:
        return None
    for process in re.findall(rf"POSIX +ADVISORY +WRITE +(\d+) +\w+:\w+:{inode} ", locks):
        # The number may since have gone to some other file.
        with suppress(OSError):
            for opened in Path("/proc", process, "fd").iterdir():
                with suppress(FileNotFoundError):
                    is_beside = opened.readlink().parent == real_path(project.warehouse).parent
                    if is_beside and opened.stat().st_ino == inode:
                        return f"{Path('/proc', process, 'exe').readlink()} (PID {process})"
    return None


def _note(project: Project) -> Path:
    return project.work / "served-inode"
