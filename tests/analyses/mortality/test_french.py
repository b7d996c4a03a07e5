"""Exact exposure on real claims, against R's survival::pyears."""

from pathlib import Path

import pandas as pd
import pytest

from support.french import french_project  # noqa: F401

pytestmark = pytest.mark.slow

FIXTURES = Path(__file__).parents[2] / "fixtures" / "mortality"


@pytest.fixture
def experience(french_project):  # noqa: F811
    return french_project.read("select * from marts.fct_experience")


def test_years_and_closures_agree_in_every_year_age_and_sex(experience):
    keys = ["calendar_year", "age", "sex"]
    theirs = pd.read_csv(FIXTURES / "french_pyears.csv", index_col=keys).sort_index()
    ours = experience.groupby(keys)[["years", "closures"]].sum()
    assert ours.index.tolist() == theirs.index.tolist()
    assert ours["closures"].tolist() == theirs["closures"].tolist()
    assert ours["years"].to_numpy() == pytest.approx(theirs["years"], abs=1e-8)


def test_expected_deaths_agree(experience):
    theirs = pd.read_csv(FIXTURES / "french_expected.csv", index_col="sex")["expected"]
    ours = experience.groupby("sex")["expected_deaths_us_1979_81"].sum()
    # R's year is 365.25 days and ours is the calendar's, which may differ by 0.07%.
    assert ours.to_dict() == pytest.approx(theirs.to_dict(), rel=7e-4)
