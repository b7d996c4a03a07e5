import json
import shutil
import subprocess
import sys
from datetime import date

import pytest

from claimlife.errors import ClaimlifeError
from claimlife.files import sha256_of
from claimlife.pipeline.refresh import refresh
from claimlife.warehouse.lock import exclusive
from support.projects import claimlife
from support.small_project import reports_in, write_evaluation


def test_files_saved_again_copied_or_taken_away_rebuild_nothing(small):
    before = sha256_of(small.project.warehouse)
    write_evaluation(small.root, 2020)
    (small.root / "inbox/2021.csv").rename(small.root / "inbox/copy of 2021.csv")
    with small.project.settings_file.open("a") as settings:
        settings.write("# a comment\n")
    assert refresh(small.project).outcome == "unchanged"
    shutil.rmtree(small.root / "inbox")
    assert refresh(small.project).outcome == "unchanged"
    assert sha256_of(small.project.warehouse) == before


def test_an_untouched_project_refreshes_without_importing_dbt_or_pandas(small):
    refresh(small.project)
    command = [sys.executable, "-X", "importtime", "-m", "claimlife", "refresh", "-p", small.root]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    imported = {line.split("|")[-1].strip() for line in done.stderr.splitlines()}
    assert "up to date" in done.stdout
    assert "claimlife.pipeline.refresh" in imported
    assert not imported & {"dbt", "pandas", "duckdb"}


def test_a_refused_file_leaves_the_warehouse_and_is_recorded(small):
    before = sha256_of(small.project.warehouse)
    (small.root / "inbox/2022.csv").write_text("claim_number,status\nC1,open\n")
    with pytest.raises(ClaimlifeError, match=r"(?s)inbox/2022\.csv.*The warehouse is unchanged"):
        refresh(small.project)
    assert sha256_of(small.project.warehouse) == before

    state = json.loads(claimlife("status", "--json", "-p", small.root).stdout)
    failed, built = state["runs"]
    assert (failed["outcome"], built["outcome"]) == ("failed", "built")
    assert "2022.csv" in failed["error"]
    assert built["inputs"][0]["sha256"] == sha256_of(small.root / "inbox/2020.csv")
    assert built["settings"] == small.project.settings_file.read_text()
    assert state["sources"][0]["latest_evaluation"] == "2021-12-31"
    assert "The last refresh failed" in claimlife("status", "-p", small.root).stdout


def test_a_second_refresh_at_the_same_time_says_so(small):
    with exclusive(small.project):
        second = claimlife("refresh", "-p", small.root)
    assert second.returncode == 1
    assert "Another refresh is already running" in second.stderr


@pytest.mark.parametrize("command", [["refresh"], ["status"], ["sql", "select 1"]])
def test_a_newer_format_is_refused(small, command):
    assert small.project.format_file.read_text() == "1\n"
    small.project.format_file.write_text("2\n")
    refused = claimlife(*command, "-p", small.root)
    assert refused.returncode == 1
    assert "format version 2" in refused.stderr


def test_an_as_of_date_before_every_evaluation_is_refused(small):
    with pytest.raises(ClaimlifeError, match="No evaluation is dated 2019-12-31 or earlier"):
        refresh(small.project, as_of=date(2019, 12, 31))


@pytest.mark.slow
def test_a_projects_own_failed_test_stops_the_refresh(small, monkeypatch):
    monkeypatch.setenv("DBT_EXCLUDE_RESOURCE_TYPES", "test")  # Meant for some other project.
    write_evaluation(small.root, 2022)
    (small.root / "tests").mkdir()
    (small.root / "tests/few_claims.sql").write_text("select * from {{ ref('dim_claims') }}")
    with pytest.raises(
        ClaimlifeError, match=r"few_claims \(tests/few_claims.sql\) failed on 6 rows"
    ):
        refresh(small.project)
    assert reports_in(small) == 12


@pytest.mark.slow
def test_as_of_with_a_projects_own_models(small):
    for name, text in {
        "seeds/limits.csv": "cap\n2\n",
        "macros/halve.sql": "{% macro halve(x) %}({{ x }} / 2){% endmacro %}",
        "models/mine.sql": "select count(*) as n, {{ halve('max(cap)') }} as half from "
        "{{ source('results', 'claim_reserves') }}, {{ ref('limits') }} where basis = "
        "(select min(basis) from {{ source('results', 'claim_reserves') }})",
    }.items():
        (small.root / name).parent.mkdir()
        (small.root / name).write_text(text)
    refresh(small.project, as_of=date(2021, 6, 30))
    assert reports_in(small) == 6
    assert small.read("from custom.mine").iloc[0].tolist() == [6, 1]
    assert claimlife("dbt", "docs", "generate", "-p", small.root).returncode == 0
    manifest = json.loads((small.project.work / "dbt-sandbox/target/manifest.json").read_text())
    assert "seed.claimlife.limits" in manifest["parent_map"]["model.claimlife.mine"]


@pytest.mark.slow
def test_reports_lost_between_the_files_and_the_marts_stops_the_refresh(small, monkeypatch):
    from claimlife.pipeline import build

    def load_and_tamper(connection, *arguments, load=build.load_raw, **options):
        load(connection, *arguments, **options)
        connection.execute("delete from raw.stored_reports where line = 2")

    monkeypatch.setattr(build, "load_raw", load_and_tamper)
    with pytest.raises(ClaimlifeError, match="evaluations_match_the_files"):
        refresh(small.project, force=True)
