"""A project of six made-up claims, for tests of the refresh itself."""

import pytest

from support.projects import shared_project

HEADER = (
    "claim_number,evaluation_date,injury_date,birth_date,sex,status,benefit_type,annual_benefit"
)


def write_evaluation(root, year, claims=6):
    rows = [
        f"C{n},{year}-12-31,2010-03-15,195{n}-07-20,M,open,permanent_total,1{n}000"
        for n in range(claims)
    ]
    (root / "inbox").mkdir(exist_ok=True)
    (root / "inbox" / f"{year}.csv").write_text("\n".join([HEADER, *rows, ""]))


def write_small(root):
    (root / "claimlife.toml").write_text('[[source]]\nname = "tpa"\nfiles = "inbox/*"\n')
    for year in (2020, 2021):
        write_evaluation(root, year)


@pytest.fixture
def small(tmp_path_factory, tmp_path):
    """A refreshed copy, with 12 reports, that the test may change."""
    return shared_project(tmp_path_factory, "small", write_small).copy(tmp_path / "project")


def reports_in(project):
    return int(project.read("select count(*) from marts.fct_evaluations").iloc[0, 0])
