"""Money is read as the file's own sums show it, or named with its amount."""

from datetime import date

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from claimlife.ingest.codes import common_meaning
from claimlife.ingest.known_headers import known_header


def run(headers, *rows, year=2024):
    """A claim for each row, which starts with its status."""
    body = [f"C{n},{year}-12-31,2010-05-06,{row}\n" for n, row in enumerate(rows)]
    return f"Claim No,As Of,DOL,Status,{headers}\n" + "".join(body)


@pytest.mark.parametrize(
    ("header", "column"),
    {
        "Current Claim Status": "status",
        "Claim Injury Type": "benefit_type",
        "Birth Year": "birth_year",
        "ReservedMedical": "medical_outstanding",
        "PaidExpense": "expense_paid",
        "Average Weekly Wage": "weekly_wage",
        "Weekly Benefit": "weekly_benefit",
        "Medical Paid To Date": "medical_paid",
        "Employee Date of Birth": "birth_date",
        "Prior Paid": None,
        "Paid This Year": None,
        "Future Medical": None,
        "Employee Status": None,
    }.items(),
)
def test_headers_are_known_by_their_words(header, column):
    assert getattr(known_header(header), "column", None) == column


@pytest.mark.parametrize(
    ("column", "code", "value"),
    [
        ("status", "ADMINISTRATIVELY CLOSED", "closed"),
        ("status", "Open - to be closed", None),
        ("benefit_type", "7. PTD", "permanent_total"),
        ("benefit_type", "3. MED ONLY", "medical_only"),
        *(("benefit_type", code, "temporary") for code in ("Indemnity", "Lost Time", "WCIN")),
        ("benefit_type", "WCMO", "medical_only"),
    ],
)
def test_codes_are_known_by_their_words(column, code, value):
    assert common_meaning(column, column, code) == value


def test_a_state_is_one_however_it_is_written(inbox):
    rows = ["O,04,1957", "O,CA,", "O,California,", "O,NV,"]
    inbox.configure('where = { state = "CA" }').put(run("State,Birth Year", *rows)).load()
    assert inbox.reports("state, birth_date") == [("CA", date(1957, 7, 1)), *[("CA", None)] * 2]


def test_claim_type_gives_benefit_types_only_if_its_values_are_such(inbox):
    inbox.put(run("Claim Type,Paid", "O,Slip,1", "O,Fall,1"), "a.csv")
    inbox.put(run("Claim Type,Paid", "O,Indemnity,1", "O,Medical,1", "O,LP,90", year=2025), "b.csv")
    assert inbox.load().column("benefit_type") == [None, None, "temporary", "medical_only", None]
    [(message, amount)] = inbox.warnings().items()
    assert ('left blank where it is "LP"' in message, amount) == (True, 90)


def test_a_star_keeps_the_codes_that_have_come_to_be_known(inbox):
    inbox.configure('[source.codes.benefit_type]\npermanent_total = ["*"]')
    inbox.put(run("Benefit Type", "O,Indemnity", "O,TTD")).load()
    assert inbox.column("benefit_type") == ["permanent_total", "temporary"]


def test_a_money_column_that_a_source_had_and_now_lacks_stops_the_refresh(inbox):
    inbox.put(run("Medical Paid,Total Paid", "O,5,9", year=2022), "a.csv")
    inbox.put(run("Medical Paid To Date,Total Paid", "O,6,9", year=2023), "b.csv").load()
    refusal = inbox.put(run("Doctors Paid,Total Paid", "O,7,9"), "c.csv").refusal()
    assert "inbox/c.csv: no header is known to be medical_paid" in refusal
    assert 'medical_paid = "Doctors Paid"' in refusal
    named = '[source.columns]\nmedical_paid = "Doctors Paid"'
    assert inbox.configure(named).load().column("medical_paid") == [5, 6, 7]
    assert inbox.configure('may_lack = "medical_paid"').load().column("medical_paid")[2] is None


