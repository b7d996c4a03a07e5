"""Laws of mortality, each with its force integrated in closed form."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from claimlife.actuarial.arrays import FloatArray


class Curve(ABC):
    """A force of mortality at every age."""

    @abstractmethod
    def hazard(self, age: FloatArray, years: float = 1.0) -> FloatArray:
        """The force integrated over `years` from exact age `age`."""

    def q(self, age: FloatArray) -> FloatArray:
        """Chance of dying within a year of exact age `age`."""
        return -np.expm1(-self.hazard(np.asarray(age, dtype=float)))


@dataclass(frozen=True)
class Gompertz(Curve):
    """Force of mortality B * C**age."""

    b: float
    c: float

    def hazard(self, age: FloatArray, years: float = 1.0) -> FloatArray:
        slope = np.log(self.c)
        return np.asarray(self.b * self.c**age * np.expm1(slope * years) / slope)


@dataclass(frozen=True)
class Makeham(Curve):
    """Force of mortality A + B * C**age.

    >>> Makeham(a=5.3135e-3, b=1.4825e-5, c=1.11121).q([50, 60]).round(5).tolist()
    [0.00833, 0.01396]
    """

    a: float
    b: float
    c: float

    def hazard(self, age: FloatArray, years: float = 1.0) -> FloatArray:
        return self.a * years + Gompertz(self.b, self.c).hazard(age, years)


@dataclass(frozen=True)
class Logistic(Curve):
    """Force of mortality A + B * C**age / (1 + B * C**age): Makeham's, levelling off in old age."""

    a: float
    b: float
    c: float

    def hazard(self, age: FloatArray, years: float = 1.0) -> FloatArray:
        slope, odds = np.log(self.c), self.b * self.c**age
        ageing = np.log1p(odds / (1 + odds) * np.expm1(slope * years)) / slope
        return np.asarray(self.a * years + ageing)


# A law listed here is fitted by every method, in a refresh and by `claimlife fit`. Its fields are
# b and c, for a force that starts out as B * C**age, and optionally a constant a.
LAWS: dict[str, Callable[..., Curve]] = {
    "gompertz": Gompertz,
    "makeham": Makeham,
    "logistic": Logistic,
}
