"""Valuing an accidental death benefit for each life in a file."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from claimlife.actuarial.contingencies.accidental_death import AccidentalDeathCover
from claimlife.actuarial.mortality.life_table import LifeTable
from claimlife.errors import ClaimlifeError
from claimlife.ingest import read_table
from claimlife.tables.rate_checks import refuse, with_sex_codes, with_whole_ages
from claimlife.tables.reading import Columns

TERMS = ["issue_age", "age", "expiry_age", "benefit", "risk_factor"]


@dataclass(frozen=True)
class AccidentBasis:
    accidents: LifeTable
    survival: LifeTable
    interest: float
    risk_factor: float = 1.0
    expiry_age: int | None = None
    """For lives that state none. By default, cover runs to the end of the accident table."""
    paid_at: float = 1.0
    year: int | None = None
    """The calendar year that starts at the valuation date, for a generational table."""

    def __post_init__(self) -> None:
        if self.accidents.all_cause:
            raise ClaimlifeError(
                f'"{self.accidents.name}" covers every cause of death, not accidents alone. Use '
                "adb_1996, or mark an accident table with all_cause = false in its [[table]]."
            )
        if not self.survival.all_cause:
            raise ClaimlifeError(
                f'"{self.survival.name}" covers only some causes of death, so it cannot give '
                "survival. Use an all-cause table such as us_2024."
            )
        if self.is_generational and self.year is None:
            raise ClaimlifeError("A generational table needs the year of valuation. Give --year.")

    @property
    def is_generational(self) -> bool:
        return self.accidents.is_generational or self.survival.is_generational

    @property
    def first_age(self) -> int:
        return max(self.accidents.first_age, self.survival.first_age)


def value_lives(path: Path, basis: AccidentBasis) -> pd.DataFrame:
    """Each life's terms, its net premiums at issue, and its reserve at its present age."""
    lives = _read_lives(path, basis)
    ages = np.arange(basis.first_age, lives["expiry_age"].max())
    issue_age, age, expiry_age = (lives[column].to_numpy() for column in TERMS[:3])
    single, level, reserve, highest = np.zeros((4, len(lives)))
    # Lives share their rates by sex and, where the tables improve, by year of birth.
    cohorts = lives[["sex"]].assign(born=(basis.year or 0) - age if basis.is_generational else 0)
    for own in cohorts.groupby(["sex", "born"]).indices.values():
        sex, born = cohorts.iloc[own[0]]
        years = born + ages if basis.is_generational else None
        edges = np.append(ages, ages[-1] + 1.0)
        all_cause_q = -np.expm1(-np.diff(basis.survival.cumulative_hazard(sex, edges, born)))
        cover = AccidentalDeathCover(
            basis.first_age,
            basis.accidents.q(sex, ages, years),
            all_cause_q,
            basis.interest,
            basis.paid_at,
        )
        single[own] = cover.single_premium(issue_age[own], expiry_age[own])
        level[own] = cover.level_premium(issue_age[own], expiry_age[own])
        reserve[own] = cover.reserve(issue_age[own], age[own], expiry_age[own])
        highest[own] = np.maximum.accumulate(cover.accident_q)[expiry_age[own] - ages[0] - 1]
    too_high = "a risk factor of {risk_factor:g} takes the accident rate above 1. Lower it."
    refuse(path, lives, lives["risk_factor"] * highest > 1, too_high)
    amount = lives["benefit"] * lives["risk_factor"]
    return lives[["life_id", "sex", *TERMS]].assign(
        net_single_premium=amount * single,
        net_level_premium=amount * level,
        reserve_before_floor=amount * reserve,
        reserve=amount * np.maximum(reserve, 0),
    )


def _read_lives(path: Path, basis: AccidentBasis) -> pd.DataFrame:
    wanted: Columns = {"life_id": "text", "sex": "text", **dict.fromkeys(TERMS, "number")}
    # Strict, since a mistyped optional header would otherwise leave its default in force.
    lives = read_table(path, wanted, ["sex", "issue_age", "age", "benefit"], is_strict=True)
    if lives.empty:
        raise ClaimlifeError(f"{path.name} lists no lives. Add a row for each.")
    table_end = basis.accidents.last_age + 1
    defaults: dict[str, float | pd.Series[str]] = {
        "life_id": "line " + lives["line"].astype(str),
        "expiry_age": basis.expiry_age or table_end,
        "risk_factor": basis.risk_factor,
    }
    for column, default in defaults.items():
        lives[column] = lives[column].fillna(default) if column in lives else default
    lives = with_sex_codes(path, lives).reset_index(drop=True)
    for column in TERMS[:3]:
        lives = with_whole_ages(path, lives, column)
    problems = {
        "benefit is blank or negative. Give the sum paid on death.": ~(lives["benefit"] >= 0),
        "risk_factor is {risk_factor:g}. Give one above 0.": lives["risk_factor"] <= 0,
        "age {age} is below issue_age {issue_age}. Correct one.": lives["age"] < lives["issue_age"],
        "cover ended at {expiry_age}, and age is {age}. Remove the life, or give its expiry_age.": (
            lives["age"] >= lives["expiry_age"]
        ),
        f"issue_age is {{issue_age}}, and the tables start at {basis.first_age}. Use others.": (
            lives["issue_age"] < basis.first_age
        ),
        f"expiry_age is {{expiry_age}}, but the accident table stops at {table_end}. "
        "Lower it, or use a longer table.": lives["expiry_age"] > table_end,
    }
    for message, is_wrong in problems.items():
        refuse(path, lives, is_wrong, message)
    return lives
