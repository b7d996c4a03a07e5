"""The made-up files in tests/fixtures/files, each laid out as some administrator does."""

import shutil
from datetime import date

import pytest
from typer.testing import CliRunner

from claimlife.cli import app
from claimlife.errors import ClaimlifeError
from claimlife.ingest import read_table
from claimlife.settings.tables import RatesFile
from claimlife.tables.reading import read_life_table
from support.inbox import CASES

EVALUATED = date(2024, 12, 31)
FOUR_CLAIMS = [
    ("WC1", EVALUATED, date(2010, 5, 6), "open", 1000, 5000),
    ("WC2", EVALUATED, date(2010, 11, 23), "closed", 200, 200),
    ("WC3", EVALUATED, date(2011, 2, 1), "open", 3000, 9000),
    ("WC4", EVALUATED, date(2011, 7, 14), "closed", 400, 400),
]
COLUMNS = "claim_number, evaluation_date, injury_date, status, total_paid, total_incurred"


@pytest.fixture
def case(inbox):
    def put(name, settings=""):
        shutil.copytree(CASES / name, inbox.root / "inbox", dirs_exist_ok=True)
        return inbox.configure(settings)

    return put


@pytest.mark.parametrize(
    "name",
    [
        *("title_date", "title_date_policy_year", "sheet_per_year", "closed_sheet"),
        *("continued_sheet", "group_headings", "page_footer", "trailer_record", "numeric_dates"),
        *("month_as_evaluation", "backslash_parts", "moved_workbook_part"),
    ],
)
def test_the_four_claims_are_read_with_no_settings_and_no_warning(case, name):
    inbox = case(name).load()
    assert sorted(inbox.reports(COLUMNS)) == FOUR_CLAIMS
    assert inbox.counts() == (4, 4, 0, 0)
    assert inbox.warnings() == {}


@pytest.mark.parametrize("name", ["subtotals", "subtotals_with_count"])
def test_a_subtotal_that_disagrees_with_its_rows_is_a_warning(case, name):
    inbox = case(name).load()
    assert inbox.reports(COLUMNS) == FOUR_CLAIMS
    [(message, amount)] = inbox.warnings().items()
    assert ("the total on line 7 disagrees" in message, amount) == (True, 9000 + 400 - 5200)


def test_a_row_with_a_claim_number_and_an_injury_date_is_a_claim(case):
    assert case("status_says_total").load().reports("status, benefit_type") == [
        ("open", "permanent_total"),
        ("open", "permanent_partial"),
        ("closed", None),
        ("open", "temporary"),
    ]


def test_the_titles_date_is_printed_and_a_setting_may_not_contradict_it(case, caplog):
    refusal = case("title_date", "evaluation_date = 2025-01-15").refusal()
    assert "line 3: the title gives 2024-12-31" in refusal
    case("title_date", "evaluation_date = 2024-12-31").load()
    assert "evaluation_date 2024-12-31 from the title on line 3" in caplog.text


def test_a_setting_may_not_contradict_a_column_of_dates(case):
    refusal = case("month_as_evaluation", "evaluation_date = 2023-12-31").refusal()
    assert "own column gives 2024-12-31" in refusal


@pytest.mark.parametrize("name", ["two_row_header", "two_row_header_merged", "lines_under_claim"])
def test_every_part_of_a_claims_money_counts(case, name):
    columns = "medical_paid, indemnity_paid, expense_paid, total_paid, total_incurred"
    assert case(name).load().reports(columns) == [(100, 200, 30, 330, 3380), (10, 20, 3, 33, 338)]


def test_reserve_lines_are_one_claim_with_one_benefit(case):
    columns = "total_paid, total_incurred, medical_incurred, annual_benefit"
    keyed = '[source.columns]\nclaim_number = ["Claim No", "Reserve Type"]'
    assert "would count once for each" in case("row_per_reserve_line", keyed).refusal()
    reports = case("row_per_reserve_line").load().reports(columns)
    assert reports == [(615_000, 1_060_000, 290_000, 30_000)]


