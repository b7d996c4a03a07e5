"""One method's view of the claims on one basis: what each is paid, or why that is not known."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from claimlife.actuarial.arrays import BoolArray, FloatArray
from claimlife.actuarial.contingencies.annuities import OLDEST_AGE
from claimlife.actuarial.contingencies.by_claim import ByClaim
from claimlife.actuarial.contingencies.projection import BenefitStreams, Projection, project_stream
from claimlife.actuarial.mortality.life_table import LifeTable
from claimlife.analyses.valuation.claim_terms import table_age
from claimlife.analyses.valuation.claims import flags

Faults = Mapping[str, BoolArray]


@dataclass(frozen=True, eq=False)
class Method:
    """The claims as one method values them.

    Every array has a row for each claim. One that is not valued has amounts of zero.
    """

    name: str
    is_valued: BoolArray
    reasons: "pd.Categorical[str]"
    """Why a claim that should have a reserve has none; null for the others."""
    annual_amount: FloatArray
    benefits: tuple[BenefitStreams, ...] = ()
    """The claimant's own, then any spouse's. None if no claim is valued."""
    table: ByClaim[LifeTable] | None = None
    """None if the table could not be had."""
    warning: str | None = None

    @classmethod
    def without_table(cls, name: str, is_owed: BoolArray, table: str) -> "Method":
        is_valued, reasons = apply_exclusions(
            is_owed, {f'the table "{table}" could not be fitted': is_owed}
        )
        return cls(name, is_valued, reasons, np.zeros(len(is_owed)))

    @cached_property
    def parts(self) -> dict[str, Projection]:
        return {
            stream.name: project_stream(benefit, stream)
            for benefit in self.benefits
            for stream in benefit.streams
        }

    @cached_property
    def projection(self) -> Projection:
        first, *others = self.parts.values() or [Projection.empty(len(self.is_valued))]
        return sum(others, first)

    @property
    def reserves(self) -> FloatArray:
        """NaN where the claim is not valued."""
        return np.where(self.is_valued, self.projection.reserve, np.nan)


def apply_exclusions(is_owed: BoolArray, faults: Faults) -> tuple[BoolArray, "pd.Categorical[str]"]:
    """Which claims can be valued, and the first fault of each that cannot."""
    codes = np.full(len(is_owed), -1, dtype=np.int8)
    for code, has_fault in reversed(list(enumerate(faults.values()))):
        codes[is_owed & has_fault] = code
    return is_owed & (codes < 0), pd.Categorical.from_codes(codes, pd.Index(list(faults)))


def claimant_faults(claims: pd.DataFrame, tables: ByClaim[LifeTable]) -> Faults:
    age, first_age = table_age(claims), tables.array(lambda table: table.first_age)
    return {
        "it was open when last reported and has since disappeared": flags(claims, "is_disappeared"),
        "it was open when its source or its spell of observation ended": flags(
            claims, "is_unobserved"
        ),
        "the claimant's age is unknown": np.isnan(age),
        f"the claimant would be older than {OLDEST_AGE}": age > OLDEST_AGE,
        "the claimant is younger than the table's first age": age < first_age,
    }


def case_reserves(claims: pd.DataFrame, method: str) -> FloatArray:
    column = "indemnity_case_reserve" if method == "pension" else "medical_case_reserve"
    return claims[column].to_numpy(dtype=float, na_value=np.nan)
