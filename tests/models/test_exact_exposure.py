"""Exact exposure, from loss runs through a refresh: worked cases, then a count of single days."""

import calendar
import csv
import random
from collections import Counter
from datetime import date, timedelta

import pytest

from support.projects import shared_project

SETTINGS = """
[[source]]
name = "one row a claim"
files = "inbox/claims.csv"
attributes = ["Group"]

[[source]]
name = "uneven"
files = "inbox/uneven.csv"

[mortality]
exposure = "exact"
tables = ["us_1979_81", "us_2011"]
"""

HOSTILE = "{{ 1/0 }}'); drop table x; --"
# claim, birth, entry, exit, reason
CASES = [
    ("leap", "1960-02-29", "2019-01-01", "2021-12-31", "other"),
    ("birthday", "1950-06-15", "2020-01-01", "2020-06-15", "death"),
    ("one day", "1970-01-01", "2020-03-03", "2020-03-03", "other"),
]

UNEVEN = """\
claim_number,evaluation_date,injury_date,birth_date,status,benefit_type,close_reason,death_date,entry_date,annual_benefit,sex
stays,2020-02-10,2015-03-01,1960-01-01,open,permanent_total,,,,1000,F
stays,2020-02-20,2015-03-01,1960-01-01,open,permanent_total,,,,1000,
stays,2021-03-31,2015-03-01,1960-01-01,open,permanent_total,,,,9000,
undated,2020-02-10,2015-03-01,1960-01-01,open,permanent_total,,,,,
undated,2020-02-20,2015-03-01,1960-01-01,closed,permanent_total,death,,,,
late news,2020-02-10,2015-03-01,1960-01-01,open,permanent_total,,,,,
late news,2020-02-20,2015-03-01,1960-01-01,open,permanent_total,,,,,
late news,2021-03-31,2015-03-01,1960-01-01,closed,permanent_total,death,2020-02-12,,,
upgraded,2020-02-10,2015-03-01,1960-01-01,open,temporary,,,2015-03-01,,
upgraded,2020-02-20,2015-03-01,1960-01-01,open,permanent_total,,,2015-03-01,,
upgraded,2021-03-31,2015-03-01,1960-01-01,open,permanent_total,,,2015-03-01,,
"""


def random_claims():
    rng = random.Random(7)
    for number in range(300):
        birth = rng.choice([date(1948, 2, 29), date(1950, 1, 1), date(1951, 12, 31)])
        birth += timedelta(rng.choice([0, rng.randrange(5000)]))
        entry = date(2018, 12, 30) + timedelta(rng.choice([0, 1, 2, rng.randrange(700)]))
        leaves = entry + timedelta(rng.randrange(600))
        reason = rng.choice(["death", "other", ""])
        yield f"r{number}", str(birth), str(entry), str(leaves) if reason else "", reason


def write(root):
    (root / "inbox").mkdir()
    (root / "claimlife.toml").write_text(SETTINGS)
    (root / "inbox" / "uneven.csv").write_text(UNEVEN)
    with (root / "inbox" / "claims.csv").open("w", newline="") as file:
        rows = csv.writer(file)
        rows.writerow(
            [
                "claim_number",
                "birth_date",
                "entry_date",
                "close_date",
                "close_reason",
                "status",
                "evaluation_date",
                "injury_date",
                "benefit_type",
                "sex",
                "Group",
            ]
        )
        for case in (*CASES, *random_claims()):
            status = "closed" if case[-1] else "open"
            rows.writerow(
                [*case, status, "2022-09-30", "2010-07-01", "permanent_total", "M", HOSTILE]
            )


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    return shared_project(tmp_path_factory, "exact", write)


@pytest.fixture(scope="module")
def cells(project):
    return project.read(
        """
        select claim_number, exposures.*
        from marts.fct_exposures as exposures join marts.dim_claims using (claim_id)
        order by calendar_year, age
        """
    ).set_index("claim_number")


