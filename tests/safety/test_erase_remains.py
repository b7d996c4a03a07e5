"""What `erase` cannot remove, or will change besides, it names before it asks."""

import gzip
import shutil

import duckdb
import pandas as pd
import pytest

from claimlife.pipeline.erasure import searching
from claimlife.pipeline.erasure.rows import mention_pattern
from support.command import refusal, run, succeed
from support.inbox import Inbox, xlsx
from support.spreadsheets import ods, xls, zipped

HEAD = "claim_number,evaluation_date,injury_date,status,total_paid\n"


def forms(number):
    rows, line = [["claim", "paid"], [number, 5]], f"claim,paid\n{number},5\n"
    return {
        "a.csv": line.encode(),
        "utf16.txt": line.encode("utf-16"),
        "a.csv.gz": gzip.compress(line.encode()),
        "nested.zip": zipped({"a.xlsx": xlsx(Claims=rows)}),
        "a.xlsx": xlsx(Claims=rows),
        "a.xls": xls(rows),
        "a.ods": ods(rows),
        "a.parquet": pd.DataFrame({"n": [[number]]}).to_parquet(compression="gzip"),
        ".hidden/a.csv": line.encode(),
        "warehouse.duckdb.bak": line.encode(),
    }


def plant(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)


@pytest.fixture
def loaded(tmp_path):
    inbox = Inbox(tmp_path).configure("")
    for year in (2020, 2021):
        rows = [f"{n},{year}-12-31,2010-05-06,open,5\n" for n in ("WC7001", "WC7003")]
        inbox.put(HEAD + "".join(rows), f"{year}.csv")
    return inbox.load().root


def test_a_users_copy_in_any_form_is_named_and_another_claims_is_not(loaded):
    plant(loaded, forms("wc7003"))
    plant(loaded / "others", forms("WC70031"))
    plant(loaded, {"letter.pdf": b"%PDF-1.7", "cut.gz": b"\x1f\x8b", ".git/HEAD": b"main"})
    with duckdb.connect(loaded / "mine.db") as mine:
        mine.execute("create table calls as select 'about WC7003' as note")
    said = refusal(loaded, "erase", "--claim", "WC7003", typed="n\n")
    named = {line.split()[0] for line in said.splitlines() if "gives the number" in line}
    assert named == {*forms(""), "mine.db"}
    assert "yours to check: .git, cut.gz and letter.pdf." in said


@pytest.mark.parametrize(("note", "is_named"), [("wife of WC7003", True), ("ill", False)])
def test_a_side_file_is_named_if_another_claims_line_speaks_of_this_one(loaded, note, is_named):
    with (loaded / "claimlife.toml").open("a") as settings:
        settings.write('\n[valuation]\nadjustments = "adjust.csv"\n')
    (loaded / "adjust.csv").write_text(f"claim_number,note\nWC7003,ill\nWC7001,{note}\n")
    said = refusal(loaded, "erase", "--claim", "WC7003", typed="n\n")
    assert ("adjust.csv will still give the number" in said) == is_named


def test_a_number_is_found_across_the_edge_of_a_block(tmp_path, monkeypatch):
    monkeypatch.setattr(searching, "_BLOCK", 8)
    (tmp_path / "a").write_text("a, b WC7003, and more")
    assert searching.file_mentions(tmp_path / "a", mention_pattern(["WC7003"]))


def test_a_files_copies_and_the_evaluation_that_goes_with_it_are_named(loaded):
    shutil.copy(loaded / "inbox/2021.csv", loaded / "sent.csv")
    said = refusal(loaded, "erase", "2021.csv", typed="n\n")
    assert "sent.csv is a copy of the file" in said
    assert "will no longer be evaluated at 2021-12-31," in said


def test_analysts_words_are_named_and_stale_totals_are_shown_until_a_refresh(small):
    [claim_id] = small.read("from marts.dim_claims where claim_number = 'C3'")["claim_id"]
    with duckdb.connect(small.project.warehouse) as served:
        served.execute(f"""
            create table memos as select 'ring about {claim_id}' as note;
            create table cleared as select claim_id, claim_id as again from marts.dim_claims;
            create view watched as from marts.dim_claims where claim_id = {claim_id};
            create macro hers() as {claim_id}
        """)
    assert "totals may still count" not in succeed(small.root, "status")
    said = succeed(small.root, "erase", "--claim", "C3", "--yes", "--no-refresh")
    named = [line.split()[0] for line in said.splitlines() if "will still give" in line]
    assert named == ["main.hers", "main.memos", "main.watched"]
    for command in ("status", "verify"):
        assert "totals may still count" in run(small.root, command).out
