"""A year in which a source is renamed and hands over, while settings and side files name it."""

import pandas as pd
import pytest
from pytest import approx

from claimlife.analyses.booking.revaluing import on_opening_assumptions
from claimlife.analyses.booking.stored import stored_in
from claimlife.analyses.inputs import Inputs
from claimlife.errors import NotEstimable
from claimlife.project import Project
from claimlife.settings import load_settings
from claimlife.warehouse.connection import engine
from support.booking import moved, ordinary, pension, said, steps, write_run, write_settings
from support.command import succeed
from support.projects import Refreshed

pytestmark = pytest.mark.slow

TERMS = """
[[basis.segment]]
where = {{ source = "{segment}" }}
end_age = 80
[unpaid]
backtest = false
[valuation]
trials = 0
retentions = "cover.csv"
"""
AT_CASE = '[[override]]\nclaim_number = "W4"\nmethod = "case_reserve"\nreason = "Disputed"\n'
HANDOVER = """
survivors = "survivors.csv"
[[source]]
name = "new"
files = "inbox/new/*"
continues = "old"
renumbered = "numbers.csv"
[[source]]
name = "other"
files = "inbox/other/*"
[[override]]
claim_number = "N4"
unpaid = 700
valuation_date = 2022-12-31
reason = "Agreed"
"""


def claims(letter, years):
    return [
        pension(f"{letter}1", "1961-12-31", 10_000, 95_000 + 10_000 * years),
        [f"{letter}2", "2011-03-15", "1960-01-01", "death", 6_000, "open", 6_000 * years, 30_000],
        [f"{letter}3", "2012-03-15", "1960-01-01", None, None, "open", 0, 20_000],
        ordinary(f"{letter}4", "2021-03-01", 0, 1_000),
    ]


def write_cover(root, source):
    (root / "cover.csv").write_text(
        f"start_date,end_date,retention,limit,source\n2010-01-01,2010-12-31,1e5,5e4,{source}\n"
    )


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    root = tmp_path_factory.mktemp("names")
    write_settings(root, more=TERMS.format(segment="tpa") + AT_CASE)
    write_cover(root, "tpa")
    write_run(root, "2022-12-31", claims("W", 0))
    succeed(root, "book", "--as-of", "2022-12-31", "--note", "Under the first name")

    write_run(root, "2023-12-31", claims("N", 1), "new")
    run = root / "inbox" / "new" / "2023-12-31.csv"
    pd.read_csv(run).assign(death_date=[None, None, "2023-06-01", None]).to_csv(run, index=False)
    (root / "numbers.csv").write_text("old_number,new_number\nW1,N1\nW2,N2\nW3,N3\nW4,N4\n")
    (root / "survivors.csv").write_text(
        "claim_number,relation,birth_date,annual_benefit,end_age\n"
        "N2,widow,1962-12-31,,70\nN3,widow,1962-12-31,1000,70\n"
    )
    write_run(root, "2023-12-31", [ordinary("W4", "2023-03-01", 0, 500)], "other")
    write_cover(root, "new")
    write_settings(root, more=TERMS.format(segment="old") + HANDOVER)
    settings = root / "claimlife.toml"
    text = settings.read_text().replace('name = "tpa"', 'name = "old"')
    settings.write_text(text.replace("[[basis]]\n", '[[basis]]\nspouse_table = "certain.csv"\n'))
    succeed(root, "refresh")
    return Refreshed(root)


def by_step(project, claim, measure):
    query = f"select step, {measure} from results.claim_steps where claim_number = :n"
    return moved(project.read(query, n=claim).set_index("step")[measure].round(-1))


def test_a_pension_that_passes_its_retention_as_expected_only_pays(project):
    # 19 years to 80. Of them 5,000 is within the retention, and the next 50,000 is ceded.
    assert by_step(project, "N1", "unpaid") == {"opening": 190_000, "payments": -10_000}
    assert by_step(project, "N1", "retained") == approx(
        {"opening": 140_000, "payments": -5_000}, abs=10
    )


def test_survivors_may_be_listed_after_a_booking_that_had_no_table_for_them(project):
    # 6% of the case reserve was to be paid. The widow has 9 years to 70.
    assert by_step(project, "N2", "unpaid") == {
        "opening": 30_000,
        "payments": -6_000,
        "actual_against_expected": 6_000 - 1_800,
        "development": 54_000 - (30_000 - 1_800),
    }
    assert "changed_assumptions" not in steps(project).index
    assert "has no claims" not in said(project)
    assert project.read("from audit.exceptions where kind like '%after_death'").empty


def test_a_claim_is_followed_through_its_sources_new_name(project):
    assert project.read("from results.claim_movements where outcome = 'removed'").empty
    keys = project.read("select distinct claim_key from results.valuation_claims order by all")
    assert keys["claim_key"].tolist() == ["new:N1", "new:N2", "new:N3", "new:N4", "other:W4"]


def test_the_papers_roll_forward_follows_it_too(project):
    query = "select step, claims from results.roll_forward where method = 'pension'"
    claims = project.read(query).set_index("step")["claims"]
    assert claims[["opening", "payments", "no_longer_valued", "new_claims"]].tolist() == [
        1,
        1,
        0,
        0,
    ]


def test_a_booked_override_is_still_for_its_own_claim_when_another_takes_the_number(project):
    assert by_step(project, "W4", "unpaid") == {"new_injuries": 500}
    assert by_step(project, "N4", "unpaid")["opening"] == 1_000


def test_an_attribute_that_the_opening_chose_by_is_asked_for(project):
    (booking,) = stored_in(project.root / "history" / "bookings")
    stated = booking.record["stated_settings"]
    stated["source"][0]["attributes"] = ["unit"]
    stated["basis"][0]["segment"][0]["where"] = {"unit": ["fire"]}
    place = Project.at(project.root)
    with engine(place.warehouse, read_only=True).connect() as connection:
        inputs = Inputs.of(place, load_settings(place), connection)
        with pytest.raises(NotEstimable, match=r'chooses by "unit"\. Put it back'):
            on_opening_assumptions(inputs, booking, has_same_settings=False)


def test_a_look_back_knows_claims_by_their_later_names_and_who_was_still_alive(project, tmp_path):
    earlier = project.copy(tmp_path)
    succeed(tmp_path, "refresh", "--as-of", "2022-12-31")
    found = earlier.read("from results.unpaid_claims").set_index("claim_number").round(-1)
    assert found["unpaid"].to_dict() == {"W1": 190_000, "W2": 60_000, "W3": 20_000, "W4": 700}
    assert found.loc["W1", ["retained", "retention_left"]].tolist() == [140_000, 5_000]
