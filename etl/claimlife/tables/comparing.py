"""Tables laid out for reading: one by itself, or two side by side."""

import numpy as np
import pandas as pd

from claimlife.actuarial.mortality.life_table import SEXES, LifeTable
from claimlife.errors import ClaimlifeError


def rates_with_expectancy(table: LifeTable, year: int | None = None) -> pd.DataFrame:
    """Columns sex, age, q and life_expectancy, which is missing unless the table is all-cause.

    On a generational table they are for those who reach each age in `year`, or else the base year,
    and who go on improving.
    """
    if table.improvement is not None and year is None:
        year = table.improvement.base_year
    rates = table.to_frame(year)
    if not table.all_cause:
        return rates.assign(life_expectancy=np.nan)
    ages = np.arange(table.first_age, table.last_age + 1, dtype=float)
    if year is None or not table.is_generational:
        expectancy = [table.life_expectancy(sex, ages) for sex in SEXES]
    else:
        expectancy = [
            table.life_expectancy(sex, np.array([age]), year - int(age))
            for sex in SEXES
            for age in ages
        ]
    return rates.assign(life_expectancy=np.concatenate(expectancy))


def compare(
    first: LifeTable,
    second: LifeTable,
    *,
    male_share: float | None = None,
    years: tuple[int, int] | None = None,
) -> pd.DataFrame:
    """The second table against the first, at the ages that both state.

    `male_share` mixes each table's rates for men and women in a fixed proportion. `years` are the
    calendar years that the two stand for, between which the change is also given a year.
    """
    if years and years[0] == years[1]:
        raise ClaimlifeError("The two years are the same. Give the year of each table.")
    earlier, later = (
        _mixed(table.to_frame(year), male_share)
        for table, year in zip((first, second), years or (None, None), strict=True)
    )
    both = earlier.merge(later, on=["sex", "age"], suffixes=("_first", "_second"))
    if both.empty:
        raise ClaimlifeError(f'"{first.name}" and "{second.name}" have no age in common.')
    both["ratio"] = both["q_second"] / both["q_first"].where(both["q_first"] > 0)
    both["change"] = both["ratio"] - 1
    if years:
        both["yearly_change"] = both["ratio"] ** (1 / (years[1] - years[0])) - 1
    return both


def only(rows: pd.DataFrame, sex: str | None, ages: range | None) -> pd.DataFrame:
    if sex:
        rows = rows[rows["sex"] == sex]
    if ages is not None:
        span = f"{rows['age'].min()} to {rows['age'].max()}"
        rows = rows[rows["age"].isin(ages)]
        if rows.empty:
            raise ClaimlifeError(f"There are no rates at those ages. Choose from {span}.")
    return rows


def sexes_side_by_side(rates: pd.DataFrame) -> pd.DataFrame:
    wide = rates.pivot_table(index="age", columns="sex", sort=False)
    return wide.set_axis(wide.columns.map("_".join), axis="columns").reset_index()


def _mixed(rates: pd.DataFrame, male_share: float | None) -> pd.DataFrame:
    if male_share is None:
        return rates
    weights = rates["sex"].map({"M": male_share, "F": 1 - male_share, "U": 0})
    mixed = (rates["q"] * weights).groupby(rates["age"]).sum().rename("q").reset_index()
    return mixed.assign(sex=f"{male_share * 100:g}% male")[["sex", "age", "q"]]
