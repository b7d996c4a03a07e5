"""Erasing a made-up claimant, Zelda Quux, whose claim is WC7003, and a wrongly sent file."""

import gzip
import io
import json

import duckdb
import openpyxl
import pandas as pd
import pytest

from claimlife.errors import ClaimlifeError
from claimlife.ingest import withdraw
from claimlife.pipeline.run_records import recording
from support.command import refusal, run, succeed
from support.inbox import Inbox, xlsx
from support.searching import files_holding, snapshot
from support.small_project import reports_in, write_evaluation
from support.spreadsheets import ods, xls, zipped

HERS = ("WC7003", "Zelda", "987-65-4320")
HEADER = ["Claim Number", "Name", "SSN", "Injury Date", "Status", "Total Paid"]
ROWS = [
    HEADER,
    ["WC7001", "Zoë Ash", "987-65-4321", "2010-05-06", "Open", 100.25],
    ["wc7003", "Quux,\nZelda", "987-65-4320", "2011-05-06", "Open", 300],
    ["WC70031", "Bo Birch", "987-65-4322", "2012-05-06", "Closed", 7003],
]
OTHERS = {"WC7001": 100.25, "WC70031": 7003}


def text(rows, separator=",", end="\n"):
    frame = pd.DataFrame(rows[1:], columns=rows[0])
    return frame.to_csv(index=False, sep=separator, lineterminator=end)


def merged():
    """Her row holds a status that the next claim shares, and a remark stands under that."""
    rows = [HEADER, ROWS[2], [*ROWS[3][:4], None, 7003], ROWS[1]]
    workbook = openpyxl.load_workbook(io.BytesIO(xlsx(Claims=rows)))
    workbook.active.merge_cells("E2:E3")
    workbook.active["B2"].comment = openpyxl.comments.Comment("Zelda rang", "adjuster")
    workbook.save(saved := io.BytesIO())
    return saved.getvalue()


def html(rows):
    cells = ("".join(f"<td>{cell}</td>" for cell in row) for row in rows)
    return f"<html><table><tr>{'</tr><tr>'.join(cells)}</tr></table></html>"


WITH_REMARKS = """\
Claim Number,Name,Injury Date,Status,Total Paid
WC7003,Zelda Quux,2011-05-06,Open,300
,Zelda gave 987-65-4320 by phone,,,
WC7001,Zoë Ash,2010-05-06,Open,100.25
,Zoë rang,,,
WC70031,Bo Birch,2012-05-06,Closed,7003
Total,,,,7403.25
"""
FORMS = {
    "utf-16 with tabs": lambda: text(ROWS, "\t", "\r\n").encode("utf-16"),
    "remarks and a total": lambda: WITH_REMARKS.encode("cp1252"),
    "a bare subtotal": lambda: text([*ROWS, ["2010-2012", "", "", "", "", 7403.25]]),
    "a slipped row": lambda: text(ROWS) + "x,WC7003,Zelda,987-65-4320,2011-05-06,Open,1\n",
    "gzip": lambda: gzip.compress(text(ROWS).encode()),
    "zip": lambda: zipped({"a.csv": text(ROWS[:3]), "b.csv": text([HEADER, ROWS[3]])}),
    "parquet": lambda: pd.DataFrame(ROWS[1:], columns=HEADER).to_parquet(),
    "sheets": lambda: xlsx(Open=ROWS[:3], Closed=[HEADER, ROWS[3]]),
    "merged cells": merged,
    "xls": lambda: xls(ROWS),
    "ods": lambda: ods(ROWS),
    "html": lambda: html(ROWS),
}
QUICK = ("remarks and a total", "merged cells")


def erase(root, *arguments):
    return succeed(root, "erase", "--yes", "--no-refresh", *arguments)


@pytest.fixture
def inbox(tmp_path):
    (tmp_path / "format-version").write_text("1\n")
    return Inbox(tmp_path).configure("max_rejected = 0.4")


