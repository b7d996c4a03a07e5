"""Tables made from other tables: multiplied, set back in age, or carried on to the oldest ages."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from claimlife.actuarial.arrays import FloatArray
from claimlife.actuarial.mortality.life_table import SEXES, LifeTable


def multiplied(table: LifeTable, multiplier: Mapping[str, float]) -> LifeTable:
    """Each q times its sex's multiplier, at most 1. A closing rate of 1 stays.

    `multiplier` has a value for U alone, which serves both sexes, or values for M and F.
    """
    rates = {
        sex: np.where(table.rates[sex] < 1, np.minimum(table.rates[sex] * factor, 1), 1)
        for sex, factor in _for_stated_sexes(table, multiplier).items()
    }
    return _with_rates(table, rates, table.last_age)


def scaled(table: LifeTable, factor: float) -> LifeTable:
    """Both sexes multiplied. A table on a finer grid than whole years has its force multiplied."""
    if table.steps_per_year == 1:
        return replace(multiplied(table, {"U": factor}), origin=table.origin)
    force = {sex: factor * each for sex, each in table.force.items()}
    rates = {sex: 1 - (1 - q) ** factor for sex, q in table.rates.items()}
    return replace(table, force=force, rates=rates)


def set_back(table: LifeTable, years: Mapping[str, int]) -> LifeTable:
    """The rate at age x becomes that at x - `years`, or the first rate where that is too young."""
    longest, length = max(years.values()), len(table.rates["U"])
    index = np.arange(max(length + longest, 1))
    rates = {
        sex: table.rates[sex][np.clip(index - int(back), 0, length - 1)]
        for sex, back in _for_stated_sexes(table, years).items()
    }
    return _with_rates(table, rates, max(table.last_age + longest, table.first_age))


def extended(table: LifeTable, reference: LifeTable) -> LifeTable:
    """Beyond its last age, the table's force keeps the ratio to `reference` that it has there."""
    ages = np.arange(table.last_age, reference.first_age + len(reference.rates["U"]))
    rates = {}
    for sex in table.stated_sexes:
        stated = table.rates[sex][: table.last_age - table.first_age + 1]
        force = -np.log1p(-reference.q(sex, ages))
        rates[sex] = np.append(stated, 1 - (1 - stated[-1]) ** (force[1:] / force[0]))
    rule = (
        f"Beyond age {table.last_age} the force keeps the ratio to {reference.name} "
        "that it has at that age."
    )
    return replace(_with_rates(table, rates, table.last_age), closing_rule=rule)


def _for_stated_sexes(table: LifeTable, values: Mapping[str, float]) -> Mapping[str, float]:
    return values if "M" in values else dict.fromkeys(table.stated_sexes, values["U"])


def _with_rates(table: LifeTable, rates: Mapping[str, FloatArray], last_age: int) -> LifeTable:
    frames = (
        pd.DataFrame({"sex": sex, "age": table.first_age + np.arange(len(q)), "q": _ended(q)})
        for sex in SEXES
        if (q := rates.get(sex)) is not None
    )
    rebuilt = LifeTable.from_rates(
        table.name,
        pd.concat(frames),
        all_cause=table.all_cause,
        source=table.source,
        closing_rule=table.closing_rule,
    )
    return replace(rebuilt, last_age=last_age, improvement=table.improvement)


def _ended(q: FloatArray) -> FloatArray:
    """Nobody comes back from a rate of 1."""
    return np.where(np.maximum.accumulate(q) < 1, q, 1)
