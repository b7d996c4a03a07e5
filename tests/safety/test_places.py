"""Folders that cannot be reached, and inputs that differ from the last build's."""

import shutil

import pytest

from claimlife.pipeline.changes import changes_since_last_run
from claimlife.pipeline.run_records import recording
from claimlife.project import Project
from support.command import refusal, run, succeed
from support.small_project import write_evaluation, write_small


@pytest.mark.parametrize(
    "name", ["archive", "history", ".claimlife", "inbox", "models", "warehouse.duckdb"]
)
def test_a_link_to_a_disk_that_is_not_mounted_stops_everything(tmp_path, name):
    write_small(tmp_path)
    shutil.rmtree(tmp_path / name, ignore_errors=True)
    (tmp_path / name).symlink_to(tmp_path / "disk" / name)
    for command in (["refresh"], ["verify"], ["verify", "--repair"], ["erase", "2020.csv"]):
        assert f"{name} is a link to" in refusal(tmp_path, *command)
    assert not (tmp_path / "disk").exists()


def test_a_file_in_a_folders_place_is_named(tmp_path):
    write_small(tmp_path)
    (tmp_path / ".claimlife").touch()
    assert ".claimlife should be a folder" in refusal(tmp_path, "refresh")


def test_a_changed_lost_or_restored_input_is_announced(tmp_path):
    write_small(tmp_path)
    project = Project(tmp_path)

    def build(files, outcome="built"):
        with recording(project, None) as now:
            now.inputs = [{"file": name, "sha256": digest} for name, digest in files.items()]
            now.inputs.append({"file": "inbox/a.csv", "sha256": now.started_at, "source": "tpa"})
            said, now.outcome = list(changes_since_last_run(project, now)), outcome
        return said, now.started_at[:10]

    said, first_day = build({"numbers.csv": "1"})
    assert said == []
    assert build({"numbers.csv": "2", "models/a.sql": "1"})[0] == [
        "models/a.sql is new since the last build",
        "numbers.csv has changed since the last build",
    ]
    build({"numbers.csv": "1"}, "failed")
    project.settings_file.write_text("year_end_month = 6\n")
    assert build({"numbers.csv": "1"})[0] == [
        "claimlife.toml has changed since the last build",
        "models/a.sql was in the last build, and is not in this one",
        f"numbers.csv has gone back to what it was on {first_day}",
    ]


def test_a_warehouse_older_than_the_last_refresh_is_a_fault(small):
    assert "older copy" not in succeed(small.root, "status")
    for outcome, is_stale in [("failed", False), ("built", True)]:
        with recording(small.project, None) as later:
            later.outcome, later.fingerprint = outcome, "of other files"
        assert ("older copy" in succeed(small.root, "status")) == is_stale
    assert "older copy" in refusal(small.root, "verify")


@pytest.mark.slow
def test_yesterdays_warehouse_is_reported_until_the_advice_is_followed(small):
    yesterday = small.project.warehouse.read_bytes()
    write_evaluation(small.root, 2022)
    succeed(small.root, "refresh")
    small.project.warehouse.write_bytes(yesterday)
    assert "older copy" in refusal(small.root, "verify")
    assert "It is being rebuilt" in succeed(small.root, "refresh")
    assert run(small.root, "verify").out.count("is sound") == 3
