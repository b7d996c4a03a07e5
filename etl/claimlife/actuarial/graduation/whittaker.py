"""Whittaker-Henderson graduation of the log force, by penalised likelihood."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize_scalar

from claimlife.actuarial.arrays import FloatArray, IntArray
from claimlife.actuarial.graduation.fitted import (
    MIN_DEATHS,
    FitError,
    Graduation,
    Parameter,
    require_data,
)
from claimlife.actuarial.graduation.laws import Curve
from claimlife.actuarial.mortality.experience import Experience

# Second differences are penalised, so that infinite smoothing gives Gompertz's straight line.
ORDER = 2
LOG_SMOOTHINGS = np.log(10.0) * np.arange(-1, 10)
MAX_STEPS = 100


@dataclass(frozen=True, eq=False)
class StepForce(Curve):
    """A force that is constant within each year of age, and holds its end values beyond them."""

    first_age: float
    force: FloatArray

    def hazard(self, age: FloatArray, years: float = 1.0) -> FloatArray:
        return self._cumulative(age + years) - self._cumulative(age)

    def _cumulative(self, age: FloatArray) -> FloatArray:
        position = age - self.first_age
        index = np.clip(position, 0, len(self.force) - 1).astype(np.int64)
        before = np.cumsum(self.force) - self.force
        return np.asarray(before[index] + self.force[index] * (position - index))


@dataclass(frozen=True, eq=False)
class _Smooth:
    log_force: FloatArray
    covariance: FloatArray
    parameter_count: float
    evidence: float
    """The log marginal likelihood of the smoothing, by Laplace's method, less a constant."""


def fit_whittaker_henderson(
    experience: Experience, min_deaths: float = MIN_DEATHS, smoothing: float | None = None
) -> Graduation:
    """Graduate with the given `smoothing`, or else with the one that is most likely."""
    require_data(experience, ORDER + 1, min_deaths)
    if np.count_nonzero(experience.deaths) <= ORDER:
        raise FitError(f"the deaths fall at fewer than {ORDER + 1} ages")
    # Ages that are missing or too thin keep their place, and are filled by the smoothing alone.
    seen = experience.age - experience.age[0]
    if smoothing is None:
        smoothing = _most_likely_smoothing(experience, seen)
    found = _smooth(experience, seen, smoothing)
    force = np.exp(found.log_force)
    return Graduation(
        law="whittaker_henderson",
        method="maximum_likelihood",
        experience=experience,
        estimates={"smoothing": Parameter(smoothing, np.nan)},
        parameter_count=found.parameter_count,
        hazard=force[seen],
        hazard_error=(force * np.sqrt(np.diag(found.covariance)))[seen],
        curves={"U": _extended(found.log_force, float(experience.exact_age[0]))},
        has_formula=False,
    )


def _extended(log_force: FloatArray, first_age: float, years: int = 120) -> StepForce:
    """Held level at younger ages; at older ones continuing its last slope, but never falling."""
    slope = np.clip(log_force[-1] - log_force[-2], 0, None)
    older = np.minimum(log_force[-1] + slope * np.arange(1, years), max(log_force[-1], 1))
    return StepForce(first_age, np.exp(np.append(log_force, older)))


def _most_likely_smoothing(experience: Experience, seen: IntArray) -> float:
    def loss(log_smoothing: float) -> float:
        return -_smooth(experience, seen, np.exp(log_smoothing)).evidence

    best = int(np.argmin([loss(value) for value in LOG_SMOOTHINGS]))
    bounds = LOG_SMOOTHINGS[[max(best - 1, 0), min(best + 1, len(LOG_SMOOTHINGS) - 1)]]
    return float(np.exp(minimize_scalar(loss, bounds=bounds, options={"xatol": 1e-4}).x))


def _smooth(experience: Experience, seen: IntArray, smoothing: float) -> _Smooth:
    """Fisher scoring: each step is the classical weighted Whittaker-Henderson solution."""
    size = int(seen[-1]) + 1
    differences = np.diff(np.eye(size), ORDER, axis=0)
    penalty = smoothing * differences.T @ differences
    crude = (experience.deaths + 0.5) / (experience.exposure + 1)
    log_force = np.interp(np.arange(size), seen, np.log(crude))
    score, weight = np.zeros(size), np.zeros(size)
    for _ in range(MAX_STEPS):
        hazard = np.exp(log_force[seen])
        variance = np.maximum(experience.variance(hazard), 1e-300)
        # The change in expected deaths for a unit change in the log force.
        slope = experience.exposure * hazard * (np.exp(-hazard) if experience.years is None else 1)
        score[seen] = (experience.deaths - experience.expected(hazard)) * slope / variance
        weight[seen] = slope**2 / variance
        information = np.diag(weight) + penalty
        pull = smoothing * differences.T @ (differences @ log_force)
        move = np.linalg.solve(information, score - pull)
        log_force += move / max(1, np.abs(move).max())
        if np.abs(move).max() < 1e-7:
            break
    else:
        raise FitError("the smoothing did not converge")
    covariance = np.asarray(np.linalg.inv(information), dtype=float)
    roughness = smoothing * np.sum((differences @ log_force) ** 2)
    complexity = np.linalg.slogdet(information)[1] - (size - ORDER) * np.log(smoothing)
    evidence = experience.log_likelihood(np.exp(log_force[seen])) - (roughness + complexity) / 2
    return _Smooth(log_force, covariance, float(np.diag(covariance) @ weight), float(evidence))
