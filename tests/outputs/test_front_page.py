"""Page one, on figures that are put into a small warehouse so that the arithmetic is visible."""

import re

import pytest

from claimlife.analyses.booking.step_names import STEPS
from claimlife.analyses.unpaid.components import COMPONENTS
from support.report import printed_pages, report_of, setting, words

MEASURES = "unpaid, discounted, retained, retained_discounted"
PLAIN = f"""
    delete from results.unpaid_by_year; delete from results.unpaid_roll_forward;
    delete from results.unpaid_sensitivity; delete from results.unpaid_range;
    delete from results.notes;
    update results.unpaid_claims set medical_unpaid = 0;
    insert into results.unpaid_by_year
        (source, injury_year, component, paid, case_reserve, {MEASURES})
    values ('tpa', 2010, 'lifetime', 500, 1500000, 2000000, 1200000, 2000000, 1200000),
        ('tpa', 2020, 'open', 100, 500000, 400000, 380000, 400000, 380000);
"""
COVER = """
    update results.unpaid_by_year set retained = 1100000, retained_discounted = 800000
    where component = 'lifetime';
"""
LAST_YEAR = f"""
    insert into results.unpaid_roll_forward
        (opening_date, is_opening_booked, step_order, step, injury_year, {MEASURES})
    select date '2020-12-31', true, n, step, 2010, amount, amount, amount, amount
    from (values (1, 'opening', 2500000), (2, 'payments', -300000), (3, 'development', 200000))
        as steps (n, step, amount);
    insert into results.bookings
        (valuation_date, revision, booked_at, is_current, is_served, is_opening, {MEASURES},
            settings)
    select date '2020-12-31', 1, date '2021-02-01', true, false, true, 2500000, 1900000, 1600000,
        1300000, replace(settings, '"interest":0.035', '"interest":0.02') from audit.build;
"""


def booking(unpaid, *, is_served, note="Agreed by the audit committee"):
    return f"""
        insert into results.bookings
            (valuation_date, revision, booked_at, note, is_current, is_served, unpaid)
        values ('2021-12-31', 1, '2022-02-03', '{note}', true, {is_served}, {unpaid});
    """


def warning(message, amount, analysis="unpaid"):
    return f"""
        insert into results.notes (position, analysis, kind, message, amount)
        values (1, '{analysis}', 'warning', '{message}', {amount});
    """


@pytest.fixture
def page(small, tmp_path):
    return lambda *changes: report_of(small, tmp_path, "".join([PLAIN, *changes]))


def test_it_gives_a_board_the_figure_its_standing_and_its_movement(page):
    report = page(
        setting(title="Harbour Pool", currency="USD"),
        *(COVER, LAST_YEAR, booking(2400000, is_served=True)),
        f"""
        insert into results.unpaid_range (confidence, unpaid, discounted)
        values (0.05, 1800000, 1), (0.8, 2750000, 1), (0.95, 3300000, 1);
        insert into results.unpaid_sensitivity (position, assumption, change, {MEASURES})
        values (1, 'interest', '1 point lower', 2400000, 1700000, 1500000, 1250000);
        """,
    )
    for said in (
        "at 31 December 2021 Harbour Pool Booked This figure was booked on 3 February 2022.",
        "Agreed by the audit committee",
        "USD 2.40 million is expected",
        "100,000 (4.0%) less than was booked at 31 December 2020",
        "The booked row is on the rates of its day.",
        "400,000 (20.0%) more than the case reserves",
        "1.80 million low 2.75 million for 80% confidence 3.30 million high",
        "Interest 3.5% a year, was 2%",
        "UTC by claimlife",
    ):
        assert said in report.front
    assert "made up" not in report.prose
    assert report.on_front('class="measures"') == {
        "Gross": [2_400_000, 1_580_000],
        "Excess cover": [-900_000, -400_000],
        "Net": [1_500_000, 1_180_000],
        "Net booked, Dec 2020": [1_600_000, 1_300_000],
    }
    assert report.rows("Assumptions changed since the booked figure") == [
        ["Interest", "2%", "3.5%"]
    ]
    assert report.on_front("Change since the booked figure") == {
        "Booked at 31 Dec 2020": [2_500_000],
        STEPS["payments"]: [-300_000],
        STEPS["development"]: [200_000],
        "The estimate": [2_400_000],
    }
    assert report.on_front("From the adjusters") == {
        "Case reserves": [2_000_000],
        "Claims for life": [500_000],
        "Other open claims": [-100_000],
        "The estimate": [2_400_000],
    }
    assert report.on_front("If the assumptions") == {"Interest 1 point lower": [0, 120_000]}


def test_no_heading_is_a_name_from_the_code(page):
    headings = re.findall(r"<th\b[^>]*>([^<]+)", page().html)
    assert "Source" in headings
    assert [each for each in headings if re.search("[a-z][A-Z]", each)] == []


