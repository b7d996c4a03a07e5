"""The paper's figures, from its Exhibit 2."""

import numpy as np
import pytest
from scipy.integrate import simpson

from claimlife.analyses.mortality.graduations import mortality_fits
from claimlife.analyses.mortality.table_comparison import actual_against_expected
from claimlife.errors import NotEstimable
from support.gillam import MORTALITY, PENSIONS, experience_mart

STEPS = (actual_against_expected, mortality_fits)
WEIGHTED = "law = 'makeham' and method = 'weighted_least_squares'"


@pytest.fixture
def study(sandbox):
    sandbox.write("marts.fct_experience", experience_mart())
    return sandbox.run(*STEPS)


def test_overall_rates_and_z_are_the_papers(study):
    (row,) = study.read("select * from results.actual_expected where variable = 'all'").itertuples()
    assert (row.exposure, row.actual) == (29586.5, 575)
    assert round(row.observed_rate, 5) == 0.01943
    assert round(row.expected_rate, 5) == 0.01787
    assert round(row.std_deviation, 5) == 0.00080
    assert round(row.z, 2) == 1.95


def test_mortality_is_above_standard_under_60_and_near_it_to_74(study):
    bands = study.read(
        "select * from results.actual_expected where variable = 'age_band' order by level_order"
    )
    band = np.digitize(MORTALITY["age"], [60, 75])
    assert bands["level"].tolist() == ["under 60", "60-74", "75 and over"]
    assert bands["actual"].tolist() == np.bincount(band, MORTALITY["deaths"]).tolist()
    expected = np.bincount(band, MORTALITY["lives"] * MORTALITY["q_us_life"])
    assert bands["expected"].to_numpy() == pytest.approx(expected)
    assert bands["z"][0] > 1.96
    assert abs(bands["z"][1]) < 1


def test_weighted_makeham_gives_the_papers_parameters_rates_and_rho_squared(study):
    found = study.read(f"select * from results.curve_parameters where {WEIGHTED}")
    estimates = dict(zip(found["parameter"], found["estimate"], strict=True))
    assert set(found["study"]) == {"mortality"}
    assert estimates["A"] == pytest.approx(5.3135e-3, abs=1e-7)
    assert estimates["B"] == pytest.approx(1.4825e-5, abs=1e-9)
    assert estimates["C"] == pytest.approx(1.11121, abs=1e-5)

    rates = study.read(
        f"select q_fitted from results.mortality_rates where {WEIGHTED} order by age"
    )
    assert rates["q_fitted"].to_numpy() == pytest.approx(MORTALITY["q_makeham"], abs=1e-5)

    (fit,) = study.read(f"select * from results.mortality_fits where {WEIGHTED}").itertuples()
    assert round(fit.r_squared_uncentred, 3) == 0.940
    assert round(fit.r_squared_centred, 3) == 0.880


def test_fitted_table_gives_exhibit_5s_annuities(study):
    table, time = study.table("fitted"), np.linspace(0, 110, 110 * 24 + 1)
    hazard = table.cumulative_hazard("M", PENSIONS["age"].to_numpy()[:, None] + time)
    annuities = simpson(np.exp(hazard[:, :1] - hazard - 0.06 * time), x=time)
    assert annuities == pytest.approx(PENSIONS["annuity_injured"], abs=0.001)


@pytest.mark.parametrize("step", STEPS)
def test_claims_with_no_deaths_are_skipped_with_the_reason(sandbox, step):
    with pytest.raises(NotEstimable, match="no exposure"):
        list(step(sandbox.inputs))
    sandbox.write("marts.fct_experience", experience_mart().assign(deaths=0))
    with pytest.raises(NotEstimable, match="no deaths"):
        list(step(sandbox.inputs))
    assert sandbox.run(step).read("from raw.mortality_tables").empty
