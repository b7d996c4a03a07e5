"""What becomes of each row: loaded, filtered or rejected, and never lost or slipped."""

from datetime import date

import pyarrow.parquet

from claimlife.ingest.reading import size_limits, text
from support.inbox import HEADER, loss_run

ROW = "2020-12-31,2010-05-06,open"


def test_an_extra_comma_from_row_100_on_slips_no_column(inbox):
    rows = [f"C{n},{ROW},{n},{'WC' if n % 10 else 'AL'}" for n in range(1, 100)]
    rows += [f"C{n},{ROW},1,{n}," for n in range(100, 121)]
    inbox.put("\n".join([HEADER + ",coverage", *rows]))
    refusal = inbox.configure('where = { Coverage = "wc" }').refusal()
    assert "21 of 111 rows" in refusal
    assert "inbox/run.csv, line 101: the row has 7 cells, but the header has 6" in refusal
    assert not list(inbox.project.archive.glob("files/*/*"))

    inbox.configure('where = { Coverage = "wc" }\nmax_rejected = 0.2').load()
    assert inbox.counts() == (120, 90, 9, 21)
    assert inbox.paid() == {f"C{n}": n for n in range(1, 100) if n % 10}


def test_titles_blanks_repeated_headers_and_totals_are_not_rows(inbox, caplog):
    lines = [
        *("Loss run for Made-up Mills, Inc.", "Status,all", "", HEADER, "-----,----,---,--,--"),
        *(f"A,{ROW},1", ",,,,", "Subtotal,,,,1", "Page 2 of 2", HEADER, f"B,{ROW},2", ""),
        *("2020 Total,,,,3", ",,,,3", "Grand total,3", '"Printed January 5, 2021",,,,'),
    ]
    inbox.put("\n".join(lines)).load()
    assert inbox.reports("line, claim_number") == [(6, "A"), (11, "B")]
    assert inbox.counts() == (2, 2, 0, 0)
    assert "skipped on lines 5, 8, 9, 13, 14, 15, 16" in caplog.text


def test_a_damaged_claim_is_never_taken_for_a_total_or_a_remark(inbox):
    lines = [
        f"employer,{HEADER},benefit_type",
        f"Total Freight,1,{ROW},1,Permanent Total",
        f"Total Freight,2,{ROW},1,000,Permanent Total",
        "Total Freight,3,2020-12-31,,,1,Permanent Total",
        "Acme Mills;4;2020-12-31;2010-05-06;open;1;Permanent Total",
        f'"Acme Mills,5,{ROW},1,Permanent Total"',
        ",WC 6,,,,,",
        "Acme Mills,7,2020-1",
    ]
    inbox.configure("max_rejected = 1").put("\n".join(lines)).load()
    assert inbox.column("line") == [2]
    assert list(inbox.rejects()) == [3, 4, 5, 6, 7, 8]


def test_lines_are_those_of_the_file_though_cells_span_lines_and_blocks(inbox, monkeypatch):
    monkeypatch.setattr(text, "BLOCK", 500)
    monkeypatch.setattr(size_limits, "LINE_LENGTH", 100)
    rows = [f'C{n},{ROW},{n},"a, ""b""\r\nc",5" nail' for n in range(60)]
    inbox.put("\r\n".join([HEADER + ",nature,cause", *rows])).load()
    assert inbox.reports("line, total_paid, nature, cause") == [
        (2 + 2 * n, n, 'a, "b"\nc', '5" nail') for n in range(60)
    ]


def test_stray_quotes_cannot_swallow_the_rows_between_them(inbox):
    rows = [f'A,{ROW},1,"fell', f"B,{ROW},2,cut", f'C,{ROW},3,nail 5"']
    assert "line 2: a quote opens" in inbox.put("\n".join([HEADER + ",cause", *rows])).refusal()


def test_a_separator_that_ends_every_row_but_not_the_header_is_harmless(inbox):
    assert inbox.put(f"{HEADER}\nA,{ROW},1,\nB,{ROW},2,\n").load().paid() == {"A": 1, "B": 2}


def test_identical_rows_count_once_and_differing_rows_are_rejected_with_both_lines(inbox):
    rows = [f"A,{ROW},1", f"B,{ROW},2", f"A,{ROW},1.00", f"B,{ROW},3"]
    inbox.configure("max_rejected = 0.5").put("\n".join([HEADER, *rows])).load()
    assert inbox.paid() == {"A": 1}
    assert list(inbox.rejects()) == [3, 5]
    assert "lines 3 and 5" in inbox.rejects()[3]
    assert "key of several columns" in inbox.rejects()[3]
    assert inbox.counts() == (4, 2, 0, 2)
    assert inbox.rows("select rows_superseded, paid_control from raw.files") == [(1, 1)]


def test_a_rejected_row_marks_its_claim_whatever_the_case_of_its_number(inbox):
    inbox.configure("max_rejected = 0.5").put(loss_run({"a1": 1}, "2019-12-31"), "old.csv")
    inbox.put(loss_run({"A1": "oops", "B": 2})).load()
    marked = inbox.rows("select claim_id, evaluation_date from raw.rejects")
    assert marked == [(inbox.column("claim_id")[0], date(2020, 12, 31))]
    inbox.load(as_of=date(2020, 6, 30))
    assert inbox.rows("select claim_id, evaluation_date from raw.rejects") == [(None, None)]


def test_unmapped_columns_reach_neither_warehouse_nor_cache_nor_log(inbox, caplog):
    lines = [
        "Name,SSN,carrier,occupation,claim_number,evaluation_date,injury_date,status,total_paid",
        f"Zzyzx,987-65-4320,Acme,cook,1,{ROW},1",
        f"Zzyzx,Zzyzx,987-65-4320,Acme,cook,2,{ROW},1",
        f"Zzyzx,Zzyzx,Zzyzx,Zzyzx,Zzyzx,987-65-4320,Acme,cook,3,{ROW},1",
    ]
    said = inbox.put("\n".join(lines)).refusal()
    said += inbox.put("\n".join(lines[1:])).refusal()
    inbox.configure("max_rejected = 1").put("\n".join(lines)).load()
    for table in ("claim_reports", "files", "rejects", "evaluations"):
        said += str(inbox.rows(f"from raw.{table}"))
    [file] = inbox.intake.files
    with file.parquet.open("rb") as cached:
        said += str(pyarrow.parquet.read_table(cached).to_pylist())
    said += file.parquet.with_suffix(".json").read_text() + caplog.text
    assert "cook" in said
    assert "Zzyzx" not in said
    assert "987-65" not in said
    assert not list(inbox.project.work.rglob("*"))