@pytest.mark.parametrize(
    "form", [pytest.param(form, marks=[pytest.mark.slow] * (form not in QUICK)) for form in FORMS]
)
def test_a_claimant_is_cut_from_a_file_of_any_form_and_no_other_is_touched(inbox, form):
    assert len(inbox.put(FORMS[form](), "2020-12-31.dat").load().paid()) == 3
    statuses = inbox.rows("select status from raw.claim_reports where total_paid != 300 order by 1")
    assert files_holding(inbox.root, "Zelda")
    erase(inbox.root, "--claim", "WC7003")
    assert files_holding(inbox.root, *HERS[1:], "wc7003", "7403.25") == []
    assert files_holding(inbox.root, "Bo Birch") == [
        *(f"archive/files/{path.name}/2020-12-31.dat" for path in inbox.root.glob("*/files/*")),
        "inbox/2020-12-31.dat",
    ]
    assert inbox.load().paid() == OTHERS
    assert inbox.rows("select status from raw.claim_reports order by 1") == statuses


def test_a_short_number_is_not_taken_for_an_amount_or_for_another_carriers_claim(inbox):
    head = "total_paid,carrier,claim_number,evaluation_date,injury_date,status,coverage\n"
    rows = [(9, "A", 5, "WC"), (5, "A", 6, "WC"), (5, "A", 7, "AL"), (8, "B", 5, "WC")]
    lines = [f"{p},{c},{n},2020-12-31,2010-05-06,open,{kind}\n" for p, c, n, kind in rows]
    inbox.configure('where = { coverage = "WC" }').put(head + "".join(lines)).load()
    assert '2 claims are numbered "5"' in refusal(inbox.root, "erase", "--claim", "5")
    [(claim_id,)] = inbox.rows("select claim_id from raw.claim_reports where total_paid = 9")
    erase(inbox.root, "--claim", claim_id)
    assert (inbox.root / "inbox/run.csv").read_text() == head + "".join(lines[1:])


def test_withdrawn_and_call_files_are_cut_and_an_old_copy_is_never_taken_in_again(inbox, caplog):
    def record(year, claim):
        amounts = f"{100:7}{200:7}{300:7}{400:7}"
        return f"{year}00001{claim:18}0103151003151252M2{amounts}12\r\n"

    both = {year: record(year, "WC7003") + record(year, "WC7001") for year in (20, 21)}
    inbox.configure('layout = "ncci_call"').put(both[20], "20.dat").put(both[21], "21.dat")
    withdraw(inbox.put(record(22, "WC7003"), "22.dat").load().project, "21.dat")
    erase(inbox.root, "--claim", "WC7003")
    assert files_holding(inbox.root, "WC7003") == []
    assert (inbox.root / "inbox/21.dat").read_bytes() == record(21, "WC7001").encode()
    assert inbox.put(both[20], "again.dat").load().column("claim_number") == ["WC7001"]
    assert "inbox/again.dat holds data that was erased" in caplog.text


def test_an_erasure_that_would_change_another_claim_is_refused_whole(inbox):
    # The later file corrects her alone, and leaves out WC70031. Without her it corrects nothing.
    first = [*ROWS, ["WC7009", *ROWS[1][1:]]]
    later = [HEADER, ROWS[1], [*ROWS[2][:-1], 301], first[-1]]
    inbox.put(text(first), "a 2020-12.csv").load().put(text(later), "b 2020-12.csv").load()
    before = snapshot(inbox.root)
    assert "other claims would change" in refusal(inbox.root, "erase", "--claim", "WC7003", "--yes")
    assert snapshot(inbox.root) == before


def analyst(project, statements):
    with duckdb.connect(project.project.warehouse) as served:
        served.execute(statements)


