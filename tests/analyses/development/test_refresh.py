"""An awkward little book through a refresh: June years, a valuation in September, and a limit."""

import pytest

from support.projects import shared_project

pytestmark = pytest.mark.slow

RUNS = ["2020-06-30", "2021-06-29", "2021-07-09", "2022-06-30", "2022-10-03"]
# Paid and incurred at each run. A claim is open while they differ.
HISTORIES = {
    ("a", "old", "2015-01-10"): "50,50 50,50 50,50 50,50 50,50",
    ("a", "large", "2019-07-01"): "100,900 600,1500 610,1500 1200,1500 1300,1500",
    ("a", "small", "2020-06-30"): "10,40 30,30 30,30 30,30 30,30",
    ("a", "late", "2021-05-01"): "- - - 70,200 90,200",
    ("a", "new", "2022-08-01"): "- - - - 5,60",
    ("paid_only", "one", "2020-01-01"): "1, 2, 2, 3, 4,",
}
SETTINGS = """
year_end_month = 6
[[source]]
name = "tpa"
files = "inbox/*"
[development]
claim_limit = 1000
"""


def write(root):
    lines = ["carrier,claim_number,injury_date,evaluation_date,total_paid,total_incurred,status"]
    for claim, history in HISTORIES.items():
        for run, report in zip(RUNS, history.split(), strict=True):
            if report != "-":
                status = "closed" if len(set(report.split(","))) == 1 else "open"
                lines.append(",".join([*claim, run, report, status]))
    lines += [f"paid_only,shut,2020-01-01,{run},0,,closed" for run in RUNS]
    (root / "inbox").mkdir()
    (root / "inbox" / "runs.csv").write_text("\n".join(lines) + "\n")
    (root / "claimlife.toml").write_text(SETTINGS)


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    return shared_project(tmp_path_factory, "development", write)


def cells(project, column, carrier="a"):
    found = project.read("from marts.fct_development where carrier = :carrier", carrier=carrier)
    by_age = found.sort_values("development_months").set_index("development_months")
    return {year: own[column].to_dict() for year, own in by_age.groupby("injury_year")}


def test_ages_count_from_the_fiscal_year_and_a_year_with_no_claims_yet_is_zero(project):
    assert cells(project, "paid") == {
        2015: {72: 50, 84: 50, 96: 50, 99: 50},
        2020: {12: 110, 24: 630, 36: 1230, 39: 1330},
        2021: {12: 0, 24: 70, 27: 90},
        2022: {12: 0, 15: 0},
        2023: {3: 5},
    }


def test_each_claim_is_limited(project):
    assert cells(project, "limited_paid")[2020] == {12: 110, 24: 630, 36: 1030, 39: 1030}
    assert cells(project, "limited_incurred")[2020] == {12: 940, 24: 1030, 36: 1030, 39: 1030}


def test_incurred_that_is_never_given_is_unknown_not_zero(project):
    found = project.read("from marts.fct_development where carrier = 'paid_only'")
    assert found["incurred"].isna().all()
    assert found["paid"].notna().all()
