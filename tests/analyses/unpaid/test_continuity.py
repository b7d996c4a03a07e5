"""One made-up book, as it is and with each thing that can befall a book's files."""

from datetime import date

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from claimlife.simulation import RunOffDesign, simulate_run_off
from support.projects import refreshed
from support.unpaid import TODAY, sources, total, warning

pytestmark = pytest.mark.slow

DESIGN = RunOffDesign(
    3_000,
    first_injury=date(2018, 1, 1),
    first_evaluation=date(2019, 12, 31),
    cost_spread=0.8,
    case_adequacy=0.7,
    case_noise=0.2,
)
MONEY = ["total_paid", "total_incurred"]
SETTINGS = """
ended = 2024-12-31
[development]
selections = "selections.csv"
[valuation]
trials = 0
[unpaid]
reserve_changes = [{ source = "restated", between = [2023-12-31, 2024-12-31], factor = 1.5 }]
[[override]]
injury_year = 2024
unpaid = 1_234
valuation_date = 2025-01-01
reason = "Dated a day late"
"""


def versions(runs):
    year, is_open = runs["evaluation_date"].dt.year, runs["status"] != "closed"
    paid, incurred = (runs[name] for name in MONEY)

    def scaled(factor, years):
        return runs.assign(**runs[MONEY].mul(np.where(year.isin(years), factor, 1), axis=0))

    handed_over = runs["claim_number"].map(
        paid[year == 2023].set_axis(runs["claim_number"][year == 2023])
    )
    old = runs.loc[(year == 2021) & ~is_open, "claim_number"].head(200)
    new = runs.loc[runs["injury_date"].dt.year >= 2023, "claim_number"].unique()[-600::3]
    purged = runs[~(runs["claim_number"].isin(old) & (year > 2021))]
    stronger = runs.assign(total_incurred=incurred.mask(year == 2024, 1.5 * incurred - 0.5 * paid))
    is_blank = is_open & (year == 2024) & (runs.index % 2 == 0)
    return {
        "plain": runs,
        "cents": scaled(100, [2021]),
        "thousands": scaled(0.001, [2024]),
        "expense": scaled(0.88, range(2023)),
        "restarted": runs.assign(**runs[MONEY].sub(handed_over.fillna(0) * (year == 2024), axis=0)),
        "reused": purged.replace({"claim_number": dict(zip(new, old, strict=True))}),
        "blank": runs.assign(total_incurred=incurred.mask(is_blank)),
        "rounded": runs.assign(total_incurred=np.ceil(incurred)),
        "capped": runs.assign(**runs[MONEY].clip(upper=100_000)),
        "short": runs[runs["injury_date"].dt.year < 2024],
        "stronger": stronger,
        "restated": stronger,
        "sold": runs,
    }


@pytest.fixture(scope="module")
def book():
    return simulate_run_off(DESIGN)


@pytest.fixture(scope="module")
def project(book, tmp_path_factory):
    root, runs = tmp_path_factory.mktemp("continuity"), pd.concat(book.reports(), ignore_index=True)
    runs = runs.drop(columns=runs.filter(regex="^(medical|indemnity|expense)_").columns)
    for name, frame in (made := versions(runs)).items():
        (root / "inbox" / name).mkdir(parents=True)
        frame = frame.assign(claim_number=name + frame["claim_number"])
        frame.round(dict.fromkeys(MONEY, 2)).to_parquet(
            root / "inbox" / name / "runs.parquet", index=False
        )
    (root / "selections.csv").write_text("item,method,value\nweight,paid_chain_ladder,1\n")
    (root / "claimlife.toml").write_text(sources(*made) + SETTINGS)
    return refreshed(root)


def held(project, source, components="'open', 'closed', 'unreported'"):
    return total(project, f"source = '{source}' and component in ({components})")


@pytest.mark.parametrize(
    "source", ["plain", "cents", "expense", "restarted", "reused", "blank", "restated"]
)
def test_what_the_files_can_still_show_is_estimated_within_a_tenth(book, project, source):
    assert held(project, source) == approx(book.unpaid(TODAY).sum(), rel=0.1)


def test_only_the_books_that_are_in_doubt_are_warned_of(project):
    query = "select message from raw.analysis_notes where name = 'continuity' and kind = :kind"
    named = {
        kind: sorted(project.read(query, kind=kind)["message"].str.extract('source "(\\w+)"')[0])
        for kind in ("warning", "finding")
    }
    assert named == {
        "warning": ["capped", "restarted", "reused", "short", "stronger", "thousands"],
        "finding": ["cents", "expense"],
    }


def test_cents_of_rounding_on_a_closed_claim_are_no_case_reserve(project):
    assert held(project, "rounded", "'closed'") == approx(held(project, "plain", "'closed'"), 0.01)


def test_a_reused_number_is_a_new_claim_and_not_a_reopening(project):
    for component in ("'closed'", "'unreported'"):
        assert held(project, "reused", component) == approx(held(project, "plain", component), 0.2)
    assert "200 claims" in warning(project, "an old number")["message"]


def test_a_strengthening_is_given_its_cost_and_its_setting(project):
    said = warning(project, "strengthened across the board")
    too_much = held(project, "stronger", "'open'") - held(project, "plain", "'open'")
    assert said["amount"] == approx(too_much, rel=0.15)
    assert (
        '{ source = "stronger", between = [2023-12-31, 2024-12-31], factor = 1.' in said["message"]
    )


def test_a_latest_file_in_thousands_has_nearly_all_its_reserves_at_stake(project):
    query = "select sum(case_reserve) from results.unpaid_claims where source = 'plain'"
    said = warning(project, "1/1,000 of what they were")
    assert said["amount"] == approx(project.read(query).iloc[0, 0], rel=0.01)


def test_a_missing_injury_year_is_sized_by_the_year_before(book, project):
    claims = book.claims[book.claims["injury_date"].dt.year == 2024]
    said = warning(project, "have no injury after 2023-12")
    assert said["amount"] == approx(claims["cost"].sum(), rel=0.3)


def test_a_selection_does_not_bring_back_claims_that_were_sold(project):
    assert total(project, "source = 'sold'") == 0
    assert held(project, "plain", "'selection'") != 0


def test_an_override_dated_after_the_valuation_is_not_passed_over_in_silence(project):
    assert warning(project, "are for another valuation")["amount"] == 1_234


def test_blank_reserves_are_warned_of_with_their_estimate(project):
    query = "select sum(unpaid) from results.unpaid_claims where is_open and case_reserve is null"
    assert warning(project, "case reserve is blank")["amount"] == approx(
        project.read(query).iloc[0, 0], abs=5
    )


def test_no_backtest_compares_paid_across_a_break(project):
    query = "from results.unpaid_backtest_totals where years = 1 and year(valuation_date) = 2023"
    totals = project.read(query).set_index("source")
    assert totals["chain_ladder"].notna()[["plain", "expense"]].tolist() == [True, False]
    earlier = project.read(query.replace("2023", "2022")).set_index("source")
    assert earlier["hindsight"].notna()[["plain", "thousands"]].tolist() == [True, False]


def test_no_backtest_takes_a_reused_number_for_a_reopening(project):
    query = """
        select source, sum(actual) as actual from results.unpaid_backtest
        where component = 'closed' and future_year = 1 group by source
    """
    actual = project.read(query).set_index("source")["actual"]
    assert actual["reused"] == approx(actual["plain"], rel=0.2)
