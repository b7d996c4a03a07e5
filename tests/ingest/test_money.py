"""Money is read as the file's own sums show it, or named with its amount."""

from datetime import date
from decimal import Decimal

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
        "Clm Sts": "status",
        "Clm Typ": "benefit_type",
        "Rptd to TPA": "report_date",
        "Wkly Rate": "weekly_benefit",
        "Birth Year": "birth_year",
        "ReservedMedical": "medical_outstanding",
        "PaidExpense": "expense_paid",
        "Average Weekly Wage": "weekly_wage",
        "Weekly Benefit": "weekly_benefit",
        "Medical Paid To Date": "medical_paid",
        "Employee Date of Birth": "birth_date",
        "Ind/BI Paid": "indemnity_paid",
        "PD/Med Reserve": "medical_outstanding",
        "MED_PD": "medical_paid",
        "Paid Loss & ALAE": "total_paid",
        "LTD Paid": "total_paid",
        "Open Reserve": "total_outstanding",
        "Allocated Loss Adjustment Expense Paid": "expense_paid",
        "Unallocated Loss Adjustment Expense Paid": None,
        "Paid at 12/31/2023": None,
        "YTD Paid": None,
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


def test_benefit_types_under_an_unknown_header_are_pointed_out(inbox):
    rows = ["O,PTD,10,900", "O,MO,5,25", "C,TD,7,7"]
    [(message, amount)] = inbox.put(run("Sev,Paid,Incurred", *rows)).load().warnings().items()
    assert ('set benefit_type = "Sev"' in message, amount) == (True, 890 + 20)
    for settings in ('ignore = "Sev"', "[source.columns]\nbenefit_type = false"):
        assert inbox.configure(settings).load().warnings() == {}


def test_the_cure_for_a_renamed_column_names_it_and_keeps_the_earlier_header(inbox):
    inbox.configure('[source.columns]\nweekly_benefit = "CR"')
    inbox.put(run("Class,CR", "O,8810,500", year=2023), "a.csv").load()
    cure = 'weekly_benefit = { any = ["CR", "WR"] }'
    assert f"as in {cure}." in inbox.put(run("Class,WR", "O,8810,510"), "b.csv").refusal()
    inbox.configure(f"[source.columns]\n{cure}").load()
    assert inbox.column("weekly_benefit") == [500, 510]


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


@pytest.mark.parametrize("scale", [0, 3, 10])
def test_a_parquet_decimal_keeps_its_value_at_any_scale(inbox, scale):
    paid = [Decimal(text) for text in ("0", "-1000", "100.001" if scale else "100")]
    table = {"Claim No": [1, 2, 3], "DOL": [date(2010, 5, 6)] * 3, "Status": ["O"] * 3}
    table["Paid"] = pa.array(paid, pa.decimal128(20, scale))
    pq.write_table(pa.table(table), inbox.root / "inbox" / "2024-12-31.parquet")
    assert inbox.load().paid() == dict(zip("123", paid, strict=True))


def test_a_parquet_float_may_be_missing_or_a_residue(inbox):
    table = {"Claim No": [1, 2, 3], "DOL": [date(2010, 5, 6)] * 3, "Status": ["O"] * 3}
    table |= {"Paid": [float("nan"), 5.8e-11, 1.125]}
    pq.write_table(pa.table(table), inbox.root / "inbox" / "2024-12-31.parquet")
    assert inbox.load().paid() == {"1": None, "2": 0, "3": 1.125}