def test_it_says_what_it_lacks(page):
    front = page().front
    for said in (
        "folder Not booked",
        "No currency is stated",
        "No excess cover is set",
        "No range could be measured",
        "No earlier figure has been booked",
        "Nothing is held for claims not yet reported, closed claims that reopen or the cost of",
    ):
        assert said in front


def test_claims_held_at_case_are_not_passed_off_as_a_valuation(page):
    front = page(
        "update results.unpaid_by_year set unpaid = case_reserve, retained = case_reserve;",
        "update results.unpaid_claims set method = 'case_reserve';",
    ).front
    assert "That is the same as the case reserves." in front
    assert "Inflation and mortality As in the case reserves" in front
    assert "Life table" not in front


def test_a_look_back_is_not_taken_for_the_booked_figure(page):
    front = page(
        "update audit.build set as_of = '2022-01-15';",
        booking(2000000, is_served=False),
        LAST_YEAR.replace("true, n, step", "false, n, step"),
    ).front
    assert "using no evaluation after 15 January 2022. This is not the booked figure." in front
    assert "2,000,000 was booked for this date" in front
    assert "400,000 higher" in front
    assert "That valuation was not booked" in front
    assert "Agreed by" not in front


def test_with_no_amounts_there_is_no_figure(page):
    report = page("update results.unpaid_by_year set paid = null, case_reserve = null, unpaid = 0;")
    assert "There is no estimate, since the files give no amounts" in report.front
    assert "is expected" not in report.front
    assert '<section id="estimate">' not in report.html


def test_a_figure_that_leaves_medical_undiscounted_says_so_wherever_it_stands(page):
    report = page("update results.unpaid_claims set medical_unpaid = unpaid / 4;")
    assert "medical costs, about 25% of the estimate, are not discounted" in report.front
    assert ">Discounted<" not in report.html
    for exhibit in (each for each in report.exhibits.values() if "Partly discounted" in each):
        assert "are not discounted" in exhibit
    assert "adds discounted pensions to undiscounted medical" in words(report.section("disability"))


def test_a_board_hears_of_large_warnings_without_claim_numbers_or_settings(page):
    report = page(
        warning("2 claims (A-1, B-2) are held at case. Set case_factors under [unpaid].", 120000),
        warning("A small matter.", 119999),  # 5% of 2,400,000 is 120,000
        warning("A file looks cut short.", "null", "quality"),
        warning("The cost ratio is unstable.", 900000, "reopening"),
    )
    assert (
        "120,000 at stake. 2 claims are held at case. Amount unknown. A file looks cut short. The"
    ) in report.front
    assert "has 1 more warning." in report.front
    assert "(A-1, B-2) are held at case." in report.section("limits")
    assert "<code>case_factors</code>" in report.section("limits")
    assert "unstable" in report.section("reopening")


@pytest.mark.slow
@pytest.mark.parametrize("paper", ["letter", "A4"])
def test_the_fullest_page_one_is_one_printed_page(page, tmp_path, paper):
    wordy = "Workers compensation fund of the many counties and boroughs " * 9
    basis = """
        update audit.build set as_of = '2022-09-30', settings = replace(replace(settings,
            '"segment":null', '"segment":[{"where":{"state":["NY"]},"interest":0.02}]'),
            '"table":"us_1979_81"', '"table":"tables/a life table with a very long name.csv"');
    """
    report = page(
        setting(title=wordy, made_up=True, unpaid={"unallocated_expense": 0.05}),
        *(COVER, LAST_YEAR, basis, booking(9e9, is_served=False)),
        *(warning(wordy, 9e11 - n) for n in range(5)),
        f"""
        update results.unpaid_claims set medical_unpaid = unpaid / 4;
        update marts.dim_claims set valuation_date = '2021-09-30' where claim_number = 'C1';
        insert into results.unpaid_by_year
            (source, injury_year, component, case_reserve, {MEASURES})
        select 'tpa', 2021, unnest({list(COMPONENTS)}), 1e9, 4.4e9, 3e9, 2e9, 1e9;
        insert into results.unpaid_roll_forward
            (opening_date, is_opening_booked, step_order, step, injury_year, {MEASURES})
        select date '2020-09-30', true, 1, step, 2010, 1e8 * length(step), 1, 1, 1
        from unnest({list(STEPS)}) as steps (step);
        insert into results.unpaid_range (confidence, unpaid, discounted)
        values (0.05, 2e10, 1), (0.8, 4e10, 1), (0.95, 5e10, 1);
        insert into results.unpaid_sensitivity (position, assumption, change, {MEASURES})
        select n, 'medical_trend', '1 point higher', 4e10, 3e10, 1, 1 from range(8) as t (n);
        """,
    )
    first, second, *_ = printed_pages(tmp_path, report.html, paper)
    assert "Later files or assumptions are not in it" in first
    assert "Contents" in second
    assert "Contents" not in first
