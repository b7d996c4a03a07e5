import csv
import re
from collections import Counter
from datetime import date

import pytest

from claimlife.errors import ClaimlifeError
from claimlife.ingest.codes import CODE_MAP
from claimlife.ingest.known_headers import HEADER_MAP
from claimlife.ingest.reading.grid import key
from claimlife.settings import Settings, parse_toml
from claimlife.settings.claim_columns import CODE_VALUES, MAPPABLE
from support.inbox import HEADER, loss_run

ROW = "2020-12-31,2010-05-06"


def test_a_typical_loss_run_needs_no_settings_and_what_was_inferred_is_printed(inbox, caplog):
    inbox.put(
        "Claim #, DOL ,CLAIM STATUS,Gender,Med Paid,Med Reserve,Paid Indemnity,Ind O/S\n"
        "1,5/16/2010,Re-Open,female,10,5,100,\n"
        "2,5/16/2010, c ,M,,,,\n"
        "3,5/16/2010,Deceased,?,1,0,2,3\n"
        "4,5/16/2010,Info Only,U,0,0,0,0\n"
        "5,5/16/2010,,U,0,0,0,0\n",
        "Loss run 2020-06.csv",
    ).load()
    assert inbox.reports(
        "status, close_reason, is_non_claim, sex, medical_incurred, indemnity_incurred"
    ) == [
        ("reopened", None, False, "F", 15, 100),
        ("closed", None, False, "M", None, None),
        ("closed", "death", False, None, 1, 5),
        ("closed", None, True, None, 0, 0),
        (None, None, False, None, 0, 0),
    ]
    assert inbox.rows("from raw.evaluations") == [("tpa", "tpa", date(2020, 6, 30), 5, True, False)]
    assert 'injury_date from "DOL"' in caplog.text
    assert '"Re-Open" as reopened' in caplog.text


def test_two_candidates_are_an_error_whose_settings_cure_it(inbox):
    inbox.put(f"{HEADER},Loss Date\nA,{ROW},open,1,2011-01-01")
    message, _, lines = inbox.refusal().partition("\n\n")
    assert 'injury_date could be "injury_date" or "Loss Date"' in message
    assert inbox.configure(lines).load().column("injury_date") == [date(2010, 5, 6)]


def test_an_unknown_status_is_an_error_that_shows_the_settings_to_add(inbox):
    inbox.put(f"{HEADER}\nA,{ROW},open,1\nB,{ROW},Z9,1\nC,{ROW},07,1")
    message, _, lines = inbox.refusal().partition("\n\n")
    assert 'line 3: status has a code that is not known: "Z9", "07"' in message
    inbox.configure(lines.replace("closed = []", 'closed = ["z9", 7]')).load()
    assert inbox.column("status") == ["open", "closed", "closed"]


def test_headers_may_change_between_years_but_a_typo_is_caught(inbox, caplog):
    inbox.put(f"Ref,evaluation_date,injury_date,status,Dept\nA,{ROW},open,Yard", "a.csv")
    inbox.put("Key,As Of,DOL,status\nA,2021-12-31,2010-05-06,C", "b.csv")
    inbox.put(loss_run({"A": 1}, "2022-12-31"), "c.csv")
    columns = '[source.columns]\nclaim_number = { any = ["Ref", "Key"] }\ndepartment = "{}"'
    inbox.configure('attributes = ["department"]\n' + columns.replace("{}", "Dept")).load()
    assert inbox.reports("claim_number, department") == [("A", "Yard"), ("A", None), ("A", None)]
    assert "inbox/b.csv has no column for department" in caplog.text
    inbox.configure('attributes = ["department"]\n' + columns.replace("{}", "Dpet"))
    assert 'no header "Dpet"' in inbox.refusal()


@pytest.mark.parametrize("spelling", ["ACME INS.", ""])
def test_a_carrier_under_two_spellings_is_an_error_whose_settings_cure_it(inbox, spelling):
    inbox.put(f"{HEADER},carrier\nA,{ROW},open,1,Acme Ins", "a.csv")
    inbox.put(f"{HEADER},carrier\nA,2021-12-31,2010-05-06,open,2,{spelling}", "b.csv")
    message, _, lines = inbox.refusal().partition("\n\n")
    assert "could count as two" in message
    assert len(set(inbox.configure(lines).load().reports("claim_id, carrier"))) == 1


def test_keys_sums_constants_and_ignored_columns(inbox):
    inbox.configure(
        "open_only = true\n[source.columns]\n"
        'claim_number = ["Policy", "Seq"]\ntotal_paid = ["Loss", "Expense"]\n'
        'benefit_type = { value = "permanent_total" }\nsex = false'
    )
    header = "Policy,Seq,evaluation_date,injury_date,status,Loss,Expense,Outstanding,sex"
    rows = [f"1|2,3,{ROW},open,10,1.5,100,M", f"1,2|3,{ROW},open,,2,,F", f"1,,{ROW},open,,,,F"]
    inbox.put("\n".join([header, *rows])).load()
    assert inbox.reports("claim_number, total_paid, total_incurred, benefit_type, sex") == [
        (r"1\|2|3", 11.5, 111.5, "permanent_total", None),
        (r"1|2\|3", 2, 2, "permanent_total", None),
        ("1|", None, None, "permanent_total", None),
    ]
    assert inbox.rows("select lists_closed_claims, open_only from raw.evaluations") == [
        (False, True)
    ]
    inbox.put(f"{header.replace('Expense', 'ALAE')}\n{rows[0]}", "other.csv")
    assert 'no header "Expense", which is part of total_paid' in inbox.refusal()


