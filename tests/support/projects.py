"""Refreshed projects for tests. A refresh takes seconds, so many tests share each one."""

import os
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from unittest.mock import patch

from filelock import FileLock

from claimlife.analyses import plan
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


def refreshed(root, *, only=None, **options):
    """`only` names the analyses that the test reads. Those that they follow are run too."""
    with patch.object(plan, "AFTER_MODELS", _with_earlier(only)):
        refresh(Project.at(root), **options)
    return Refreshed(Path(root).resolve())


def _with_earlier(names):
    if names is None:
        return plan.AFTER_MODELS
    wanted = {analysis.name for analysis in plan.named(*names)}
    for analysis in reversed(plan.AFTER_MODELS):
        if analysis.name in wanted:
            wanted.update(analysis.after)
    return tuple(analysis for analysis in plan.AFTER_MODELS if analysis.name in wanted)


def shared_folder(tmp_path_factory, name):
    """The same path for every worker."""
    base = tmp_path_factory.getbasetemp()
    return (base.parent if "PYTEST_XDIST_WORKER" in os.environ else base) / f"shared-{name}"


def shared_project(tmp_path_factory, name, write, *, only=None):
    """The project that `write(root)` makes, refreshed once for all tests and workers. Read only."""
    root = shared_folder(tmp_path_factory, name)
    with FileLock(root.with_suffix(".lock")):
        if not Project(root).warehouse.exists():
            shutil.rmtree(root, ignore_errors=True)
            root.mkdir()
            write(root)
            refreshed(root, only=only)
    return Refreshed(root)


def claimlife(*arguments, **options):
    """Run the command as a user would."""
    command = [sys.executable, "-m", "claimlife", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, check=False, **options)
