"""Who can open each file. The kernel is asked, as another user, wherever the tests run as root."""

import os
import struct
import subprocess
import sys

import duckdb
import pytest

from claimlife.access import copy_access, restrict
from support.command import refusal, succeed
from support.small_project import reports_in, write_evaluation

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's modes and lists")
as_root = pytest.mark.skipif(
    sys.platform != "linux" or os.geteuid() != 0, reason="only root can act as other users"
)

OWNER, LISTED, MEMBER, STRANGER, GROUP = 61001, 61002, 61003, 61004, 62001


def readers(path):
    """Which of the made-up users may read the file itself, whatever its folders."""
    with path.open("rb") as file:
        return {
            user
            for user in (OWNER, LISTED, MEMBER, STRANGER)
            if not subprocess.run(
                ["head", "-c1", "/dev/stdin"],
                stdin=file,
                user=user,
                group=GROUP if user == MEMBER else user,
                extra_groups=[],
                cwd="/",
                capture_output=True,
                check=False,
            ).returncode
        }


def make_private(path):
    """For OWNER, GROUP and, by the access list, LISTED."""
    os.chown(path, OWNER, GROUP)
    entries = [(1, 6, -1), (2, 4, LISTED), (4, 4, -1), (16, 4, -1), (32, 0, -1)]
    listed = b"".join(struct.pack("<HHi", *entry) for entry in entries)
    os.setxattr(path, "system.posix_acl_access", struct.pack("<I", 2) + listed)


def open_files(root, *patterns):
    paths = [path for pattern in patterns for path in root.glob(pattern) if path.is_file()]
    assert len(paths) >= len(patterns)
    return [path for path in paths if path.stat().st_mode & 0o077]


@as_root
def test_a_replacement_has_the_same_readers_and_a_copy_no_others(tmp_path):
    old, new, copy, closed = (tmp_path / name for name in ("old", "new", "copy", "closed"))
    for path in (old, new, copy, closed):
        path.write_text("x")
    assert len(readers(new)) == 4
    make_private(old)
    assert copy_access(old, new)
    restrict(copy, old)
    assert readers(old) == readers(new) == readers(copy) == {OWNER, LISTED, MEMBER}
    closed.chmod(0o600)
    restrict(closed, old)
    assert readers(closed) == set()


@as_root
def test_one_who_cannot_give_a_file_away_lists_its_old_readers(tmp_path, monkeypatch):
    def forbid(*_):
        raise PermissionError

    old, new = tmp_path / "old", tmp_path / "new"
    for path in (old, new):
        path.write_text("x")
    make_private(old)
    monkeypatch.setattr(os, "chown", forbid)
    assert copy_access(old, new)
    assert readers(new) == {OWNER, LISTED, MEMBER}


@pytest.mark.parametrize("private", ["inbox/2019.csv", "inbox"])
def test_a_private_file_or_folder_is_archived_and_cached_privately(small, private):
    write_evaluation(small.root, 2019)
    (small.root / private).chmod(0o700)
    before = set(small.root.glob("archive/cache/*"))
    # The file is taken in, and then the refresh stops short of a build.
    assert "No evaluation" in refusal(small.root, "refresh", "--as-of", "1990-01-01")
    cached = [f"archive/cache/{p.name}" for p in set(small.root.glob("archive/cache/*")) - before]
    assert len(cached) >= 2
    assert open_files(small.root, "archive/files/*/2019.csv", *cached) == []
    assert bool(open_files(small.root, "archive/files/*/2020.csv")) == (private != "inbox")


@pytest.mark.slow
def test_all_that_is_drawn_from_a_private_warehouse_is_private(small):
    small.project.warehouse.chmod(0o600)
    succeed(small.root, "refresh")
    succeed(small.root, "report")
    for out, format in [("out", "csv"), ("out", "parquet"), ("out.xlsx", "xlsx")]:
        succeed(small.root, "export", "--out", out, "--format", format)
    drawn = ("report.html", "out/*/*", "out.xlsx", "history/*/*", ".claimlife/served.json")
    assert open_files(small.root, *drawn) == []


WRITER = """
import sys, duckdb
connection = duckdb.connect(sys.argv[1])
print("open", flush=True)
input()
connection.execute("update results.claim_reserves set reserve = 1; insert into staff values (4, 3)")
"""


@as_root
@pytest.mark.slow
def test_a_swap_waits_for_a_writer_and_keeps_link_readers_and_analysts_work(small, tmp_path):
    link, target = small.project.warehouse, tmp_path / "shared.duckdb"
    link.rename(target)
    link.symlink_to(target)
    with duckdb.connect(link) as served:
        served.execute("create table staff (id int primary key, boss int references staff (id))")
        for row in ("1, null", "2, 1", "3, 2"):
            served.execute(f"insert into staff values ({row})")
    make_private(target)
    write_evaluation(small.root, 2022)
    command = [sys.executable, "-c", WRITER, link]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as writer:
        assert writer.stdout.readline() == b"open\n"
        assert f"(PID {writer.pid})" in refusal(small.root, "refresh")
        assert readers(small.project.kept_build) == {OWNER, LISTED, MEMBER}
        writer.communicate(b"\n")
    assert not list(small.root.glob("history/valuations/2022*"))

    said = succeed(small.root, "refresh")
    assert "Built" in said
    assert "Cleaning" not in said
    assert (link.is_symlink(), small.project.kept_build.exists()) == (True, False)
    assert readers(target) == {OWNER, LISTED, MEMBER}
    assert reports_in(small) == 18
    assert small.read("from results.claim_reserves where reserve = 1").empty
    assert small.read("select sum(boss)::int from staff").iloc[0, 0] == 1 + 2 + 3
    [kept] = small.root.glob("history/valuations/2022*")
    assert STRANGER not in readers(kept)
    assert succeed(small.root, "verify").count("is sound") == 3

    succeed(small.root, "dbt", "debug", "--version")
    assert STRANGER not in readers(small.project.work / "dbt-sandbox/warehouse.duckdb")


def test_copies_follow_a_folder_or_a_warehouse_that_is_made_private_later(small):
    assert "Nothing is new" in succeed(small.root, "refresh")
    assert open_files(small.root, "archive/files/*/*")
    (small.root / "inbox").chmod(0o700)
    assert "Nothing is new" in succeed(small.root, "refresh")
    assert open_files(small.root, "archive/files/*/*", "archive/cache/*.parquet") == []

    (small.root / "out/marts").mkdir(parents=True)
    copies = ("report.html", "out/marts/dim_claims.csv")
    for name in (*copies, "notes.html"):
        (small.root / name).write_text("UTC by claimlife" if name in copies else "mine")
    small.project.warehouse.chmod(0o600)
    assert "Nothing is new" in succeed(small.root, "refresh")
    assert open_files(small.root, *copies) == []
    assert open_files(small.root, "notes.html")
