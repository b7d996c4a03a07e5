"""Actual deaths against a table's: the ratio, its interval and its tests."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import pandas as pd
from scipy.special import gammainc, gammaincc, gammaincinv

from claimlife.actuarial.arrays import FloatArray
from claimlife.actuarial.mortality.credibility import blend, buhlmann_straub, limited_fluctuation

# Gillam found mortality above the standard table under 60, and near it from 60 to 74.
AGE_BANDS = (60, 75)


def poisson_interval(count: FloatArray, confidence: float = 0.95) -> tuple[FloatArray, FloatArray]:
    """Garwood's exact limits for the mean of a Poisson count."""
    tail = (1 - confidence) / 2
    return np.where(count > 0, gammaincinv(count, tail), 0.0), gammaincinv(count + 1, 1 - tail)


def poisson_p_value(count: FloatArray, expected: FloatArray) -> FloatArray:
    """Twice the smaller tail: under 5% just when the 95% interval leaves out `expected`."""
    at_least = np.where(count > 0, gammainc(count, expected), 1.0)
    return np.asarray(np.minimum(1, 2 * np.minimum(at_least, gammaincc(count + 1, expected))))


def compare(
    groups: pd.DataFrame, *, is_exact: bool, by_amount: bool = False, confidence: float = 0.95
) -> pd.DataFrame:
    """Add the ratio and its tests to columns exposure, actual, expected and variance.

    `is_exact` says that exposure is years lived, not lives. `by_amount` says that each life is
    weighted by its benefit.
    """
    exposure, actual, expected, variance = (
        groups[name].to_numpy(dtype=float)
        for name in ("exposure", "actual", "expected", "variance")
    )
    unit = _death_size(groups, by_amount=by_amount)
    lower, upper = poisson_interval(actual / unit, confidence)
    observed_rate, expected_rate = _divide(actual, exposure), _divide(expected, exposure)
    spread = observed_rate * (1.0 if is_exact else np.maximum(1 - observed_rate, 0))
    std_deviation = np.sqrt(_divide(unit * spread, exposure))
    return groups.assign(
        observed_rate=observed_rate,
        expected_rate=expected_rate,
        ratio=_divide(actual, expected),
        ratio_lower=_divide(lower * unit, expected),
        ratio_upper=_divide(upper * unit, expected),
        p_value=poisson_p_value(actual / unit, expected / unit),
        std_deviation=std_deviation,
        z=_divide(observed_rate - expected_rate, std_deviation),
        z_on_table=_divide(actual - expected, np.sqrt(variance)),
    )


def with_credibility(
    groups: pd.DataFrame, full_credibility_deaths: float, *, by_amount: bool = False
) -> pd.DataFrame:
    """Add both kinds of credibility, and the blended ratios and rates, to `compare`'s result."""
    unit = _death_size(groups, by_amount=by_amount)
    actual, expected = (groups[name].to_numpy(float) / unit for name in ("actual", "expected"))
    ratio, rate = groups["ratio"].to_numpy(), groups["expected_rate"].to_numpy()
    kinds = {
        "limited": (limited_fluctuation(actual, full_credibility_deaths), 1.0),
        "buhlmann": buhlmann_straub(actual, expected),
    }
    columns = {}
    for kind, (credibility, complement) in kinds.items():
        columns[f"{kind}_credibility"] = credibility
        columns[f"{kind}_ratio"] = blend(credibility, ratio, complement)
        columns[f"{kind}_rate"] = columns[f"{kind}_ratio"] * rate
    return groups.assign(**columns)


def _death_size(groups: pd.DataFrame, *, by_amount: bool) -> FloatArray:
    """The amount that counts as one death.

    Deaths of unequal amounts vary as much as a smaller number of this one size would, so a total
    by amount, divided by it, can be treated as a count.
    """
    if not by_amount:
        return np.ones(len(groups))
    return _divide(groups["variance"].to_numpy(float), groups["expected"].to_numpy(float))


def band_labels(edges: Sequence[int]) -> list[str]:
    """Names for the bands that start at each of `edges`, and for the one below them.

    >>> band_labels([60, 75])
    ['under 60', '60-74', '75 and over']
    """
    pairs = pairwise(edges)
    inner = [str(low) if high == low + 1 else f"{low}-{high - 1}" for low, high in pairs]
    return [f"under {edges[0]}", *inner, f"{edges[-1]} and over"]


def _divide(top: FloatArray, bottom: FloatArray) -> FloatArray:
    return top / np.where(bottom > 0, bottom, np.nan)
