"""The chi-square, signs and runs tests of a graduation."""

from dataclasses import dataclass
from math import comb

import numpy as np
from scipy.special import bdtr, chdtrc

from claimlife.actuarial.arrays import FloatArray, IntArray

# With fewer, a residual is far from normal, and more often negative than positive.
MIN_EXPECTED_DEATHS = 5


@dataclass(frozen=True)
class FitTests:
    """A small p-value is evidence against the graduation."""

    age_groups: int
    chi_square: float
    degrees_of_freedom: float
    chi_square_p_value: float
    positive_signs: int
    signs_p_value: float
    runs: int
    runs_p_value: float

    def failed(self, level: float = 0.05) -> list[str]:
        """The names of the tests that reject the graduation."""
        p_values = {
            "chi-square": self.chi_square_p_value,
            "signs": self.signs_p_value,
            "runs": self.runs_p_value,
        }
        return [name for name, p_value in p_values.items() if p_value < level]


def fit_tests(
    deaths: FloatArray, expected: FloatArray, variance: FloatArray, parameter_count: float
) -> FitTests:
    """Test deaths against fitted deaths, in order of age, pooling ages that expect too few."""
    group = _pool(expected)
    residuals = np.bincount(group, deaths - expected) / np.sqrt(np.bincount(group, variance))
    chi_square, freedom = float(residuals @ residuals), len(residuals) - parameter_count
    is_positive = residuals > 0
    positive, negative = int(is_positive.sum()), int((~is_positive).sum())
    runs = 1 + int(np.count_nonzero(np.diff(is_positive)))
    return FitTests(
        age_groups=len(residuals),
        chi_square=chi_square,
        degrees_of_freedom=freedom,
        chi_square_p_value=float(chdtrc(freedom, chi_square)) if freedom > 0 else np.nan,
        positive_signs=positive,
        signs_p_value=min(1.0, 2 * float(bdtr(min(positive, negative), len(residuals), 0.5))),
        runs=runs,
        runs_p_value=_at_most_runs(runs, positive, negative),
    )


def _pool(expected: FloatArray) -> IntArray:
    """Each age's group. A group closes once it expects enough; a remainder joins the last."""
    group, closed, total = np.zeros(len(expected), dtype=np.int64), 0, 0.0
    for index, deaths in enumerate(expected):
        group[index] = closed
        total += deaths
        if total >= MIN_EXPECTED_DEATHS:
            closed, total = closed + 1, 0.0
    return np.minimum(group, max(closed - 1, 0))


def _at_most_runs(runs: int, positive: int, negative: int) -> float:
    """The chance of so few runs among these signs in random order (Wald and Wolfowitz)."""
    if not positive or not negative:
        return 1.0
    orders = sum(
        comb(first - 1, (count + 1) // 2 - 1) * comb(second - 1, count // 2 - 1)
        for count in range(2, runs + 1)
        for first, second in ((positive, negative), (negative, positive))
    )
    return orders / comb(positive + negative, positive)
