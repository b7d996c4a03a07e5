import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from pandas.testing import assert_frame_equal

from claimlife.analyses.termination.forecasts import claim_curves
from claimlife.analyses.termination.sample import uniform_hash
from claimlife.errors import NotEstimable
from support.durations import TRUTH, YEARLY_HAZARD, made_up_claims, said, studied
from support.r_survival import r_table

CLAIMS = made_up_claims()
OPEN = CLAIMS.index[~CLAIMS["is_terminated"]]
HELD_OUT = uniform_hash(CLAIMS["claim_id"].to_numpy(), 1) < 0.3
ADDITIVE = 'formula = "age_at_injury + sex"\nholdout = 0'


def coefficients(sandbox, model="complete_case"):
    sql = "select * from results.cox_coefficients where model = :model order by term_order"
    return sandbox.read(sql, model=model).set_index("term")


def models(sandbox):
    return sandbox.read("select * from results.cox_models").set_index("model")


def forecasts(sandbox):
    return sandbox.read("select * from results.claim_forecasts order by 1").set_index("claim_id")


def changed(rows, **values):
    claims = CLAIMS.copy()
    claims.loc[rows, list(values)] = list(values.values())
    return claims


def test_the_default_formula_takes_the_covariates_that_the_data_has(make_sandbox):
    claims = CLAIMS.assign(
        cause_group=CLAIMS["state"],
        years_employed=CLAIMS["age_at_injury"].where(CLAIMS.index < 300),
        injury_kind="trauma",
        severity=1 / CLAIMS["exit_days"],
        disability=np.where(CLAIMS.index % 2, "total", "partial"),
    )
    model = models(studied(make_sandbox, claims)).loc["complete_case"]
    assert model["formula"] == "age_at_injury + sex + regroup(cause_group) + age_at_injury:sex"
    assert model["strata"] == "disability"
    assert model["holdout_claims"] == pytest.approx(450, abs=3 * (1500 * 0.3 * 0.7) ** 0.5)
    assert model["claims"] + model["holdout_claims"] == 1500


def test_with_no_covariate_the_baseline_alone_forecasts(make_sandbox):
    sandbox = studied(make_sandbox, CLAIMS.assign(sex="U", age_at_injury=np.nan))
    assert models(sandbox).loc["complete_case", "formula"] == "1"
    assert forecasts(sandbox)["expected_years"].notna().all()


def test_nothing_is_learned_from_held_out_claims(make_sandbox):
    claims = CLAIMS.assign(cause_group=(CLAIMS.index % 9).astype(str))
    claims.loc[::7, "sex"] = "U"
    altered = claims.assign(exit_days=claims["exit_days"].mask(HELD_OUT, 1 + claims.index % 9))
    first, second = (studied(make_sandbox, each) for each in (claims, altered[::-1]))
    for table in ("level_groups", "cox_coefficients", "imputed_sex"):
        sql = f"select * from results.{table} order by all"
        assert len(first.read(sql))
        assert_frame_equal(first.read(sql), second.read(sql))


def test_another_seed_makes_another_split(make_sandbox):
    one, two = (coefficients(studied(make_sandbox, CLAIMS, f"seed = {n}")) for n in (1, 2))
    assert (one["estimate"] != two["estimate"]).all()


def test_imputation_recovers_the_effect_of_sex_and_is_flagged(make_sandbox):
    claims = made_up_claims(8000)
    claims.loc[claims.index % 5 < 2, "sex"] = "U"
    sandbox = studied(make_sandbox, claims, f"{ADDITIVE}\nimputations = 10")
    complete, imputed = coefficients(sandbox), coefficients(sandbox, "imputed")
    # Imputing without the outcome would give about 0.6 x 60%, which is 7 errors too low.
    assert (abs(imputed["estimate"] - pd.Series(TRUTH)) < 3 * imputed["std_error"]).all()
    assert imputed.loc["age_at_injury", "std_error"] < complete.loc["age_at_injury", "std_error"]
    assert imputed.loc["sex M", "std_error"] > 2 / claims["is_terminated"].sum() ** 0.5 * 1.1
    assert models(sandbox).loc[["complete_case", "imputed"], "claims"].tolist() == [4800, 8000]
    assert len(sandbox.read("select * from results.imputed_sex")) == 3200
    predicted = forecasts(sandbox)
    assert predicted["is_sex_imputed"].tolist() == (predicted.index % 5 < 2).tolist()
    assert predicted["expected_years"].notna().all()


def test_missing_sex_is_imputed_as_a_stratum_and_left_alone_outside_the_model(make_sandbox):
    claims = changed(CLAIMS.index[::6], sex="U")
    stratified = studied(make_sandbox, claims, 'formula = "age_at_injury"\nstrata = ["sex"]')
    assert set(forecasts(stratified)["stratum"]) == {"F", "M"}
    assert "imputed" not in models(studied(make_sandbox, claims, 'formula = "state"')).index


