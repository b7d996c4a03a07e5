"""The made-up call files, which are built to sum to Gillam's Exhibit 2 once cleaned."""

import pandas as pd
import pytest

from claimlife.dbt_home import SEEDS


def test_the_call_gives_exhibit_2_at_every_age(call_project):
    published = pd.read_csv(SEEDS / "exhibits" / "gillam_mortality.csv")
    ours = call_project.read("from marts.mortality_by_age where age between 23 and 87 order by age")
    columns = ["age", "lives", "deaths"]
    assert len(published) == 65
    assert ours[columns].to_numpy().tolist() == published[columns].to_numpy().tolist()


def test_each_rule_finds_the_faults_planted_for_it(call_project):
    found = call_project.read(
        "select rule, count(distinct claim_id) from audit.adjustments group by 1"
    )
    assert dict(found.to_numpy()) == {
        "wrong_benefit_type": 3000,
        "blank_status": 1151,
        "after_death": 12,
        "reopened": 222,
        "disappeared": 801,
        "hole": 286,
        "conflicting_age": 956,
    }


def test_lives_and_deaths_fall_in_the_right_years(call_project):
    by_year = call_project.read(
        "select calendar_year, sum(lives), sum(deaths) from marts.fct_experience "
        "group by 1 order by 1"
    )
    assert by_year.to_numpy().tolist() == [
        [1984, 7851, 160],
        [1985, 10747, 179],
        [1986, 10988.5, 236],
    ]


def test_expected_deaths_are_the_papers(call_project):
    rate = call_project.read(
        "select sum(expected_deaths_us_1979_81) / sum(lives) from marts.fct_experience"
    )
    assert rate.iloc[0, 0] == pytest.approx(0.01787, abs=5e-6)