def test_a_formulas_residue_is_zero(inbox):
    inbox.put(run("pd_incurred", "O,5.8E-11", "O,-9.1e-13", "O,1.5E-2")).load()
    assert list(map(float, inbox.column("pd_incurred"))) == [0, 0, 0.015]


@pytest.mark.parametrize(
    ("headers", "rows", "said"),
    [
        (
            "Med Paid,Ind Paid,Exp Paid,Total Paid,Outstanding",
            ["O,60,30,10,90,50"],
            "leaves out expense",
        ),
        (
            "Paid Loss,ALAE Paid,Incurred Loss,ALAE Incurred",
            ["O,90,10,130,20"],
            "leaves out expense",
        ),
        ("Paid,Outstanding,Recoveries,Incurred", ["O,100,50,20,130"], "is net of recoveries"),
        (
            "Total Paid,Recovered,Total Incurred",
            ["O,100,0,150", "C,80,20,60"],
            "is net of recoveries",
        ),
        ("Net Paid,Net Incurred,Recoveries", ["O,80,130,(20)"], "is net of recoveries"),
        ("Total Incurred,Outstanding", ["O,150,50"], ""),
    ],
)
def test_totals_are_made_gross_and_whole(inbox, caplog, headers, rows, said):
    inbox.put(run(headers, *rows)).load()
    assert inbox.reports("total_paid, total_incurred")[0] == (100, 150)
    assert said in caplog.text
    assert inbox.warnings() == {}


@pytest.mark.parametrize(
    ("headers", "row", "said", "amount"),
    [
        ("Med Paid,Ind Paid,Total Paid", "O,60,30,100", "differs from the sum of its parts", 10),
        ("Paid,Outstanding,Incurred", "O,100,50,180", "differs from paid plus outstanding", 30),
        ("Total Paid,Total Incurred", "O,150,100", "is less than paid", 50),
        (
            "Med Paid,Ind Paid,Bills Paid,Total Paid",
            "O,6,3,40,49",
            'not read from "Bills Paid"',
            40,
        ),
        ("Total Paid,Col7,Zip,Lost Days", "O,6,$12.50,90210,4", 'not read from "Col7" (12)', 12.5),
        ("Paid,Expense Paid", "O,100,20", "is taken to include", 20),
        ("Date of Death,Paid", "O,2009-03-04,70", "cannot be true", 70),
    ],
)
def test_money_that_does_not_add_up_is_named_with_its_amount(inbox, headers, row, said, amount):
    [(message, at_stake)] = inbox.put(run(headers, row)).load().warnings().items()
    assert (said in message, at_stake) == (True, amount)


@pytest.mark.parametrize(("total", "parts"), [(100, (50, 30)), (80, (None, 10))])
def test_further_parts_count_where_the_totals_show_them_to_be_additional(inbox, total, parts):
    headers = "Med Paid,TD Paid,PD Paid,Expense Paid,Legal Paid,Total Paid"
    inbox.put(run(headers, f"O,20,35,15,10,20,{total}")).load()
    assert inbox.reports("indemnity_paid, expense_paid") == [parts]
    assert bool(inbox.warnings()) == (total == 80)


def test_a_reserve_that_could_be_either_is_put_to_the_user(inbox):
    refusal = inbox.put(run("Paid,Reserve", *["O,10,30"] * 8)).refusal()
    assert '# reserve = "incurred"' in refusal
    assert set(inbox.configure('reserve = "outstanding"').load().column("total_incurred")) == {40}


def test_a_claims_whole_amount_on_each_of_its_lines_counts_once(inbox):
    rows = "".join(f"A,2024-12-31,2010-05-06,{row},900\n" for row in ("C,Medical,10", "O,TTD,20"))
    inbox.put("Claim No,As Of,DOL,Status,Reserve Type,Paid,Total Incurred\n" + rows).load()
    assert inbox.reports("status, total_paid, total_incurred") == [("open", 30, 900)]