def test_one_blank_age_is_named_and_counted(make_sandbox):
    sandbox = studied(make_sandbox, changed([OPEN[0]], age_at_injury=np.nan), ADDITIVE)
    assert "leaves out 1 of 1,500 claims: age_at_injury is missing (1)" in said(sandbox)
    assert forecasts(sandbox)["reason"].dropna().to_dict() == {OPEN[0]: "age_at_injury is missing"}


def test_constant_and_collinear_terms_are_named_and_change_nothing_else(make_sandbox):
    claims = CLAIMS.assign(years_employed=CLAIMS["age_at_injury"] - 18, injury_kind="trauma")
    formula = 'formula = "age_at_injury + sex + years_employed + injury_kind"\nholdout = 0'
    sandbox = studied(make_sandbox, claims, formula)
    assert "injury_kind trauma is constant; years_employed is collinear" in said(sandbox)
    plain = coefficients(studied(make_sandbox, CLAIMS, ADDITIVE))["estimate"]
    assert_allclose(coefficients(sandbox)["estimate"], [*plain, np.nan, np.nan])


@pytest.mark.parametrize("model", ['formula = "state"', 'formula = "sex"\nstrata = ["state"]'])
def test_levels_with_no_terminations_and_unseen_levels_are_named(make_sandbox, model):
    claims = changed(OPEN[~HELD_OUT[OPEN]][:3], state="AK")
    claims.loc[OPEN[HELD_OUT[OPEN]][0], "state"] = "WY"
    sandbox = studied(make_sandbox, claims, model)
    assert 'state "AK" has no terminations among the training claims (3)' in said(sandbox)
    assert 'state "WY" is unseen among the training claims (1)' in said(sandbox)
    assert forecasts(sandbox)["expected_years"].isna().sum() == 4


def test_a_regrouped_factor_places_an_unseen_level(make_sandbox):
    claims = changed([OPEN[HELD_OUT[OPEN]][0]], state="WY")
    sandbox = studied(make_sandbox, claims, 'formula = "regroup(state)"')
    assert '"WY"' in said(sandbox)
    assert forecasts(sandbox)["expected_years"].notna().all()


@pytest.mark.parametrize(
    ("claims", "settings", "reason"),
    [
        (CLAIMS, 'formula = "years_employed"', "years_employed is missing"),
        (CLAIMS, 'formula = "nature * sex"', "nature is missing"),
        (CLAIMS.assign(nature=(CLAIMS.index % 300).astype(str)), 'formula = "nature"', "regroup()"),
        (CLAIMS.assign(is_terminated=False), "", "None of the 1,500 claims observed has ended"),
        (CLAIMS.assign(is_observed=False), "", "needs a second evaluation"),
        (CLAIMS[:0], "", 'cohort = "all"'),
    ],
)
def test_a_model_that_cannot_be_fitted_is_skipped_with_its_reason(
    make_sandbox, claims, settings, reason
):
    sandbox = studied(make_sandbox, claims, settings)
    assert sandbox.notes[-1].kind == "skipped"
    assert reason in sandbox.notes[-1].message
    with pytest.raises(NotEstimable):
        claim_curves(sandbox.inputs)(np.array([1]), np.array([1.0]))


def test_functions_read_numbers_from_text(make_sandbox):
    claims = CLAIMS.assign(nature=CLAIMS["age_at_injury"].astype(str), state="n/a")
    claims["years_employed"] = np.exp(CLAIMS["age_at_injury"] / 10)
    fits = [
        coefficients(studied(make_sandbox, claims, f'formula = "{term}"'))["estimate"].item()
        for term in ("age_at_injury", "number(nature)", "log(years_employed)")
    ]
    assert fits[1:] == pytest.approx([fits[0], 10 * fits[0]])


def test_severity_is_fitted_with_a_warning_and_kept_out_of_forecasts(make_sandbox):
    claims = CLAIMS.assign(severity=(1000 + 100 * (CLAIMS.index % 50)) / CLAIMS["exit_days"])
    leaky = studied(make_sandbox, claims, ADDITIVE.replace("sex", "sex * log(severity)"))
    assert "contains the outcome" in said(leaky)
    assert coefficients(leaky).loc["log(severity)", "estimate"] > 0
    plain = studied(make_sandbox, claims, ADDITIVE)
    assert_frame_equal(*(forecasts(each).drop(columns="model") for each in (leaky, plain)))


