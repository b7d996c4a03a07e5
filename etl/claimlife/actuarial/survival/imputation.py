"""Multiple imputation of a two-valued covariate, and Rubin's rules for pooling the fits."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.special import expit, fdtrc

from claimlife.actuarial.arrays import BoolArray, FloatArray
from claimlife.actuarial.survival.cox import CoxFit
from claimlife.errors import NotEstimable

# A normal prior, with a standard deviation of 5 on each standardised predictor's log odds,
# keeps the fit finite where a predictor separates the two values.
PRIOR_PRECISION = 1 / 25
MAX_ITERATIONS = 50
CHUNK = 50_000


@dataclass(frozen=True)
class LogisticRegression:
    """A logistic regression. The first coefficient is the intercept."""

    coefficients: FloatArray
    covariance: FloatArray

    @classmethod
    def fit(cls, x: FloatArray, y: BoolArray) -> Self:
        spread = np.array([column.std() for column in x.T])
        prior = PRIOR_PRECISION * np.append(1e-6, np.where(spread > 0, spread**2, 1))
        coefficients = np.zeros(x.shape[1] + 1)
        for _ in range(MAX_ITERATIONS):
            score, information = -prior * coefficients, np.diag(prior)
            for start in range(0, len(y), CHUNK):
                block = x[start : start + CHUNK].T
                block = np.vstack([np.ones(block.shape[1]), block])
                chance = expit(coefficients @ block)
                score += block @ (y[start : start + CHUNK] - chance)
                information += (block * (chance * (1 - chance))) @ block.T
            step = np.linalg.solve(information, score)
            coefficients = coefficients + step
            if step @ score < 1e-6:
                return cls(coefficients, np.asarray(np.linalg.inv(information), dtype=float))
        raise NotEstimable("The logistic model for the missing values did not converge.")

    def chance(self, x: FloatArray) -> FloatArray:
        return np.asarray(expit(self.coefficients[0] + x @ self.coefficients[1:]))

    def draw(self, x: FloatArray, random: np.random.Generator) -> BoolArray:
        """One imputation. The coefficients are drawn too, so that it carries their doubt."""
        root = np.linalg.cholesky((self.covariance + self.covariance.T) / 2)
        drawn = self.coefficients + root @ random.standard_normal(len(root))
        return np.asarray(random.random(len(x)) < expit(drawn[0] + x @ drawn[1:]))


@dataclass(frozen=True)
class Pooled:
    """Fits to several imputations, combined by Rubin's rules."""

    fit: CoxFit
    imputations: int
    within: FloatArray
    between: FloatArray
    """The covariance among the fits, times 1 + 1 / imputations. Kept columns only, as `within`."""

    @classmethod
    def of(cls, fits: Sequence[CoxFit]) -> Self:
        count = len(fits)
        dropped = {name: why for fit in fits for name, why in fit.dropped.items()}
        if any(fit.dropped.keys() != dropped.keys() for fit in fits):
            raise NotEstimable(
                f"{', '.join(dropped)} can be estimated in only some of the imputations."
            )
        estimates = np.array([fit.coefficients for fit in fits])
        deviations = estimates - estimates.mean(axis=0)
        within = np.mean([fit.covariance for fit in fits], axis=0)
        between = (1 + 1 / count) * deviations.T @ deviations / (count - 1)
        pooled = CoxFit(fits[0].names, estimates.mean(axis=0), within + between, dropped)
        kept = np.ix_(pooled.kept, pooled.kept)
        return cls(pooled, count, within[kept], between[kept])

    @property
    def degrees_of_freedom(self) -> FloatArray:
        """Of each coefficient's t distribution."""
        share = np.zeros(len(self.fit.names))
        share[self.fit.kept] = np.diag(self.between) / np.diag(self.within + self.between)
        return np.asarray((self.imputations - 1) / np.maximum(share, 1e-9) ** 2)

    def wald_test(self) -> tuple[float, float]:
        """Li, Raghunathan and Rubin's test of all coefficients: F times their number, and p."""
        estimates = self.fit.coefficients[self.fit.kept]
        terms = len(estimates)
        increase = max(np.trace(np.linalg.solve(self.within, self.between)) / terms, 1e-9)
        statistic = estimates @ np.linalg.solve(self.within, estimates) / (1 + increase)
        draws = terms * (self.imputations - 1)
        if draws > 4:
            degrees = 4 + (draws - 4) * (1 + (1 - 2 / draws) / increase) ** 2
        else:
            degrees = draws * (1 + 1 / terms) * (1 + 1 / increase) ** 2 / 2
        return float(statistic), float(fdtrc(terms, min(degrees, 1e12), statistic / terms))
