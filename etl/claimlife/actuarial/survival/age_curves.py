"""Smooth curves through termination rates by age, as Duncan and others fit them."""

from dataclasses import dataclass
from typing import Literal, Self

import numpy as np

from claimlife.actuarial.arrays import FloatArray

Law = Literal["quadratic", "gompertz"]
PARAMETERS: dict[Law, tuple[str, ...]] = {
    "quadratic": ("a", "b", "c"),
    "gompertz": ("alpha", "beta"),
}


@dataclass(frozen=True)
class AgeCurve:
    """q = a + b age + c age**2, or q = exp(alpha + beta age), by weighted least squares."""

    law: Law
    estimates: FloatArray
    std_errors: FloatArray
    aic: float
    """On the scale of q for either law, so that the two can be compared."""

    @classmethod
    def fit(cls, law: Law, age: FloatArray, q: FloatArray, weight: FloatArray) -> Self:
        ages, size = len(age), len(PARAMETERS[law])
        response = np.log(q) if law == "gompertz" else q
        root = np.sqrt(weight)
        x = np.vander(age, size, increasing=True) * root[:, None]
        inverse = np.linalg.pinv(x)
        estimates = inverse @ (response * root)
        squares = max(float(np.sum((response * root - x @ estimates) ** 2)), 1e-300)
        std_errors = np.sqrt(np.sum(inverse**2, axis=1) * squares / (ages - size))
        log_likelihood = np.log(root).sum() - ages / 2 * (np.log(2 * np.pi * squares / ages) + 1)
        if law == "gompertz":
            log_likelihood -= response.sum()  # The change of variable from ln q to q.
        return cls(law, estimates, std_errors, float(2 * (size + 1) - 2 * log_likelihood))

    def q(self, age: FloatArray) -> FloatArray:
        line = np.polynomial.polynomial.polyval(age, self.estimates)
        return np.asarray(np.exp(line) if self.law == "gompertz" else line)
