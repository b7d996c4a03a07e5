"""What follows from Kaplan-Meier curves: medians, competing risks and the log-rank test."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import chdtrc

from claimlife.actuarial.arrays import FloatArray, IntArray, divide_or
from claimlife.actuarial.survival.spells import RiskTable

HALF_TOLERANCE = 1.5e-8


@dataclass(frozen=True)
class ChiSquare:
    statistic: float
    degrees_of_freedom: int

    @property
    def p_value(self) -> float:
        if self.degrees_of_freedom == 0:
            return np.nan
        return float(chdtrc(self.degrees_of_freedom, max(self.statistic, 0)))

    @property
    def row(self) -> dict[str, float]:
        return {
            "chi_square": self.statistic,
            "degrees_of_freedom": self.degrees_of_freedom,
            "p_value": self.p_value,
        }


def median_days(curve: pd.DataFrame, column: str = "survival") -> float:
    """The day on which the curve falls to a half, or NaN if it never does.

    A curve that rests at exactly a half gives the middle of that stretch, as in R.
    """
    days, survival = curve["days"].to_numpy(), curve[column].to_numpy()
    reached = days[survival <= 0.5 + HALF_TOLERANCE]
    passed = days[survival < 0.5 - HALF_TOLERANCE]
    if not len(reached):
        return np.nan
    return float(reached[0] + (passed[0] if len(passed) else days[-1])) / 2


def cumulative_incidence(curve: pd.DataFrame, events: IntArray) -> tuple[FloatArray, FloatArray]:
    """Aalen and Johansen's chance of having ended by one cause, and its delta-method error.

    `events` counts that cause's terminations on each row of the all-cause `curve`.
    """
    at_risk, ended = curve["at_risk"].to_numpy(float), curve["terminations"].to_numpy(float)
    open_before = np.append(1, curve["survival"].to_numpy()[:-1])
    incidence = np.cumsum(open_before * events / at_risk)

    left = at_risk - ended
    greenwood = divide_or(ended, at_risk * left, 0, where=left > 0)
    cross = open_before * events / at_risk**2
    # The sums over earlier days of (incidence now - incidence then), multiplied out.
    variance = (
        incidence**2 * np.cumsum(greenwood)
        - 2 * incidence * np.cumsum(incidence * greenwood)
        + np.cumsum(incidence**2 * greenwood)
        + np.cumsum(open_before * cross * (at_risk - events) / at_risk)
        - 2 * (incidence * np.cumsum(cross) - np.cumsum(incidence * cross))
    )
    return incidence, np.sqrt(np.maximum(variance, 0))


def log_rank(groups: Sequence[RiskTable]) -> ChiSquare:
    """Test that the groups share one hazard."""
    span = max(len(group.exits) for group in groups)
    at_risk, observed = np.zeros((2, len(groups), span))
    for row, group in enumerate(groups):
        at_risk[row, : len(group.exits)] = group.at_risk
        observed[row, : len(group.exits)] = group.terminations
    days = observed.any(axis=0)
    at_risk, observed = at_risk[:, days], observed[:, days]

    total, ended = at_risk.sum(axis=0), observed.sum(axis=0)
    share = at_risk / total
    spread = ended * (total - ended) / np.maximum(total - 1, 1)
    excess = observed.sum(axis=1) - share @ ended
    covariance = np.diag(share @ spread) - (share * spread) @ share.T
    # Late entry can leave groups that are never at risk together, so the rank is measured.
    variances, directions = np.linalg.eigh(covariance)
    informative = variances > 1e-10 * max(variances.max(), 1)
    scores = (excess @ directions)[informative]
    return ChiSquare(float(np.sum(scores**2 / variances[informative])), int(informative.sum()))
