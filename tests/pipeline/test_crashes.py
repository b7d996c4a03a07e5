"""A refresh that is really killed, or really runs out of disk."""

import shutil
import signal
import subprocess
import sys

import pytest

from claimlife.pipeline.refresh import refresh
from claimlife.pipeline.run_records import read_runs
from support.projects import claimlife
from support.small_project import reports_in, write_evaluation

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux signals and mounts")

KILLED_AFTER = """
import os, pkgutil, signal, sys
from claimlife.project import Project
from claimlife.pipeline.refresh import refresh

folder, place, name = sys.argv[1:]
owner = pkgutil.resolve_name(place)
work = getattr(owner, name)

def work_then_die(*arguments, **options):
    work(*arguments, **options)
    os.kill(os.getpid(), signal.SIGKILL)

setattr(owner, name, work_then_die)
refresh(Project.at(folder))
"""

# Where the kill falls, and how many reports are then served: the old 12 or the new 18.
IN_DBT = [("dbt.task.run:ModelRunner", "execute", 12)]
ELSEWHERE = [
    ("claimlife.ingest.archive:Archive", "store", 12),
    ("claimlife.pipeline.build", "load_raw", 12),
    ("claimlife.analyses.running:Runner", "gather_notes", 12),
    ("claimlife.warehouse.swap", "copy_access", 12),
    ("claimlife.warehouse.swap", "move_durably", 18),
]


@pytest.mark.parametrize(
    "stages",
    [
        pytest.param(IN_DBT, id="in dbt"),
        pytest.param(ELSEWHERE, id="at each other stage", marks=pytest.mark.slow),
    ],
)
def test_a_kill_leaves_a_whole_warehouse_and_the_next_refresh_recovers(small, stages):
    write_evaluation(small.root, 2022)
    for place, name, served in stages:
        command = [sys.executable, "-c", KILLED_AFTER, small.root, place, name]
        assert subprocess.run(command, check=False).returncode == -signal.SIGKILL, name
        assert reports_in(small) == served, name
        assert len(small.read("from results.claim_reserves")) >= 6

    assert refresh(small.project).outcome == "built"
    assert reports_in(small) == 18
    outcomes = [run.outcome for run in read_runs(small.project, last=10)]
    assert outcomes == ["built", *["interrupted"] * len(stages), "built"]


@pytest.mark.slow
def test_a_full_disk_leaves_the_warehouse_served(small, tmp_path):
    disk = tmp_path / "disk"
    disk.mkdir()
    if subprocess.run(
        ["mount", "-t", "tmpfs", "-o", "size=200m", "tmpfs", disk], check=False
    ).returncode:
        pytest.skip("only root can mount a small disk to fill")
    try:
        project = small.copy(disk / "project")
        write_evaluation(project.root, 2022)
        filler = disk / "filler"
        # With no room, the first write fails. With more, DuckDB's load does, then dbt's models.
        for room in (0, 300_000, 3_000_000):
            filler.unlink(missing_ok=True)
            filler.write_bytes(bytes(shutil.disk_usage(disk).free - room))
            failed = claimlife("refresh", "-p", project.root)
            assert failed.returncode == 1, room
            assert "No space left" in failed.stderr, failed.stderr
            assert "Traceback" not in failed.stderr
            assert reports_in(project) == 12
        filler.unlink()
        refresh(project.project)
        assert reports_in(project) == 18
    finally:
        subprocess.run(["umount", "--lazy", disk], check=True)
