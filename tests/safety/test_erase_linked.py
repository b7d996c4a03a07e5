"""Erasing a made-up claimant whose claim has moved, been renumbered and been written about.

Zelda Quux was WC7003 at the old administrator, who sent a zip of loss runs. She is NEW9003 at the
new one, who sends a list of claims and a ledger.
"""

import shutil

import pytest

from claimlife.errors import ClaimlifeError
from claimlife.pipeline.run_records import recording
from claimlife.project import Project
from support.command import refusal, succeed
from support.inbox import Inbox, xlsx
from support.projects import shared_project
from support.searching import files_holding, snapshot
from support.spreadsheets import members_of, zipped

HERS = ("WC7003", "NEW9003", "Zelda")
SOURCES = """\
[[source]]
name = "old"
files = "inbox/old/*"

[[source]]
name = "new"
files = "inbox/new/*"
period = "year"
reserve_changes = "incurred"
continues = "old"
renumbered = "renumbered.csv"

[development]
selections = "selections.xlsx"

"""
HER_OVERRIDE = """\
# Zelda's surgeon rang.
[[override]]
claim_number = "wc7003"
unpaid = 4321
valuation_date = 2022-12-31
reason = \"\"\"Zelda will need
a second operation\"\"\"

"""
OTHER_OVERRIDE = """\
# Settled since.
[[override]]
claim_number = "NEW9001"
unpaid = 55
valuation_date = 2022-12-31
reason = "Agreed"
"""
CLAIMS = {1: "Ash,1951-07-20,2011-03-15", 2: "Bo,1952-07-20,2012-03-15"}
CLAIMS[3] = "Zelda,1953-07-20,2013-03-15"
LEDGER = """\
Claim No,Transaction Date,Transaction Type,Amount,Payee
NEW9001,2022-01-10,Reserve,9000,
NEW9002,2022-01-10,Reserve,9000,
NEW9003,2022-01-10,Reserve,900000,
NEW9001,2022-01-10,Payment,1200,Ash
NEW9003,2022-03-01,Payment,3300,Zelda
NEW9003,2022-04-01,Payment,3300,Zelda
NEW9002,2022-12-31,Payment,2200,Bo
Total,,,928000,
"""
SELECTIONS = [["item", "value", "reason"], ["tail", 1.05, "Industry"]]


def loss_run(year, claims):
    head = "Claim No,Name,Birth Date,Injury Date,As Of,Status,Total Paid,Total Incurred\n"
    rows = (f"WC700{n},{CLAIMS[n]},{year}-12-31,Open,{n}0{year % 100},9000\n" for n in claims)
    return head + "".join(rows)


def write_linked(root):
    runs = {"2020.csv": loss_run(2020, CLAIMS), "2021.csv": loss_run(2021, [1, 2])}
    files = {
        "claimlife.toml": SOURCES + HER_OVERRIDE + OTHER_OVERRIDE,
        "format-version": "1\n",
        "inbox/old/runs.zip": zipped(
            runs | {"late 2021.csv": loss_run(2021, [3]), "letter.pdf": "%PDF-1.4"}
        ),
        "inbox/new/claims.csv": "Claim No,Name,Birth Date,Injury Date,Status\n"
        + "".join(f"NEW900{n},{claim},Open\n" for n, claim in CLAIMS.items()),
        "inbox/new/ledger.csv": LEDGER,
        "renumbered.csv": "old_number,new_number\n"
        + "".join(f"WC700{n},NEW900{n}\n" for n in CLAIMS),
        "selections.xlsx": xlsx(Selections=SELECTIONS),
    }
    for name, content in files.items():
        (root / name).parent.mkdir(exist_ok=True, parents=True)
        (root / name).write_bytes(content.encode() if isinstance(content, str) else content)


@pytest.fixture
def unbuilt(tmp_path_factory, tmp_path):
    """Its files are archived, but there is no warehouse to say which numbers are one claim."""
    first = tmp_path_factory.getbasetemp() / "linked-unbuilt"
    if not first.exists():
        first.mkdir()
        inbox = Inbox(first)
        write_linked(first)
        inbox.load()
    return shutil.copytree(first, tmp_path / "project")


def erase(root, *arguments):
    return succeed(root, "erase", "--yes", "--no-refresh", *arguments)


