"""The estimate net of excess cover. In `fifty`, claim n has paid 1,000 n, and an odd one has 100 n
in reserve; the first ten were injured in 2024 and the rest in 2021."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

from claimlife.analyses.cover.cover_tables import occurrence_keys
from claimlife.analyses.unpaid.ceding import Cover
from claimlife.analyses.unpaid.known_book import KnownBook
from claimlife.analyses.unpaid.whole import whole_estimate
from claimlife.errors import ClaimlifeError
from support.unpaid import claims_of, warning

HEADER = "start_date,end_date,retention,limit,source\n"
FILES = '[valuation]\nretentions = "retentions.csv"\n'
CERTAIN = "[unpaid]\nclaim_variation = 0\n"
PERIODS = """2021-01-01,2022-01-01,40000,110000,fifty
2024-01-01,2024-12-31,9500,statutory,fifty
2010-01-01,2011-01-01,800000,,
2016-01-01,2025-01-01,50000,200000,
"""


def year_override(year, unpaid):
    return (
        f'[[override]]\nsource = "fifty"\ninjury_year = {year}\nunpaid = {unpaid}\n'
        'valuation_date = 2024-12-31\nreason = "Reviewed"\n'
    )


@pytest.fixture
def covered(cases, estimate_again, tmp_path):
    def run(toml="", periods=PERIODS, own=None):
        (tmp_path / "retentions.csv").write_text(HEADER + periods)
        if own:
            (tmp_path / "own.csv").write_text(f"claim_number,retention\n{own}\n")
        found = estimate_again(cases, FILES + 'adjustments = "own.csv"\n' * bool(own) + toml)
        assert_ties(found)
        return found

    return run


def assert_ties(found):
    years = found.read("from results.unpaid_by_year")
    assert (years["retained"] + years["excess"]).tolist() == approx(years["unpaid"].tolist())
    payments, keys = found.read("from results.unpaid_payments"), ["injury_year", "component"]
    gaps = years.groupby(keys)["retained"].sum() - payments.groupby(keys)["retained"].sum()
    assert gaps.abs().max() < 0.005
    paid_out = payments[~payments["component"].isin(["override", "selection"])]
    assert paid_out["retained"].between(0, paid_out["amount"]).all()
    claims = found.read("from results.unpaid_claims")
    assert claims["retained"].between(0, claims["unpaid"]).all()
    assert claims["retained_discounted"].between(0, claims["retained"] + 0.011).all()
    occurrences = found.read("from results.occurrences")
    for column in ("excess", "excess_paid"):
        assert occurrences[column].sum() == approx(claims[column].sum(), abs=0.005)


def component(found, name, year):
    query = "from results.unpaid_by_year where source = 'fifty' and component = :name"
    return found.read(query, name=name).set_index("injury_year").loc[year]


def test_claims_of_one_occurrence_erode_one_retention_up_to_its_limit(covered):
    found = covered(CERTAIN)
    occurrences = found.read("from results.occurrences").set_index("occurrence_key")
    # 47,000 + 49,000 + 50,000 are paid, so 4,000 of the limit is left for 4,700 + 4,900.
    shared = occurrences.loc["fifty:T47"]
    assert shared[["occurrence_number", "claims", "paid"]].tolist() == ["A-1", 3, 146_000]
    assert shared[["excess_paid", "excess", "retained"]].tolist() == [106_000, 4_000, 5_600]
    claims = claims_of(found, "fifty")
    assert set(claims.loc[["T47", "T49", "T50"], "occurrence_key"]) == {"fifty:T47"}
    assert claims.loc["T49", "excess"] == approx(4_000 * 49 / 96, abs=0.005)
    book = KnownBook.now(found.inputs)
    stored = found.read("from results.unpaid_claims").set_index("claim_id")
    stored = stored.loc[book.claims["claim_id"]].reset_index()
    keys = occurrence_keys(stored["claim_key"], Cover.of(found.inputs, book).occurrences)
    assert keys.fillna("").tolist() == stored["occurrence_key"].fillna("").tolist()

    # A placeholder, a catastrophe code and a number with two dates join nothing.
    alone = claims.loc[["T45", "T43", "T39", "T41", "T9", "T37", "T35"]]
    assert alone["excess"].tolist() == [4_500, 4_300, 2_900, 4_100, 400, 700, 0]
    doubted = warning(found, "each keep their own retention")["message"]
    assert '"1" is on over 100 claims' in doubted
    assert '"CAT 12" looks like a catastrophe code' in doubted
    assert '"B" has different injury dates' in doubted

    # A closed claim's payments count, and a duplicate record's do not.
    assert occurrences.loc["lives:LEFTOVER", ["claims", "paid"]].tolist() == [2, 414_000 + 170_000]
    near = occurrences.loc[["fifty:T17", "fifty:T19"], ["share_of_retention", "is_near_retention"]]
    assert near.to_numpy().tolist() == [[18_700 / 40_000, False], [20_900 / 40_000, True]]
    assert "fifty:T42" in occurrences.index
    assert "fifty:T38" not in occurrences.index

    # T37 pays 30% a year of 3,700, and its first 3,000 are retained.
    so_far = np.minimum(3_700 * (1 - 0.7 ** np.arange(101)), 3_000)
    present = np.diff(so_far) @ 1.035 ** -(np.arange(100) + 0.5)
    assert claims.loc["T37", "retained_discounted"] == approx(present, abs=0.02)


def test_a_claim_expected_to_stay_within_its_retention_may_pass_it(covered):
    found = covered()
    sigma = np.sqrt(np.log(1 + 1.25**2))
    cost = stats.lognorm(sigma, scale=3_500 * np.exp(-(sigma**2) / 2))
    expected = cost.expect(lambda x: min(x - 5_000, 110_000), lb=5_000, ub=1e7)
    assert claims_of(found, "fifty").loc["T35", "excess"] == approx(expected, abs=0.02)
    stated = found.read("from results.excess_spreads where is_open and source = 'fifty'")
    assert stated[["claim_years", "sigma"]].to_numpy().tolist() == [[0, approx(sigma)]]
    late = found.read("from results.unpaid_by_year where component = 'unreported'")
    assert 0 < late["excess"].sum() < late["unpaid"].sum()


def test_a_claims_own_retention_comes_first_and_the_file_replaces_the_basis(
    cases, estimate_again, tmp_path
):
    (tmp_path / "retentions.csv").write_text(f"{HEADER}2021-01-01,2022-01-01,40000,,\n")
    (tmp_path / "own.csv").write_text("claim_number,retention\nT35,36000\nT50,150000\nT7,7000\n")
    files = f'retention = 1000\n{FILES}adjustments = "own.csv"\n'
    found = estimate_again(cases, files + CERTAIN)
    excess = claims_of(found, "fifty")["excess"]
    assert excess[["T35", "T37", "T7", "T9"]].tolist() == [2_500, 700, 700, 0]
    assert excess["T47"] + excess["T49"] == approx(146_000 + 9_600 - 150_000)
    bare = found.read("select sum(unpaid) from results.unpaid_by_year where injury_year != 2021")
    said = warning(found, "in no period of retentions.csv")
    assert said["amount"] == approx(bare.iloc[0, 0] - 700, rel=1e-4)


@pytest.mark.slow
def test_one_occurrence_cannot_have_two_retentions(covered):
    with pytest.raises(ClaimlifeError, match=r"own\.csv, line 3: line 2 gives another claim"):
        covered(own="T49,1000\nT50,2000")


def test_a_years_amount_moves_the_excess_as_its_claims_would_and_expense_is_not_ceded(covered):
    unallocated = f"{CERTAIN}unallocated_expense = 0.1\n"
    found = covered(unallocated + year_override(2024, 5_000) + year_override(2021, 0))
    # Twice 2,500. Only T9 passes 9,500, with 9,000 + 1,800 in place of 9,000 + 900.
    assert component(found, "override", 2024)[["unpaid", "excess"]].tolist() == [2_500, 900]
    measures = ["unpaid", "retained", "retained_discounted"]
    nothing = (
        component(found, "override", 2021)[measures] + component(found, "open", 2021)[measures]
    )
    assert nothing.tolist() == approx([0, 0, 0], abs=0.011)
    expense = component(found, "unallocated_expense", 2024)
    assert expense[["excess", "retained_discounted"]].tolist() == [0, expense["discounted"]]


@pytest.mark.slow
def test_a_selection_within_a_limit_on_each_claim_is_ceded_only_below_that_limit(covered):
    inputs = covered(CERTAIN).inputs
    growth = whole_estimate(inputs, KnownBook.now(inputs)).liability.growth
    change = pd.DataFrame({"source": ["fifty"], "injury_year": [2024], "unpaid": [2_500.0]})
    assert growth.ceded_share(change, 9_500) == approx([0])
    # Of twice the reserves, T9 has room for 100 more and the other four for 1,600.
    assert growth.ceded_share(change, 10_000) == approx([100 / 1_700])


@pytest.mark.slow
def test_the_range_is_retained_as_the_claims_would_be_at_that_size(covered):
    found = covered(CERTAIN, "2024-01-01,2025-01-01,9500,,fifty\n").rerun("range")
    needed = found.read("from results.unpaid_range")
    total = found.read("select sum(unpaid) from results.unpaid_by_year").iloc[0, 0]
    expected = np.maximum(900 * needed["unpaid"] / total - 500, 0)
    assert (needed["unpaid"] - needed["retained"]).tolist() == approx(expected.tolist(), abs=25)


@pytest.mark.slow
def test_what_a_closed_claim_paid_before_a_restart_erodes_the_retention(cases, estimate_again):
    restart = """
        insert into intermediate.int_paid_falls by name
        select claim_id, 'total' as part, 'restart' as kind, 54000 as paid_before,
            valuation_date as evaluation_date
        from marts.dim_claims where claim_number = 'T50'
    """
    found = estimate_again(cases, f"retention = 201_000\n{CERTAIN}", first=restart)
    # 146,000 + 54,000 are paid, which leaves 1,000 of the 9,600 to be retained.
    assert claims_of(found, "fifty").loc[["T47", "T49"], "retained"].sum() == approx(1_000)


def test_without_a_retention_everything_is_retained(cases):
    for table in ("unpaid_by_year", "unpaid_claims", "unpaid_range"):
        rows = cases.read(f"from results.{table}")
        assert rows["retained"].tolist() == rows["unpaid"].tolist()
        assert rows["retained_discounted"].tolist() == approx(
            rows["discounted"].tolist(), abs=0.011
        )
    assert cases.read("from results.unpaid_payments where retained != amount").empty
    assert cases.read("from results.occurrences").empty


@pytest.mark.slow
def test_the_papers_tables_follow_the_file(covered):
    found = covered(periods="2010-01-01,2011-01-01,500000,100000,\n").rerun("valuation")
    query = """
        select claim_number, sum(excess_undiscounted) as excess from results.claim_reserves
        inner join marts.dim_claims using (claim_id) where is_in_total group by all
    """
    papers = found.read(query).set_index("claim_number")["excess"]
    assert papers["PLAIN"] == approx(claims_of(found, "lives").loc["PLAIN", "excess"], rel=1e-3)
    # With its closed fellow, SPIKE has spent the retention and all but 16,000 of the limit.
    assert 15_900 < papers["SPIKE"] < 16_000
    ranges = found.read("from results.reserve_ranges").set_index("measure")
    mean, expected, error = ranges.loc["excess_undiscounted", ["mean", "expected", "std_error"]]
    assert mean == approx(expected, abs=4 * error)
