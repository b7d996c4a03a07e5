"""Where an axis starts and ends, and where its ticks fall."""

import math
from dataclasses import dataclass

import numpy as np

from claimlife.actuarial.arrays import FloatArray
from claimlife.outputs.charts import Axis

MOST_TICKS = 6
_MARGIN = 0.03


@dataclass(frozen=True)
class Scale:
    low: float
    high: float
    is_log: bool
    ticks: dict[float, str]

    def share(self, values: FloatArray | float) -> FloatArray:
        """How far along each value lies. One beyond an end is put at that end."""
        inside = np.clip(values, self.low, self.high)
        if self.is_log:
            return np.asarray(np.log(inside / self.low) / math.log(self.high / self.low))
        return np.asarray((inside - self.low) / (self.high - self.low))


def scale_of(axis: Axis, values: FloatArray) -> Scale:
    """
    >>> list(scale_of(Axis(low=0), np.array([3.0, 92.0])).ticks.values())
    ['0', '20', '40', '60', '80']
    """
    if axis.names:
        return Scale(-0.6, len(axis.names) - 0.4, False, dict(enumerate(axis.names)))
    values = values[np.isfinite(values) & (values > 0 if axis.is_log else True)]
    if not len(values):
        values = np.ones(1)
    ends = np.log([values.min(), values.max()]) if axis.is_log else (values.min(), values.max())
    margin = _MARGIN * (ends[1] - ends[0]) or axis.unit or 0.1 * abs(ends[0]) or 1
    low, high = (np.exp if axis.is_log else np.asarray)([ends[0] - margin, ends[1] + margin])
    low = low if axis.low is None else axis.low
    high = high if axis.high is None else axis.high
    if high <= low:
        high = low + (abs(low) or 1)
    ticks = _log_ticks(low, high) if axis.is_log else _even_ticks(low, high, axis.unit)
    return Scale(low, high, axis.is_log, {tick: axis.format(tick) for tick in ticks})


def _even_ticks(low: float, high: float, unit: float) -> list[float]:
    least = (high - low) / MOST_TICKS / (unit or 1)
    power = 10 ** math.floor(math.log10(least))
    step = next(size * power for size in (1, 2, 5, 10) if size * power > least)
    step = max(step, 1) * unit if unit else step
    return [n * step for n in range(math.ceil(low / step), math.floor(high / step) + 1)]


def _log_ticks(low: float, high: float) -> list[float]:
    if high / low < 8:
        return _even_ticks(low, high, 0)
    powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    sizes = (1, 2, 5) if high / low < 100 else (1,)
    ticks = [tick for n in powers for size in sizes if low <= (tick := size * 10.0**n) <= high]
    return ticks[:: math.ceil(len(ticks) / MOST_TICKS)]
