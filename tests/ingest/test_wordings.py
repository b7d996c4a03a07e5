"""Headers, titles and labels are read by what the file shows of them, or else asked about."""

from datetime import date

import pytest

from claimlife.ingest.codes import common_meaning
from claimlife.ingest.file_dates import date_in_title
from claimlife.ingest.known_headers import known_header


def run(headers, *rows):
    body = [f"C{n},2024-12-31,2010-05-06,O,{row}\n" for n, row in enumerate(rows)]
    return f"Claim No,As Of,DOL,Status,{headers}\n" + "".join(body)


def ledger(headers, *rows):
    return f"Claim No,DOL,Status,{headers}\n" + "".join(f"A,2024-01-02,O,{row}\n" for row in rows)


@pytest.mark.parametrize(
    ("header", "column"),
    {
        "Paid (A)": "total_paid",
        "Net Incurred (A+B-C)": "net_incurred",
        "Total Outstanding¹": "total_outstanding",
        "Balance of Reserves": "total_outstanding",
        "Medical Future Liability": "medical_outstanding",
        "Ind Out": "indemnity_outstanding",
        "TOT_PD_AMT": "total_paid",
        "WC Med Paid": "medical_paid",
        "Ending Reserve": "total_outstanding",
        "Estimated Recovery": None,
        "Amount Out": None,
        "Paid (K)": None,
        "% Paid": None,
    }.items(),
)
def test_marks_around_a_header(header, column):
    assert getattr(known_header(header), "column", None) == column


def test_an_initial_before_a_code_is_dropped_only_if_it_is_the_words_own():
    found = [common_meaning("status", "status", code) for code in ("O - Open", "R - Closed")]
    assert found == ["open", None]


@pytest.mark.parametrize(
    "title",
    [
        "12/31/2024 Valuation",
        "December 31, 2024 Evaluation",
        "Valued as of close of business 12/31/2024",
        "Valued @ 12/31/24",
        "Valuation Date (MM/DD/YYYY): 12/31/2024",
        "Valued as of the 31st of December, 2024",
        "Status as of 01/15/2025 Financials as of 12/31/2024",
    ],
)
def test_a_title_gives_its_date_in_any_wording(title):
    assert date_in_title(title)[0] == date(2024, 12, 31)


def test_the_day_of_printing_is_no_valuation():
    assert date_in_title("Printed 12/31/2024 Valuation Report") is None


def test_a_name_in_mid_month_is_doubted_beside_a_titles_month_end(inbox):
    table = "Loss Run - 12/31/2024\nClaim No,DOL,Status,Paid\nA,2010-05-06,O,5\n"
    [message] = inbox.put(table, "sent 2025-01-15.csv").load().warnings()
    assert "as at 2025-01-15, by its name, but line 1 gives 2024-12-31" in message


@pytest.mark.parametrize(
    ("headers", "row", "expected", "is_warned"),
    [
        ("Medical,Indemnity,Paid,Incurred", "10,20,30,100", (10, 20, 30), False),
        ("Medical,Indemnity,Paid,Incurred", "10,25,30,100", (None, None, 30), True),
        ("Hospital Paid,Rx Paid,Ind Paid,Outstanding", "10,5,20,9", (15, 20, None), False),
        ("Med Paid,Rx Paid,Ind Paid", "10,50,20", (10, 20, None), True),
        ("Med Paid,Rx Paid,Ind Paid", "10,5,20", (10, 20, None), True),
        ("Med Paid,Ind Paid,4850 Paid,Total Paid", "10,20,50,80", (10, 70, 80), False),
        ("Med Paid,Ind Paid,4850 Paid", "10,20,50", (10, 20, None), True),
        ("Med Paid,Med Paid To Date,Ind Paid", "3,10,20", (10, 20, None), True),
        ("Paid,Outstanding,Total Cost", "30,70,100", (None, None, 30), False),
        ("Paid,Outstanding,Total Cost", "30,70,101", (None, None, 30), True),
    ],
)
def test_the_files_sums_settle_a_column(inbox, headers, row, expected, is_warned):
    inbox.put(run(headers, *[row] * 3)).load()
    [found] = set(inbox.reports("medical_paid, indemnity_paid, total_paid"))
    assert found[:2] == expected[:2]
    assert (found[2] or sum(found[:2])) == (expected[2] or sum(expected[:2]))
    assert bool(inbox.warnings()) == is_warned