def test_it_lists_and_asks_and_then_leaves_nothing_but_a_record(small):
    analyst(
        small,
        """
        create table calls as select claim_id, if(claim_number = 'C3', 'Zelda', 'Bo') as who
        from marts.dim_claims;
        create table letters as from (values ('c3', 'Zelda'), ('C4', 'Bo')) as t ("Claim No", who)
        """,
    )
    with small.project.settings_file.open("a") as settings:
        settings.write('[valuation]\nadjustments = "adjust.csv"\nsurvivors = "kin.csv"\n')
    kin = "claim_number,relation,birth_date,note\n"
    (small.root / "kin.csv").write_text(kin + "C3,spouse,1955-01-02,Zelda\nC3,son,2015-03-04,\n")
    (small.root / "adjust.csv").write_text("note,claim_number\nZelda is ill,C3\nC3,C4\n")
    (small.root / "warehouse.damaged.duckdb").write_text("Zelda")
    (small.root / "out/marts").mkdir(parents=True)
    (small.root / "out/marts/dim_claims.csv").write_text("C3,1953-07-20")
    with pytest.raises(ClaimlifeError), recording(small.project, None):
        raise ClaimlifeError('adjust.csv, line 2: several claims are numbered "C3".')
    [claim_id] = small.read("from marts.dim_claims where claim_number = 'C3'")["claim_id"]
    planted, before = ("Zelda", "1953-07-20", str(claim_id)), snapshot(small.root)

    asked = refusal(small.root, "erase", "--claim", "C3", typed="n\n")
    for place in ("inbox/2020.csv", "1 in main.calls", "adjust.csv", "2021-12-31.001", "out/marts"):
        assert place in asked
    assert snapshot(small.root) == before

    assert "Erased." in succeed(small.root, "erase", "--claim", "C3", "--no-refresh", typed="y\n")
    assert files_holding(small.root, *planted) == []
    assert small.read("select count(*) from calls, letters").iloc[0, 0] == 5 * 1
    assert (small.root / "adjust.csv").read_text() == "note,claim_number\nC3,C4\n"
    assert (small.root / "kin.csv").read_text() == kin
    [record] = [json.loads(path.read_text()) for path in small.root.glob("history/erasures/*")]
    assert (record["is_finished"], len(record["files_removed"])) == (True, 2)
    assert not [path for path in files_holding(small.root, "C3") if path.endswith(".json")]
    assert run(small.root, "verify").out.startswith("The archive is sound.\nThe history is sound.")


@pytest.mark.slow
def test_one_that_is_cut_short_is_reported_and_can_be_run_again(small, monkeypatch):
    def full_disk(*_):
        raise OSError("No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr("claimlife.pipeline.erasure.originals.Originals.commit", full_disk)
        refusal(small.root, "erase", "--claim", "C3", "--yes")
    assert "was cut short" in refusal(small.root, "verify")
    erase(small.root, "--claim", "C3")
    assert "was cut short" not in run(small.root, "verify").out
    assert files_holding(small.root, "1953-07-20") == []


def test_a_refused_file_is_erased_from_the_inbox_and_from_the_records(small):
    (small.root / "inbox/Zelda Quux.csv").write_text("a letter about 987-65-4320\n")
    refusal(small.root, "refresh")
    assert "has not been taken in" in refusal(small.root, "erase", "--claim", "C3")
    erase(small.root, "Zelda Quux.csv")
    assert files_holding(small.root, *HERS) == []
    assert reports_in(small) == 12


@pytest.mark.slow
def test_a_file_and_a_claimant_leave_a_sound_project_and_a_return_is_announced(small):
    pensions = "select claim_id, reserve from results.claim_reserves where method = 'pension'"
    before = small.read(f"{pensions} order by 1")
    wrong = (small.root / "inbox/2021.csv").read_text().replace("\nC", "\nZelda")
    (small.root / "inbox/wrong.csv").write_text(wrong)
    succeed(small.root, "refresh")
    succeed(small.root, "report")
    succeed(small.root, "export", "--out", "out.xlsx")
    assert "with 6 claims that only it has" in erase(small.root, "wrong.csv")
    assert files_holding(small.root, "Zelda", "wrong.csv") == []

    (small.root / "report.html").write_text("UTC by claimlife")
    assert "rebuilt without it" in succeed(small.root, "erase", "--claim", "C3", "--yes")
    after = small.read(f"{pensions} order by 1")
    assert (len(after), len(before.merge(after))) == (5, 5)
    assert "<html" in (small.root / "report.html").read_text()
    assert succeed(small.root, "verify").count("is sound") == 3

    write_evaluation(small.root, 2022)
    assert "C3 was erased" in succeed(small.root, "refresh")
