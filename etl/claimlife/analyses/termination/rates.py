"""Termination rates by age: against the life table, and smoothed into a table of their own."""

from contextlib import suppress
from itertools import product

import numpy as np
import pandas as pd

from claimlife.actuarial.arrays import FloatArray
from claimlife.actuarial.mortality.actual_expected import poisson_interval, poisson_p_value
from claimlife.actuarial.mortality.life_table import LifeTable, kind_of
from claimlife.actuarial.survival.age_curves import PARAMETERS, AgeCurve
from claimlife.analyses.at_stake import resting_on
from claimlife.analyses.fitted_tables import fitted
from claimlife.analyses.inputs import Inputs
from claimlife.analyses.results import Note, Results, Rows
from claimlife.analyses.termination.cohort import require_terminations
from claimlife.analyses.termination.staging import AGES, TABLE_SEX, life_table
from claimlife.errors import NotEstimable

# An age is fitted if, at the rate of all ages together, it would have this many terminations.
MIN_TERMINATIONS = 5
MIN_AGES = 6
# A yearly rate this near 1 no longer tells a week from a month.
MAX_RATE = 0.999


def compare_with_life_table(inputs: Inputs) -> Results:
    rates = _read_rates(inputs)
    rates["p_value"] = poisson_p_value(
        rates["terminations"].to_numpy(float), rates["expected_terminations"].to_numpy(float)
    )
    rates["q_fitted"] = np.nan
    with suppress(NotEstimable):
        for sex, column in TABLE_SEX.items():
            q = pd.Series(inputs.table("termination").q(column, AGES), AGES)
            rates.loc[rates["sex"] == sex, "q_fitted"] = rates["age"].map(q)
    unpublished = ["claims", "years", "lives_as_published", "censored"]
    yield Rows("results.termination_rates", rates.drop(columns=unpublished))

    name = str(inputs.settings.termination.table)
    covered = rates[rates["q_table"] > 0]
    tests = pd.DataFrame(
        {"sex": sex, "life_table": name, **_test(ages)} for sex, ages in covered.groupby("sex")
    )
    if tests.empty:
        yield Note.warning(f"{name} has no rate at the ages of the termination study.")
        return
    yield Rows("results.termination_tests", tests)
    overall = tests[tests["sex"] == "all"].iloc[0]
    reading = "a difference that chance could explain"
    if overall["p_value"] < 0.05:
        reading = (
            f"so that table {'over' if overall['ratio'] > 1 else 'under'}states how long they last"
        )
    yield Note.finding(
        f"Claims end at {overall['ratio']:,.2f} times the rate of death on {name} (95% interval "
        f"{overall['ratio_lower']:,.2f} to {overall['ratio_upper']:,.2f}), {reading}."
    )


def fit_termination_table(inputs: Inputs) -> Results:
    ages = _ages_to_fit(_read_rates(inputs).query("sex == 'all'"))
    age, q, years = (ages[name].to_numpy(float) for name in ("age", "q_observed", "years"))
    weights = {
        "claim_share": (ages["claims"] / ages["claims"].sum()).to_numpy(float),
        "interval_width": 1 / (ages["q_upper"] - ages["q_lower"]).to_numpy(float),
    }
    curves = {
        (law, method): AgeCurve.fit(law, age, q, weights[method])
        for law, method in product(PARAMETERS, weights)
    }
    ranked = sorted(curves, key=lambda key: curves[key].aic)
    for rank, (law, method) in enumerate(ranked, start=1):
        curve, names = curves[law, method], {"law": law, "method": method}
        fit = {"first_age": age[0], "last_age": age[-1], "aic": curve.aic, "aic_rank": rank}
        fit["actual_over_fitted"] = (years @ q) / (years @ curve.q(age))
        yield Rows("results.termination_fits", pd.DataFrame([names | fit]))
        parameters = pd.DataFrame({"parameter": PARAMETERS[law], "estimate": curve.estimates})
        yield Rows(
            "results.curve_parameters",
            parameters.assign(study="termination", std_error=curve.std_errors, **names),
        )
    names_of = {"termination:{}:{}".format(*key): key for key in ranked} | {
        "termination": ranked[0]
    }
    life = life_table(inputs)
    yield fitted(
        "termination", (_as_table(name, curves[key], age, life) for name, key in names_of.items())
    )
    yield from _warn_of_bias(inputs)


