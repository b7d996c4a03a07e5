"""Books whose evaluations are not simply a year apart."""

from dataclasses import replace
from datetime import date

import pandas as pd
import pytest
from pytest import approx

from claimlife.simulation import simulate_run_off
from support.projects import refreshed
from support.unpaid import DESIGNS, claims_of, sources, total

pytestmark = pytest.mark.slow

QUARTERLY = replace(DESIGNS["low"], months_between=3, last_evaluation=date(2025, 3, 31))
KEPT = {
    "interim": [*(f"{year}-12-31" for year in range(2018, 2025)), "2025-03-31"],
    "sparse": ["2019-03-31", "2020-09-30", "2022-03-31", "2023-09-30", "2025-03-31"],
}


@pytest.fixture(scope="module")
def book():
    return simulate_run_off(QUARTERLY)


@pytest.fixture(scope="module")
def project(book, tmp_path_factory):
    root, reports = tmp_path_factory.mktemp("calendars"), pd.concat(book.reports())
    for name, dates in KEPT.items():
        (root / "inbox" / name).mkdir(parents=True)
        kept = reports[reports["evaluation_date"].isin(pd.to_datetime(dates))]
        kept.drop(columns="report_date").to_parquet(
            root / "inbox" / name / "r.parquet", index=False
        )
    (root / "claimlife.toml").write_text(sources(*KEPT))
    return refreshed(root)


def test_year_ends_teach_the_delay_in_reporting_to_a_valuation_between_them(book, project):
    late = (book.claims["report_date"] > "2025-03-31").sum()
    expected = project.read(
        "select sum(claims) from results.unpaid_by_year "
        "where component = 'unreported' and source = 'interim'"
    )
    assert expected.iloc[0, 0] == approx(late, abs=2.5 * late**0.5)


def test_evaluations_eighteen_months_apart_are_learnt_from(book, project):
    truth = pd.Series(book.unpaid(QUARTERLY.last_evaluation), book.claims["claim_number"])
    reported = truth[claims_of(project, "sparse").index].sum()
    assert total(project, "source = 'sparse'") == approx(reported, rel=0.1)
