"""Refreshed projects for tests. A refresh takes seconds, so many tests share each one."""

import os
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

from filelock import FileLock

from claimlife.pipeline.refresh import refresh
from claimlife.project import Project
from claimlife.warehouse.connection import engine, read_frame


@dataclass(frozen=True)
class Refreshed:
    root: Path

    @property
    def project(self):
        return Project(self.root)

    def read(self, sql, **parameters):
        served = engine(self.project.warehouse, read_only=True)
        with served.connect() as connection:
            return read_frame(connection, sql, **parameters)

    def copy(self, folder):
        """A copy that a test may change."""
        return Refreshed(Path(shutil.copytree(self.root, folder, dirs_exist_ok=True)))


def refreshed(root, **options):
    refresh(Project.at(root), **options)
    return Refreshed(Path(root).resolve())


def shared_project(tmp_path_factory, name, write):
    """The project that `write(root)` makes, refreshed once for all tests and workers. Read only."""
    base = tmp_path_factory.getbasetemp()
    root = (base.parent if "PYTEST_XDIST_WORKER" in os.environ else base) / f"shared-{name}"
    with FileLock(root.with_suffix(".lock")):
        if not Project(root).warehouse.exists():
            shutil.rmtree(root, ignore_errors=True)
            root.mkdir()
            write(root)
            refreshed(root)
    return Refreshed(root)


def claimlife(*arguments, **options):
    """Run the command as a user would."""
    command = [sys.executable, "-m", "claimlife", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, check=False, **options)
