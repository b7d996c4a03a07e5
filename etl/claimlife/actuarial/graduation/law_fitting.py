"""Fitting a formula to deaths by age, by least squares or by maximum likelihood."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from inspect import signature

import numpy as np
from scipy.optimize import least_squares

from claimlife.actuarial.arrays import BoolArray, FloatArray
from claimlife.actuarial.graduation.fitted import (
    MIN_DEATHS,
    FitError,
    Graduation,
    Parameter,
    require_data,
)
from claimlife.actuarial.graduation.laws import LAWS, Curve
from claimlife.actuarial.mortality.experience import Experience

METHODS = ("weighted_least_squares", "unweighted_least_squares", "maximum_likelihood")
# ln C. Human mortality grows by about 0.1 a year of age; a fit that reaches a bound has failed.
SLOPE_BOUNDS = (1e-4, 0.5)
MAX_REWEIGHTINGS = 100

Model = Callable[[FloatArray], FloatArray]


@dataclass(frozen=True, eq=False)
class Solution:
    values: FloatArray
    covariance: FloatArray
    at_bound: BoolArray
    hazard: FloatArray
    hazard_error: FloatArray


def fit_law(
    experience: Experience, law: str, method: str, min_deaths: float = MIN_DEATHS
) -> Graduation:
    """Fit one of `LAWS` by one of `METHODS`, or raise FitError."""
    has_constant = "a" in signature(LAWS[law]).parameters
    count = 3 if has_constant else 2
    require_data(experience, count, min_deaths)
    # The search is over ln(B C^pivot), ln C and A / crude: all near 1 in size, and far less
    # correlated than B and C.
    age = experience.exact_age
    pivot = float(np.average(age, weights=experience.deaths))
    crude = float(experience.deaths.sum() / experience.exposure.sum())

    def curve(values: FloatArray) -> Curve:
        b, c = float(np.exp(values[0] - values[1] * pivot)), float(np.exp(values[1]))
        constant = {"a": float(values[2] * crude)} if has_constant else {}
        return LAWS[law](b=b, c=c, **constant)

    starts = [[np.log(crude), 0.08, 0.1], [np.log(crude / 2), 0.15, 0.5]]
    found = solve(
        experience,
        lambda values: curve(values).hazard(age),
        method,
        [np.array(start[:count]) for start in starts],
        lower=[-40, SLOPE_BOUNDS[0], 0][:count],
        upper=[5, SLOPE_BOUNDS[1], np.inf][:count],
    )
    errors = np.sqrt(np.diag(found.covariance))
    if found.at_bound[:2].any() or not found.values[1] > 2 * errors[1]:
        raise FitError("the deaths do not show how fast mortality rises with age")
    to_log_b = np.array([1, -pivot, 0][:count])
    b, c = float(np.exp(to_log_b @ found.values)), float(np.exp(found.values[1]))
    estimates = {
        "B": Parameter(b, b * float(np.sqrt(to_log_b @ found.covariance @ to_log_b))),
        "C": Parameter(c, c * float(errors[1])),
    }
    if has_constant:
        a = Parameter(float(crude * found.values[2]), float(crude * errors[2]))
        estimates = {"A": Parameter(0.0, np.nan) if found.at_bound[2] else a, **estimates}
    curves = {"U": curve(found.values)}
    return Graduation(
        law, method, experience, estimates, count, found.hazard, found.hazard_error, curves
    )


def solve(
    experience: Experience,
    hazard: Model,
    method: str,
    starts: Sequence[FloatArray],
    lower: Sequence[float],
    upper: Sequence[float],
) -> Solution:
    """The values at which `hazard` best fits the deaths, with their covariance.

    Every method minimises a weighted sum of (deaths - expected)^2. Weights of 1 / lives give the
    squares of q weighted by lives. Weights of 1 / variance, renewed until they settle, give the
    maximum of the likelihood.
    """
    by_likelihood = method == "maximum_likelihood"
    data = experience if by_likelihood else experience.on_lives()

    def expected(values: FloatArray) -> FloatArray:
        return data.expected(hazard(values))

    def variance(values: FloatArray) -> FloatArray:
        return np.maximum(data.variance(hazard(values)), 1e-12)

    def minimise(start: FloatArray, weight: FloatArray) -> tuple[float, FloatArray]:
        root = np.sqrt(weight)
        result = least_squares(
            lambda values: root * (data.deaths - expected(values)),
            start,
            bounds=(lower, upper),
            x_scale="jac",
            ftol=1e-14,
            xtol=1e-12,
            gtol=None,
        )
        return (result.cost if result.success else np.inf), result.x

    weight = 1 / data.lives ** (2 if method == "unweighted_least_squares" else 1)
    if by_likelihood:
        weight = 1 / variance(starts[0])
    cost, values = min((minimise(start, weight) for start in starts), key=lambda found: found[0])
    for _ in range(MAX_REWEIGHTINGS):
        if not by_likelihood or np.allclose(weight * variance(values), 1, rtol=1e-6):
            break
        # Moving only part of the way stops sparse data from swinging between two fits.
        weight = weight**0.25 / variance(values) ** 0.75
        cost, values = minimise(values, weight)
    else:
        cost = np.inf
    if not np.isfinite(cost):
        raise FitError("the search for its parameters did not converge")

    at_bound = (values - lower < 1e-7) | (upper - values < 1e-7)
    slopes = _jacobian(expected, values)[:, ~at_bound]
    covariance = np.zeros((len(values), len(values)))
    covariance[np.ix_(~at_bound, ~at_bound)] = _sandwich(slopes, weight, variance(values))
    gradient = _jacobian(hazard, values)
    hazard_error = np.sqrt(np.abs(np.einsum("ij,jk,ik->i", gradient, covariance, gradient)))
    return Solution(values, covariance, at_bound, hazard(values), hazard_error)


def _sandwich(slopes: FloatArray, weight: FloatArray, variance: FloatArray) -> FloatArray:
    """The covariance of weighted least-squares estimates, whatever the weights.

    The usual formula takes the weights for inverse variances. Lives are not: the variance of q
    also grows with q. Where they are, this is the inverse of Fisher's information.
    """
    scaled = slopes * np.sqrt(weight)[:, None]
    if np.linalg.matrix_rank(scaled) < scaled.shape[1]:
        raise FitError("the deaths cannot tell its parameters apart")
    influence = np.linalg.pinv(scaled) * np.sqrt(weight * variance)
    return influence @ influence.T


def _jacobian(function: Model, values: FloatArray, step: float = 1e-6) -> FloatArray:
    moves = np.eye(len(values)) * step
    differences = [function(values + move) - function(values - move) for move in moves]
    return np.column_stack(differences) / (2 * step)