def test_each_number_goes_from_zip_ledger_and_settings_though_cut_short(unbuilt, monkeypatch):
    def full_disk(*_):
        raise OSError("No space left on device")

    with pytest.raises(ClaimlifeError), recording(Project(unbuilt), None):
        raise ClaimlifeError("A run, whose record has the settings.")
    with monkeypatch.context() as patch:
        patch.setattr("claimlife.pipeline.erasure.originals.Originals.commit", full_disk)
        said = refusal(unbuilt, "erase", "--claim", "NEW9003", "--yes")
    assert "1 [[override]]" in said
    assert 'also holds "letter.pdf", which cannot be searched' in said
    assert "was cut short" in refusal(unbuilt, "verify")

    erase(unbuilt, "--claim", "NEW9003")
    assert "was cut short" not in refusal(unbuilt, "verify")
    assert files_holding(unbuilt, *HERS, "wc7003", "operation") == []
    assert (unbuilt / "claimlife.toml").read_text() == SOURCES + OTHER_OVERRIDE
    assert files_holding(unbuilt / "history/runs", "Settled since")
    members = members_of((unbuilt / "inbox/old/runs.zip").read_bytes())
    assert members["2020.csv"].decode() == loss_run(2020, [1, 2])
    assert members["letter.pdf"] == b"%PDF-1.4"
    left = [line for line in LEDGER.splitlines() if "NEW9003" not in line and "Total" not in line]
    assert (unbuilt / "inbox/new/ledger.csv").read_text().splitlines() == left


@pytest.mark.slow
def test_words_about_her_that_a_refresh_would_copy_must_be_changed_first(unbuilt):
    one = '{{claim_number = "{}", method = "lifetime", reason = "x"}}'.format
    inline = f"override = [{one('WC7003')}, {one('WC7001')}]\n"
    for settings, reason, said in [
        (f"{SOURCES}# Ask about WC7003.\n", "Industry", "claimlife.toml, line 16 names a claim"),
        (SOURCES, "Without NEW9003", "selections.xlsx, line 2 names a claim"),
        (inline + SOURCES, "Industry", "laid out so that it cannot be cut"),
    ]:
        (unbuilt / "claimlife.toml").write_text(settings)
        (unbuilt / "selections.xlsx").write_bytes(xlsx(A=[SELECTIONS[0], ["tail", 1.1, reason]]))
        before = snapshot(unbuilt)
        assert said in refusal(unbuilt, "erase", "--claim", "WC7003", "--yes")
        assert snapshot(unbuilt) == before


def test_a_files_claims_are_not_its_own_if_they_go_on_under_other_numbers(unbuilt):
    assert "with 0 claims that only it has" in erase(unbuilt, "runs.zip")
    assert HER_OVERRIDE in (unbuilt / "claimlife.toml").read_text()


@pytest.fixture
def linked(tmp_path_factory, tmp_path):
    """Built, with a selection that speaks of her, and a claim that looks like hers."""

    def write(root):
        write_linked(root)
        with (root / "inbox/new/claims.csv").open("a") as listed:
            listed.write("NEW9004,Cy,1953-07-20,2013-03-15,Open\n")
        reason = "Zelda, NEW9003, is young"
        (root / "selections.xlsx").write_bytes(xlsx(A=[SELECTIONS[0], ["tail", 1.05, reason]]))

    return shared_project(tmp_path_factory, "linked", write).copy(tmp_path / "project")


@pytest.mark.slow
def test_a_built_project_is_clean_at_once_and_its_other_claims_are_as_they_were(linked):
    others = "select claim_id, claim_number, paid from results.unpaid_claims order by 2"
    before = linked.read(others)
    assert before["claim_number"].tolist() == ["NEW9001", "NEW9002", "NEW9003", "NEW9004"]
    assert linked.read("from audit.exceptions where detail like '%same claim as %NEW9003'").size
    ids = linked.read("select alias_id from marts.claim_aliases where claim_number like '%003'")
    assert len(ids) == 2
    succeed(linked.root, "report")
    succeed(linked.root, "export", "--out", "out.xlsx")
    (linked.root / "selections.xlsx").write_bytes(xlsx(Selections=SELECTIONS))

    said = erase(linked.root, "--claim", "WC7003")
    assert 'Claim NEW9004 of source "new" looks like the same claim, and stays' in said
    assert files_holding(linked.root, *HERS, "wc7003", *map(str, ids["alias_id"])) == []
    assert "The history is sound" in refusal(linked.root, "verify")
    succeed(linked.root, "refresh")
    assert linked.read(others).equals(before.drop(2).reset_index(drop=True))
    assert linked.read("select unpaid from results.unpaid_overrides")["unpaid"].tolist() == [55]
    assert succeed(linked.root, "verify").count("is sound") == 3


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["history/selections/*.xlsx", "archive/cache/*.*.parquet"])
def test_verify_finds_damage_to_kept_selections_and_to_a_ledgers_reading(linked, kind):
    path = min(linked.root.glob(kind))
    path.write_bytes(path.read_bytes()[:-1] + b"?")
    assert path.name.partition(".")[0] in refusal(linked.root, "verify")
