"""What every graduation gives: smooth rates, their precision, and a life table."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from claimlife.actuarial.arrays import FloatArray
from claimlife.actuarial.graduation.goodness_of_fit import FitTests, fit_tests
from claimlife.actuarial.graduation.laws import Curve
from claimlife.actuarial.mortality.experience import Experience
from claimlife.actuarial.mortality.life_table import SEXES, TERMINAL_FORCE, LifeTable
from claimlife.errors import ClaimlifeError, NotEstimable

MIN_DEATHS = 50
# By months, an annuity on a fitted law is within 0.0001 of its exact integral.
STEPS_PER_YEAR = 12
TABLE_AGES = 121
# A graduation with no formula has nothing to say beyond the ages observed, so it always blends.
BLEND_YEARS_WITHOUT_FORMULA = 10


class FitError(NotEstimable):
    """The data do not support this graduation. The message says why."""


class Parameter(NamedTuple):
    estimate: float
    std_error: float


@dataclass(frozen=True, eq=False, repr=False)
class Graduation:
    """A curve fitted to deaths by age. One that failed is never made: see `FitError`."""

    law: str
    method: str
    experience: Experience
    estimates: Mapping[str, Parameter]
    parameter_count: float
    hazard: FloatArray
    """The fitted force, integrated over each year of age in `experience`."""
    hazard_error: FloatArray
    curves: Mapping[str, Curve]
    """The force at any age, for sex U alone or for each sex."""
    has_formula: bool = True
    base_table: LifeTable | None = None
    """The table of which this is a multiple, if it is one."""

    def __repr__(self) -> str:
        values = ", ".join(f"{name}={value:.5g}" for name, (value, _) in self.estimates.items())
        return f"<Graduation {self.law} by {self.method}: {values}>"

    @property
    def parameters(self) -> pd.DataFrame:
        """Columns estimate and std_error, indexed by parameter."""
        index = pd.Index(list(self.estimates), name="parameter")
        return pd.DataFrame(list(self.estimates.values()), index=index)

    @property
    def rates(self) -> pd.DataFrame:
        """Observed and fitted rates, and the standardised residual, at each age fitted."""
        data = self.experience
        fitted_deaths = data.expected(self.hazard)
        return pd.DataFrame(
            {
                "age": data.age,
                "lives": data.lives,
                "deaths": data.deaths,
                "q_observed": data.q_observed,
                "q_fitted": -np.expm1(-self.hazard),
                "std_error": np.exp(-self.hazard) * self.hazard_error,
                "fitted_deaths": fitted_deaths,
                "residual": (data.deaths - fitted_deaths) / np.sqrt(data.variance(self.hazard)),
            }
        )

    @property
    def log_likelihood(self) -> float:
        return self.experience.log_likelihood(self.hazard)

    @property
    def aic(self) -> float:
        return 2 * (self.parameter_count - self.log_likelihood)

    @property
    def tests(self) -> FitTests:
        """The chi-square, signs and runs tests."""
        data = self.experience
        moments = data.expected(self.hazard), data.variance(self.hazard)
        return fit_tests(data.deaths, *moments, self.parameter_count)

    @property
    def summary(self) -> dict[str, float]:
        """The ages fitted and every measure of fit, by name."""
        return {
            "first_age": int(self.experience.age[0]),
            "last_age": int(self.experience.age[-1]),
            "parameter_count": self.parameter_count,
            "log_likelihood": self.log_likelihood,
            "aic": self.aic,
            **asdict(self.tests),
            "r_squared_centred": self.r_squared(centred=True),
            "r_squared_uncentred": self.r_squared(centred=False),
        }

    def r_squared(self, *, centred: bool) -> float:
        """The share of the squares of q that the fit explains: about their mean, or about 0."""
        q = self.experience.q_observed
        is_unweighted = self.method == "unweighted_least_squares"
        weight = np.ones(len(q)) if is_unweighted else self.experience.lives
        total = weight @ (q - centred * np.average(q, weights=weight)) ** 2
        return float(1 - weight @ (q + np.expm1(-self.hazard)) ** 2 / total) if total else np.nan

    def life_table(
        self, standard: LifeTable, blend_years: int | None = None, name: str = "fitted"
    ) -> LifeTable:
        """The fit at all ages, passing to `standard` over `blend_years` beyond those observed.

        With no `blend_years`, a formula continues by itself and `standard` is not used.
        """
        years = self._blend_years(blend_years)
        if years is not None and not standard.all_cause:
            raise ClaimlifeError(
                f"A fit cannot blend into {standard.name}, which covers only some causes of death. "
                "Make an all-cause table the first one compared with."
            )
        first_age = self.base_table.first_age if self.base_table else 0
        step = 1 / STEPS_PER_YEAR
        steps = np.arange((TABLE_AGES - first_age) * STEPS_PER_YEAR)
        age = np.asarray(first_age + steps * step, dtype=float)
        observed, middle = self.experience.exact_age, age + step / 2
        beyond = np.maximum(observed[0] - middle, middle - (observed[-1] + 1))
        share = np.zeros(len(age)) if years is None else np.clip(beyond / max(years, 1e-9), 0, 1)
        force = {}
        for sex in SEXES:
            own = self.curves.get(sex, self.curves["U"]).hazard(age, step) / step
            own = np.minimum(own, TERMINAL_FORCE)
            other = TableCurve(standard, sex).hazard(age, step) / step
            force[sex] = np.where(np.isnan(other), own, own + share * (other - own))
        table = LifeTable.from_hazard(
            name,
            force,
            STEPS_PER_YEAR,
            first_age,
            source=f"{self.law} by {self.method}",
            closing_rule=self.extension(standard.name, blend_years),
        )
        return replace(table, improvement=self.base_table.improvement) if self.base_table else table

    def extension(self, standard_name: str, blend_years: int | None = None) -> str:
        """A sentence on what `life_table` holds beyond the ages observed."""
        ages = f"Beyond ages {self.experience.age[0]}-{self.experience.age[-1]}"
        years = self._blend_years(blend_years)
        if years is None:
            return f"{ages} the formula continues, with no blend into a standard table."
        if years == 0:
            return f"{ages} the rates are those of {standard_name}."
        return f"{ages} the rates blend into {standard_name} over {years} years of age."

    def _blend_years(self, chosen: int | None) -> int | None:
        return BLEND_YEARS_WITHOUT_FORMULA if chosen is None and not self.has_formula else chosen


@dataclass(frozen=True)
class TableCurve(Curve):
    """A multiple of a life table's force for one sex."""

    table: LifeTable
    sex: str
    multiple: float = 1.0

    def hazard(self, age: FloatArray, years: float = 1.0) -> FloatArray:
        start, end = (self.table.cumulative_hazard(self.sex, at) for at in (age, age + years))
        return self.multiple * (end - start)


def require_data(experience: Experience, parameters: int, min_deaths: float) -> None:
    """Refuse experience too thin to carry a curve with this many parameters."""
    deaths, ages = experience.deaths.sum(), len(experience.age)
    if ages <= parameters:
        raise FitError(
            f"only {ages} ages have enough lives (min_lives), and {parameters + 1} are needed"
        )
    if deaths < max(min_deaths, 1):
        raise FitError(
            f"the ages with enough lives hold {deaths:,g} deaths, "
            f"and {max(min_deaths, 1):,g} are needed (min_deaths)"
        )
