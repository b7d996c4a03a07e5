"""The tables that ship with claimlife."""

from functools import cache

import numpy as np
import pandas as pd

from claimlife.actuarial.mortality.life_table import LifeTable
from claimlife.dbt_home import SEEDS
from claimlife.errors import ClaimlifeError, suggestion

STANDARD_TABLES = ("us_1979_81", "us_2011", "us_2024", "adb_1959", "adb_1996")


@cache
def standard_table(name: str) -> LifeTable:
    """The shipped table called `name`.

    >>> standard_table("us_2011").life_expectancy("F", np.array([60.0])).round(1).tolist()
    [24.5]
    """
    if name not in STANDARD_TABLES:
        raise ClaimlifeError(
            f'"{name}" is not a standard table. {suggestion(name, STANDARD_TABLES)}'
        )
    rows = _seed("life_tables", name)
    about = _seed("life_table_sources", name).iloc[0]
    # A published 1 stands for an open age group, whose life expectancy gives its force.
    q = rows["q"].where(rows["q"] < 1, -np.expm1(-1 / rows["life_expectancy"]))
    return LifeTable.from_rates(
        name,
        rows.assign(q=q),
        all_cause=bool(about["all_cause"]),
        source=about["source"],
        closing_rule=about["closing_rule"],
    )


def _seed(seed: str, name: str) -> pd.DataFrame:
    rows = pd.read_csv(SEEDS / "life_tables" / f"{seed}.csv")
    return rows[rows["life_table"] == name]
