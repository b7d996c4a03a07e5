"""From a recipe to a table, keeping the values of every step."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from claimlife.actuarial.arrays import FloatArray
from claimlife.actuarial.mortality.interpolation import FEWEST_PIVOTS, jenkins
from claimlife.actuarial.mortality.life_table import LifeTable
from claimlife.errors import ClaimlifeError
from claimlife.tables.groups import read_groups, spread
from claimlife.tables.rate_checks import refuse
from claimlife.tables.recipe import RecipeFile

# From groups (sex, age_from, age_to, q, percent) to the steps that end in a new percent.
Reweigh = Callable[[pd.DataFrame], pd.DataFrame]


@dataclass(frozen=True)
class Built:
    table: LifeTable
    file: RecipeFile
    steps: pd.DataFrame
    """Columns step_order, step, sex, age_from, age_to and value. Rates are as in the recipe."""


def build(name: str, file: RecipeFile, reweigh: Reweigh | None = None) -> Built:
    recipe = file.recipe
    groups = read_groups(recipe, file.path.parent)
    grouped = _grouped_steps(file, groups, reweigh)
    single = _single_age_steps(file, groups.assign(loaded=grouped["loaded_rate"]))
    rates = single[["sex", "age"]].assign(q=single["final_rate"] / recipe.per)
    table = LifeTable.from_rates(
        name,
        rates,
        all_cause=recipe.all_cause,
        source=f"Built from the recipe {file.path.name}. {recipe.source}".strip(),
    )
    keys = ["sex", "age_from", "age_to"]
    single = single.assign(age_from=single["age"], age_to=single["age"]).drop(columns="age")
    wide = (groups[keys].join(grouped), single)
    steps = pd.concat([frame.melt(keys, var_name="step") for frame in wide], ignore_index=True)
    steps = steps.dropna(subset="value").astype({"age_to": "Int64"})
    steps["step_order"] = pd.factorize(steps["step"])[0] + 1
    return Built(table, file, steps[["step_order", "step", *keys, "value"]])


def round_half_up(values: FloatArray, decimals: int | None) -> FloatArray:
    """Rounding as done by hand. A half that binary fractions leave a hair short is still a half."""
    if decimals is None:
        return values
    return np.asarray(np.floor(np.round(values * 10**decimals, 6) + 0.5) / 10**decimals)


def _grouped_steps(file: RecipeFile, groups: pd.DataFrame, reweigh: Reweigh | None) -> pd.DataFrame:
    """A column for each step, from the causes to the loaded rate."""
    recipe = file.recipe
    rates, loading = recipe.rates, recipe.loading

    def by_group(setting: float | str | None) -> FloatArray:
        if isinstance(setting, str):
            return groups[setting].to_numpy(float)
        return np.full(len(groups), float(setting or 0))

    steps = groups[list(rates.causes)].add_prefix("cause:")
    total = steps.sum(axis=1)
    if rates.population:
        steps["population"] = groups[rates.population]
        total = total / steps["population"] * recipe.per
    if rates.central:
        steps["central_rate"] = total
        total = -np.expm1(-total / recipe.per) * recipe.per
    steps["population_rate"] = total
    _check_range(file, groups.assign(age=groups["age_from"], value=total), "population rate")

    percent = by_group(recipe.basic.percent)
    if reweigh:
        steps["stated_percent"] = percent
        steps = steps.join(reweigh(groups.assign(q=total / recipe.per, percent=percent)))
    else:
        steps["percent"] = percent
    basic = round_half_up((total * steps["percent"] / 100).to_numpy(), recipe.basic.decimals)
    margin = by_group(loading.flat) + basic * by_group(loading.percent) / 100
    steps["basic_rate"] = basic
    steps["loading"] = np.clip(margin, loading.floor or 0, loading.cap)
    loaded = basic + steps["loading"].to_numpy()
    _check_range(file, groups.assign(age=groups["age_from"], value=loaded), "loaded rate")
    return steps.assign(loaded_rate=loaded)


def _single_age_steps(file: RecipeFile, groups: pd.DataFrame) -> pd.DataFrame:
    """Columns sex, age, interpolated_rate, override and final_rate."""
    spec = file.recipe.single_ages
    if spec.interpolation == "jenkins":
        rows = pd.concat([_interpolated(file, own) for _, own in groups.groupby("sex", sort=False)])
    else:
        rows = spread(groups, "loaded").rename(columns={"loaded": "interpolated_rate"})
    overrides = pd.DataFrame(
        [(sex, age, rate) for sex, own in spec.overrides.items() for age, rate in own.items()],
        columns=["sex", "age", "override"],
    ).astype({"sex": "str", "age": "int64", "override": float})
    stray = "overrides names sex {sex}, for which there are no rates. Remove it."
    refuse(file.path, overrides, ~overrides["sex"].isin(groups["sex"]), stray)
    rows = rows.merge(overrides, how="outer").sort_values(["sex", "age"], ascending=[False, True])

    rounded = round_half_up(rows["interpolated_rate"].to_numpy(), spec.decimals)
    rows["final_rate"] = np.where(rows["override"].isna(), rounded, rows["override"])
    _check_range(file, rows.assign(value=rows["final_rate"]), "final rate")
    ages = pd.MultiIndex.from_product(
        [rows["sex"].unique(), range(rows["age"].min(), rows["age"].max() + 1)],
        names=["sex", "age"],
    )
    wanted = rows.set_index(["sex", "age"]).reindex(ages).reset_index()
    missing = "there is no rate at age {age} for sex {sex}. Add an override or a group for it."
    refuse(file.path, wanted, wanted["final_rate"].isna(), missing)
    return wanted


def _interpolated(file: RecipeFile, groups: pd.DataFrame) -> pd.DataFrame:
    """One sex's rates at each age between its pivots. An open-ended group has no central age."""
    path, sex = file.inputs[0], groups["sex"].iloc[0]
    groups = groups[groups["age_to"].notna()]
    if len(groups) < FEWEST_PIVOTS:
        raise ClaimlifeError(
            f"{path.name} gives too few pivots for sex {sex}: {len(groups)}, and Jenkins' formula "
            f'needs {FEWEST_PIVOTS}. Add age groups, or set interpolation = "none".'
        )
    width = groups["age_to"] - groups["age_from"] + 1
    refuse(
        path,
        groups,
        width != width.mode()[0],
        f"ages {{age_from}} to {{age_to:g}} are not a group of {width.mode()[0]:g} years like the "
        "others, and Jenkins' formula needs even spacing. Regroup, or set rates.ages.",
    )
    centres = ((groups["age_from"] + groups["age_to"]) / 2).to_numpy()
    ages = np.arange(np.ceil(centres[0]), np.floor(centres[-1]) + 1)
    values = jenkins(centres, groups["loaded"].to_numpy(), ages)
    return pd.DataFrame({"sex": sex, "age": ages.astype(np.int64), "interpolated_rate": values})


def _check_range(file: RecipeFile, rows: pd.DataFrame, step: str) -> None:
    per = file.recipe.per
    is_grouped = "line" in rows
    cure = "Check per and the inputs" if is_grouped else "Smooth the pivots, or override it"
    refuse(
        file.inputs[0] if is_grouped else file.path,
        rows,
        ~rows["value"].between(0, per),
        f"the {step} at age {{age}} for sex {{sex}} is {{value:g}} per {per:,}, which is outside "
        f"0 to 1. {cure}.",
    )
