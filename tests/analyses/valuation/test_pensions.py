"""Each pension term, against pyliferisk or a closed form. "flat" is a force of 0.05 at all ages."""

from dataclasses import replace

import numpy as np
import pyliferisk
import pytest

from claimlife.actuarial.mortality.improvement import Improvement
from claimlife.errors import ClaimlifeError
from support.valuation import US, flat_table, peer_table, reserves, result, said, value

MEN, WOMEN = peer_table("M", 0.035), peer_table("F", 0.035)
DUE = '[[basis]]\npayments = "annual_due"\n'
FLAT = '[[basis]]\ntable = "flat"\n'
INTEREST = np.log(1.035)


def for_years(years, table=MEN, age=60):
    return pyliferisk.aaxn(table, age, years)


def after_years(years):
    return pyliferisk.aax(MEN, 60) - for_years(years)


@pytest.mark.parametrize(
    ("terms", "claim", "factor"),
    [
        ("cost_of_living = 0.02", {}, pyliferisk.aax(peer_table("M", 1.035 / 1.02 - 1), 60)),
        ("start_age = 65", {}, after_years(5)),
        ("", {"pension_date": "2021-12-31"}, after_years(2)),
        ("end_age = 67", {}, for_years(7)),
        # A term runs from the pension date, else from the injury, ten years ago.
        ("term_years = 14", {}, for_years(4)),
        ("term_years = 14", {"pension_date": "2011-12-31"}, for_years(6)),
        ("term_years = 10\nstart_age = 65", {}, for_years(15) - for_years(5)),
        # 25,000 is left: two whole payments and half a third.
        ("cap = 100_000", {"indemnity_paid": 75_000.0}, (for_years(2) + for_years(3)) / 2),
        # 10,000 and then 11,000 spend the cap exactly.
        ("cap = 21_000\ncost_of_living = 0.1", {}, 1 + 1.1 * pyliferisk.nEx(MEN, 60, 1)),
        ("step_down_age = 65\nstep_down_share = 0.4", {}, for_years(5) + 0.4 * after_years(5)),
        ("step_down_age = 60\nstep_down_share = 0.4", {}, pyliferisk.aax(MEN, 60)),
        ("closure_rate = 0.03", {}, pyliferisk.aax(peer_table("M", 1.035 / 0.97 - 1), 60)),
    ],
)
def test_terms_agree_with_pyliferisk(make_sandbox, terms, claim, factor):
    sandbox = value(make_sandbox(DUE + terms), claim)
    assert reserves(sandbox).loc[1, "reserve"] == pytest.approx(10_000 * factor, abs=0.005)


def test_a_spouses_benefit_is_her_annuity_less_the_joint_one(make_sandbox):
    sandbox = value(make_sandbox(DUE + "spouse_share = 0.6\nmarried_share = 0.7"), {})
    reversion = sum(
        1.035**-year * pyliferisk.tpx(WOMEN, 57, year) * (1 - pyliferisk.tpx(MEN, 60, year))
        for year in range(100)
    )
    parts = result(sandbox, "reserve_parts", "part")["reserve"]
    assert parts["spouse"] == pytest.approx(10_000 * 0.6 * 0.7 * reversion)
    assert parts["benefit"] == pytest.approx(10_000 * pyliferisk.aax(MEN, 60))
    assert reserves(sandbox).loc[1, "reserve"] == pytest.approx(parts.sum())


def test_a_spouse_is_paid_only_after_a_covered_death_and_until_remarriage(make_sandbox):
    terms = 'spouse_share = 0.5\nclosure_rate = 0.04\nend_age = 70\nremarriage = "remarriage.csv"'
    sandbox = make_sandbox(FLAT + terms)
    rates = "".join(f"{age},0.1\n" for age in range(20, 130))
    (sandbox.project.root / "remarriage.csv").write_text("age,rate\n" + rates)
    value(sandbox, {})
    # Death at force 0.05 within ten years, while both live and the claim is open; then an annuity.
    leaving = 0.05 + 0.05 - np.log(0.96) + INTEREST
    expected = 0.05 * -np.expm1(-10 * leaving) / leaving / (0.05 - np.log(0.9) + INTEREST)
    spouse = result(sandbox, "reserve_parts", "part").loc["spouse", "reserve"]
    assert spouse == pytest.approx(5000 * expected, rel=2e-4)


