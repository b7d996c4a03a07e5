"""Percentages of population rates that a project's own deaths support."""

from pathlib import Path
from typing import Protocol

import numpy as np
import pandas as pd

from claimlife.actuarial.arrays import FloatArray, divide_or
from claimlife.actuarial.mortality import credibility
from claimlife.actuarial.mortality.life_table import SEXES, LifeTable
from claimlife.errors import ClaimlifeError
from claimlife.ingest import read_table
from claimlife.settings.mortality import Mortality
from claimlife.tables.groups import spread
from claimlife.tables.rate_checks import refuse, with_sex_codes, with_whole_ages
from claimlife.tables.reading import Columns
from claimlife.tables.recipe import ExperienceSettings


class Study(Protocol):
    """A warehouse whose marts are built."""

    def read(self, sql: str) -> pd.DataFrame: ...

    def table(self, name: str) -> LifeTable:
        """The fitted table called `name`."""


def warehouse_cells(study: Study, mortality: Mortality) -> pd.DataFrame:
    """Exposure and deaths of every cause, counted as the mortality study counts them."""
    cells = study.read(
        """
        select sex, age, calendar_year,
            sum(lives) as lives, sum(years) as years, sum(deaths) as deaths
        from marts.fct_experience
        where age is not null
        group by sex, age, calendar_year
        """
    )
    cells = cells.drop(columns="lives" if mortality.exposure == "exact" else "years")
    return cells.assign(
        sex="U" if mortality.unisex else cells["sex"], age_offset=mortality.age_offset
    )


def file_cells(path: Path) -> pd.DataFrame:
    """Lives and deaths by age that the user counted, of the causes that the recipe covers."""
    wanted: Columns = {"sex": "text", "age": "number", "lives": "number", "deaths": "number"}
    cells = read_table(path, wanted, required=["age", "lives", "deaths"])
    cells = with_whole_ages(path, with_sex_codes(path, cells))
    is_possible = (cells["deaths"] >= 0) & (cells["deaths"] <= cells["lives"])
    refuse(path, cells, ~is_possible, "give lives, and deaths from 0 to the number of lives.")
    return cells.assign(age_offset=0.0)


def blended_percentages(
    groups: pd.DataFrame,
    cells: pd.DataFrame,
    spec: ExperienceSettings,
    relative_to: LifeTable | None,
) -> pd.DataFrame:
    """For each row of `groups` (sex, age_from, age_to, q, percent), the steps to a new percent.

    The sexes of an age group pool their deaths, so each keeps its stated percentage times one
    factor: the credibility-weighted ratio of actual deaths to those expected at that percentage.
    """
    starts, ends = _shared_groups(groups)
    cells = cells[cells["age"].between(starts[0], ends[-1])].reset_index(drop=True)
    group = np.searchsorted(starts, cells["age"].to_numpy(float), side="right") - 1
    population = relative_to or _stepped(groups, "q")
    expected, selected = np.zeros(len(cells)), np.zeros(len(cells))
    for sex in SEXES:
        own = (cells["sex"] == sex).to_numpy()
        expected[own] = _expected_deaths(cells[own], sex, population)
        selected[own] = _by_group(groups, "percent", sex)[group[own]] / 100
    # Below the first age of a table nothing is expected, so no death counts either.
    known = ~np.isnan(expected)
    deaths, at_population, at_selected = (
        np.bincount(group[known], values[known], len(starts)).astype(float)
        for values in (cells["deaths"].to_numpy(float), expected, expected * selected)
    )

    seen = at_selected > 0
    ratio = divide_or(deaths, at_selected, 1, where=seen)
    weight, complement = _weights(deaths, at_selected, spec)
    factor = credibility.blend(weight, ratio, complement)

    row = np.searchsorted(starts, groups["age_from"])
    steps = {
        "actual_deaths": deaths[row],
        "expected_deaths": at_population[row],
        "experience_percent": groups["percent"] * np.where(seen, ratio, np.nan)[row],
        "credibility": weight[row],
        "percent": groups["percent"] * factor[row],
    }
    return pd.DataFrame(steps, index=groups.index)


def _weights(
    deaths: FloatArray, expected: FloatArray, spec: ExperienceSettings
) -> tuple[FloatArray, float]:
    """Each group's credibility, and the ratio to which the rest of its weight goes."""
    deaths = np.where(expected > 0, deaths, 0)
    if spec.credibility == "limited_fluctuation" or not deaths.any():
        return credibility.limited_fluctuation(deaths, spec.full_credibility_deaths), 1.0
    weight, collective = credibility.buhlmann_straub(deaths, expected)
    # Bühlmann-Straub believes the collective ratio in full, however few deaths lie behind it.
    overall = credibility.limited_fluctuation(deaths.sum(), spec.full_credibility_deaths)
    return np.nan_to_num(weight), float(credibility.blend(overall, np.asarray(collective), 1.0))


def _shared_groups(groups: pd.DataFrame) -> tuple[FloatArray, FloatArray]:
    edges = groups[["age_from", "age_to"]].fillna(np.inf).drop_duplicates()
    if len(edges) * groups["sex"].nunique() != len(groups):
        raise ClaimlifeError(
            "A recipe with [experience] needs the same age groups for each sex. Regroup its rates."
        )
    return edges["age_from"].to_numpy(float), edges["age_to"].to_numpy(float)


def _by_group(groups: pd.DataFrame, column: str, sex: str) -> FloatArray:
    """A sex's value in each group: its own, else the unisex one, else the mean of those given."""
    values = groups.pivot_table(index="age_from", columns="sex", values=column)
    return values.get(sex, values.get("U", values.mean(axis=1))).to_numpy(float)


def _stepped(groups: pd.DataFrame, column: str) -> LifeTable:
    """Each group's rate at every age in it."""
    return LifeTable.from_rates("population", spread(groups, column).rename(columns={column: "q"}))


def _expected_deaths(cells: pd.DataFrame, sex: str, table: LifeTable) -> FloatArray:
    age = cells["age"].to_numpy(np.int64)
    year = cells["calendar_year"].to_numpy(np.int64) if "calendar_year" in cells else None
    offset = cells["age_offset"].to_numpy(float)
    this, following = (-np.log1p(-table.q(sex, age + step, year)) for step in (0, 1))
    force = (1 - offset) * this + offset * following
    if "years" in cells:
        return np.asarray(cells["years"].to_numpy(float) * force)
    return np.asarray(cells["lives"].to_numpy(float) * -np.expm1(-force))
