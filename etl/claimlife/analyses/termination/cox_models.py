"""Fitting a Cox model to the training claims, with sex as reported or imputed."""

from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import dataclass

import numpy as np
import pandas as pd

from claimlife.actuarial.arrays import BoolArray, FloatArray, IntArray
from claimlife.actuarial.survival.cox import CoxFit, fit_cox
from claimlife.actuarial.survival.design_matrix import DesignMatrix
from claimlife.actuarial.survival.imputation import Pooled
from claimlife.actuarial.survival.risk_sets import RiskSets
from claimlife.actuarial.survival.spells import Spells
from claimlife.analyses.termination.cohort import some_of
from claimlife.analyses.termination.missing_sex import MissingSex
from claimlife.analyses.termination.sample import CoxSample
from claimlife.analyses.termination.specification import Specification
from claimlife.errors import NotEstimable


@dataclass(frozen=True)
class Model:
    """A fitted model, and what it makes of every claim in the sample."""

    name: str
    specification: Specification
    design: DesignMatrix
    fit: CoxFit
    centre: FloatArray
    baseline: pd.DataFrame
    is_fitted: BoolArray
    """Marks the claims that it was fitted to."""
    risk_score: FloatArray
    """NaN for an excluded claim."""
    stratum: IntArray
    exclusions: "pd.Categorical[str]"
    pooled: Pooled | None = None
    missing_sex: MissingSex | None = None

    def spells(self, sample: CoxSample, rows: BoolArray) -> Spells:
        return sample.spells.within(self.stratum)[rows]


def fit_complete_case(
    name: str,
    specification: Specification,
    sample: CoxSample,
    training: BoolArray,
    start: CoxFit | None = None,
) -> Model:
    design = _learn(specification, sample, sample.values, training)
    exclusions, stratum = design.exclusions(sample.values), design.stratum(sample.values)
    rows = _usable(training, exclusions)
    x = design.matrix(sample.values)
    centre = np.array([column[rows].mean() for column in x.T])
    x -= centre
    spells = sample.spells.within(stratum)[rows]
    fit = fit_cox(spells, x[rows], design.names, _starting_point(start, design))
    risk_score = np.where(exclusions.isna(), _scores(x, fit), np.nan)
    baseline = RiskSets(spells, risk_score[rows]).baseline()
    return Model(
        name, specification, design, fit, centre, baseline, rows, risk_score, stratum, exclusions
    )


def fit_imputed(
    name: str,
    specification: Specification,
    sample: CoxSample,
    sex: MissingSex,
    start: CoxFit,
    executor: Executor,
) -> Model:
    """Fit to each imputation and pool. The baseline is the mean of the imputations' baselines."""
    likeliest = sex.filled(sample.values, sex.chance_male >= 0.5)
    design = _learn(
        specification, sample, sex.filled(sample.values, sex.draws[0]), sample.is_training
    )
    exclusions, stratum = design.exclusions(likeliest), design.stratum(likeliest)
    rows = _usable(sample.is_training, exclusions)

    # Only the rows of unknown sex differ from one imputation to the next.
    x, unknown = design.matrix(likeliest), sample.values.iloc[sex.rows]
    female, male = (design.matrix(sex.all_as(unknown, level)) for level in "FM")
    x[sex.rows] = female + sex.chance_male[:, None] * (male - female)
    centre = np.array([column[rows].mean() for column in x.T])
    x -= centre

    places, is_drawn = np.cumsum(rows)[sex.rows] - 1, rows[sex.rows]

    def fit_one(is_male: BoolArray) -> tuple[CoxFit, pd.DataFrame]:
        drawn = x[rows]
        drawn[places[is_drawn]] = np.where(is_male[:, None], male, female)[is_drawn] - centre
        spells = sample.spells.within(design.stratum(sex.filled(sample.values, is_male)))[rows]
        fit = fit_cox(spells, drawn, design.names, _starting_point(start, design))
        return fit, RiskSets(spells, drawn @ fit.coefficients).baseline()

    fits, baselines = zip(*executor.map(fit_one, sex.draws), strict=True)
    pooled = Pooled.of(fits)
    risk_score = np.where(exclusions.isna(), _scores(x, pooled.fit), np.nan)
    return Model(
        name,
        specification,
        design,
        pooled.fit,
        centre,
        _mean_baseline(baselines),
        rows,
        risk_score,
        stratum,
        exclusions,
        pooled,
        sex,
    )


def count_exclusions(exclusions: "pd.Categorical[str]") -> "pd.Series[int]":
    counts = pd.Series(exclusions).value_counts()
    return counts[counts > 0]


def describe_exclusions(counts: "pd.Series[int]") -> str:
    return some_of(f"{reason} ({claims:,})" for reason, claims in counts.items())


def _learn(
    specification: Specification, sample: CoxSample, values: pd.DataFrame, training: BoolArray
) -> DesignMatrix:
    return DesignMatrix.learn(
        specification.term_names,
        specification.strata_names,
        values[training],
        sample.spells.ended[training],
    )


def _usable(training: BoolArray, exclusions: "pd.Categorical[str]") -> BoolArray:
    rows: BoolArray = training & exclusions.isna()
    if not rows.any():
        reasons = describe_exclusions(count_exclusions(exclusions[training]))
        raise NotEstimable(f"Every training claim is left out: {reasons}.")
    return rows


def _starting_point(fit: CoxFit | None, design: DesignMatrix) -> FloatArray | None:
    if fit is None:
        return None
    known = dict(zip(fit.names, fit.coefficients, strict=True))
    return np.array([known.get(name, 0.0) for name in design.names])


def _mean_baseline(baselines: Sequence[pd.DataFrame]) -> pd.DataFrame:
    """Steps are averaged, since a day may be missing from a stratum if sex is one."""
    steps = pd.concat(baselines).groupby(["stratum", "days"])
    mean = steps.agg(at_risk=("at_risk", "min"), hazard=("hazard", "sum")).reset_index()
    return mean.assign(hazard=mean["hazard"] / len(baselines))


def _scores(x: FloatArray, fit: CoxFit) -> FloatArray:
    """Term by term, since a matrix product rounds by a row's place, and so splits tied claims."""
    scores = np.zeros(len(x))
    for column, coefficient in zip(x.T, fit.coefficients, strict=True):
        scores += column * coefficient
    return scores
