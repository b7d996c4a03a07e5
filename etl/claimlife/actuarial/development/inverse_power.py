"""Sherman's inverse power curve, for the factors that a triangle does not show."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize_scalar

from claimlife.actuarial.arrays import FloatArray

LAST_LAG = 50
"""Where a fitted tail stops, since the curve knows nothing of mortality."""
FEWEST_FITTED = 6
SLOWEST_DECAY, FASTEST_DECAY = 1.5, 20.0
LARGEST_TAIL = 10.0


@dataclass(frozen=True)
class InversePower:
    """The factor from a lag to the next is 1 + level * lag ** -decay."""

    level: float
    decay: float

    @classmethod
    def fit(cls, factors: FloatArray, volumes: FloatArray) -> "InversePower | None":
        """To the later half of the factors, or None if there are not two or the result is absurd.

        The fit is by Poisson quasi-likelihood on the payments. A regression on logarithms would
        have to drop each factor of 1 or less, and so give a tail to a book that has stopped paying.
        """
        known = np.flatnonzero(np.isfinite(factors) & (volumes > 0))
        # The first factor is mostly the rest of the year's injuries beginning to be paid.
        known = (known[known > 0] if len(known) > 2 else known)[
            -max(FEWEST_FITTED, len(known) // 2) :
        ]
        if len(known) < 2:
            return None
        lags, weights = known + 1.0, volumes[known] / volumes[known].sum()
        growth = weights * (factors[known] - 1)
        if growth.sum() <= 0:
            return cls(0.0, FASTEST_DECAY)
        mean_log_lag = growth @ np.log(lags) / growth.sum()
        decay = minimize_scalar(
            lambda decay: decay * mean_log_lag + np.log(weights @ lags**-decay),
            bounds=(SLOWEST_DECAY, FASTEST_DECAY),
            method="bounded",
            options={"xatol": 1e-9},
        ).x
        curve = cls(float(growth.sum() / (weights @ lags**-decay)), float(decay))
        return curve if curve.tail(int(lags[-1]) + 1) < LARGEST_TAIL else None

    def factors(self, lags: FloatArray) -> FloatArray:
        return np.asarray(1 + self.level * lags**-self.decay)

    def tail(self, lag: int, until: int = LAST_LAG) -> float:
        """The product of the factors from `lag` to `until`."""
        return float(self.factors(np.arange(lag, until, dtype=float)).prod())