@pytest.mark.parametrize(("header", "statuses"), [("Open?", "YN"), ("Closed (Y/N)", "NY")])
def test_one_block_of_settings_reads_a_flag_as_the_status(inbox, header, statuses):
    rows = "".join(f"C{n},2010-05-06,{flag},5\n" for n, flag in enumerate(statuses))
    refusal = inbox.put(f"Claim No,DOL,{header},Paid\n{rows}", "2024-12-31.csv").refusal()
    inbox.configure(refusal[refusal.index("[source.columns]") :]).load()
    assert inbox.column("status") == ["open", "closed"]


def test_a_column_is_offered_with_its_unknown_codes(inbox):
    table = "Claim No,DOL,Stat Grp,Paid\nA,2010-05-06,O,5\nB,2010-05-06,X,5\n"
    refusal = inbox.put(table, "2024-12-31.csv").refusal()
    assert '# status = "Stat Grp"' in refusal
    assert '# to place: "X"' in refusal


@pytest.mark.parametrize("money", ["Amount", "Payment Amount"])
@pytest.mark.parametrize("label", ["Payment Denied", "Scheduled Payment", "Payment Credit"])
def test_a_payment_that_may_not_have_gone_out_is_asked_about(inbox, money, label):
    rows = ["2024-01-15,Payment,600", "2024-01-16,Payment,60", f"2024-02-15,{label},900"]
    refusal = inbox.put(ledger(f"Trans Date,Trans Type,{money}", *rows)).refusal()
    assert "transaction_type has a code that is not known" in refusal


@pytest.mark.parametrize(
    ("header", "pays", "takes_back"), [("Dr/Cr", "D", "C"), ("Reversal Flag", "N", "Y")]
)
def test_a_mark_of_credits_is_asked_about_until_it_is_read(inbox, header, pays, takes_back):
    rows = [f"2024-01-15,600,{pays}", f"2024-01-16,60,{pays}", f"2024-02-15,60,{takes_back}"]
    named = f'transaction_type = "{header}"'
    assert named in inbox.put(ledger(f"Trans Date,Payment,{header}", *rows)).refusal()
    named = f"[source.columns]\n{named}\n"
    assert "not known" in inbox.configure(named).refusal()
    codes = f'[source.codes.transaction_type]\npayment = ["{pays}"]\nvoid = ["{takes_back}"]'
    inbox.configure(named + codes).load()
    assert inbox.rows("select sum(total_payment) from raw.transactions") == [(600,)]


def test_a_part_that_is_now_greater_and_now_less_is_additional(inbox):
    inbox.put(run("Med Paid,Rx Paid,Ind Paid", "10,50,20", "30,5,20")).load()
    assert (inbox.column("medical_paid"), inbox.warnings()) == ([60, 35], {})


def test_amounts_stacked_in_a_cell_are_refused(inbox):
    refusal = inbox.put(run('"Paid\nIncurred"', '"10\n50"', '"5\n5"')).refusal()
    assert "column 5 has several amounts in each cell" in refusal


def test_a_ledger_may_be_dated_by_months(inbox):
    inbox.put(ledger("Accounting Period,Payment", "202402,600", "202403,60")).load()
    found = inbox.rows("select transaction_date, total_payment from raw.transactions order by 1")
    assert found == [(date(2024, 2, 29), 600), (date(2024, 3, 31), 60)]


def test_a_stray_social_security_number_is_blanked_or_warned_of(inbox):
    table = run("Paid,Occupation", "1,000-12-3456", "2,Cook", "7,Cook").replace("C2", "000-12-3457")
    [(message, amount)] = inbox.put(table).load().warnings().items()
    assert ("social security number on 1 row" in message, amount) == (True, 7)
    assert "3457" not in message
    assert inbox.column("occupation") == [None, "Cook", "Cook"]
