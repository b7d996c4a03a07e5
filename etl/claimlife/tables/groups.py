"""A recipe's grouped rates, read and checked."""

import re
from pathlib import Path

import numpy as np
import pandas as pd

from claimlife.errors import ClaimlifeError
from claimlife.ingest import read_table
from claimlife.tables.rate_checks import (
    refuse,
    refuse_percent_signs,
    with_sex_codes,
    with_whole_ages,
)
from claimlife.tables.reading import Columns
from claimlife.tables.recipe import Recipe

KEYS = ("sex", "age", "age_from", "age_to", "line")


def read_groups(recipe: Recipe, folder: Path) -> pd.DataFrame:
    """Columns sex, age_from, age_to (NaN for "and over"), line, and those that the recipe names."""
    path, named = folder / recipe.rates.file, _named_columns(recipe)
    for column in named:
        _check_header(recipe, path, column)
    wanted: Columns = {"sex": "text", **dict.fromkeys([*KEYS[1:4], *named], "number")}
    rows = read_table(path, wanted, required=named, sheet=recipe.rates.sheet)
    if "age" in rows and "age_from" not in rows:
        rows = rows.assign(age_from=rows["age"], age_to=rows["age"])
    if not {"age_from", "age_to"} <= set(rows):
        raise ClaimlifeError(f"{path.name} needs columns age_from and age_to, or one headed age.")
    rows = with_whole_ages(path, with_sex_codes(path, rows), "age_from").astype({"age_to": float})
    with_whole_ages(path, rows[rows["age_to"].notna()], "age_to")
    if recipe.rates.ages:
        youngest, oldest = recipe.rates.ages
        rows = rows[(rows["age_from"] >= youngest) & (rows["age_to"] <= oldest)]
    if rows.empty:
        raise ClaimlifeError(f"{path.name} has no age groups to use. Check it, and rates.ages.")
    rows = rows.sort_values(["sex", "age_from"], ascending=[False, True]).reset_index(drop=True)
    _check_groups(path, rows)
    for column in named:
        label = column.replace("{", "{{").replace("}", "}}")
        refuse(path, rows, rows[column].isna(), f"{label} is blank. Write 0 if there is none.")
        refuse(path, rows, rows[column] < 0, f"{label} is negative. Correct it.")
    refuse_percent_signs(path, named, recipe.rates.sheet)
    for percent in (recipe.basic.percent, recipe.loading.percent):
        # A spreadsheet stores a cell that shows 90% as 0.9.
        if isinstance(percent, str) and 0 < rows[percent].max() <= 1:
            raise ClaimlifeError(f"{path.name}: {percent} holds fractions. Write 90 for 90%.")
    if population := recipe.rates.population:
        refuse(path, rows, rows[population] == 0, "the population is 0. Merge the group.")
    return rows


def _named_columns(recipe: Recipe) -> list[str]:
    settings = (recipe.basic.percent, recipe.loading.flat, recipe.loading.percent)
    names = (*recipe.rates.causes, recipe.rates.population, *settings)
    return list(dict.fromkeys(name for name in names if isinstance(name, str)))


def _check_header(recipe: Recipe, path: Path, column: str) -> None:
    if column.lower() in KEYS:
        raise ClaimlifeError(f'{path.name}: "{column}" is not a column of values. Name another.')
    unit = re.search(r"per[ _]?(\d[\d,_]*)$", column.lower())
    if unit and int(re.sub(r"\D", "", unit[1])) != recipe.per:
        raise ClaimlifeError(
            f"{path.name} has a column {column}, but the recipe says per = {recipe.per}. "
            "Put every rate in one unit."
        )


def _check_groups(path: Path, rows: pd.DataFrame) -> None:
    backwards = "the group runs from age {age_from} down to {age_to:g}. Swap them."
    refuse(path, rows, rows["age_to"] < rows["age_from"], backwards)
    by_sex = rows.assign(end=rows["age_to"].fillna(np.inf)).groupby("sex")
    rows = rows.assign(
        due=by_sex["end"].shift() + 1, other=by_sex["line"].shift(), last=rows["age_from"] - 1
    )
    refuse(
        path,
        rows,
        rows["age_from"] < rows["due"],
        "the group from age {age_from} overlaps the one on line {other:g} (sex {sex}). "
        "Put each age in one group; age_to is the last age inside it.",
    )
    refuse(
        path,
        rows,
        rows["age_from"] > rows["due"],
        "ages {due:g} to {last} are missing for sex {sex}. Add a group for them.",
    )


def spread(groups: pd.DataFrame, column: str) -> pd.DataFrame:
    """Columns sex, age and `column`, for every age of each group. An open group has just one."""
    widths = (groups["age_to"] - groups["age_from"]).fillna(0).astype(int) + 1
    rows = groups.loc[groups.index.repeat(widths)]
    ages = rows["age_from"] + rows.groupby(level=0).cumcount()
    return rows.assign(age=ages)[["sex", "age", column]].reset_index(drop=True)
