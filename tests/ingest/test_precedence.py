"""Corrections, parts and withdrawals: no report is lost unannounced, and none counts twice."""

import shutil
from datetime import date

import pytest

from claimlife.errors import ClaimlifeError
from claimlife.ingest import withdraw
from support.inbox import HEADER, loss_run
from support.projects import claimlife


def test_a_file_saved_over_another_supersedes_it_and_saving_the_first_again_restores_it(inbox):
    first = loss_run({"A": 1, "B": 2})
    inbox.put(first).load().put(loss_run({"A": 1})).load()
    assert inbox.paid() == {"A": 1}
    assert inbox.rows("select rows_loaded, rows_superseded, paid_control from raw.files") == [
        (2, 2, 0),
        (1, 0, 1),
    ]
    assert inbox.put(first).load().paid() == {"A": 1, "B": 2}
    assert len(list(inbox.project.archive.glob("files/*/*"))) == 2


def test_a_correction_says_what_it_moves_at_its_last_date(inbox, caplog):
    def run(*rows):
        lines = (f"{n},{year}-12-31,2010-05-06,open,{money}" for n, year, money in rows)
        return "\n".join([f"{HEADER},total_incurred", *lines, ""])

    inbox.put(run(("A", 2019, "1,10"), ("A", 2020, "2,10"))).load()
    inbox.put(run(("A", 2019, "1,50"), ("A", 2020, "2,50"), ("B", 2020, "3,9"))).load()
    assert (
        "inbox/run.csv supersedes its earlier version at 2019-12-31 to 2020-12-31, and adds 1 "
        "report and moves paid by +3.00 and case reserves by +46.00 at the last."  # 40 + (9 - 3)
    ) in caplog.text


def test_a_later_file_that_changes_the_same_claims_supersedes_until_withdrawn(inbox, caplog):
    inbox.put(loss_run({"A": 1, "B": 2, "C": 3}), "z.csv").load()
    assert inbox.put(loss_run({"A": 1, "B": 20}), "fixed.csv").load().paid() == {"A": 1, "B": 20}
    assert "fixed.csv supersedes inbox/z.csv at 2020-12-31, and leaves out 1 of" in caplog.text
    assert "moves paid by +15.00" in caplog.text  # (1 + 20) - (1 + 2 + 3)

    done = claimlife("withdraw", "-p", inbox.root, "inbox/fixed.csv")
    assert done.stdout.startswith("Withdrew inbox/fixed.csv"), done.stderr
    inbox.put(loss_run({"A": 1, "B": 20}), "copy of fixed.csv")
    assert inbox.load().paid() == {"A": 1, "B": 2, "C": 3}

    withdraw(inbox.project, "fixed.csv", undo=True)
    inbox.remove("z.csv").remove("fixed.csv").remove("copy of fixed.csv")
    shutil.rmtree(inbox.project.archive / "cache")
    assert inbox.load().paid() == {"A": 1, "B": 20}


@pytest.mark.parametrize("order", [["east", "west"], ["west", "east"], ["east west"]])
def test_parts_add_up_in_any_order_and_a_report_in_two_counts_once(inbox, order):
    parts = {"east": {"A": 1, "B": 2}, "west": {"B": 2, "C": 4}}
    for together in order:
        for name in together.split():
            inbox.put(loss_run(parts[name]), name)
        inbox.load()
    assert inbox.paid() == {"A": 1, "B": 2, "C": 4}
    assert inbox.rows("select sum(paid_control), sum(rows_superseded) from raw.files") == [(7, 1)]


def test_a_correction_replaces_only_its_own_part_carrier_and_evaluation(inbox):
    def run(*rows):
        lines = [f"{c},{year}-12-31,2010-05-06,open,{paid},{by}" for c, year, paid, by in rows]
        return "\n".join([HEADER + ",carrier", *lines])

    inbox.put(run(("A", 2019, 1, "x"), ("A", 2020, 2, "x"), ("A", 2020, 4, "y")), "all.csv")
    inbox.put(run(("B", 2020, 8, "x")), "part.csv").load()
    inbox.put(run(("A", 2020, 16, "x")), "fix.csv").load()
    assert sorted(inbox.column("total_paid")) == [1, 4, 8, 16]
    assert inbox.load(as_of=date(2020, 12, 30)).column("total_paid") == [1]
    assert inbox.rows("select carrier, report_count from raw.evaluations") == [("x", 1)]


def test_files_that_differ_and_arrive_together_are_refused(inbox):
    inbox.put(loss_run({"A": 1, "B": 2}), "a.csv").put(loss_run({"B": 3, "A": 1}), "b.csv")
    assert "inbox/a.csv, line 3 and inbox/b.csv, line 2 differ" in inbox.refusal()
    assert inbox.remove("a.csv").load().paid() == {"A": 1, "B": 3}
    assert len(inbox.intake.files) == 1


def test_a_file_that_changes_a_few_claims_cannot_displace_a_whole_evaluation(inbox):
    inbox.put(loss_run({"A": 1, "B": 2, "C": 3})).load().put(loss_run({"A": 5}), "patch.csv")
    assert "only 1 of the first's 3 claims" in inbox.refusal()


def test_a_claim_may_move_between_parts_that_are_both_sent_again(inbox):
    inbox.put(loss_run({"A": 1}), "east").put(loss_run({"B": 2, "C": 3, "D": 4}), "west").load()
    inbox.put(loss_run({"A": 1, "B": 9}), "east").put(loss_run({"C": 3, "D": 4}), "west").load()
    assert inbox.paid() == {"A": 1, "B": 9, "C": 3, "D": 4}


def test_a_part_displaced_by_a_misnamed_file_returns_when_that_is_saved_over(inbox):
    inbox.put(loss_run({"A": 1}), "east").put(loss_run({"B": 2}), "west").load()
    assert inbox.put(loss_run({"B": 3}), "east").load().paid() == {"B": 3}
    assert inbox.put(loss_run({"A": 4}), "east").load().paid() == {"A": 4, "B": 2}


def test_a_renamed_file_is_superseded_under_its_new_name(inbox):
    first = loss_run({"A": 1, "B": 2})
    inbox.put(first).load().remove("run.csv").put(first, "final.csv").load()
    assert inbox.put(loss_run({"A": 1}), "final.csv").load().paid() == {"A": 1}


def test_one_name_reused_for_each_evaluation_keeps_them_all(inbox):
    inbox.put(loss_run({"A": 2})).load().put(loss_run({"A": 1}, "2019-12-31")).load()
    assert sorted(inbox.column("total_paid")) == [1, 2]
    with pytest.raises(ClaimlifeError, match="Name one by its hash"):
        withdraw(inbox.project, "run.csv")
    withdraw(inbox.project, inbox.intake.files[0].sha256[:8])
    assert inbox.load().column("total_paid") == [1]
    with pytest.raises(ClaimlifeError, match="No file in the archive"):
        withdraw(inbox.project, "other.csv")


def test_the_same_content_is_another_evaluation_only_where_its_name_dates_it(inbox):
    content = "claim_number,injury_date,status\nA,2010-05-06,open"
    inbox.put(content, "2019-12-31.csv").put(content, "2019-12-31 (1).csv").load()
    inbox.put(content, "2020-12-31.csv").load()
    assert inbox.column("year(evaluation_date)") == [2019, 2020]
    withdraw(inbox.project, "2019-12-31.csv")
    assert inbox.load().column("year(evaluation_date)") == [2020]
