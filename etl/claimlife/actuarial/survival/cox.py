"""Cox's proportional hazards regression, less any column that the data cannot estimate."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import stdtr, stdtrit

from claimlife.actuarial.arrays import BoolArray, FloatArray
from claimlife.actuarial.survival.kaplan_meier import ChiSquare
from claimlife.actuarial.survival.library import maximise_partial_likelihood
from claimlife.actuarial.survival.spells import Spells
from claimlife.errors import NotEstimable

CONSTANT = "is constant"
COLLINEAR = "is collinear with the other terms or the strata"
INFINITE = "has no finite estimate"


@dataclass(frozen=True)
class CoxFit:
    names: tuple[str, ...]
    coefficients: FloatArray
    """0 for a dropped column, as are its variance and covariances."""
    covariance: FloatArray
    dropped: dict[str, str]
    """Why each dropped column was dropped."""
    log_likelihood: float = np.nan
    likelihood_ratio: float = np.nan
    score: float = np.nan

    @property
    def kept(self) -> BoolArray:
        return np.array([name not in self.dropped for name in self.names], bool)

    def tests(self) -> dict[str, ChiSquare]:
        """The three tests that every coefficient is 0."""
        estimates = self.coefficients[self.kept]
        covariance = self.covariance[np.ix_(self.kept, self.kept)]
        statistics = {
            "likelihood_ratio": self.likelihood_ratio,
            "wald": float(estimates @ np.linalg.solve(covariance, estimates)),
            "score": self.score,
        }
        return {name: ChiSquare(value, len(estimates)) for name, value in statistics.items()}

    def summary(self, degrees_of_freedom: FloatArray | float = np.inf) -> pd.DataFrame:
        """Each term's estimate, test and hazard ratio with a 95% interval; NaN if dropped."""
        estimate = np.where(self.kept, self.coefficients, np.nan)
        std_error = np.where(self.kept, np.sqrt(np.diag(self.covariance)), np.nan)
        degrees = np.minimum(degrees_of_freedom, 1e12)
        margin = stdtrit(degrees, 0.975) * std_error
        with np.errstate(over="ignore"):
            return pd.DataFrame(
                {
                    "term": self.names,
                    "estimate": estimate,
                    "std_error": std_error,
                    "p_value": 2 * stdtr(degrees, -np.abs(estimate / std_error)),
                    "hazard_ratio": np.exp(estimate),
                    "hazard_ratio_lower": np.exp(estimate - margin),
                    "hazard_ratio_upper": np.exp(estimate + margin),
                }
            )


def fit_cox(
    spells: Spells, x: FloatArray, names: Sequence[str], start: FloatArray | None = None
) -> CoxFit:
    """Fit with Efron's ties, strata and late entry.

    A `start` near the answer saves passes over the data, but forgoes the likelihood-ratio and
    score tests, which are measured from zero.
    """
    if not spells.ended.any():
        raise NotEstimable("No claim in the model's data has ended.")
    is_constant = x.min(axis=0) == x.max(axis=0)
    dropped = {names[column]: CONSTANT for column in np.flatnonzero(is_constant).tolist()}
    coefficients, covariance = np.zeros(len(names)), np.zeros((len(names), len(names)))
    while columns := [column for column, name in enumerate(names) if name not in dropped]:
        fit = maximise_partial_likelihood(
            spells,
            x if len(columns) == len(names) else x[:, columns],
            None if start is None else start[columns],
        )
        if fit.is_infinite.any():
            # The last goes first: an interaction that runs away drags its main effects along.
            dropped[names[columns[np.flatnonzero(fit.is_infinite)[-1]]]] = INFINITE
            continue
        for position in np.flatnonzero(np.isnan(fit.coefficients)):
            dropped[names[columns[position]]] = COLLINEAR
        coefficients[columns] = np.nan_to_num(fit.coefficients)
        covariance[np.ix_(columns, columns)] = fit.covariance
        gain = fit.log_likelihood - fit.starting_log_likelihood
        tests = (2 * gain, fit.starting_score_test) if start is None else ()
        return CoxFit(tuple(names), coefficients, covariance, dropped, fit.log_likelihood, *tests)
    return CoxFit(tuple(names), coefficients, covariance, dropped)