def test_a_one_off_file_is_numbered_by_row_and_one_column_may_serve_twice(inbox):
    inbox.configure(
        "number_by_row = true\nevaluation_date = 2008-12-31\n"
        '[source.columns]\nstatus = "Outcome"\nclose_reason = "Outcome"\n'
        '[source.codes]\nstatus = { open = "still off", closed = "*" }\n'
        'close_reason = { death = "DCD", other = "*" }'
    )
    content = "Made-up spells\nDOL,Outcome\n2007-01-01,still off\n2007-01-01,DCD\n2007-01-01,back\n"
    assert inbox.put(content).load().reports("claim_number, status, close_reason") == [
        ("1", "open", None),
        ("2", "closed", "death"),
        ("3", "closed", "other"),
    ]
    assert "only one file" in inbox.put(content + "2007-01-02,back", "more.csv").refusal()


@pytest.mark.parametrize(
    ("content", "settings", "complaint"),
    [
        ("claim_number,evaluation_date,Hurt,status\n", "", 'injury_date = "HEADER"'),
        (f"{HEADER},Status\n", "", 'status could be "status" or "Status"'),
        (f"{HEADER},status\n", "", 'columns 4 and 6 are both headed "status"'),
        (loss_run({"A": 1}), 'where = { line = "WC" }', 'keeps rows by "line"'),
        (HEADER, "", "has no rows of claims"),
        ("", "", "is empty"),
    ],
)
def test_a_header_that_cannot_serve_is_refused(inbox, content, settings, complaint):
    assert complaint in inbox.configure(settings).put(content).refusal()


@pytest.mark.parametrize(
    ("settings", "complaint"),
    [
        ('columns = { injury_dat = "x" }', 'Did you mean "injury_date"?'),
        ('columns = { injury_date = ["a", "b"] }', "injury_date takes one header"),
        ('codes.status = { opn = ["O"] }', 'Did you mean "open"?'),
        ('codes.status = { open = ["O"], closed = ["o"] }', "two meanings"),
        ("evaluation_date = 2008", "year, month and day"),
        ('attributes = ["Age"]', '"age" is taken'),
        ('encoding = "rot13"', "not an encoding"),
        ('layout = "ncci_call"\nattributes = ["x"]', "attributes does not apply"),
    ],
)
def test_mistaken_source_settings_are_named(settings, complaint):
    with pytest.raises(ClaimlifeError, match=re.escape(complaint)):
        parse_toml(f'[[source]]\nname = "a"\nfiles = "*"\n{settings}', Settings)


def test_the_seeds_give_each_header_and_code_one_standard_meaning():
    headers = list(csv.DictReader(HEADER_MAP.read_text().splitlines()))
    assert {row["column_name"] for row in headers} <= set(MAPPABLE)
    codes = list(csv.DictReader(CODE_MAP.read_text().splitlines()))
    assert all(row["value"] in CODE_VALUES[row["column_name"]] for row in codes)
    keys = Counter(key(name) for name in [*MAPPABLE, *(row["header"] for row in headers)])
    keys.update((row["column_name"], row["read_from"], key(row["code"])) for row in codes)
    # That one numbers the claims of a file that has no other number for them.
    assert [name for name, count in keys.items() if count > 1] == ["occurrencenumber"]


def test_the_injury_date_may_serve_as_the_entry_date_too(inbox):
    inbox.configure('[source.columns]\nentry_date = "injury_date"')
    inbox.put(f"{HEADER}\nA,{ROW},open,1").load()
    assert inbox.reports("injury_date, entry_date") == [(date(2010, 5, 6), date(2010, 5, 6))]


def test_expense_is_in_the_control_totals_and_weekly_amounts_are_read(inbox):
    inbox.put(
        "Claim No,As Of,DOL,Status,Date Reported,Med Paid,PaidExpense,Expense Reserve,Recoveries,"
        f"Average Weekly Wage,Weekly Benefit\nA,{ROW},open,2010-05-08,100,20,3,7,900,600\n"
    ).load()
    assert inbox.reports(
        "report_date, expense_paid, expense_incurred, recoveries, weekly_wage, weekly_benefit"
    ) == [(date(2010, 5, 8), 20, 23, 7, 900, 600)]
    assert inbox.rows("select paid_control from raw.files") == [(120,)]


def test_a_report_date_that_the_settings_take_for_the_evaluation_is_only_that(inbox):
    inbox.configure('[source.columns]\nevaluation_date = "Report Date"')
    inbox.put(f"Claim No,Report Date,DOL,Status\nA,{ROW},open\n").load()
    assert inbox.reports("evaluation_date, report_date") == [(date(2020, 12, 31), None)]


def test_an_attribute_may_share_its_name_with_a_column_that_came_later(inbox):
    inbox.configure('attributes = ["Report Date", "Recoveries", "claim_key"]')
    inbox.put(f"{HEADER},Report Date,Recoveries,claim_key\nA,{ROW},open,1,5/16/2010,Y,k").load()
    attributes = "report_date__attribute, recoveries__attribute, claim_key__attribute"
    assert inbox.reports(f"report_date, recoveries, {attributes}") == [
        (date(2010, 5, 16), None, "5/16/2010", "Y", "k")
    ]