def test_a_merged_cell_fills_its_range(case):
    types = case("merged_cells").load().column("benefit_type")
    assert types == ["permanent_total"] * 2 + ["temporary"] * 2


@pytest.mark.parametrize(
    ("name", "closed"),
    [("placeholder_dates", [None] * 6), ("int96_dates", [None, date(2012, 1, 5)])],
)
def test_a_filler_is_no_date(case, name, closed):
    reports = case(name).load().reports("close_date, death_date, birth_date")
    assert reports == [(day, None, None) for day in closed]


def test_expense_and_recoveries_are_read_and_totals_are_gross(case, caplog):
    columns = "expense_paid, total_paid, total_incurred - total_paid, recoveries"
    assert case("expenses").load().reports(columns) == [(400, 3400, 11_700, 250)]
    assert "totals are gross of recoveries" in caplog.text


def test_closed_claims_show_that_a_reserve_is_incurred_in_its_sister_files_too(case):
    header = "Claim No,As Of,DOL,Status,Med Paid,Med Reserve,Total Paid,Total Reserve"
    inbox = case("reserve_means_incurred")
    inbox.put(f"{header}\nR3,2025-12-31,2021-03-14,Open,1,5,4000,11000\n", "z.csv").load()
    assert inbox.column("total_incurred") == [900, 1500, 10_000, 11_000]
    assert "2 claims show" in inbox.configure('reserve = "outstanding"').refusal()


def test_an_age_that_rises_with_the_evaluations_is_todays(case):
    # 65 and a half, less the 22.8 years since March 2000.
    assert case("current_age").load().column("age_at_injury") == [42, 42, 42]


def test_pd_beside_bi_is_not_permanent_disability_and_mixed_coverages_are_named(case):
    inbox = case("property_damage").load()
    assert inbox.column("pd_incurred") == [None] * 4
    [(message, amount)] = [each for each in inbox.warnings().items() if "coverages" in each[0]]
    assert amount == 6000
    assert (
        inbox.configure(message.rpartition("set ")[2]).load().column("claim_number") == ["M2"] * 2
    )


def test_a_header_that_the_settings_name_keeps_its_own_meaning_too(case):
    inbox = case("header_named_twice", '[source.columns]\ninjury_date = "Entry Date"').load()
    assert inbox.reports("injury_date, entry_date") == [(date(2009, 3, 14), date(2009, 3, 14))]


def test_qx_heads_a_life_table():
    table = read_life_table("own", RatesFile(file="qx.csv"), CASES / "tables").to_frame()
    assert table[table["age"] == 99]["q"].unique().tolist() == [0.3]


def fit(file, *options):
    arguments = ["fit", str(file), "--format", "json", *options]
    return CliRunner().invoke(app, arguments, catch_exceptions=False).stdout


def test_fit_takes_gender_for_sex(tmp_path):
    text = (CASES / "tables" / "fit_gender.csv").read_text()
    (tmp_path / "sex.csv").write_text(text.replace("Gender", "sex").replace("M,", "Men,"))
    (tmp_path / "none.csv").write_text(text.replace("Gender", "group"))
    fitted = fit(CASES / "tables" / "fit_gender.csv")
    assert fitted == fit(tmp_path / "sex.csv") != fit(tmp_path / "none.csv")


@pytest.mark.parametrize(
    ("name", "complaint"),
    [("fit_open.csv", r'line 37: age is "90\+", a group'), ("fit_abridged.csv", "go up by 5")],
)
def test_fit_refuses_groups_of_ages_by_name(name, complaint):
    with pytest.raises(ClaimlifeError, match=complaint):
        fit(CASES / "tables" / name)


def test_fit_takes_ages_years_apart_if_told_that_they_are_single():
    assert '"age": 85' in fit(CASES / "tables" / "fit_abridged.csv", "--single-ages")


def test_a_date_that_looks_forward_takes_the_coming_century():
    columns = {"claim_number": "text", "procedure_date": "date", "end_date": "date"}
    first = read_table(CASES / "tables" / "adj_short_year.csv", columns).iloc[0]
    assert (first["procedure_date"].year, first["end_date"].year) == (2048, 2052)