def test_all_of_a_files_problems_are_told_at_once_with_one_block_that_cures_them(inbox):
    content = (
        "Claim No,DOL,Stat,Benefit Type,Paid,Amount Paid\n"
        "A,13/02/2018,Open,Q1,5,5\nB,02/13/2018,Closed,PT,6,6\n"
    )
    message, _, block = inbox.put(content).refusal().partition("\n\n")
    for problem in (
        "known to be status",
        "day first",
        "no evaluation date",
        '"Q1"',
        "total_paid could",
    ):
        assert problem in message
    stated = 'evaluation_date = 2024-12-31\ndate_order = "dmy"\nmax_rejected = 1\n'
    inbox.configure(stated + block.replace("other = []", 'other = ["Q1"]')).load()
    assert inbox.reports("status, benefit_type, total_paid") == [("open", "other", 5)]


@pytest.mark.parametrize(
    ("headers", "rows", "cause"),
    [
        ("When,Paid", ["2024-01-15,600", "2024-02-15,600"], '# transaction_date = "When"'),
        ("Voucher,Paid Amount", ["1,600", "2,600"], "may be separate payments"),
        ("Date,Debit", ["2024-01-15,600", "2024-02-15,600"], '# transaction_date = "Date"'),
        ("Trans Date,Amount", ["2024-01-15,-6", "2024-02-15,-6"], "nearly all negative"),
        ("Check No,Paid", ["1,600", "2,600"], "shows a ledger"),
        ("Trans Date,Paid", ["2024-01-15,600", "2024-02-15,1200"], '# payment = "Paid"'),
        ("Trans Date,Paid,Incurred", ["2024-01-15,6,9", "2024-02-15,6,9"], "nothing shows whether"),
        ("Trans Date,Trans Type,Amount", ["2024-01-15,Pay,6", "2024-02-15,RC,9"], '"RC"'),
        (
            "Trans Date,Payment,Reserve Change",
            ["2024-01-15,,90", "2024-02-15,6,"],
            "reserve_changes",
        ),
    ],
)
def test_a_ledger_is_never_taken_for_a_loss_run_or_guessed_at(inbox, headers, rows, cause):
    content = f"Claim No,DOL,Status,{headers}\n" + "".join(
        f"A,2024-01-02,O,{row}\n" for row in rows
    )
    assert cause in inbox.put(content, "2024-12-31.csv").refusal()


def test_a_loss_run_that_gives_its_last_payment_is_no_ledger(inbox):
    inbox.put(run("Payment Date,Total Paid,Total Incurred", "O,2024-05-01,5,9")).load()
    assert inbox.reports("total_paid, total_incurred") == [(5, 9)]


def test_a_ledger_needs_its_claims_and_a_file_saved_over_replaces_only_its_own_days(inbox):
    def cheques(*rows):
        return "Claim No,Check Date,Check Amount\n" + "".join(f"A,2024-{row}\n" for row in rows)

    assert "no file gives an injury date" in inbox.put(cheques("01-05,1", "02-05,2")).refusal()
    inbox.put("Claim No,DOL,Status\nA,2024-01-02,O\n", "claims.csv").load()
    inbox.put(cheques("02-01,20", "02-20,30")).load().put(cheques("06-01,400")).load()
    assert inbox.rows("select sum(total_payment) from raw.transactions") == [(1 + 20 + 30 + 400,)]
    assert ["between 2024-02-20 and 2024-06-01" in each for each in inbox.warnings()] == [True]
    inbox.load(as_of=date(2024, 5, 1))
    assert inbox.rows("select end_date from raw.ledgers") == [(date(2024, 3, 31),)]


def test_a_nul_in_parquet_text_is_a_space(inbox):
    columns = {"claim_number": ["A\0B"], "injury_date": ["2010-05-06"], "status": ["O\0"]}
    pq.write_table(pa.table(columns), inbox.root / "inbox" / "2024-12-31.parquet")
    assert inbox.load().reports("claim_number, status") == [("A B", "open")]
