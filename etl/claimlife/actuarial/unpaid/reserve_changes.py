"""Finding a period in which case reserves were strengthened or weakened across the board.

Such a change leaves two marks: that period's claims develop unlike the earlier ones, and so do all
later periods'. Both go if the earlier reserves are restated at the new level, as Berquist and
Sherman do. So a change is the period and factor that best make all periods alike.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd

from claimlife.actuarial.arrays import FloatArray, divide_or
from claimlife.actuarial.unpaid.bands import CLAIMS_IN_BAND

FACTORS = np.geomspace(0.1, 10, 921)
MARKED = 1.1
CLEAR_GAIN = 12
"""A change is of at least the first factor, and lowers chi-square by this many times its scale."""
MOST_GROWTH = 5.0
"""No claim counts as costing more than this many times its reserve."""
OLDEST_BAND = 3
LEAST_PERIODS = 3


class LevelChange(NamedTuple):
    start: pd.Timestamp
    end: pd.Timestamp
    factor: float
    """The level of reserves from `end` on, over that up to `start`."""


def find_change(periods: pd.DataFrame) -> LevelChange | None:
    """The clearest, in one book's open claims over periods that do not overlap.

    Each has its period's `start`, `end` and length in `years`; its `duration` and a `case` above
    zero at the start; and `paid_next` and `case_next`.
    """
    periods = periods[periods.groupby("end")["case"].transform("size") >= CLAIMS_IN_BAND]
    spans = periods.groupby("end")[["start", "years"]].first()
    if len(spans) < LEAST_PERIODS:
        return None
    period = spans.index.get_indexer(pd.Index(periods["end"]))
    band = np.minimum(periods["duration"].to_numpy(dtype=np.int64), OLDEST_BAND)
    ratios = np.maximum(periods[["paid_next", "case_next"]].to_numpy().T, 0)
    ratios /= np.maximum(periods["case"].to_numpy(), ratios.sum(axis=0) / MOST_GROWTH)
    # Large claims count for more, but not so much that a few decide.
    weight, cost = np.sqrt(periods["case"].to_numpy()), ratios.sum(axis=0)
    cell, shape = period * (OLDEST_BAND + 1) + band, (len(spans), OLDEST_BAND + 1)
    held, paid, left = (
        np.bincount(cell, weight * each, shape[0] * shape[1]).reshape(shape).astype(float)
        for each in (1.0, *ratios)
    )
    usual = divide_or(paid + left, held, 0).ravel()[cell]
    scatter = np.bincount(period, (weight * (cost - usual)) ** 2)
    variance = divide_or(scatter.astype(float), (paid + left).sum(axis=1) ** 2, 1) + 1e-6

    def chi_square(outcome: FloatArray) -> FloatArray:
        exposure = held * spans[["years"]].to_numpy()
        growth = (outcome - held).sum(axis=-2, keepdims=True) / (exposure.sum(axis=0) + 1e-9)
        expected = np.maximum((held + exposure * growth).sum(axis=-1), 1e-9)
        miss = np.log(np.maximum(outcome.sum(axis=-1), 1e-9) / expected)
        miss -= np.average(miss, axis=-1, weights=1 / variance, keepdims=True)
        return np.asarray(miss**2 @ (1 / variance))

    # By period of the change, factor, period and band. The first cannot be told from its neighbour.
    changed, each = np.arange(1, len(spans))[:, None, None, None], np.arange(len(spans))[:, None]
    factor = FACTORS[:, None, None]
    fits = chi_square(paid / factor ** (each <= changed) + left / factor ** (each == changed))
    at, best = divmod(int(fits.argmin()), len(FACTORS))
    scale = max(fits.min() / (len(spans) - 2), 1)
    if chi_square(paid + left) - fits.min() < CLEAR_GAIN * scale:
        return None
    if 1 / MARKED < FACTORS[best] < MARKED:
        return None
    found = round(float(FACTORS[best]), 2)
    return LevelChange(spans["start"].iloc[at + 1], spans.index[at + 1], found)


def restated(years: pd.DataFrame, is_own: "pd.Series[bool]", change: LevelChange) -> pd.DataFrame:
    """With the earlier reserves at the later level. Those in between are of neither, and go."""
    amounts: dict[str, pd.Series[float]] = {}
    is_between = pd.Series(False, years.index)
    for day, suffix in (("evaluation_date", ""), ("end_date", "_next")):
        is_between |= is_own & years[day].between(change.start, change.end, inclusive="neither")
        factor = np.where(is_own & (years[day] <= change.start), change.factor, 1)
        names = years.filter(regex=f"^((medical|indemnity|expense)_)?case{suffix}$").columns
        amounts |= {name: years[name] * factor for name in names}
    return years.assign(**amounts)[~is_between]
