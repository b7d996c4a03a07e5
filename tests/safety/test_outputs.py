"""No command that only looks can harm a project, or stumble on a name or a stream."""

import json
import os
import subprocess
import sys
from pathlib import Path
from typing import get_type_hints

import pytest

from claimlife.cli import app
from claimlife.cli.guards import INPUT_OPTIONS, OUTPUT_OPTIONS
from support.command import refusal, run, run_unprivileged, succeed
from support.searching import snapshot

posix = pytest.mark.skipif(os.name != "posix", reason="needs modes, links and pipes")

WRITING = [
    "explain analyze copy (select 1) to 'warehouse.duckdb' (format csv)",
    "explain analyze copy (select 1) to 'warehouse.duckdb.wal' (format csv, use_tmp_file false)",
    "/* é */ explain (analyze, format json) copy (select 1) to 'inbox/2020.csv'",
    "select 1; explain analyse copy (from 'inbox/2020.csv') to 'new.csv'",
    "explain analyze export database 'dump'",
    "explain analyze attach 'new.duckdb' (read_write)",
    "set profiling_output = 'new.json'; set enable_profiling = 'json'; select 1",
    "set log_query_path = 'inbox/2020.csv'; select 1",
    "from enable_logging(storage = 'file', storage_path = 'inbox/2020.csv'); select 1",
    "set enable_external_access = true",
]


def test_sql_writes_no_file_and_still_reads_them(small):
    before = snapshot(small.root)
    for statement in WRITING:
        refusal(small.root, "sql", statement)
        assert snapshot(small.root) == before, statement
    for query, answer in {
        "select count(*) from 'inbox/*.csv' join marts.dim_claims using (claim_number)": "12",
        "set threads = 1; create temp table t as from read_csv('inbox/2020.csv'); from t": "C5",
        "pivot marts.dim_claims on sex using count(*) group by source": "tpa",
        "explain analyze select count(*) from marts.dim_claims": "Total Time",
    }.items():
        assert answer in succeed(small.root, "sql", query)


def test_the_engine_itself_refuses_a_write_that_gets_past_the_parser(small, monkeypatch):
    monkeypatch.setattr("claimlife.warehouse.read_only._kind", lambda *_: "SELECT")
    assert "disabled by configuration" in refusal(small.root, "sql", "copy (select 1) to 'new.csv'")
    assert not (small.root / "new.csv").exists()


@posix
def test_no_output_option_overwrites_a_projects_files(small, tmp_path):
    with small.project.settings_file.open("a") as settings:
        settings.write('[valuation]\nadjustments = "adjust.csv"\n')
        settings.write('[development]\nselections = "selected.csv"\n')
    (small.root / "adjust.csv").write_text("claim_number,rated_age\nC1,80\n")
    (tmp_path / "ages.csv").write_text("age,lives,deaths\n60,100,1\n")
    (tmp_path / "link.csv").symlink_to(small.project.warehouse)
    (tmp_path / "door").symlink_to(small.project.archive)
    os.mkfifo(tmp_path / "pipe.csv")
    before = snapshot(small.root)
    places = [
        *("warehouse.duckdb", "warehouse.duckdb.wal", "claimlife.toml", "format-version"),
        *("archive/manifest.json", "history/valuations/new.csv", "inbox/2020.csv", "inbox/new.csv"),
        *("adjust.csv", "inbox/../adjust.csv", "../link.csv", "../door/new.csv", "../pipe.csv"),
        *("selected.csv", "inbox/chart.svg", "history/selections/chart.png"),
    ]
    commands = [
        ["report", "-p", small.root, "--out"],
        ["export", "--format", "xlsx", "-p", small.root, "--out"],
        ["table", "build", "adb_1996", "--out"],
        ["table", "export", "us_2011", "--out"],
        ["fit", "ages.csv", "--out"],
        ["triangle", "ages.csv", "--chart"],
    ]
    for command in commands:
        for place in places:
            said = refusal(tmp_path, *command, f"project/{place}")
            assert "Nothing was written" in said, (command, place)
    assert snapshot(small.root) == before


