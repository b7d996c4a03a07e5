"""The volume-weighted chain ladder, with Mack's standard error (1993)."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from claimlife.actuarial.arrays import BoolArray, FloatArray, IntArray


@dataclass(frozen=True, eq=False)
class ChainLadder:
    """Cumulative amounts, a row for each origin and a column for each lag, and their factors.

    NaN is a cell that was not observed. A zero is a value:

    >>> nan = np.nan
    >>> ladder = ChainLadder.fit(np.array([[0, 100, 110], [50, 100, nan], [50, nan, nan]]))
    >>> ladder.factors.tolist(), ladder.projected[:, -1].round().tolist()
    ([4.0, 1.1], [110.0, 110.0, 220.0])
    """

    cumulative: FloatArray
    factors: FloatArray
    """From each lag to the next. NaN where no positive amount was seen to develop."""

    @classmethod
    def fit(cls, cumulative: FloatArray) -> "ChainLadder":
        """Each factor is a ratio of sums, over the origins that were observed at both lags."""
        opening, closing = paired_sums(cumulative)
        return cls(cumulative, ratio(np.where(closing > 0, closing, np.nan), opening))

    @cached_property
    def projected(self) -> FloatArray:
        """The amounts, with each origin's future filled in. A missing factor counts as 1."""
        reached = np.cumprod(np.append(1.0, np.nan_to_num(self.factors, nan=1.0)))
        last = last_observed(self.cumulative)
        latest = self.cumulative[np.arange(len(last)), last]
        is_future = np.arange(len(reached)) > last[:, None]
        return np.where(is_future, np.outer(latest / reached[last], reached), self.cumulative)

    @cached_property
    def variances(self) -> FloatArray:
        """Mack's sigma squared at each lag. All NaN if no lag has two origins to compare."""
        opening, closing = self.cumulative[:, :-1], self.cumulative[:, 1:]
        # The model gives no variance to an amount of zero, so such a cell cannot measure it.
        squares = ratio((closing - self.factors * opening) ** 2, opening)
        origins = np.isfinite(squares).sum(axis=0)
        variances = ratio(np.nansum(squares, axis=0), origins - 1.0)
        is_known = np.isfinite(variances)
        if not is_known.any():
            return variances
        first = int(is_known.argmax())
        variances[:first] = variances[first]
        for lag in np.flatnonzero(np.isnan(variances)).tolist():
            before, last = variances[max(lag - 2, 0)], variances[lag - 1]
            variances[lag] = min(last**2 / before, before, last) if before > 0 else 0.0
        return variances

    def std_errors(self, developing: FloatArray) -> tuple[float, float]:
        """Of the total at the last lag: from chance, and from the estimated factors.

        `developing` is the amount to which each factor is applied.
        """
        factors = np.nan_to_num(self.factors, nan=1.0)
        later = np.append(np.cumprod(factors[::-1])[::-1], 1.0)[1:]
        chance = self.variances * developing * later**2
        volume = paired_sums(self.cumulative)[0]
        parameters = chance * np.nan_to_num(ratio(developing, volume))
        return float(np.sqrt(chance.sum())), float(np.sqrt(parameters.sum()))

    @property
    def std_error(self) -> float:
        """Mack's standard error of the total."""
        is_ahead = np.arange(len(self.factors)) >= last_observed(self.cumulative)[:, None]
        developing = np.nansum(np.abs(self.projected[:, :-1]), axis=0, where=is_ahead)
        return float(np.hypot(*self.std_errors(developing)))


def is_paired(cumulative: FloatArray) -> BoolArray:
    """Whether each origin was observed at a lag and at the next."""
    return np.isfinite(cumulative[:, :-1] + cumulative[:, 1:])


def paired_sums(cumulative: FloatArray) -> tuple[FloatArray, FloatArray]:
    """The total at each lag and at the next, of the origins that were observed at both."""
    paired = is_paired(cumulative)
    return cumulative[:, :-1].sum(axis=0, where=paired), cumulative[:, 1:].sum(axis=0, where=paired)


def last_observed(cumulative: FloatArray) -> IntArray:
    """The column of each origin's latest amount."""
    columns = np.where(np.isfinite(cumulative), np.arange(cumulative.shape[1]), 0)
    return np.asarray(columns.max(axis=1), dtype=np.int64)


def ratio(top: FloatArray, bottom: FloatArray) -> FloatArray:
    """NaN where the divisor is not positive."""
    return top / np.where(bottom > 0, bottom, np.nan)