def test_a_blank_reserve_beside_incurred_means_that_all_of_it_is_paid(inbox):
    inbox.put(run("Total Incurred,Outstanding", "O,150,50", "C,80,")).load()
    assert inbox.reports("total_paid") == [(150 - 50,), (80,)]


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
        (
            "Paid Loss,ALAE Paid,Incurred Loss,ALAE Incurred",
            ["O,90,10,130,20", "C,40,5,40,5"],
            "leaves out expense",
        ),
        (
            "Paid,Outstanding,Subrogation,Excess Recovery,Incurred",
            ["O,100,50,20,5,125"],
            "is net of recoveries",
        ),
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
        ("Medical Paid,Total Incurred", "O,10,90", "no column gives indemnity_paid", 80),
        ("Paid,Incurred", "O,00001050,00009000", "may be cents", 9000),
        ("Paid,Outstanding,Incurred", "O,1.000,2.000,3.000", "may mark thousands", 3),
        ("Paid,Outstanding,Incurred", "O,,50,180", "differs from paid plus outstanding", 130),
        ("Paid,Outstanding,Recoveries", "O,5,50,20", "are taken as gross", 20),
        ("Paid,Incurred,Recoveries", "O,80,130,20", "nothing in the file shows it", 20),
        ("Med Paid,Ind Paid,Recoveries", "O,5,5,20", "less than their recoveries", 20),
        ("Med Paid,Med Reserve,Expense Reserve", "C,5,5,9", "counts as outstanding", 9),
        ("Paid,MED_X", "O,1,70", 'not read from "MED_X"', 70),
        ("Paid,Expense Paid", "O,100,20", "is taken to include", 20),
        ("Date of Death,Paid", "O,2009-03-04,70", "cannot be true", 70),
    ],
)
def test_money_that_does_not_add_up_is_named_with_its_amount(inbox, headers, row, said, amount):
    [(message, at_stake)] = inbox.put(run(headers, row)).load().warnings().items()
    assert (said in message, at_stake) == (True, amount)


@pytest.mark.parametrize(("total", "parts"), [(100, (50, 30)), (80, (50, 10))])
def test_further_parts_count_where_the_totals_show_them_to_be_additional(inbox, total, parts):
    headers = "Med Paid,TD Paid,PD Paid,Expense Paid,Legal Paid,Total Paid"
    inbox.put(run(headers, f"O,20,35,15,10,20,{total}")).load()
    assert inbox.reports("indemnity_paid, expense_paid") == [parts]
    assert bool(inbox.warnings()) == (total == 80)


@pytest.mark.parametrize(
    ("headers", "row"),
    [
        ("Loss Paid,Medical Paid,Expense Paid", "O,20,70,10"),
        ("TD Paid,PD Paid,Medical Paid,Legal Paid,Other Paid", "O,5,15,70,4,6"),
    ],
)
def test_parts_are_found_with_no_total_to_go_by(inbox, headers, row):
    inbox.put(run(headers, row)).load()
    assert inbox.reports("indemnity_paid, medical_paid, expense_paid") == [(20, 70, 10)]
    assert inbox.warnings() == {}


def test_whole_amounts_under_a_strange_header_are_named_and_a_counter_is_not(inbox):
    rows = ["O,1,1,40000", "O,1,500,70", "O,1,20000,900"]
    [(message, amount)] = inbox.put(run("Paid,Seq,X9", *rows)).load().warnings().items()
    assert ('from "X9" (40,970).' in message, amount) == (True, 40_970)


def test_a_title_may_say_that_amounts_are_net_or_limited(inbox):
    rows = run("Paid,Incurred,Recoveries", "O,80,130,20", "C,30,30,5")
    for settings, title in [("", "All amounts are net of recoveries\n"), ('totals = "net"', "")]:
        inbox.configure(settings).put(title + rows).load()
        assert inbox.reports("total_paid, total_incurred") == [(100, 150), (35, 35)]
        assert inbox.warnings() == {}
    [message] = inbox.put("Losses limited to $250000\n" + rows).load().warnings()
    assert "amounts are limited" in message


def test_a_claim_that_is_the_sum_of_all_the_others_is_a_warning(inbox):
    rows = run("Paid,Incurred", "O,1,10", "O,2,20", "O,3,30", "O,4,45", "O,10,105")
    [(message, amount)] = inbox.put(rows).load().warnings().items()
    assert (message.startswith("line 6 is loaded as a claim"), amount) == (True, 105)
    assert sum(inbox.configure('skip = "C4"').load().paid().values()) == 10