def test_a_life_table_that_the_settings_name_can_be_renewed(small):
    succeed(small.root, "table", "export", "us_2011", "--out", "mine.csv")
    with small.project.settings_file.open("a") as settings:
        settings.write('[[basis]]\nname = "own"\ntable = "mine.csv"\n')
    succeed(small.root, "table", "export", "us_2024", "--out", "mine.csv")
    assert "an input" in refusal(small.root, "report", "--out", "mine.csv")


def test_every_option_that_takes_a_path_is_known_to_be_read_or_is_guarded():
    commands = [
        *app.registered_commands,
        *(c for group in app.registered_groups for c in group.typer_instance.registered_commands),
    ]
    paths = {
        name
        for command in commands
        for name, kind in get_type_hints(command.callback).items()
        if Path in (kind, *getattr(kind, "__args__", ()))
    }
    assert paths - {"project", "folder", *INPUT_OPTIONS} == set(OUTPUT_OPTIONS)


def test_a_command_does_not_write_over_its_own_input(tmp_path):
    (tmp_path / "ages.csv").write_text("age,lives,deaths\n60,100,1\n")
    done = run(tmp_path, "fit", "ages.csv", "--out", tmp_path / "ages.csv")
    assert done.code == 2
    assert "is this command's input" in done.said


def test_the_help_lists_the_commands_that_look_after_files(tmp_path):
    listed = {line.split()[0] for line in succeed(tmp_path, "--help").splitlines() if line.strip()}
    assert {"inspect", "triangle", "erase", "verify", "withdraw"} <= listed


def test_redirected_output_is_whole_whatever_the_code_page(small):
    done = subprocess.run(
        [sys.executable, "-m", "claimlife", "sql", "--format", "csv", "values ('Łódź'), ('end')"],
        cwd=small.root,
        env=os.environ | {"PYTHONIOENCODING": "cp1252"},
        capture_output=True,
        check=True,
    )
    assert done.stdout.decode().split()[-2:] == ["Łódź", "end"]


@posix
def test_an_unwritable_folder_is_named(small, tmp_path):
    (tmp_path / "closed/marts").mkdir(parents=True)
    for folder in ("closed/marts", "closed"):
        (tmp_path / folder).chmod(0o555)
    done = run_unprivileged(tmp_path, "export", "-p", small.root, "--out", "closed")
    assert done.code == 1
    assert "cannot be written: Permission denied" in done.err


@pytest.mark.skipif(sys.platform != "linux", reason="other systems refuse such a name")
def test_a_latin_1_name_is_refused_by_name(small):
    name = os.fsdecode("décès.csv".encode("latin-1"))
    (small.root / "inbox/2021.csv").rename(small.root / "inbox" / name)
    assert '"inbox/décès.csv" is not written in UTF-8' in refusal(small.root, "refresh")
    assert "décès" in succeed(small.root, "status")
    for command in (["fit", f"inbox/{name}"], ["export", "--out", name], ["withdraw", name]):
        assert "not written in UTF-8" in refusal(small.root, *command)


@pytest.mark.parametrize("failure_comes_first", [True, False])
def test_a_run_dated_in_the_future_hides_no_failure(small, failure_comes_first):
    def fail():
        (small.root / "inbox/2022.csv").write_text("nothing of use\n")
        refusal(small.root, "refresh")

    [first] = (small.project.history / "runs").iterdir()
    record = json.loads(first.read_text()) | {"started_at": "2099-01-01T00:00:00+00:00"}
    del record["checksum"]
    if failure_comes_first:
        fail()
    first.with_name("20990101T000000.000000Z.json").write_text(json.dumps(record))
    if not failure_comes_first:
        fail()
    assert "The last refresh failed" in run(small.root, "status").out
    assert json.loads(run(small.root, "status", "--json").out)["runs"][0]["outcome"] == "failed"
