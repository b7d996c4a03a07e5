"""The parameters of a made-up book: what an analysis of it should give back."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from claimlife.actuarial.arrays import FloatArray
from claimlife.simulation.vocabulary import BODY_PARTS, CAUSES, OCCUPATIONS, STATE_CODES, effects

Dates = NDArray[np.datetime64]

FAULTS = (
    "wrong_benefit_type",
    "blank_status",
    "after_death",
    "reopened",
    "disappeared",
    "hole",
    "conflicting_age",
)


class TrueMortality(Protocol):
    """A `Law` or a `LifeTable`."""

    def cumulative_hazard(self, sex: str, age: FloatArray) -> FloatArray: ...


@dataclass(frozen=True)
class Law:
    """Force of mortality a + b * c**age, times `female_multiple` for women.

    The defaults are the parameters that Gillam fitted to injured workers.
    """

    a: float = 5.3135e-3
    b: float = 1.4825e-5
    c: float = 1.11121
    female_multiple: float = 1.0

    def cumulative_hazard(self, sex: str, age: FloatArray) -> FloatArray:
        hazard: FloatArray = self.a * age + self.b * (self.c**age - 1) / np.log(self.c)
        return hazard * (self.female_multiple if sex == "F" else 1.0)


@dataclass(frozen=True)
class Benefit:
    """The claims of one benefit type. Amounts are means, at the last evaluation's prices."""

    share: float
    median_years: float
    """To closure for a reason other than death, for a woman injured at 40 with no other effect."""
    shape: float = 1.0
    """Of the Weibull baseline: above 1, closure quickens as the claim ages."""
    annual_benefit: float = 0.0
    annual_medical: float = 0.0


BENEFITS: Mapping[str, Benefit] = {
    "permanent_total": Benefit(0.10, 40.0, annual_benefit=32_000, annual_medical=7_000),
    "permanent_partial": Benefit(0.15, 4.0, 1.3, annual_benefit=9_000, annual_medical=6_000),
    "future_medical": Benefit(0.05, 4.0, 1.3, annual_medical=3_500),
    "temporary": Benefit(0.25, 0.5, annual_benefit=20_000, annual_medical=12_000),
    "medical_only": Benefit(0.45, 0.15, annual_medical=6_000),
}


@dataclass(frozen=True)
class Closure:
    """Log hazard ratios of closure for a reason other than death. Women are the reference.

    Age is in completed years and not centred, so these are a Cox model's own coefficients.
    """

    age_at_injury: float = -0.012
    male: float = -0.30
    age_at_injury_male: float = 0.009
    years_employed: float = -0.010
    occupation: Mapping[str, float] = field(default_factory=lambda: effects(OCCUPATIONS))
    body_part: Mapping[str, float] = field(default_factory=lambda: effects(BODY_PARTS))
    cause: Mapping[str, float] = field(default_factory=lambda: effects(CAUSES))

    @classmethod
    def uniform(cls) -> "Closure":
        """The same hazard for every claim of a benefit type."""
        return cls(0.0, 0.0, 0.0, 0.0, {}, {}, {})


@dataclass(frozen=True)
class Reopenings:
    """How closed claims come back."""

    probabilities: tuple[float, ...] = tuple(0.03 * lag**-2.0 for lag in range(1, 9))
    """The chance of reopening in each calendar year after that of closing."""
    cost: float = 40_000.0
    """Mean paid after reopening, for a claim closed in the last evaluation's year."""
    mean_years_open: float = 1.0
    reserve_margin: float = 0.25
    """By how much the case reserve exceeds what remains to be paid."""


@dataclass(frozen=True)
class Design:
    """All that decides a book. The same design always gives the same book."""

    claims: int = 10_000
    seed: int = 1
    first_injury: date = date(1995, 1, 1)
    last_injury: date | None = None
    """By default, the last evaluation."""
    first_evaluation: date = date(2015, 12, 31)
    last_evaluation: date = date(2024, 12, 31)
    months_between: int = 12
    carriers: int = 3
    ages_at_injury: tuple[int, int] = (18, 69)
    benefits: Mapping[str, Benefit] = field(default_factory=lambda: BENEFITS)
    mortality: TrueMortality | None = field(default_factory=Law)
    closure: Closure = field(default_factory=Closure)
    reopenings: Reopenings | None = field(default_factory=Reopenings)
    medical_trend: float = 0.04
    medical_noise: float = 0.5
    """Coefficient of variation of one claim's medical payments in a year."""
    missing_sex: float = 0.0
    faults: Mapping[str, float] = field(default_factory=dict)
    """The share of claims that draw each of `FAULTS`. It is planted where the history allows."""
    states: tuple[str, ...] = tuple(STATE_CODES)

    def __post_init__(self) -> None:
        if unknown := set(self.faults) - set(FAULTS):
            raise ValueError(f"Unknown faults {sorted(unknown)}. Choose from {FAULTS}.")
        if sum(self.faults.values()) > 1:
            raise ValueError("A claim has one fault at most, so the shares cannot sum above 1.")
        if self.reopenings and sum(self.reopenings.probabilities) >= 1:
            raise ValueError("The chances of reopening must sum to less than 1.")
        dates = self.evaluations.tolist()
        if not dates or (dates[0], dates[-1]) != (self.first_evaluation, self.last_evaluation):
            raise ValueError(
                "The first and last evaluations must be month-ends, "
                f"a multiple of {self.months_between} months apart."
            )

    @property
    def evaluations(self) -> Dates:
        return month_ends(self.first_evaluation, self.last_evaluation, self.months_between)


def month_ends(first: date, last: date, months_between: int) -> Dates:
    months = np.arange(np.datetime64(first, "M"), np.datetime64(last, "M") + 1, months_between)
    ends: Dates = (months + 1).astype("datetime64[D]") - 1
    return ends
