"""A basis's tables, checked for the use that is made of them, and the lives that follow them."""

import numpy as np
import pandas as pd

from claimlife.actuarial.annuities import OLDEST_AGE
from claimlife.actuarial.arrays import FloatArray, IntArray
from claimlife.actuarial.life_table import SEXES, LifeTable
from claimlife.actuarial.lives import TableLives
from claimlife.analyses.inputs import Inputs
from claimlife.analyses.valuation.claims import birth_years, numbers, term
from claimlife.errors import ClaimlifeError
from claimlife.ingest import read_table
from claimlife.settings.basis import Basis

UNISEX = SEXES.index("U")
# A table that ends on a lower force would keep people alive for centuries.
LEAST_CLOSING_FORCE = 0.005


def life_table(inputs: Inputs, basis: Basis, name: str) -> LifeTable:
    """The table, if it can value a benefit for life. Unsupported if it was to be fitted."""
    table = inputs.table(name)
    if not table.all_cause:
        raise ClaimlifeError(
            f'Basis "{basis.name}": the table "{name}" covers only some causes of death, so it'
            " cannot say how long a claimant lives.\nName an all-cause table."
        )
    lowest_interest = min(np.log1p(basis.interest), np.log1p(basis.medical_interest), 0)
    if min(force[-1] for force in table.force.values()) + lowest_interest < LEAST_CLOSING_FORCE:
        raise ClaimlifeError(
            f'Basis "{basis.name}": the table "{name}" ends at age {table.last_age} on a rate too'
            " low to hold for life.\nExtend it to the oldest ages, or end it with a rate of 1."
        )
    return table


def table_age(claims: pd.DataFrame) -> FloatArray:
    return numbers(claims, "rated_age", claims["age"].to_numpy())


def claimant_lives(
    claims: pd.DataFrame, basis: Basis, table: LifeTable, closure_rate: FloatArray | float = 0.0
) -> TableLives:
    sex = claims["sex"].to_numpy(dtype=np.int64)
    return lives_on(table, claims, basis, sex, table_age(claims), closure_rate)


def lives_on(
    table: LifeTable,
    claims: pd.DataFrame,
    basis: Basis,
    sex: IntArray,
    age: FloatArray,
    closure_rate: FloatArray | float = 0.0,
) -> TableLives:
    """One life for every claim. Where the age is unusable it is a stand-in, and is paid nothing."""
    age = np.clip(np.nan_to_num(age), 0, OLDEST_AGE)
    born = birth_years(claims, age).astype(np.int64) if table.is_generational else None
    return TableLives.of(
        table, np.full_like(sex, UNISEX) if basis.unisex else sex, age, born, closure_rate
    )


def closure_rates(claims: pd.DataFrame, basis: Basis, table: LifeTable) -> FloatArray | float:
    """The second decrement, which a termination table already holds."""
    return 0.0 if table.origin.includes_closures else term(claims, basis, "closure_rate")


def remarriage_table(inputs: Inputs, file: str) -> LifeTable:
    """Yearly chances of remarrying by age: the first holds at younger ages, and none at older."""
    rates = read_table(inputs.file(file), {"age": "number", "rate": "number"}, ["age", "rate"])
    if rates.empty:
        raise ClaimlifeError(f"{file} has no rates. Give one line for each age.")
    faults = {
        "rate must be at least 0 and below 1. Write 5% as 0.05.": ~rates["rate"].between(
            0, 1, "left"
        ),
        "ages must be whole, and rise by one from line to line.": (
            ~rates["age"].isin(range(OLDEST_AGE)) | (rates["age"].diff().fillna(1) != 1)
        ),
    }
    for message, is_faulty in faults.items():
        if is_faulty.any():
            raise ClaimlifeError(f"{file}, line {rates['line'][is_faulty].iloc[0]}: {message}")
    age = np.arange(int(rates["age"].max()) + 2)
    rate = np.interp(age, rates["age"], rates["rate"], right=0)
    return LifeTable.from_rates(file, pd.DataFrame({"sex": "U", "age": age, "q": rate}))
