"""Life tables, their comparisons and accident premiums, as text or CSV."""

import pandas as pd

from claimlife.actuarial.mortality.life_table import LifeTable
from claimlife.outputs.frames import print_frame
from claimlife.tables.accident_premiums import AccidentBasis
from claimlife.tables.comparing import only, rates_with_expectancy, sexes_side_by_side


def print_life_table(
    table: LifeTable, format: str, *, sex: str | None, ages: range | None, year: int | None
) -> None:
    rates = only(rates_with_expectancy(table, year), sex, ages)
    if format == "table":
        when = f" Rates for {year or table.improvement.base_year}." if table.improvement else ""
        print(f"{table.name}: {table.source}{when}\n{table.closing_rule}\n")
        rates = sexes_side_by_side(rates.round({"q": 6, "life_expectancy": 2}))
    print_frame(rates, format)


def print_comparison(
    both: pd.DataFrame, format: str, *, sex: str | None, ages: range | None
) -> None:
    decimals = {"q_first": 6, "q_second": 6, "ratio": 3, "change": 3, "yearly_change": 4}
    print_frame(only(both, sex, ages), format, decimals)


def print_premiums(valued: pd.DataFrame, basis: AccidentBasis, format: str) -> None:
    print_frame(valued, format, dict.fromkeys(valued.filter(regex="premium|reserve").columns, 2))
    if format == "table":
        print(
            f"\nOn {basis.accidents.name} with survival from {basis.survival.name}, at "
            f"{basis.interest:.2%}: {len(valued):,} in force, level premiums "
            f"{valued['net_level_premium'].sum():,.2f} a year, reserve "
            f"{valued['reserve'].sum():,.2f}."
        )
