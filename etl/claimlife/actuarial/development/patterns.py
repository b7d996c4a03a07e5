"""The factors that the methods use: measured, filled in where they cannot be, or selected."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from claimlife.actuarial.arrays import FloatArray
from claimlife.actuarial.development.chain_ladder import ChainLadder, paired_sums
from claimlife.actuarial.development.inverse_power import InversePower
from claimlife.actuarial.development.triangle import Triangle, elapsed, mean_age


@dataclass(frozen=True, eq=False)
class DevelopmentPattern:
    """How one measure grows to the triangle's last lag."""

    months: FloatArray
    ladder: ChainLadder
    curve: InversePower | None
    factors: FloatArray
    """NaN before the first lag at which anything was seen to develop."""
    sources: list[str]
    """Of each factor: observed, interpolated, curve, assumed, selected or unknown."""

    @classmethod
    def of(
        cls, triangle: Triangle, measure: str, selected: Mapping[int, float]
    ) -> "DevelopmentPattern":
        amounts = triangle.amounts(measure)
        ladder = ChainLadder.fit(amounts)
        bridged = ChainLadder.fit(without_gaps(amounts, triangle.months))
        factors = np.where(np.isnan(ladder.factors), bridged.factors, ladder.factors)
        lags = np.arange(1.0, len(triangle.months))
        chosen = np.array([selected.get(int(lag), np.nan) for lag in lags])
        # Only payments fall away smoothly enough to follow a curve.
        volumes = paired_sums(bridged.cumulative)[0]
        fitted_to = np.where(np.isnan(chosen), factors, chosen)
        curve = InversePower.fit(fitted_to, volumes) if measure == "paid" else None
        is_later = np.cumsum(np.isfinite(factors) | np.isfinite(chosen)) > 0
        candidates = {
            "selected": chosen,
            "observed": ladder.factors,
            "interpolated": bridged.factors,
            "curve": np.where(is_later, curve.factors(lags) if curve else np.nan, np.nan),
            "assumed": np.where(is_later, 1.0, np.nan),
        }
        is_given = [np.isfinite(each) for each in candidates.values()]
        used = np.select(is_given, list(candidates.values()), np.nan)
        sources = np.select(is_given, list(candidates), "unknown").tolist()
        return cls(triangle.months, ladder, curve, used, sources)

    @property
    def to_last_lag(self) -> FloatArray:
        """The product of the factors from each column on."""
        return np.append(np.cumprod(self.factors[::-1])[::-1], 1.0)

    def developed(self, ages: FloatArray, tail: float = 1.0) -> FloatArray:
        """For the injuries so far, the amount at each age as a share of that at the last lag.

        Between columns, and before the first, the share follows a power of the time since injury.
        In the year after the last it goes on into the `tail`, as fast as the curve.
        """
        after = self.curve.factors(np.array([float(len(self.months))]))[0] if self.curve else 1.0
        months = np.append(self.months, self.months[-1] + 12)
        shares = np.append(1 / self.to_last_lag, min(after, max(tail, 1.0))) / elapsed(months)
        is_known = np.isfinite(shares)
        x, y, at = np.log(mean_age(months[is_known])), np.log(shares[is_known]), mean_age(ages)
        power = np.clip((y[1] - y[0]) / (x[1] - x[0]), 0, 2)
        before = y[0] + power * (np.log(at) - x[0]) if is_known[0] else np.nan
        is_before = ages < months[is_known][0]
        return np.exp(np.where(is_before, before, np.interp(np.log(at), x, y)))


def without_gaps(amounts: FloatArray, months: FloatArray) -> FloatArray:
    """`amounts`, with each cell between two observed ones interpolated on the log of its age."""
    columns, is_seen = np.arange(amounts.shape[1]), np.isfinite(amounts)
    before = np.maximum.accumulate(np.where(is_seen, columns, 0), axis=1)
    after = np.minimum.accumulate(np.where(is_seen, columns, columns[-1])[:, ::-1], axis=1)[:, ::-1]
    start, end = (np.take_along_axis(amounts, ends, axis=1) for ends in (before, after))
    time = np.log(mean_age(months))
    span = np.where(after > before, time[after] - time[before], 1.0)
    return np.where(is_seen, amounts, start + (end - start) * (time - time[before]) / span)
