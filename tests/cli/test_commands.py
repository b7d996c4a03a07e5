import json
import os

import pytest

from claimlife.project import Project
from claimlife.settings import load_settings
from support.command import run
from support.projects import claimlife


def test_init_makes_a_project_that_asks_for_files_and_is_never_overwritten(tmp_path):
    assert claimlife("init", tmp_path / "new").returncode == 0
    assert load_settings(Project.at(tmp_path / "new")).sources
    assert "already exists" in claimlife("init", tmp_path / "new").stderr
    assert "no warehouse yet" in claimlife("status", cwd=tmp_path / "new").stdout
    empty = claimlife("refresh", cwd=tmp_path / "new")
    assert empty.returncode == 1
    assert "inbox/*" in empty.stderr


def test_wrong_usage_exits_with_2_and_a_missing_project_with_1(tmp_path):
    assert claimlife("refresh", "--as-of", "yesterday").returncode == 2
    lost = claimlife("refresh", cwd=tmp_path)
    assert (lost.returncode, lost.stdout) == (1, "")
    assert "claimlife init" in lost.stderr


def test_a_small_query_does_not_wait_for_pandas(small):
    listing = os.environ | {"PYTHONPROFILEIMPORTTIME": "1"}
    imported = claimlife("sql", "select 1", cwd=small.root, env=listing).stderr.split()
    assert "duckdb" in imported
    assert "pandas" not in imported


def test_sql_prints_each_format_without_losing_digits(small):
    query = "select '=1+1' as text, 12345678901234.5678 as money, -0.25::double as x, null as gap"

    def printed(format):
        return claimlife("sql", "--format", format, query, "-p", small.root).stdout

    assert printed("csv") == "text,money,x,gap\n'=1+1,12345678901234.5678,-0.25,\n"
    assert json.loads(printed("json"), parse_float=str) == [
        {"text": "=1+1", "money": "12345678901234.5678", "x": "-0.25", "gap": None}
    ]
    assert printed("table").splitlines()[2].split() == ["=1+1", "12,345,678,901,234.5678", "-0.25"]


@pytest.mark.parametrize(
    "statement",
    ["drop table marts.dim_claims", "create table x as select 1", "copy (select 1) to 'x.csv'"],
)
def test_sql_is_read_only(small, statement):
    refused = claimlife("sql", statement, cwd=small.root)
    assert refused.returncode == 1
    assert "read" in refused.stderr
    assert not (small.root / "x.csv").exists()


def test_json_gives_ids_as_text_under_any_name(small):
    query = """
        select id as renamed, 7 as claim_id, [id] as listed, {'id': id, 'n': 1} as nested, 12000
        from (values (9007199254740993), (5)) as ids (id)
    """
    long, short = json.loads(run(small.root, "sql", "--format", "json", query).out)
    digits = "9007199254740993"  # 2**53 + 1, which a double cannot hold
    nested = {"id": digits, "n": 1}
    assert list(long.values()) == [digits, "7", [digits], nested, 12000]
    assert (short["renamed"], short["listed"]) == ("5", ["5"])


def test_status_sets_the_last_booking_beside_the_estimate(demo_project):
    booked = demo_project.read("select unpaid, discounted from results.bookings").iloc[0]
    amounts = " ".join(f"{amount:,.0f}" for amount in booked)
    said = " ".join(run(demo_project.root, "status").out.split())
    assert f"Gross, booked for 2023-12-31 {amounts}" in said


def test_status_gives_the_estimate(small):
    totals = "select sum(unpaid) as unpaid, sum(discounted) as present from results.unpaid_by_year"
    unpaid, present = small.read(totals).iloc[0]
    assert unpaid > present > 100_000
    estimate = json.loads(run(small.root, "status", "--json").out)["estimate"]
    amounts = [estimate[name] for name in ("unpaid", "discounted", "retained")]
    assert amounts == pytest.approx([unpaid, present, unpaid])
    assert (estimate["valuation_date"], estimate["is_booked"]) == ("2021-12-31", False)
    lines = [line.split() for line in run(small.root, "status").out.splitlines()]
    assert ["Gross", f"{unpaid:,.0f}", f"{present:,.0f}"] in lines


def test_status_says_what_a_refresh_has_yet_to_take_in(small):
    assert "Out of date" not in run(small.root, "status").out
    (small.root / "inbox" / "late.csv").write_text("Not yet read")
    assert "Out of date. inbox/late.csv is new" in run(small.root, "status").out
    with small.project.settings_file.open("a") as settings:
        settings.write("[[basis]]\ninterest = 0\n")
    state = json.loads(run(small.root, "status", "--json").out)
    assert state["out_of_date"].startswith("claimlife.toml is new or has changed")


def test_status_leaves_the_studies_warnings_to_the_notes(demo_project):
    notes = json.loads(run(demo_project.root, "status", "--json").out)["notes"]
    said = run(demo_project.root, "status").out
    for words in ("Sex is missing", "papers' methods have no"):
        assert any(words in note["message"] for note in notes)
        assert words not in said
    assert "Claims to review" in said