@pytest.mark.parametrize(
    ("labels", "warned"), [("MI", []), (["Medical", "PD"], []), (["Med", "TTD", "TTD"], [7])]
)
def test_lines_may_be_labelled_in_short_and_one_that_is_repeated_is_named(inbox, labels, warned):
    rows = [f"A,2024-12-31,2010-05-06,O,{k},{7 if n else 5}\n" for n, k in enumerate(labels)]
    inbox.put("Claim No,As Of,DOL,Status,Res Type,Paid\n" + "".join(rows)).load()
    assert inbox.reports("medical_paid, indemnity_paid") == [(5, 7)]
    assert list(inbox.warnings().values()) == warned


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
        "Claim No,DOL,Stat Grp,Benefit Type,Paid,Amount Paid\n"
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


def test_a_nul_in_parquet_text_is_a_space(inbox):
    columns = {"claim_number": ["A\0B"], "injury_date": ["2010-05-06"], "status": ["O\0"]}
    pq.write_table(pa.table(columns), inbox.root / "inbox" / "2024-12-31.parquet")
    assert inbox.load().reports("claim_number, status") == [("A B", "open")]


def test_a_bare_study_file_is_told_all_that_it_lacks(inbox):
    content = (
        "Gender,OccurDate,Outcome\nF,2005-01-02,on-going\nM,2005-01-03,back\nM,2005-01-04,back\n"
    )
    refusal = inbox.put(content).refusal()
    for said in ("# number_by_row = true", '# status = "Outcome"', "has no evaluation date"):
        assert said in refusal


def test_where_the_settings_add_expense_to_paid_it_is_added_to_the_reserve_too(inbox):
    inbox.configure('[source.columns]\ntotal_paid = ["Paid", "Expense Paid"]')
    inbox.put(run("Paid,Expense Paid,Outstanding,Expense Outstanding", "O,90,10,45,5")).load()
    assert inbox.reports("total_paid, total_incurred") == [(100, 150)]


def test_totals_that_only_agree_with_one_another_are_not_said_to_be_shown_gross(inbox, caplog):
    inbox.put(run("Paid,Outstanding,Recoveries,Incurred", "O,80,50,20,130")).load()
    assert "totals are taken as gross of recoveries, since no sum shows" in caplog.text


@pytest.mark.parametrize(
    ("headers", "row"),
    [
        ("Med Paid,Ind Paid,Med Incurred,Ind Incurred", "50,30,70,60"),
        ("Med Paid,Ind Paid,Total Paid,Outstanding,Total Incurred", "50,30,80,50,130"),
    ],
)
def test_parts_may_be_net_of_recoveries_too(inbox, headers, row):
    content = run(f"Recoveries,{headers}", f"O,20,{row}")
    assert inbox.put(content).load().warnings() == {}
    for said in (f"Amounts are net of recoveries\n{content}", f"{content}* Net of subrogation\n"):
        [(message, amount)] = inbox.put(said).load().warnings().items()
        assert ("says that amounts are net" in message, amount) == (True, 20)
    assert inbox.configure('totals = "net"').load().warnings() == {}
    assert inbox.reports("medical_paid, total_paid, total_incurred") == [(50, 80 + 20, 130 + 20)]


@pytest.mark.parametrize(("medical", "at_stake"), [(30, [20]), (50, [])])
def test_paid_that_falls_by_what_is_recovered_is_a_sign_of_net_totals(inbox, medical, at_stake):
    headers = "Med Paid,Ind Paid,Recoveries"
    inbox.put(run(headers, "C,50,30,0", year=2023), "a.csv")
    inbox.put(run(headers, f"C,{medical},30,20"), "b.csv")
    assert list(inbox.load().warnings().values()) == at_stake
    assert inbox.configure('totals = "gross"').load().warnings() == {}


def test_amounts_that_are_said_to_be_net_with_no_recoveries_are_said_to_stay_so(inbox, caplog):
    inbox.put("Net of recoveries\n" + run("Med Paid,Ind Paid", "O,50,30")).load()
    assert "are said to be net, and stay so" in caplog.text
