"""Future medical costs. "flat" is a force of 0.05 at all ages, so life expectancy is 20."""

import numpy as np
import pandas as pd
import pytest

from claimlife.actuarial.mortality.life_table import LifeTable
from claimlife.analyses.valuation import medical
from claimlife.errors import ClaimlifeError
from support.valuation import US, reserves, result, said, value

FLAT = '[[basis]]\ntable = "flat"\n'
CARE = {"annual_medical": 5000.0, "benefit_type": "permanent_partial"}


def formula(sandbox):
    return reserves(sandbox, method="medical_formula")["reserve"]


def projected(sandbox):
    return reserves(sandbox, method="medical_projected")["reserve"]


def on_flat(force, trend, interest):
    """1 a year at a constant force, raised yearly: a geometric series of one-year annuities."""
    decay = force + np.log1p(interest)
    return -np.expm1(-decay) / decay / (1 - (1 + trend) * np.exp(-decay))


def test_the_formula_is_cost_times_published_life_expectancy(make_sandbox):
    claims = ({**CARE, "sex": sex} for sex in "MF")
    sandbox = value(make_sandbox('[[basis]]\ntable = "us_2011"\nmedical_trend = 0.05'), *claims)
    # NCHS gives 21.6 and 24.5 years at age 60.
    assert (formula(sandbox) / 5000).tolist() == pytest.approx([21.6, 24.5], abs=0.1)


def test_sherman_and_diss(make_sandbox):
    """5,000 a year for a life expectancy of 40 years: level, growing 9%, and with mortality."""
    ages = np.arange(201)
    sandbox = make_sandbox("""
        [[basis]]
        table = "certain"
        medical_trend = 0.09
        [[basis]]
        name = "mortal"
        medical_trend = 0.09
    """)
    sandbox.given_tables["certain"] = LifeTable.from_hazard(
        "certain", {"U": np.where(ages < 100, 0, 1e9)}, 1
    )
    # On US Life, a man's expectancy is 40 years at this age.
    age = np.interp(-40, -US.life_expectancy("M", ages * 1.0), ages)
    born = pd.Timestamp("2019-12-31") - pd.Timedelta(days=round(age * 365.25))
    value(sandbox, CARE, {**CARE, "birth_date": f"{born:%Y-%m-%d}"})
    assert round(formula(sandbox)[1]) == 200_000
    assert round(projected(sandbox)[1]) == 1_689_412
    assert reserves(sandbox, "mortal", "medical_formula")["reserve"][2] == pytest.approx(
        2e5, rel=1e-3
    )
    assert reserves(sandbox, "mortal", "medical_projected")["reserve"][2] > 1.5 * 1_689_412


def test_the_difference_splits_into_survival_trend_and_discount(make_sandbox):
    terms = 'medical_table = "fast"\nmedical_trend = 0.04\nmedical_interest = 0.03'
    sandbox = make_sandbox(FLAT + terms)
    sandbox.given_tables["fast"] = LifeTable.from_hazard("fast", {"U": np.array([0.25])}, 1)
    split = result(value(sandbox, CARE), "medical_differences", "basis").loc["standard"]
    stages = 5000 * np.array([20, 4, on_flat(0.25, 0.04, 0), on_flat(0.25, 0.04, 0.03)])
    assert split[["medical_formula", "medical_projected"]].tolist() == pytest.approx(stages[[0, 3]])
    assert split[["survival", "trend", "discount"]].tolist() == pytest.approx(np.diff(stages))


def test_past_payments_may_be_brought_up_to_next_years_prices(make_sandbox):
    paid = np.mean([1000 / 1.04**ago for ago in (1, 2, 3)])
    claims = [{**CARE, "annual_medical": paid}] * 2
    sandbox = make_sandbox(FLAT + "medical_trend = 0.04\ntrend_past_payments = true")
    value(sandbox, *claims, adjustments="claim_number,annual_medical\n2,700")
    found = reserves(sandbox, method="medical_projected")["annual_amount"]
    assert found.tolist() == pytest.approx([1000, 700])
    assert result(sandbox, "medical_differences", "basis")["survival"].item() == pytest.approx(
        0, abs=0.005
    )


def test_a_claims_own_cox_curve_weights_its_costs(make_sandbox, monkeypatch):
    def curves(claim_ids, years):
        return np.where(claim_ids[:, None] == 1, np.exp(-0.25 * years), np.nan)

    monkeypatch.setattr(medical, "claim_curves", lambda _: curves)
    sandbox = value(
        make_sandbox(FLAT + 'medical_table = "cox"\nmedical_interest = 0.1'), CARE, CARE
    )
    expected = [5000 / (force + np.log(1.1)) for force in (0.25, 0.05)]
    assert projected(sandbox).tolist() == pytest.approx(expected, rel=1e-4)
    assert "no Cox curve" in said(sandbox, "warning")


