"""Graduation by reference to a standard table: its force, times one number."""

import numpy as np

from claimlife.actuarial.arrays import FloatArray
from claimlife.actuarial.graduation.fitted import (
    MIN_DEATHS,
    FitError,
    Graduation,
    Parameter,
    TableCurve,
    require_data,
)
from claimlife.actuarial.graduation.law_fitting import solve
from claimlife.actuarial.mortality.experience import Experience
from claimlife.actuarial.mortality.life_table import SEXES, LifeTable


def fit_table_multiple(
    experience: Experience,
    table: LifeTable,
    expected: FloatArray,
    min_deaths: float = MIN_DEATHS,
    *,
    unisex: bool = False,
) -> Graduation:
    """Fit by maximum likelihood, given the deaths `expected` on `table` at each age.

    Those carry the study's own mix of sexes and years, so the multiple applies to each sex's
    rates, unless they were taken from the `unisex` ones.
    """
    require_data(experience, 1, min_deaths)
    if not (expected > 0).all():
        raise FitError(f"{table.name} has no rate at age {experience.age[~(expected > 0)][0]}")
    standard = experience.hazard_expecting(expected)
    found = solve(
        experience,
        lambda values: np.exp(values[0]) * standard,
        "maximum_likelihood",
        [np.log([experience.deaths.sum() / expected.sum()])],
        lower=[-np.inf],
        upper=[np.inf],
    )
    multiple = float(np.exp(found.values[0]))
    return Graduation(
        law="table_multiple",
        method="maximum_likelihood",
        experience=experience,
        estimates={"multiple": Parameter(multiple, multiple * np.sqrt(found.covariance.item()))},
        parameter_count=1,
        hazard=found.hazard,
        hazard_error=found.hazard_error,
        curves={sex: TableCurve(table, "U" if unisex else sex, multiple) for sex in SEXES},
        base_table=table,
    )