def test_a_leap_day_birth_is_exposed_for_three_whole_years(cells):
    leap = cells.loc["leap"]
    assert leap["years"].sum() == pytest.approx(3)
    assert leap.query("calendar_year == 2020")["years"].tolist() == [59 / 366, 307 / 366]


def test_death_on_birthday_counts_at_the_new_age(cells):
    died = cells.loc["birthday"].query("deaths == 1").iloc[0]
    assert (died["age"], died["years"]) == (70, 1 / 366)
    # 200 days of 2020 and 165 of 2021 remain to the next birthday.
    assert died["lives"] == pytest.approx(200 / 366 + 165 / 365)


def test_opened_and_closed_on_one_day_is_one_day_at_risk(cells):
    assert cells.loc["one day", ["years", "closures"]].tolist() == [1 / 366, 1]


def test_a_claim_first_seen_open_enters_the_next_day_and_keeps_the_benefit_then_known(cells):
    stays = cells.loc["stays"]
    assert stays["years"].tolist() == [(366 - 41) / 366, 90 / 365]
    assert stays["duration"].tolist() == [4, 5]
    assert stays["annual_benefit"].tolist() == [1000, 1000]


def test_an_undated_exit_falls_in_the_middle_of_its_interval_and_is_flagged(cells):
    assert cells.loc["undated", ["years", "deaths", "is_exit_date_estimated"]].tolist() == [
        5 / 366,
        1,
        True,
    ]


def test_a_death_reported_late_ends_the_exposure_on_its_own_date(cells):
    assert cells.loc["late news", ["years", "deaths"]].tolist() == [2 / 366, 1]


def test_an_entry_date_does_not_reach_back_before_the_claim_joined_the_cohort(cells):
    assert cells.loc["upgraded"]["years"].tolist() == [(366 - 51) / 366, 90 / 365]


def test_a_description_left_blank_later_still_holds(project):
    assert (
        project.read("select sex from marts.dim_claims where claim_number = 'stays'").iloc[0, 0]
        == "F"
    )


def test_cells_agree_with_counting_each_day(cells):
    days, deaths = Counter(), Counter()
    for number, birth, entry, leaves, reason in random_claims():
        birth, day = date.fromisoformat(birth), date.fromisoformat(entry)
        while day <= date.fromisoformat(leaves or "2022-09-30"):
            birthday = (birth.month, min(birth.day, calendar.monthrange(day.year, birth.month)[1]))
            cell = (number, day.year, day.year - birth.year - ((day.month, day.day) < birthday))
            days[cell] += 1
            day += timedelta(1)
        deaths[cell] += reason == "death"
    ours = cells[cells.index.str.fullmatch(r"r\d+")].set_index(
        ["calendar_year", "age"], append=True
    )
    expected = {cell: n / (365 + calendar.isleap(cell[1])) for cell, n in days.items()}
    assert ours["years"].to_dict() == pytest.approx(expected)
    assert +Counter(ours["deaths"].to_dict()) == +deaths


def test_expected_deaths_are_years_times_the_force_on_each_table(project):
    cell = project.read(
        "from marts.fct_experience where source = 'uneven' and sex = 'F' and calendar_year = 2021"
    ).iloc[0]
    rate = project.read(
        "select -ln(1 - q) from reference.life_tables "
        "where life_table = 'us_2011' and sex = 'F' and age = 61"
    ).iloc[0, 0]
    expected = 90 / 365 * rate
    assert cell["expected_deaths_us_2011"] == pytest.approx(expected)
    assert cell["variance_us_2011"] == pytest.approx(expected)
    assert cell["expected_benefit_us_2011"] == pytest.approx(1000 * expected)
    assert cell["benefit_variance_us_2011"] == pytest.approx(1000**2 * expected)


def test_an_attribute_stays_text_even_under_a_reserved_name(project):
    groups = project.read(
        'select distinct "group" from marts.fct_experience where "group" is not null'
    )
    assert groups["group"].tolist() == [HOSTILE]