def test_diagnostic_tables_carry_rs_residuals_and_name_the_influential(make_sandbox):
    r = r_table("claims")
    claims = made_up_claims(300).assign(
        age_at_injury=r["age"],
        nature=r["trade"],
        state=r["region"],
        **r[["sex", "entry_days", "exit_days", "is_terminated"]],
    )
    settings = 'formula = "age_at_injury * sex + nature"\nstrata = ["state"]\nholdout = 0'
    sandbox = studied(make_sandbox, claims, settings)
    residuals = sandbox.read("select * from results.cox_residuals order by claim_id")
    largest = r.filter(like="dfbetas").abs().max(axis=1)
    assert_allclose(residuals[["martingale", "deviance"]], r[["martingale", "deviance"]], atol=1e-7)
    assert_allclose(residuals["scaled_score"].abs(), largest, atol=1e-7)

    flagged = (largest > 0.25) | (r["deviance"].abs() > 3)
    named = sandbox.read("select claim_number from results.cox_outliers")["claim_number"]
    assert flagged.any()
    assert set(named) == {f"N{row}" for row in r.index[flagged]}
    refit = coefficients(studied(make_sandbox, claims[~flagged], settings))["estimate"]
    assert_allclose(coefficients(sandbox, "without_outliers")["estimate"], refit, rtol=1e-5)

    plots = sandbox.read("select * from results.cox_diagnostics")
    assert set(plots.groupby(["diagnostic", "term"])["claims"].sum()) == {
        300,
        r["is_terminated"].sum(),
    }
    by_sex = plots.query("diagnostic == 'martingale' and term == 'sex M'")
    assert by_sex["claims"].tolist() == r["sex"].value_counts().sort_index().tolist()
    assert_allclose(by_sex["y_min"], r.groupby("sex")["martingale"].min(), atol=1e-7)


def test_a_true_model_passes_its_checks_and_forecasts_the_true_chances(make_sandbox):
    claims = made_up_claims(30_000)
    sandbox = studied(make_sandbox, claims, 'formula = "age_at_injury + sex"')
    plots = sandbox.read("select * from results.cox_diagnostics where claims > 50")
    cox_snell = plots.query("diagnostic == 'cox_snell'")
    assert (abs(cox_snell["y"] - cox_snell["x"]) < 3 * cox_snell["std_error"]).all()
    drift = plots.query("diagnostic == 'schoenfeld'")
    assert (abs(drift["y"] - drift["term"].map(TRUTH)) < 4 * drift["std_error"]).all()
    assert drift.query("term == 'sex M'")["std_error"].max() < 0.15
    tenths = sandbox.read("select * from results.cox_calibration where model = 'complete_case'")
    assert_allclose(tenths["ratio"], np.ones(10), atol=0.12)

    young = claims.query("not is_terminated and exit_days < 1000").set_index("claim_id")
    risk = np.exp(-0.02 * (young["age_at_injury"] - 40) + 0.6 * (young["sex"] == "M"))
    predicted = forecasts(sandbox).loc[young.index]
    for column, years in {"closes_within_1_year": 1, "closes_within_5_years": 5}.items():
        assert_allclose(predicted[column], 1 - np.exp(-YEARLY_HAZARD * risk * years), atol=0.025)
    assert (predicted["expected_years"] < predicted["life_expectancy"]).all()


def test_a_drifting_effect_is_named(make_sandbox):
    claims = CLAIMS.assign(state=np.where(CLAIMS["exit_days"].between(200, 900), "CA", "NY"))
    sandbox = studied(make_sandbox, claims, 'formula = "state + age_at_injury"')
    assert "change with time open: state NY" in said(sandbox)


def test_claim_curves_agree_with_the_forecasts_and_are_blank_without_one(make_sandbox):
    sandbox = studied(make_sandbox, changed([OPEN[1]], birth_date=pd.NaT), ADDITIVE)
    closed = CLAIMS.index[CLAIMS["is_terminated"]][0]
    years = np.arange(0, 100, 1 / 52)
    curves = claim_curves(sandbox.inputs)(np.array([OPEN[2], closed, OPEN[1], -5, OPEN[0]]), years)
    assert np.isnan(curves[1:4]).all()
    expected = forecasts(sandbox).loc[[OPEN[2], OPEN[0]]]
    assert_allclose(1 - curves[[0, 4], 5 * 52], expected["closes_within_5_years"])
    assert_allclose(np.trapezoid(curves[[0, 4]], years), expected["expected_years"], rtol=0.01)
    assert claim_curves(sandbox.inputs)(np.array([closed]), years).shape == (1, len(years))


def test_a_number_can_be_a_stratum(make_sandbox):
    claims = CLAIMS.assign(injury_year=2020 + CLAIMS.index % 2)
    sandbox = studied(make_sandbox, claims, 'strata = ["injury_year"]')
    assert set(forecasts(sandbox)["stratum"]) == {"2020", "2021"}


def test_a_generational_table_gives_each_claimant_their_own_cohorts_rates(make_sandbox):
    improving = """
        table = "improving"
        [[table]]
        name = "improving"
        base = "us_2011"
        improvement = { rate = 0.01, base_year = 2011 }
    """
    sandbox = studied(make_sandbox, CLAIMS[:60], improving)
    claim = CLAIMS.loc[OPEN[0]]
    forecast = forecasts(sandbox).loc[OPEN[0]]
    table, age = sandbox.table("improving"), np.array(forecast["exact_age"])
    own = table.life_expectancy(claim["sex"], age, claim["birth_date"].year)
    assert forecast["life_expectancy"] == pytest.approx(own)
    assert own > table.life_expectancy(claim["sex"], age) + 1
