"""What closed claims go on to cost, by reopening or without: by years closed and age at closing."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from claimlife.actuarial.arrays import FloatArray, IntArray
from claimlife.actuarial.contingencies.annuities import YEARS
from claimlife.actuarial.unpaid.bands import share_of
from claimlife.actuarial.unpaid.case_development import CaseDevelopment
from claimlife.actuarial.unpaid.cash_flows import delayed

AGES_AT_CLOSING = (1, 2, 4)
"""The years since injury that part the bands. A claim that was open longer reopens dearer."""
POOLED_FROM, HORIZON = 5, 10
"""Years closed. From the first they share one rate, which also carries all after the second."""


@dataclass(frozen=True, eq=False)
class LatePayments:
    """A rate for each whole year closed, times a level for each band of age at closing."""

    paid: FloatArray
    """In the year, for each claim closed at its start."""
    case: FloatArray
    """The reserves on those that have reopened, at its end."""
    level: FloatArray
    development: CaseDevelopment
    """How those reserves are then paid."""

    @classmethod
    def fit(cls, years: pd.DataFrame, development: CaseDevelopment) -> "LatePayments":
        """Fit the rates by years closed, and the levels by age at closing.

        `years` holds closed claims, with `years_closed`, each followed for a year.
        """
        band, lag = _band_and_lag(years)
        cell = band * (POOLED_FROM + 1) + np.minimum(lag, POOLED_FROM)
        shape, weight = (len(AGES_AT_CLOSING) + 1, POOLED_FROM + 1), years["weight"].to_numpy()

        def summed(values: FloatArray) -> FloatArray:
            return (
                np.bincount(cell, weight * values, shape[0] * shape[1]).reshape(shape).astype(float)
            )

        paid, case = years["paid_next"].to_numpy(), years["case_next"].to_numpy()
        ultimate = development.payments.sum(axis=1)[
            development.row(years["duration"].to_numpy() + 1)
        ]
        cost, exposed = summed(paid + case * ultimate), summed((lag < HORIZON).astype(float))
        level: FloatArray = np.ones(shape[0])
        # Bailey's method: each year's and each band's total comes out as it was observed.
        for _ in range(50):
            rate = share_of(cost.sum(axis=0), level @ exposed)
            level = share_of(cost.sum(axis=1), exposed @ rate)
        # A band that has not been seen takes the level of the one before.
        level = np.asarray(pd.Series(level).where(exposed @ rate > 0).ffill().fillna(0))
        pooled = np.minimum(np.arange(HORIZON), POOLED_FROM)
        paid, case = (share_of(summed(x).sum(axis=0), level @ exposed) for x in (paid, case))
        return cls(paid[pooled], case[pooled], level, development)

    @cached_property
    def payments(self) -> FloatArray:
        """At a level of 1: by years closed, the claim's row of `development`, and future year."""
        model = self.development
        flows = np.zeros((HORIZON + 1, model.observed + 1, YEARS))
        for lag in reversed(range(HORIZON)):
            after = self.case[lag] * model.payments + flows[lag + 1]
            flows[lag] = delayed(after[model.later_rows[:, 1]])
            flows[lag, :, 0] = self.paid[lag]
        return flows

    @cached_property
    def after_closing(self) -> FloatArray:
        """For a claim open in each row of `development`: what it pays once it has closed."""
        model = self.development
        closes = model.still_open * (1 - model.stays_open[model.later_rows])
        flows = np.zeros(closes.shape)
        for year in range(1, YEARS):
            level = self.level_at(np.arange(year, year + len(closes), dtype=np.float64))
            then = self.payments[0, model.later_rows[:, year]]
            flows += delayed((closes[:, year - 1] * level)[:, None] * then, year)
        return flows

    def level_at(self, age_at_closing: FloatArray) -> FloatArray:
        return self.level[np.digitize(age_at_closing, AGES_AT_CLOSING)]

    def of(self, claims: pd.DataFrame) -> tuple[FloatArray, IntArray]:
        """Each closed claim's level, and its years closed as they index `payments`."""
        band, lag = _band_and_lag(claims)
        return self.level[band], np.minimum(lag, HORIZON)


def _band_and_lag(claims: pd.DataFrame) -> tuple[IntArray, IntArray]:
    lag = claims["years_closed"].to_numpy(dtype=np.int64)
    return np.digitize(claims["duration"].to_numpy() - lag, AGES_AT_CLOSING), lag