def test_a_claims_own_terms_replace_the_basiss(make_sandbox):
    adjustments = """
        claim_number,end_age,end_date,start_date,cost_of_living,annual_benefit,rated_age
        2,70,,,,,
        3,,2031-12-31,2021-12-31,,,
        4,,,,0.035,20000,
        5,,,,,,80
    """
    claims = [{"is_benefit_derived": True}] * 5
    found = reserves(value(make_sandbox(DUE + "end_age = 65"), *claims, adjustments=adjustments))
    assert found["annuity_factor"].tolist() == pytest.approx(
        [
            for_years(5),
            for_years(10),
            for_years(12) - for_years(2),
            for_years(5, peer_table("M", 0)),
            for_years(5, age=80),  # He dies as if 80, but reaches 65 in five years.
        ]
    )
    assert found["is_adjusted"].tolist() == [False, True, True, True, True]
    assert found.loc[4, ["annual_amount", "is_benefit_derived"]].tolist() == [20_000, False]


def test_a_known_spouse_is_valued_at_her_own_age_and_for_certain(make_sandbox):
    adjustments = "claim_number,spouse_birth_date,spouse_sex\n1,1979-12-31,m"
    sandbox = make_sandbox(DUE + "spouse_share = 1\nmarried_share = 0")
    found = reserves(value(sandbox, {}, {}, adjustments=adjustments))["annuity_factor"]
    either_alive = sum(
        1.035**-year * (1 - pyliferisk.tqx(MEN, 40, year) * pyliferisk.tqx(MEN, 60, year))
        for year in range(100)
    )
    assert found.tolist() == pytest.approx([either_alive, pyliferisk.aax(MEN, 60)])


def test_a_generational_table_is_read_along_each_claimants_own_years(make_sandbox):
    sandbox = make_sandbox(DUE + 'table = "improving"')
    table = replace(
        US, improvement=Improvement(dict.fromkeys("MFU", np.array([[0.01]])), 0, 2000, 2000)
    )
    sandbox.given_tables["improving"] = table
    found = reserves(value(sandbox, {}, {"birth_date": "1979-12-31"}))["annuity_factor"]
    for claim, age in {1: 60, 2: 40}.items():
        years = np.arange(200)
        # Improvement is followed to age 130.
        q = US.q("M", age + years) * 0.99 ** (2019 + np.minimum(years, 130 - age) - 2000)
        assert found[claim] == pytest.approx(1 + np.sum(np.cumprod(1 - q) / 1.035 ** (years + 1)))


def test_a_pension_past_its_end_holds_nothing_and_says_so(make_sandbox):
    sandbox = value(make_sandbox(DUE + "end_age = 55"), {})
    assert reserves(sandbox).loc[1, "reserve"] == 0
    assert "past its end" in said(sandbox, "warning")


def test_a_cap_with_unknown_payments_and_a_survivors_claim_are_listed(make_sandbox):
    claims = ({"indemnity_paid": None}, {"benefit_type": "death", "is_deceased": True}, {})
    sandbox = value(make_sandbox(DUE + "cap = 50_000"), *claims)
    listed = result(sandbox, "unvalued_claims", ["claim_id", "method"])["reason"]
    assert "indemnity paid so far is unknown" in listed[1, "pension"]
    assert "has died" in listed[2, "pension"]
    assert listed[2].index.tolist() == ["pension"]


@pytest.mark.parametrize(
    ("terms", "words"),
    [
        ('table = "termination"\nclosure_rate = 0.01', "count them twice"),
        ('table = "termination"\nspouse_share = 0.5', "deaths from closures"),
        ('table = "fitted"\nspouse_share = 0.5', "Add spouse_table"),
        ('table = "endless"', "too low to hold for life"),
        ('table = "cox"', "medical_table"),
        ("step_down_age = 65", "go together"),
        ("start_age = 65\nend_age = 60", "below end_age"),
    ],
)
def test_a_basis_that_cannot_be_right_is_refused(make_sandbox, terms, words):
    with pytest.raises(ClaimlifeError, match=words):
        sandbox = make_sandbox(f"[[basis]]\n{terms}")
        sandbox.given_tables["endless"] = flat_table(0.001)
        value(sandbox, {})
