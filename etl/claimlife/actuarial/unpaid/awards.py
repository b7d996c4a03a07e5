"""How a book's future-medical awards come to an end, other than by death."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from claimlife.actuarial.arrays import FloatArray

ACUTE_YEARS = 2
LEAST_AWARD_YEARS = 50


@dataclass(frozen=True, eq=False)
class AwardExperience:
    closure_rates: FloatArray
    """By whole years since injury: the yearly chance of closing, among awards at least so old."""
    settlement_load: float
    """All medical payments over what they would be were nothing extra paid at closing."""

    @classmethod
    def fit(cls, years: pd.DataFrame) -> "AwardExperience | None":
        """Measure awards' rates of closing, and what their settlements add.

        `years` holds open awards, each followed for a year. None if they are too few.
        """
        years = years[(years["duration"] >= ACUTE_YEARS) & ~years["has_died"]]
        if years["share"].sum() < LEAST_AWARD_YEARS:
            return None
        duration, weight = years["duration"].to_numpy(dtype=np.int64), years["weight"].to_numpy()
        stays = years["is_open_next"].to_numpy(dtype=bool)

        def at_least(values: FloatArray) -> FloatArray:
            return np.cumsum(np.bincount(duration, values)[::-1], dtype=float)[::-1]

        is_enough = at_least(years["share"].to_numpy()) >= LEAST_AWARD_YEARS
        rates = at_least(weight * ~stays)[is_enough] / at_least(weight)[is_enough]
        paid = weight * np.nan_to_num(years["medical_paid_next"].to_numpy(dtype=float))
        load = 1.0
        if paid[stays].sum() > 0:
            # An award that closes within a year was open for half of it.
            usual = paid[stays].sum() / weight[stays].sum() * (weight @ np.where(stays, 1, 0.5))
            load = max(paid.sum() / usual, 1)
        return cls(np.minimum(rates, 0.99), load)

    def closure_rate(self, duration: FloatArray) -> FloatArray:
        return self.closure_rates.take(duration.astype(np.int64), mode="clip")