def _warn_of_bias(inputs: Inputs) -> Results:
    if inputs.settings.termination.estimator == "as_published":
        yield Note.warning(
            'The estimator "as_published" counts claims at risk before their injury, so the '
            "termination table's rates are too low at the younger ages.",
            resting_on(inputs, "termination"),
        )
    bases = [
        use.basis
        for use in inputs.fits_in_use
        if use.setting == "table" and kind_of(use.fit) == "termination"
    ]
    total, lesser = inputs.read(
        """
        select count(*) filter (disability = 'total'), count(*) filter (disability != 'total')
        from marts.fct_claim_durations where is_observed
        """
    ).iloc[0]
    if bases and total and lesser:
        yield Note.warning(
            f'Basis "{bases[0]}" values pensions on the termination table, but '
            f"{lesser / (total + lesser):.0%} of the claims behind that table are not permanent "
            "total. If those close sooner, it understates the pensions.",
            resting_on(inputs, "termination"),
        )


def _read_rates(inputs: Inputs) -> pd.DataFrame:
    """The mart's rates, with exact intervals."""
    require_terminations(inputs)
    rates = inputs.read("select * from marts.termination_by_age order by sex, age")
    if rates.empty:
        raise NotEstimable("No claim has an age, so there are no termination rates by age.")
    limits = poisson_interval(rates["terminations"].to_numpy(float))
    for column, count in zip(("q_lower", "q_upper"), limits, strict=True):
        if inputs.settings.termination.estimator == "as_published":
            rates[column] = np.minimum(count / rates["lives_as_published"], 1)
        else:
            rates[column] = -np.expm1(-count / rates["years"])
    return rates


def _test(ages: pd.DataFrame) -> dict[str, float]:
    from scipy.stats import ks_2samp  # Slow to import, and needed only here.

    actual, expected = (
        np.array(ages[name].sum(), float) for name in ("terminations", "expected_terminations")
    )
    lower, upper = poisson_interval(actual)
    # Higher rates have the lower distribution function.
    kolmogorov = ks_2samp(ages["q_observed"], ages["q_table"], alternative="less")
    return {
        "terminations": int(actual),
        "expected_terminations": float(expected),
        "ratio": float(actual / expected),
        "ratio_lower": float(lower / expected),
        "ratio_upper": float(upper / expected),
        "p_value": float(poisson_p_value(actual, expected)),
        "ks_statistic": kolmogorov.statistic,
        "ks_p_value": kolmogorov.pvalue,
    }


def _ages_to_fit(rates: pd.DataFrame) -> pd.DataFrame:
    force = rates["terminations"].sum() / rates["years"].sum()
    # Chosen by exposure, since choosing by each age's own count would favour high rates.
    ages = rates[(rates["years"] * force >= MIN_TERMINATIONS) & (rates["terminations"] > 0)]
    if len(ages) and ages["q_observed"].median() > MAX_RATE:
        raise NotEstimable("Nearly all claims end within a year, so no table by age is fitted.")
    ages = ages[ages["q_observed"] <= MAX_RATE]
    if len(ages) < MIN_AGES:
        raise NotEstimable(
            f"A termination table needs {MIN_AGES} ages with enough exposure for "
            f"{MIN_TERMINATIONS} terminations each, and there are {len(ages)}."
        )
    return ages


def _as_table(name: str, curve: AgeCurve, fitted_ages: FloatArray, life: LifeTable) -> LifeTable:
    """The curve, held level below the ages fitted and dropped above them, or `life` if higher."""
    ages = AGES[life.first_age :].astype(float)
    q = np.clip(curve.q(np.clip(ages, fitted_ages[0], fitted_ages[-1])), 0, MAX_RATE)
    force = np.where(ages <= fitted_ages[-1], -np.log1p(-q), 0)
    hazard = {
        sex: np.maximum(
            force, life.cumulative_hazard(sex, ages + 1) - life.cumulative_hazard(sex, ages)
        )
        for sex in "MFU"
    }
    return LifeTable.from_hazard(
        name,
        hazard,
        steps_per_year=1,
        first_age=life.first_age,
        source=f"A {curve.law} curve through this project's rates of ending by any cause.",
        closing_rule=f"Above age {fitted_ages[-1]:.0f}, only death on {life.name} ends a claim.",
    )