@pytest.mark.parametrize("table", ["cox", "termination"])
def test_without_its_curve_a_basis_has_no_total(make_sandbox, table):
    sandbox = value(make_sandbox(f'[[basis]]\nmedical_table = "{table}"'), {"annual_medical": 1.0})
    assert projected(sandbox).empty
    assert len(formula(sandbox)) == len(reserves(sandbox)) == 1
    assert result(sandbox, "basis_totals", "basis")["reserve"].isna().all()
    assert f'"{table}" could not be fitted' in said(sandbox, "warning")


def test_one_off_costs_leave_the_average_only_while_they_are_in_it(make_sandbox):
    adjustments = """
        claim_number,one_off_cost,one_off_date
        1,6000,2018-05-01
        1,3000,2017-01-01
        2,6000,2016-12-31
    """
    sandbox = value(make_sandbox(FLAT), CARE, CARE, adjustments=adjustments)
    assert formula(sandbox).tolist() == pytest.approx([(5000 - 9000 / 3) * 20, 5000 * 20])


def test_a_procedure_is_face_value_in_the_formula_and_contingent_in_the_projection(make_sandbox):
    adjustments = """
        claim_number,procedure_cost,procedure_date
        1,30000,2022-06-30
        1,40000,2049-12-31
        1,1000,
        1,99999,2019-01-01
    """
    sandbox = make_sandbox(FLAT + "medical_trend = 0.01\nmedical_interest = 0.03")
    value(sandbox, CARE, adjustments=adjustments)
    assert formula(sandbox)[1] == pytest.approx(5000 * 20 + 71_000)
    parts = result(sandbox, "reserve_parts", ["method", "part"]).loc["medical_projected", "reserve"]
    later = [
        30_000 * 1.01**2 * (np.exp(-0.05) / 1.03) ** 2.5,
        40_000 * 1.01**29 * (np.exp(-0.05) / 1.03) ** 30,
    ]
    assert parts.filter(like="procedure").tolist() == pytest.approx([*later, 1000], rel=1e-4)


def test_a_rated_age_runs_on_from_its_effective_date_and_later_lines_wait(sandbox):
    adjustments = """
        claim_number,rated_age,effective_date
        1,72,2016-12-31
        1,90,2020-06-30
    """
    value(sandbox, CARE, {**CARE, "birth_date": "1944-12-31"}, adjustments=adjustments)
    assert reserves(sandbox, method="medical_formula")["rated_age"][1] == 75
    assert formula(sandbox)[1] == formula(sandbox)[2]


@pytest.mark.parametrize(
    ("adjustments", "words"),
    [
        ("claim_number,rated_age\n1,70\n9,70", 'line 3: no claim is numbered "9"'),
        ("claim_number,rated_age\n2,70", "line 2: several claims"),
        ("claim_number,rated_age\n1,70\n1,71", "line 3: .* another rated_age"),
        ("claim_number,rated_agee\n1,70", "rated_age"),
        ("claim_number,rated_age\n1,700", "line 2: rated_age is 700"),
        ("claim_number,cost_of_living\n1,2", "Write 3.5% as 0.035"),
        ("claim_number,one_off_cost\n1,100", "needs one_off_date"),
        ("claim_number,procedure_cost\n1,-100", "negative"),
        ("claim_number,one_off_cost,one_off_date\n1,15001,2019-01-01", "exceed the 15,000.00"),
    ],
)
def test_a_faulty_adjustment_is_refused_with_its_line(sandbox, adjustments, words):
    twin = {**CARE, "claim_number": "2", "carrier": "other"}
    with pytest.raises(ClaimlifeError, match=words):
        value(sandbox, CARE, CARE, twin, adjustments=adjustments)


def test_an_adjustments_file_with_only_its_header_changes_nothing(make_sandbox):
    sandbox = value(make_sandbox(FLAT), CARE, adjustments="claim_number,rated_age")
    assert formula(sandbox).tolist() == pytest.approx([100_000])


def test_a_carrier_tells_claims_of_one_number_apart(make_sandbox):
    twin = {**CARE, "claim_number": "1", "carrier": "other"}
    adjustments = "claim_number,carrier,annual_medical\n1,other,100"
    sandbox = value(make_sandbox(FLAT), CARE, twin, adjustments=adjustments)
    assert formula(sandbox).tolist() == pytest.approx([100_000, 2000])
