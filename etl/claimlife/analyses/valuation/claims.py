"""The claims to be valued: one frame of everything that a reserve is calculated from."""

import numpy as np
import pandas as pd

from claimlife.actuarial.arrays import BoolArray, FloatArray
from claimlife.actuarial.calendar_time import in_years, years_between
from claimlife.analyses.context import Context
from claimlife.analyses.valuation.adjustments import adjusted
from claimlife.settings.basis import Basis

OWED = """
    (is_permanent_disability or benefit_type in ('permanent_total', 'death'))
    and is_non_claim is not true
    and (status <> 'closed' or is_disappeared)
"""
CLAIMS = f"""
    select
        claim_id,
        cast(case sex when 'M' then 0 when 'F' then 1 else 2 end as tinyint) as sex,
        birth_date, injury_date, pension_date, valuation_date,
        benefit_type in ('permanent_total', 'death') is true as is_pension,
        benefit_type is not distinct from 'death' as is_survivors,
        is_disappeared is true as is_disappeared,
        is_benefit_derived is true as is_benefit_derived,
        valuation_date < (select max(valuation_date) from marts.dim_claims) as is_out_of_date,
        cast(annual_benefit as double) as annual_benefit,
        annual_medical, years_counted,
        cast(indemnity_paid as double) as indemnity_paid,
        cast(medical_paid as double) as medical_paid,
        cast(total_paid as double) as total_paid,
        cast(indemnity_incurred - indemnity_paid as double) as indemnity_case_reserve,
        cast(medical_incurred - medical_paid as double) as medical_case_reserve
    from marts.dim_claims
    left join marts.fct_medical_costs using (claim_id)
    where {OWED}
    order by claim_id
"""


def read_claims(context: Context) -> pd.DataFrame:
    """Claims with a benefit for life that are open, or disappeared while open, by claim_id.

    `sex` indexes SEXES. A column of the adjustments file appears only if the file uses it.
    """
    claims = context.read(CLAIMS)
    claims["age"] = years_between(claims["birth_date"], claims["valuation_date"])
    return adjusted(context, claims)


def valuation_date(context: Context) -> pd.Timestamp:
    """The book's latest evaluation; NaT if there are no claims."""
    return pd.Timestamp(context.read("select max(valuation_date) from marts.dim_claims").iat[0, 0])  # type: ignore[arg-type]


def numbers(claims: pd.DataFrame, name: str, default: FloatArray | float = np.nan) -> FloatArray:
    """A column that may be absent or have gaps, with `default` in their place."""
    if name not in claims:
        return np.broadcast_to(default, len(claims))
    given = claims[name].to_numpy(dtype=float, na_value=np.nan)
    return np.where(np.isnan(given), default, given)


def flags(claims: pd.DataFrame, name: str) -> BoolArray:
    return claims[name].to_numpy(dtype=bool)


def term(claims: pd.DataFrame, basis: Basis, name: str) -> FloatArray:
    """Each claim's own value of a setting, else the basis's; NaN where neither has one."""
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
