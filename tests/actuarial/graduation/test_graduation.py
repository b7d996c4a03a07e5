from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.integrate import quad
from scipy.stats import binom

from claimlife.actuarial.graduation import laws
from claimlife.actuarial.graduation.fitted import FitError
from claimlife.actuarial.graduation.law_fitting import METHODS, fit_law
from claimlife.actuarial.graduation.laws import Gompertz, Logistic, Makeham
from claimlife.actuarial.mortality.experience import Experience
from claimlife.actuarial.mortality.study import FITS, graduate
from claimlife.errors import ClaimlifeError
from claimlife.tables import standard_table
from support.gillam import MORTALITY

R = pd.read_csv(Path(__file__).parents[2] / "fixtures/mortality/graduations.csv")
US_LIFE = standard_table("us_1979_81")
LIVES = MORTALITY[["age", "lives", "deaths"]]
CELLS = {"lives": LIVES, "years": LIVES.assign(years=LIVES["lives"] - LIVES["deaths"] / 2)}
AGES = np.arange(30, 101)
TRUTH = {
    "gompertz": (Gompertz(6e-5, 1.095), {"B": 6e-5, "C": 1.095}),
    "makeham": (Makeham(0.004, 2e-5, 1.11), {"A": 0.004, "B": 2e-5, "C": 1.11}),
    "logistic": (Logistic(0.003, 1e-5, 1.12), {"A": 0.003, "B": 1e-5, "C": 1.12}),
}


def from_r(fit, exposure):
    rows = R[(R["fit"] == fit) & (R["exposure"] == exposure)]
    assert len(rows)
    return dict(zip(rows["name"], rows["value"], strict=True))


def simulated(curve, lives, seed, ages=AGES):
    deaths = np.random.default_rng(seed).binomial(lives, curve.q(ages))
    return pd.DataFrame({"age": ages, "lives": lives, "deaths": deaths})


def force(table, sex, age):
    """In the month that is centred half a month after `age`."""
    return 12 * np.diff(table.cumulative_hazard(sex, np.array([age, age + 1 / 12]))).item()


@pytest.mark.parametrize(
    ("curve", "formula"),
    [
        (Gompertz(6e-5, 1.095), lambda x: 6e-5 * 1.095**x),
        (Makeham(0.004, 2e-5, 1.11), lambda x: 0.004 + 2e-5 * 1.11**x),
        (Logistic(0.003, 1e-5, 1.12), lambda x: 0.003 + 1 / (1 + 1e5 * 1.12**-x)),
    ],
)
def test_hazard_is_the_integral_of_the_force(curve, formula):
    for age, years in [(20.0, 1.0), (64.3, 0.25), (95.0, 20.0)]:
        assert curve.hazard(age, years) == pytest.approx(quad(formula, age, age + years)[0])


def test_unweighted_makeham_of_us_life_is_the_papers():
    cells = LIVES.assign(deaths=LIVES["lives"] * MORTALITY["q_us_life"])
    a, b, c = graduate(cells, "makeham", "unweighted_least_squares").parameters["estimate"]
    assert (round(a, 7), round(b, 8), round(c, 4)) == (7.447e-4, 5.728e-5, 1.0927)


def test_unweighted_makeham_agrees_with_r():
    fit = graduate(LIVES, "makeham", "unweighted_least_squares")
    expected = from_r("makeham_unweighted", "lives")
    assert fit.parameters["estimate"].to_dict() == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize("exposure", CELLS)
@pytest.mark.parametrize("law", ["gompertz", "makeham", "logistic", "table_multiple"])
def test_maximum_likelihood_agrees_with_r(law, exposure):
    fit = graduate(CELLS[exposure], law, "maximum_likelihood", table=US_LIFE)
    ours = {
        **fit.parameters["estimate"],
        **fit.parameters["std_error"].add_suffix("_error"),
        "aic": fit.aic,
    }
    expected = from_r(law, exposure)
    assert {name: ours[name] for name in expected} == pytest.approx(expected, rel=1e-5)


# On lives, mgcv weights by the observed information and we by the expected.
@pytest.mark.parametrize(("exposure", "tolerance"), [("years", 1e-4), ("lives", 1e-3)])
def test_whittaker_henderson_agrees_with_mgcv(exposure, tolerance):
    fit = graduate(CELLS[exposure], "whittaker_henderson")
    ours = {
        "smoothing": fit.estimates["smoothing"].estimate,
        "parameter_count": fit.parameter_count,
        **pd.Series(fit.hazard, fit.experience.age).add_prefix("force."),
        **pd.Series(fit.hazard_error, fit.experience.age).add_prefix("force_error."),
    }
    expected = from_r("whittaker_henderson", exposure)
    assert {name: ours[name] for name in expected} == pytest.approx(expected, rel=tolerance)


