"""A file that the first release archived still loads, and any change in its reading is told."""

import shutil

import pytest

from claimlife.files import sha256_of
from claimlife.ingest.archive import Archive, Arrival
from support.inbox import CASES, loss_run


def archived(inbox, case=None):
    """Put the inbox's files in the archive as that release would have, with no cache."""
    if case:
        shutil.copytree(CASES / case, inbox.root / "inbox", dirs_exist_ok=True)
    archive, arrivals = Archive(inbox.project), []
    for path in sorted((inbox.root / "inbox").iterdir()):
        name = f"inbox/{path.name}"
        arrivals.append(Arrival(source="tpa", name=name, sha256=sha256_of(path), batch=1))
        archive.store(arrivals[-1], path)
        path.unlink()
    archive.record(arrivals)
    return inbox


@pytest.mark.parametrize(
    ("case", "said", "amount"),
    [
        (
            "status_says_total",
            "reports are 4, and were 2; paid is 120,600.00, and was 20,300.00",
            903_000,
        ),
        ("title_date", "its evaluation date is 2024-12-31, and was 2025-01-15", 14_600),
        ("closed_sheet", "paid is 4,600.00, and was 4,000.00", 600),
        ("reserve_means_incurred", "incurred is 12,400.00, and was 17,800.00", 5_400),
        ("current_age", "age_at_injury differs in 3 reports", 0),
    ],
)
def test_a_change_is_a_warning_when_it_is_new_and_a_finding_after(inbox, case, said, amount):
    [(message, at_stake)] = archived(inbox, case).load().warnings().items()
    assert (said in message, at_stake) == (True, amount)
    assert inbox.load().warnings() == {}
    assert (message,) in inbox.rows("select message from raw.readings")


def test_a_plain_file_reads_as_it_did(inbox):
    archived(inbox.put(loss_run({"A": 1}))).load()
    assert (inbox.paid(), inbox.rows("from raw.readings")) == ({"A": 1}, [])


def test_a_file_that_would_now_be_refused_loads_as_it_did_until_it_is_cured(inbox):
    archived(inbox.configure("evaluation_date = 2025-01-15"), "title_date").load()
    assert {str(day) for day in inbox.column("evaluation_date")} == {"2025-01-15"}
    [(message, amount)] = inbox.warnings().items()
    assert ("the title gives 2024-12-31" in message, amount) == (True, 14_600)
    assert {str(day) for day in inbox.configure().load().column("evaluation_date")} == {
        "2024-12-31"
    }


def test_files_that_would_now_be_refused_together_load_as_they_did(inbox):
    for paid, name in enumerate(["2023-12-31.csv", "2024-12-31.csv"], 1):
        inbox.put(f"As of 6/30/2023\nClaim No,DOL,Status,Paid\nA,2010-05-06,O,{paid}\n", name)
    assert archived(inbox).load().column("total_paid") == [1, 2]
    assert all("differ on one claim" in message for message in inbox.warnings())
    assert sorted(inbox.warnings().values()) == [1, 2]
    assert "inbox/new.csv is empty" in inbox.put("", "new.csv").refusal()


def test_a_money_column_that_was_lost_long_ago_is_only_a_warning(inbox):
    inbox.put(loss_run({"A": 5}), "a.csv")
    inbox.put(
        "claim_number,evaluation_date,injury_date,status\nA,2021-12-31,2010-05-06,O\n", "b.csv"
    )
    assert list(archived(inbox).load().warnings().values()) == [5]
