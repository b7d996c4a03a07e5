"""Case development and the methods that rest on exposure, each as far as the last lag."""

import numpy as np
import pandas as pd

from claimlife.actuarial.arrays import FloatArray
from claimlife.actuarial.development.chain_ladder import is_paired, ratio
from claimlife.actuarial.development.patterns import without_gaps
from claimlife.actuarial.development.triangle import Triangle, elapsed, mean_age

TITLES = {
    "paid_chain_ladder": "Paid chain ladder",
    "incurred_chain_ladder": "Incurred chain ladder",
    "case_development": "Case development",
    "paid_bornhuetter_ferguson": "Paid Bornhuetter-Ferguson",
    "incurred_bornhuetter_ferguson": "Incurred Bornhuetter-Ferguson",
    "paid_cape_cod": "Paid Cape Cod",
    "incurred_cape_cod": "Incurred Cape Cod",
    "blend": "Blend",
    "claim_level": "Claim by claim",
    "selected": "Selected",
}
METHODS = tuple(TITLES)[:7]
BLENDED = METHODS[:3]
"""The default gives these equal weight."""

DOUBTFUL_RATIO = 3.0


def case_development(triangle: Triangle) -> tuple[FloatArray, FloatArray]:
    """Each cohort's paid and incurred at the last lag, from its case reserves.

    At each lag, the next year's payments and its closing case reserves are ratios of the opening
    ones. Where no case reserve was seen, one is carried forward as it stands.
    """
    pays, remains = ratios_of_case(triangle)
    will_pay, will_remain = np.zeros(len(triangle.months)), np.ones(len(triangle.months))
    for lag in reversed(range(len(pays))):
        will_pay[lag] = pays[lag] + remains[lag] * will_pay[lag + 1]
        will_remain[lag] = remains[lag] * will_remain[lag + 1]

    # A first column inside the year also develops by the injuries still to come in that year.
    is_in_first = (triangle.ages == triangle.months[0]) & (triangle.ages < 12)
    is_whole = (triangle.months >= 12) | (len(triangle.months) == 1)
    so_far = np.where(is_in_first, elapsed(triangle.ages), 1.0)

    def at_age(per_case: FloatArray) -> FloatArray:
        ages = mean_age(triangle.months[is_whole])
        between = np.interp(mean_age(triangle.ages), ages, per_case[is_whole])
        return np.where(is_in_first, per_case[0], between)

    case = triangle.latest("incurred") - triangle.latest("paid")
    paid_by_then = triangle.latest("paid") + case * at_age(will_pay)
    return so_far * paid_by_then, so_far * (paid_by_then + case * at_age(will_remain))


def ratios_of_case(triangle: Triangle) -> FloatArray:
    """At each lag, the next year's payments and its closing case reserves over the opening ones."""
    paid, incurred = (triangle.amounts(measure) for measure in ("paid", "incurred"))
    ratios = _ratios_of_case(paid, incurred)
    bridged = _ratios_of_case(*(without_gaps(each, triangle.months) for each in (paid, incurred)))
    ratios = np.where(np.isnan(ratios), bridged, ratios)
    return np.where(np.isnan(ratios), [[0.0], [1.0]], ratios)


def _ratios_of_case(paid: FloatArray, incurred: FloatArray) -> FloatArray:
    case = incurred - paid
    opening, payments, closing = (
        amounts.sum(axis=0, where=is_paired(case))
        for amounts in (case[:, :-1], np.diff(paid), case[:, 1:])
    )
    return np.stack([ratio(payments, opening), ratio(closing, opening)])


def cape_cod_ratio(latest: FloatArray, developed: FloatArray, exposure: FloatArray) -> float:
    """Losses so far over the exposure that they have used up. NaN if there is none."""
    is_known = np.isfinite(developed * exposure)
    used_up = (developed * exposure).sum(where=is_known)
    return float(latest.sum(where=is_known) / used_up) if used_up > 0 else np.nan


def bornhuetter_ferguson(
    latest: FloatArray, developed: FloatArray, expected: FloatArray
) -> FloatArray:
    """Losses so far, and the part of the `expected` losses that is still to develop."""
    return latest + expected * (1 - developed)


def is_doubtful(exposure: "pd.Series[float]", losses: "pd.Series[float]") -> "pd.Series[bool]":
    """Which origins' premium or payroll to set aside, since one wrong year spoils the others.

    It is not positive, or it is far from that of the years around it and the losses do not follow.
    So a fast-growing book, and a year with a large claim, are both believed.
    """

    def is_far(values: "pd.Series[float]", usual: "pd.Series[float] | float") -> "pd.Series[bool]":
        return (values > DOUBTFUL_RATIO * usual) | (values < usual / DOUBTFUL_RATIO)

    positive = exposure.where(exposure > 0)
    around = positive.rolling(5, center=True, min_periods=1).median()
    loss_ratios = losses / positive
    return (exposure <= 0) | is_far(positive, around) & is_far(loss_ratios, loss_ratios.median())