def test_whittaker_henderson_tends_to_gompertz_and_bridges_missing_ages():
    cells = LIVES[~LIVES["age"].isin([50, 51, 70])]
    smooth = graduate(cells, "whittaker_henderson", smoothing=1e10)
    line = graduate(cells, "gompertz", "maximum_likelihood")
    assert smooth.parameter_count == pytest.approx(2, abs=0.001)
    ages = np.arange(23, 88)
    assert smooth.life_table(US_LIFE).q("U", ages) == pytest.approx(
        line.life_table(US_LIFE).q("U", ages), rel=1e-3
    )


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("law", TRUTH)
def test_each_law_recovers_its_own_parameters(law, method):
    curve, truth = TRUTH[law]
    exact = pd.DataFrame({"age": AGES, "lives": 1e4, "deaths": 1e4 * curve.q(AGES)})
    found = graduate(exact, law, method).parameters
    assert found["estimate"].to_dict() == pytest.approx(truth, rel=1e-6)

    found = graduate(simulated(curve, 15_000, seed=1), law, method).parameters
    assert (abs(found["estimate"] - pd.Series(truth)) < 3 * found["std_error"]).all()
    assert found["std_error"]["C"] < 0.002


def test_least_squares_standard_errors_match_the_spread_over_repeated_samples():
    lives = (20 * MORTALITY["lives"]).to_numpy(int)
    samples = (simulated(TRUTH["makeham"][0], lives, seed, MORTALITY["age"]) for seed in range(150))
    fits = [graduate(sample) for sample in samples]
    # The spread of 150 draws is itself uncertain by 1 / sqrt(300), about 6%.
    for estimates, errors in [
        np.array([list(fit.estimates.values()) for fit in fits]).transpose(2, 0, 1),
        np.array([fit.rates[["q_fitted", "std_error"]] for fit in fits]).transpose(2, 0, 1),
    ]:
        assert errors.mean(axis=0) == pytest.approx(estimates.std(axis=0), rel=0.18)


def test_residual_and_aic_are_binomial_on_lives():
    fit = graduate(simulated(TRUTH["gompertz"][0], 200, seed=2), "gompertz")
    deaths, q = fit.rates["deaths"], fit.rates["q_fitted"]
    residual = (deaths - 200 * q) / np.sqrt(200 * q * (1 - q))
    assert fit.rates["residual"].to_numpy() == pytest.approx(residual)
    assert fit.aic == pytest.approx(2 * 2 - 2 * binom.logpmf(deaths, 200, q).sum())


def test_centred_ages_move_the_curve_by_half_a_year():
    curve, truth = TRUTH["makeham"]
    cells = pd.DataFrame({"age": AGES, "lives": 1e4, "deaths": 1e4 * curve.q(AGES + 0.5)})
    assert graduate(cells).estimates["B"].estimate == pytest.approx(2e-5 * 1.11**0.5)
    found = graduate(cells, centre_ages=True).parameters["estimate"]
    assert found.to_dict() == pytest.approx(truth, rel=1e-6)


def test_rows_of_one_age_are_summed_and_thin_ages_left_out():
    halves = LIVES.assign(lives=LIVES["lives"] / 2, deaths=LIVES["deaths"] / 2)
    thin = pd.DataFrame({"age": [95], "lives": [29.5], "deaths": [29]})
    fit = graduate(pd.concat([thin, halves[::-1], halves]))
    assert fit.rates["q_fitted"].to_numpy() == pytest.approx(MORTALITY["q_makeham"], abs=1e-5)


def test_makeham_constant_stops_at_zero_and_leaves_gompertz():
    q = Makeham(-0.0005, 6e-5, 1.095).q(AGES)
    cells = pd.DataFrame({"age": AGES, "lives": 1e4, "deaths": 1e4 * q})
    found, gompertz = graduate(cells).parameters, graduate(cells, "gompertz").parameters
    assert found["estimate"]["A"] == 0
    assert np.isnan(found["std_error"]["A"])
    assert found.loc[["B", "C"]].to_numpy() == pytest.approx(gompertz.to_numpy(), rel=1e-5)


@pytest.mark.parametrize(("law", "method"), FITS)
def test_too_few_deaths_are_refused(law, method):
    with pytest.raises(FitError, match="hold 575 deaths, and 576 are needed"):
        graduate(LIVES, law, method, table=US_LIFE, min_deaths=576)


def test_too_few_ages_are_refused():
    with pytest.raises(FitError, match="only 3 ages"):
        graduate(LIVES, min_lives=1010)


