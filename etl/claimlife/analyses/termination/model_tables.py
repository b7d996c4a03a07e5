"""A Cox model's coefficients, tests, baseline and validation."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from claimlife.actuarial.arrays import FloatArray
from claimlife.actuarial.mortality.actual_expected import poisson_interval
from claimlife.actuarial.survival.binning import quantile_bins
from claimlife.actuarial.survival.library import concordance
from claimlife.actuarial.survival.risk_sets import cumulative_hazard_between
from claimlife.actuarial.survival.spells import Spells
from claimlife.analyses.results import Results, Rows
from claimlife.analyses.termination.cox_models import Model, count_exclusions
from claimlife.analyses.termination.sample import CoxSample

RISK_GROUPS = 10


class Validation(NamedTuple):
    holdout_claims: int
    concordance: float
    concordance_std_error: float
    calibration: pd.DataFrame


def validate(model: Model, sample: CoxSample) -> Validation:
    """Judge the model on the held-out claims, or on its own if none were held out."""
    held_out = sample.is_held_out & model.exclusions.isna()
    judged = held_out if sample.is_held_out.any() else model.is_fitted
    spells, risk_score = model.spells(sample, judged), model.risk_score[judged]
    score = concordance(spells, risk_score) if model.fit.kept.any() else (np.nan, np.nan)
    calibration = _calibration(model, spells, risk_score) if len(spells) else pd.DataFrame()
    return Validation(int(held_out.sum()), *score, calibration)


def model_results(
    model: Model,
    sample: CoxSample,
    validation: Validation,
    is_used_for_forecasts: bool,
) -> Results:
    excluded = count_exclusions(model.exclusions[sample.is_training | sample.is_held_out])
    summary = {
        "formula": model.specification.formula,
        "strata": ", ".join(model.specification.strata_names),
        "claims": model.is_fitted.sum(),
        "terminations": sample.spells.ended[model.is_fitted].sum(),
        "log_likelihood": model.fit.log_likelihood,
        "holdout_claims": validation.holdout_claims,
        "concordance": validation.concordance,
        "concordance_std_error": validation.concordance_std_error,
        "is_used_for_forecasts": is_used_for_forecasts,
    }
    for table, rows in {
        "cox_models": pd.DataFrame([summary]),
        "cox_coefficients": _coefficients(model),
        "cox_tests": _tests(model),
        "cox_baselines": baseline_steps(model, sample),
        "cox_calibration": validation.calibration,
        "cox_exclusions": pd.DataFrame({"reason": list(excluded.index), "claims": excluded.array}),
    }.items():
        yield Rows(f"results.{table}", rows.assign(model=model.name))


def _coefficients(model: Model) -> pd.DataFrame:
    terms = model.fit.summary(model.pooled.degrees_of_freedom if model.pooled else np.inf)
    return terms.assign(
        term_order=terms.index + 1,
        centre=model.centre,
        reason=terms["term"].map(model.fit.dropped).astype("str"),
    )


def _tests(model: Model) -> pd.DataFrame:
    if not (terms := model.fit.kept.sum()):
        return pd.DataFrame()
    if model.pooled:
        statistic, p_value = model.pooled.wald_test()
        rows = {"wald": {"chi_square": statistic, "degrees_of_freedom": terms, "p_value": p_value}}
    else:
        rows = {name: test.row for name, test in model.fit.tests().items()}
    tests = pd.DataFrame({"test": name, "term": "all", **row} for name, row in rows.items())
    return tests.dropna(subset="chi_square")


def baseline_steps(model: Model, sample: CoxSample) -> pd.DataFrame:
    steps = model.baseline
    return steps[["days", "at_risk"]].assign(
        stratum=model.design.stratum_names(sample.values, steps["stratum"].to_numpy()),
        cumulative_hazard=steps.groupby("stratum")["hazard"].cumsum(),
    )


def _calibration(model: Model, spells: Spells, risk_score: FloatArray) -> pd.DataFrame:
    """Counts, rather than shares closed by some day, since they allow for late entry."""
    group = quantile_bins(risk_score, RISK_GROUPS)
    hazard = cumulative_hazard_between(model.baseline, spells) * np.exp(risk_score)
    actual, expected = (np.bincount(group, each).astype(float) for each in (spells.ended, hazard))
    lower, upper = poisson_interval(actual)
    divisor = np.where(expected > 0, expected, np.nan)
    return pd.DataFrame(
        {
            "risk_group": np.arange(len(actual)) + 1,
            "claims": np.bincount(group),
            "terminations": actual,
            "expected_terminations": expected,
            "ratio": actual / divisor,
            "ratio_lower": lower / divisor,
            "ratio_upper": upper / divisor,
        }
    )
