"""Imputing the sex that a claim does not give."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from claimlife.actuarial.arrays import BoolArray, FloatArray, IntArray
from claimlife.actuarial.survival.design_matrix import DesignMatrix
from claimlife.actuarial.survival.imputation import LogisticRegression
from claimlife.actuarial.survival.spells import RiskTable
from claimlife.analyses.termination.sample import CoxSample
from claimlife.analyses.termination.specification import SEX, Specification

# Strata and entity groups each give the logistic model at most this many predictors.
MAX_INDICATORS = 20


@dataclass(frozen=True)
class MissingSex:
    rows: IntArray
    """The sample's rows that lack a sex."""
    chance_male: FloatArray
    """From the covariates alone, since a prediction must not know the outcome."""
    draws: BoolArray
    """For each imputation, which training claimants are male. These do know the outcome, as the
    event and the cumulative hazard; without it they would water down the effect of sex."""

    @classmethod
    def impute(
        cls, specification: Specification, sample: CoxSample, imputations: int, seed: int
    ) -> Self:
        sex = sample.values[str(SEX)]
        rows = np.flatnonzero(sex.isna())
        known = np.flatnonzero(sample.is_training & sex.notna())
        is_male = (sex == "M").to_numpy()[known]

        covariates, modifiers = _covariates(specification, sample, known)
        blind = LogisticRegression.fit(_gather(covariates, known), is_male)
        chance_male = blind.chance(_gather(covariates, rows))
        predictors = covariates + _outcomes(sample, modifiers)
        informed = LogisticRegression.fit(_gather(predictors, known), is_male)
        is_training = sample.is_training[rows]
        random, x = np.random.default_rng(seed), _gather(predictors, rows[is_training])
        draws = np.zeros((imputations, len(rows)), bool)
        draws[:, is_training] = [informed.draw(x, random) for _ in range(imputations)]
        return cls(rows, chance_male, draws)

    def filled(self, values: pd.DataFrame, is_male: BoolArray) -> pd.DataFrame:
        sex = values[str(SEX)].cat
        codes = sex.codes.to_numpy(copy=True)
        codes[self.rows] = is_male
        return values.assign(sex=pd.Categorical.from_codes(codes, sex.categories))

    @staticmethod
    def all_as(values: pd.DataFrame, level: str) -> pd.DataFrame:
        return values.assign(sex=values[str(SEX)].fillna(level))


def can_impute(specification: Specification, sample: CoxSample) -> bool:
    """True if the model needs a sex that is missing, and there are both sexes to learn from."""
    if SEX not in specification.variables:
        return False
    sex = sample.values[str(SEX)]
    return bool(sex.isna().any() and sex[sample.is_training].nunique() == 2)


Column = FloatArray | BoolArray


def _covariates(
    specification: Specification, sample: CoxSample, known: IntArray
) -> tuple[list[Column], list[Column]]:
    """The other covariates, and those of them whose effect differs by sex."""
    values, name = sample.values, str(SEX)
    rest = {term: tuple(v for v in term if v != name) for term in specification.term_names}
    others = [term for term in dict.fromkeys(rest.values()) if term]
    crossed = {frozenset(other) for term, other in rest.items() if name in term}
    design = DesignMatrix.learn(others, (), values.iloc[known], sample.spells.ended[known])
    x = design.matrix(values)
    for column in x.T:
        column -= np.nanmean(column[known])
    x = np.nan_to_num(x, copy=False)
    modifiers: list[Column] = [
        column
        for column, parts in zip(x.T, design.columns, strict=True)
        if frozenset(variable for variable, _ in parts) in crossed
    ]
    factors = [pd.Categorical(values[each]) for each in specification.strata_names if each != name]
    if sample.entity_group is not None:
        factors.append(sample.entity_group)
    return [*x.T, *(each for factor in factors for each in _indicators(factor, known))], modifiers


def _indicators(factor: pd.Categorical, known: IntArray) -> list[Column]:
    """One for each of the commonest levels but the first."""
    counts = pd.Series(factor.codes[known]).value_counts().sort_index()
    commonest = counts.sort_values(ascending=False, kind="stable").index[1 : MAX_INDICATORS + 1]
    return [factor.codes == code for code in commonest]


def _outcomes(sample: CoxSample, modifiers: list[Column]) -> list[Column]:
    spells, table = sample.spells, RiskTable.of(sample.spells[sample.is_training])
    hazard = np.cumsum(table.terminations / np.maximum(table.at_risk, 1))
    exposure = hazard.take(spells.exit, mode="clip") - hazard.take(spells.entry, mode="clip")
    outcomes: list[Column] = [spells.ended, exposure]
    return outcomes + [np.multiply(each, modifier) for each in outcomes for modifier in modifiers]


def _gather(columns: list[Column], rows: IntArray) -> FloatArray:
    x = np.empty((len(rows), len(columns)), order="F")
    for target, column in zip(x.T, columns, strict=True):
        target[:] = column[rows]
    return x
