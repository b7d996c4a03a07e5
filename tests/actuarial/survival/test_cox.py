import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from claimlife.actuarial.survival.cox import COLLINEAR, CONSTANT, INFINITE, CoxFit, fit_cox
from claimlife.actuarial.survival.design_matrix import DesignMatrix
from claimlife.actuarial.survival.imputation import LogisticRegression, Pooled
from claimlife.actuarial.survival.library import concordance
from claimlife.actuarial.survival.risk_sets import (
    CovariateResiduals,
    RiskSets,
    cumulative_hazard_between,
)
from claimlife.actuarial.survival.spells import Spells
from claimlife.errors import NotEstimable
from support.r_survival import r_figures, r_table

CLAIMS = r_table("claims").astype(dict.fromkeys(["sex", "trade", "region"], "category"))
ENDED = CLAIMS["is_terminated"].to_numpy()
DESIGN = DesignMatrix.learn(
    [("age",), ("sex",), ("trade",), ("age", "sex")], ("region",), CLAIMS, ENDED
)
X, SPELLS = DESIGN.matrix(CLAIMS), Spells.of(CLAIMS).within(DESIGN.stratum(CLAIMS))
FIT = fit_cox(SPELLS, X, DESIGN.names)
SETS = RiskSets(SPELLS, X @ FIT.coefficients)
RESIDUALS = CovariateResiduals(SETS, X)


def test_coefficients_and_hazard_ratios_match_r():
    ours, expected = FIT.summary(), r_table("coefficients")
    assert ours["term"].tolist() == ["age", "sex M", "trade b", "trade c", "age:sex M"]
    columns = ["estimate", "std_error", "p_value", "hazard_ratio_lower", "hazard_ratio_upper"]
    assert_allclose(ours[columns], expected.iloc[:, 1:6], rtol=1e-7)


def test_global_tests_and_concordance_match_r():
    for name, test in FIT.tests().items():
        assert [test.statistic] == pytest.approx(r_figures(name), rel=1e-7)
    assert [FIT.log_likelihood] == pytest.approx(r_figures("log_likelihood"), rel=1e-10)
    expected = r_figures("concordance", "concordance_error")
    assert_allclose(concordance(SPELLS, X @ FIT.coefficients), expected, rtol=1e-7)


def test_baseline_hazard_of_each_stratum_matches_r():
    ours = SETS.baseline()
    ours["cumulative_hazard"] = ours.pop("hazard").groupby(ours["stratum"]).cumsum()
    ours["strata"] = DESIGN.stratum_names(CLAIMS, ours["stratum"].to_numpy())
    both = ours.merge(r_table("baseline"), left_on=["strata", "days"], right_on=["strata", "time"])
    assert len(both) == len(ours) > 50
    assert_allclose(both["cumulative_hazard"], both["hazard"], rtol=1e-7)


def test_residuals_match_r():
    assert_allclose(SETS.martingale, CLAIMS["martingale"], atol=1e-8)
    assert_allclose(SETS.deviance, CLAIMS["deviance"], atol=1e-8)
    scaled = RESIDUALS.scaled_score(FIT.covariance)
    assert_allclose(scaled, CLAIMS.filter(like="dfbetas"), atol=1e-8)
    schoenfeld = r_table("schoenfeld").set_index("row").sort_index()
    assert_allclose(RESIDUALS.schoenfeld, schoenfeld, atol=1e-7)


def test_a_censored_claims_hazard_between_entry_and_exit_is_rs_expected_count():
    hazard = cumulative_hazard_between(SETS.baseline(), SPELLS) * np.exp(X @ FIT.coefficients)
    assert_allclose(hazard[~ENDED], -CLAIMS["martingale"][~ENDED], atol=1e-8)


def test_grambsch_therneau_matches_r():
    each, overall = RESIDUALS.proportional_hazards_tests()
    expected = r_table("coefficients")["ph_chi_square"]
    assert_allclose([test.statistic for test in each], expected, rtol=1e-6)
    assert [overall.statistic] == pytest.approx(r_figures("ph_global"), rel=1e-6)


@pytest.mark.parametrize(
    ("column", "reason"),
    [
        (np.full(300, 7.0), CONSTANT),
        (2 * X[:, 0] - X[:, 1], COLLINEAR),
        (SPELLS.stratum * 1.0, COLLINEAR),
        (1.0 - ENDED, INFINITE),
    ],
)
def test_a_column_that_cannot_be_estimated_is_named_and_the_rest_are_unchanged(column, reason):
    fit = fit_cox(SPELLS, np.column_stack([X, column]), [*DESIGN.names, "extra"])
    assert fit.dropped == {"extra": reason}
    assert_allclose(fit.summary()["estimate"], [*r_table("coefficients")["estimate"], np.nan], 1e-7)


def test_nothing_is_fitted_without_a_termination():
    with pytest.raises(NotEstimable, match="has ended"):
        fit_cox(SPELLS[~ENDED], X[~ENDED], DESIGN.names)


def test_an_interaction_without_its_main_effect_has_a_column_for_every_level():
    assert DesignMatrix.learn([("age", "sex")], (), CLAIMS, ENDED).names == [
        "age:sex F",
        "age:sex M",
    ]


def test_exclusions_name_the_missing_value_and_the_barren_or_unseen_level():
    values = pd.DataFrame(
        {"age": [30, 40, 50, np.nan, 60], "trade": pd.Categorical(["b", "c", "a", "b", "d"])}
    )
    design = DesignMatrix.learn(
        [("age",), ("trade",)], (), values[:4], np.array([1, 1, 0, 1], bool)
    )
    assert design.names == ["age", "trade c"]
    assert pd.Series(design.exclusions(values)).dropna().to_dict() == {
        2: 'trade "a" has no terminations among the training claims',
        3: "age is missing",
        4: 'trade "d" is unseen among the training claims',
    }


def test_logistic_regression_matches_r_but_for_its_weak_prior():
    fit = LogisticRegression.fit(CLAIMS[["age", "exit_days"]].to_numpy(float), X[:, 1] == 1)
    assert_allclose(fit.coefficients, r_figures("logistic1", "logistic2", "logistic3"), rtol=2e-3)
    expected = r_figures("logistic_error1", "logistic_error2", "logistic_error3")
    assert_allclose(np.sqrt(np.diag(fit.covariance)), expected, rtol=2e-3)


def test_logistic_regression_survives_separation_and_a_constant():
    x = np.column_stack([np.repeat([0.0, 1], 50), np.ones(100)])
    assert_allclose(LogisticRegression.fit(x, x[:, 0] == 1).chance(x), x[:, 0], atol=0.01)


def test_rubins_rules():
    fits = [CoxFit(("a",), np.array([b]), np.array([[0.5]]), {}) for b in (1.0, 2.0, 3.0)]
    pooled = Pooled.of(fits)
    total = 0.5 + (1 + 1 / 3) * 1  # Within, plus the variance of 1, 2 and 3.
    degrees = 2 * (1 + 0.5 / (4 / 3)) ** 2
    row = pooled.fit.summary(pooled.degrees_of_freedom).iloc[0]
    p_value = 2 * stats.t.sf(2 / total**0.5, degrees)
    assert_allclose(row[["estimate", "std_error", "p_value"]].tolist(), [2, total**0.5, p_value])
    assert_allclose(pooled.wald_test(), [4 / total, p_value])  # With one term, F is t squared.