@pytest.mark.parametrize(("law", "method"), FITS[:9])
@pytest.mark.parametrize(
    "deaths", [np.full(71, 10), np.arange(71, 0, -1), np.where(AGES == 100, 90, 0)]
)
def test_a_law_is_refused_when_deaths_are_level_falling_or_at_one_age(law, method, deaths):
    with pytest.raises(FitError):
        graduate(pd.DataFrame({"age": AGES, "lives": 1000, "deaths": deaths}), law, method)


@pytest.mark.parametrize("seed", range(4))
def test_sparse_data_give_a_sound_table_or_a_refusal(seed):
    cells = simulated(TRUTH["makeham"][0], 6, seed)
    tables = []
    for law, method in FITS:
        try:
            fit = graduate(cells, law, method, table=US_LIFE, min_lives=0, min_deaths=1)
        except FitError:
            continue
        tables.append(fit.life_table(US_LIFE))
    # The truth is 17.2 years, and some 30 deaths are seen.
    assert len(tables) >= 3
    assert all(10 < table.life_expectancy("U", np.array(60.0)) < 30 for table in tables)


def test_blend_keeps_the_fit_where_observed_and_reaches_each_sexs_standard():
    fit = graduate(LIVES)
    alone, blended = fit.life_table(US_LIFE), fit.life_table(US_LIFE, blend_years=10)
    observed, far = np.arange(23, 88), np.array([5, 12, 98, 105])
    for sex in "MFU":
        assert blended.q(sex, observed) == pytest.approx(MORTALITY["q_makeham"], abs=1e-5)
        assert blended.q(sex, far) == pytest.approx(US_LIFE.q(sex, far))
        # The data end at exact age 88, so this month is 4 years and half a month into the blend.
        share = (4 + 1 / 24) / 10
        mixed = (1 - share) * force(alone, sex, 92) + share * force(US_LIFE, sex, 92)
        assert force(blended, sex, 92) == pytest.approx(mixed)
    assert "us_1979_81 over 10 years" in blended.closing_rule
    assert "no blend" in alone.closing_rule


def test_blend_of_no_years_switches_at_the_first_age_not_observed():
    q = graduate(LIVES).life_table(US_LIFE, blend_years=0).q("U", np.array([22, 23, 87, 88]))
    assert q == pytest.approx([0.00132, 0.00548, 0.14452, 0.13708], abs=1e-5)


def test_a_blend_into_a_table_of_accidents_alone_is_refused():
    with pytest.raises(ClaimlifeError, match="only some causes"):
        graduate(LIVES).life_table(replace(US_LIFE, all_cause=False), blend_years=10)


def test_whittaker_henderson_blends_unasked_since_it_has_no_formula():
    table = graduate(LIVES, "whittaker_henderson").life_table(US_LIFE)
    assert table.q("U", np.array([100])) == pytest.approx(0.29120)


def test_table_multiple_is_not_misled_by_the_mix_of_sexes():
    ages = np.arange(40, 90)
    men = pd.DataFrame({"age": ages, "sex": "M", "years": 1000.0})
    men["deaths"] = 1.5 * 1000 * -np.log(1 - US_LIFE.q("M", ages))
    fit = graduate(men, "table_multiple", table=US_LIFE)
    assert fit.estimates["multiple"] == pytest.approx((1.5, 1.5 / np.sqrt(men["deaths"].sum())))
    assert fit.life_table(US_LIFE).q("F", ages) == pytest.approx(
        1 - (1 - US_LIFE.q("F", ages)) ** 1.5
    )


@pytest.mark.parametrize(
    ("column", "value", "cause"),
    [
        ("deaths", 500, "more deaths than lives"),
        ("deaths", -1, "deaths is negative"),
        ("lives", np.nan, "lives is blank"),
        ("age", 30.5, "age is not a whole number"),
        ("age", 1930, "age is not a whole number"),
    ],
)
def test_a_bad_row_is_named(column, value, cause):
    cells = LIVES.astype(float)
    cells.loc[7, column] = value
    with pytest.raises(ClaimlifeError, match=f"Row 7: .*{cause}"):
        graduate(cells)


def test_a_mistyped_law_is_offered_the_nearest():
    with pytest.raises(ClaimlifeError, match='Did you mean "gompertz"'):
        graduate(LIVES, "gomperz")


def test_a_law_is_added_by_listing_its_class(monkeypatch):
    @dataclass(frozen=True)
    class Doubled(Gompertz):
        def hazard(self, age, years=1.0):
            return 2 * super().hazard(age, years)

    monkeypatch.setitem(laws.LAWS, "doubled", Doubled)
    age, years = np.arange(50, 90), np.full(40, 1e5)
    data = Experience(age, years, years * Gompertz(4e-5, 1.1).hazard(age), years)
    found = fit_law(data, "doubled", "maximum_likelihood").parameters["estimate"]
    assert found.to_dict() == pytest.approx({"B": 2e-5, "C": 1.1}, rel=1e-5)
