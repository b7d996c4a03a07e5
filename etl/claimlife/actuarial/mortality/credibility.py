"""How far a group's own deaths should be believed."""

import numpy as np

from claimlife.actuarial.arrays import FloatArray

# Within 5% of the truth, nine times in ten.
FULL_CREDIBILITY_DEATHS = 1082


def limited_fluctuation(
    deaths: FloatArray, full_credibility_deaths: float = FULL_CREDIBILITY_DEATHS
) -> FloatArray:
    """Credibility by the square-root rule."""
    return np.minimum(1, np.sqrt(np.asarray(deaths, dtype=float) / full_credibility_deaths))


def buhlmann_straub(actual: FloatArray, expected: FloatArray) -> tuple[FloatArray, float]:
    """Each group's credibility, and the collective ratio to which the rest of the weight goes.

    Deaths are taken as Poisson, so the variance within groups is their mean ratio, and what is
    left of the ratios' spread is the variance between them. If nothing is left, no group has any
    credibility. One group alone has no spread, and its credibility is NaN.
    """
    actual, expected = np.asarray(actual, dtype=float), np.asarray(expected, dtype=float)
    credibility, known = np.zeros(len(actual)), expected > 0
    weight, ratio = expected[known], actual[known] / expected[known]
    mean = float(np.average(ratio, weights=weight)) if known.any() else np.nan
    if len(ratio) < 2:
        return np.full(len(actual), np.nan), mean
    excess = weight @ (ratio - mean) ** 2 - (len(ratio) - 1) * mean
    if excess <= 0:
        return credibility, mean
    between = excess / (weight.sum() - weight @ weight / weight.sum())
    credibility[known] = weight / (weight + mean / between)
    # Weighted by credibility, the blended ratios give back the total of actual deaths.
    return credibility, float(np.average(ratio, weights=credibility[known]))


def blend(credibility: FloatArray, own: FloatArray, complement: FloatArray | float) -> FloatArray:
    """`own` as far as it is credible, and `complement` for the rest."""
    return np.where(credibility == 0, complement, complement + credibility * (own - complement))
