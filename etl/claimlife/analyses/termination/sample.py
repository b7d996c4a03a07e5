"""The cohort as the Cox model sees it: its covariates' values, and the split for validation."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from claimlife.actuarial.arrays import BoolArray, FloatArray, IntArray
from claimlife.actuarial.survival.formula import Variable
from claimlife.actuarial.survival.regrouping import Regrouping
from claimlife.actuarial.survival.spells import Spells
from claimlife.analyses.inputs import Inputs
from claimlife.analyses.results import Note, ResultsThen, Rows
from claimlife.analyses.termination.cohort import read_claims, some_of, with_blanks
from claimlife.analyses.termination.specification import SEX, Specification
from claimlife.errors import NotEstimable

# Fixed, so that imputations repeat, and by time, so that every pass runs through memory in order.
ORDER = "order by exit_days desc, entry_days desc, claim_id"
MAX_LEVELS = 5_000
MAX_STRATA = 1_000


@dataclass(frozen=True)
class CoxSample:
    """Every claim in the cohort, in `ORDER`."""

    claim_id: IntArray
    spells: Spells
    values: pd.DataFrame
    """A column for each variable, named as in the formula."""
    is_training: BoolArray
    is_held_out: BoolArray
    entity_group: pd.Categorical | None
    """For imputing sex, which an occupation tells much about."""


def draw_sample(inputs: Inputs, specification: Specification) -> ResultsThen[CoxSample]:
    study, variables = inputs.settings.termination, specification.variables
    columns = [variable.column for variable in variables] + ["entity_group"] * (SEX in variables)
    claims = read_claims(inputs, ["claim_id", "is_observed", *columns], ORDER)
    claim_id, spells = claims["claim_id"].to_numpy(np.int64), Spells.of(claims)
    is_observed = claims["is_observed"].to_numpy(bool)
    is_held_out = is_observed & (uniform_hash(claim_id, study.seed) < study.holdout)
    is_training = is_observed & ~is_held_out
    if not spells.ended[is_training].any():
        raise NotEstimable("No training claim has ended. Lower [termination] holdout.")

    values = pd.DataFrame(index=claims.index)
    for variable in variables:
        column = claims[variable.column]
        if variable.function == "regroup":
            values[str(variable)] = yield from _regroup(column, spells, is_training)
        else:
            values[str(variable)] = _transform(variable, column)
    for name in specification.strata_names:
        values[name] = _as_stratum(values[name])
    entity_group = pd.Categorical(claims["entity_group"]) if SEX in variables else None
    return CoxSample(claim_id, spells, values, is_training, is_held_out, entity_group)


def uniform_hash(claim_id: IntArray, seed: int) -> FloatArray:
    """A number in [0, 1) for each claim (SplitMix64).

    It depends on nothing else, so a claim stays on its side of the split as the book grows.
    """
    bits = claim_id.astype(np.uint64) + np.uint64((seed + 1) * 0x9E3779B97F4A7C15 % 2**64)
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return np.asarray(((bits ^ (bits >> np.uint64(31))) >> np.uint64(11)) / 2**53)


def _transform(variable: Variable, column: pd.Series) -> pd.Series:
    """A value that is not a number, or has no logarithm, becomes missing."""
    if isinstance(column.dtype, pd.CategoricalDtype):
        if variable.function is None:
            return column
        numbers = pd.to_numeric(pd.Series(column.cat.categories), errors="coerce")
        column = pd.Series(np.append(numbers.to_numpy(float), np.nan)[column.cat.codes])
    column = column.astype(float)
    if variable.function == "log":
        column = pd.Series(np.log(column.where(column > 0)))
    return column.where(np.isfinite(column))


def _as_stratum(column: pd.Series) -> pd.Series:
    factor = column.astype("category")
    if (levels := len(factor.cat.categories)) > MAX_STRATA:
        raise NotEstimable(f"{column.name} would make {levels:,} strata, more than {MAX_STRATA:,}.")
    if factor.cat.categories.dtype == float:
        return factor.cat.rename_categories([f"{level:.15g}" for level in factor.cat.categories])
    return factor


def _regroup(
    column: pd.Series, spells: Spells, is_training: BoolArray
) -> ResultsThen["pd.Categorical[str]"]:
    factor = with_blanks(column)
    if (levels := len(factor.categories)) > MAX_LEVELS:
        raise NotEstimable(f"{column.name} has {levels:,} levels; regroup() takes {MAX_LEVELS:,}.")
    regrouping = Regrouping.learn(spells[is_training], factor[is_training])
    learned = regrouping.levels.rename_axis("level").reset_index()
    yield Rows("results.level_groups", learned.assign(variable=str(column.name)))
    present = factor.categories[np.bincount(factor.codes, minlength=levels) > 0]
    if len(unseen := present.difference(regrouping.levels.index)):
        quoted = some_of(f'"{level}"' for level in unseen)
        yield Note.warning(
            f"These levels of {column.name} are unseen among the training claims, and go to the "
            f"typical group, {regrouping.typical_group}: {quoted}."
        )
    return regrouping.apply(factor)
