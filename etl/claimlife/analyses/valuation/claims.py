"""The claims to be valued: one frame of everything that a reserve is calculated from."""

from datetime import date

import numpy as np
import pandas as pd

from claimlife.actuarial.arrays import BoolArray, FloatArray
from claimlife.actuarial.calendar_time import in_years, years_between
from claimlife.analyses.inputs import Inputs
from claimlife.analyses.valuation.adjustments import adjusted
from claimlife.settings.basis import Basis
from claimlife.warehouse.valuation_date import VALUATION_DATE

_INPUTS = """
    select
        claim_id,
        cast(case sex when 'M' then 0 when 'F' then 1 else 2 end as tinyint) as sex,
        birth_date, injury_date, pension_date, valuation_date,
        is_pension, is_survivors, is_disappeared, is_unobserved, is_benefit_derived, is_out_of_date,
        is_indemnity_settled, is_medical_settled,
        cast(reserved_benefit as double) as annual_benefit,
        reserved_medical as annual_medical,
        years_counted,
        cast(indemnity_paid as double) as indemnity_paid,
        cast(medical_paid as double) as medical_paid,
        cast(total_paid as double) as total_paid,
        cast(indemnity_case_reserve as double) as indemnity_case_reserve,
        cast(medical_case_reserve as double) as medical_case_reserve
        {more}
    from intermediate.int_reserve_inputs
    where {condition}
    order by claim_id
"""
_MORE = """,
    is_lifetime, is_permanent_total, is_permanent_disability, is_future_medical,
    recurring_medical, recurring_total,
    cast(total_case_reserve as double) as total_case_reserve
"""


def read_claims(inputs: Inputs) -> pd.DataFrame:
    """Claims with a benefit for life whose latest report is open, by claim_id.

    `sex` indexes SEXES. A column of the adjustments file appears only if the file uses it.
    """
    query = _INPUTS.format(more="", condition="is_latest and is_lifetime")
    return _completed(inputs, inputs.read(query))


def read_open_claims(
    inputs: Inputs, as_at: date | None = None, among: str = "true"
) -> pd.DataFrame:
    """The same columns, and a few more, for every claim that is open now or was at a year-end.

    `as_at` is the date of an evaluation that stands for a year-end, and gives the claims of the
    books evaluated that day, as known then. Of a large book it gives a sample: see int_year_ends.
    `among` is a further condition, in SQL.
    """
    when, day = ("is_latest", {}) if as_at is None else ("valuation_date = :day", {"day": as_at})
    query = _INPUTS.format(more=_MORE, condition=f"is_open and {when} and {among}")
    return _completed(inputs, inputs.read(query, **day))


def _completed(inputs: Inputs, claims: pd.DataFrame) -> pd.DataFrame:
    claims["age"] = years_between(claims["birth_date"], claims["valuation_date"])
    claims = adjusted(inputs, claims)
    # An amount in the adjustments file says that the benefit goes on after all.
    claims["is_indemnity_settled"] &= claims["annual_benefit"].isna()
    claims["is_medical_settled"] &= claims["annual_medical"].isna()
    return claims


def valuation_date(inputs: Inputs) -> pd.Timestamp:
    """The book's latest evaluation; NaT if there are no claims."""
    return pd.Timestamp(inputs.read(VALUATION_DATE).to_numpy()[0, 0])


def numbers(claims: pd.DataFrame, name: str, default: FloatArray | float = np.nan) -> FloatArray:
    """A column that may be absent or have gaps, with `default` in their place."""
    if name not in claims:
        return np.broadcast_to(default, len(claims))
    return or_else(claims[name].to_numpy(dtype=float, na_value=np.nan), default)


def or_else(values: FloatArray, default: FloatArray | float) -> FloatArray:
    return np.where(np.isnan(values), default, values)


def flags(claims: pd.DataFrame, name: str) -> BoolArray:
    """False throughout if the column is absent, as it may be from a valuation kept earlier."""
    return claims[name].to_numpy(dtype=bool) if name in claims else np.zeros(len(claims), bool)


def term(claims: pd.DataFrame, basis: Basis, name: str) -> FloatArray:
    """Each claim's own value of a setting, else the basis's. For one that no segment may set."""
    default = getattr(basis, name)
    return numbers(claims, name, np.nan if default is None else default)


def years_until(claims: pd.DataFrame, name: str) -> FloatArray:
    """Years from each claim's valuation date to a date; NaN where it has none."""
    if name not in claims or claims[name].isna().all():
        return np.broadcast_to(np.nan, len(claims))
    return years_between(claims["valuation_date"], claims[name])


def birth_years(claims: pd.DataFrame, age: FloatArray) -> FloatArray:
    """The calendar year in which someone of `age` at the valuation date was born."""
    return np.asarray(np.ceil(in_years(claims["valuation_date"]) - age - 1e-6) - 1)
