"""Annuities certain and life annuities, at any frequency and any exact age."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from claimlife.actuarial.arrays import FloatArray, IntArray, divide_or
from claimlife.actuarial.mortality.life_table import LifeTable

# Ages are held in ticks of about eleven hours. A week and a month are both whole numbers of
# ticks, so one table of annuities serves every age and every payment date without interpolation.
TICKS = 780
OLDEST_AGE = 130
# Projections run year by year this far. The last year also holds all that follows, unescalated.
YEARS = 100
_SAFE_EXPONENT = 600


@dataclass(frozen=True)
class Instalments:
    """When a yearly amount is paid: in `per_year` instalments, or continuously if None."""

    per_year: int | None = None
    is_due: bool = False
    """Whether each instalment is paid at the start of its period, rather than at the end."""

    @classmethod
    def named(cls, name: str) -> "Instalments":
        """From a name such as "continuous", "monthly" (in arrears) or "annual_due"."""
        frequency, _, timing = name.partition("_")
        per_year = {"continuous": None, "weekly": 52, "monthly": 12, "annual": 1}[frequency]
        return cls(per_year, timing == "due")

    def paid_through(self, lifetime: FloatArray) -> FloatArray:
        """The end of the last period that is paid for, if life ends after `lifetime` years."""
        if self.per_year is None:
            return lifetime
        rounding = np.ceil if self.is_due else np.floor
        return np.asarray(rounding(lifetime * self.per_year) / self.per_year)

    def share_after(self, time: FloatArray) -> FloatArray:
        """The share of the first year's amount that is paid at a rate which starts at `time`.

        >>> Instalments(12, is_due=True).share_after(np.array([0.0, 0.2])).tolist()
        [1.0, 0.75]
        """
        return 1 - (self.paid_through(time - 1e-9) if self.is_due else time)


CONTINUOUS = Instalments()


def annuity_certain(
    term: FloatArray,
    interest: float = 0.0,
    payments: Instalments = CONTINUOUS,
    growth: FloatArray | float = 0.0,
) -> FloatArray:
    """Value of 1 a year for `term` years, raised by `growth` at each anniversary.

    A part of a period is paid in proportion, on that period's payment date.

    >>> round(5000 * float(annuity_certain(np.array(40.0), growth=0.09)))
    1689412
    """
    force = float(np.log1p(interest))
    net = np.log1p(growth) - force
    years = np.minimum(np.floor(term), YEARS - 1)
    rise = np.expm1(years * net)
    whole = np.where(net == 0, years, rise / np.where(net == 0, 1, np.expm1(net)))
    first_year = level_annuity_certain(np.array(1.0), force, payments)
    return np.asarray(
        whole * first_year + (1 + rise) * level_annuity_certain(term - years, force, payments)
    )


def level_annuity_certain(
    term: FloatArray, force: FloatArray | float, payments: Instalments
) -> FloatArray:
    """With no growth, at a force of interest. An array of forces must hold no zero."""
    if not np.any(force):
        return term
    if payments.per_year is None:
        return np.asarray(-np.expm1(-force * term) / force)
    step = force / payments.per_year
    periods = np.floor(term * payments.per_year)
    due = np.expm1(-step * periods) / np.expm1(-step)
    due += (term * payments.per_year - periods) * np.exp(-step * periods)
    return np.asarray(due / payments.per_year * (1 if payments.is_due else np.exp(-step)))


@dataclass(frozen=True)
class Cohort:
    """Lives that share one force of decrement at each age: death, and closure at a level force."""

    table: LifeTable
    sex: str
    birth_year: int | None = None
    closure_force: float = 0.0
    remarriage: LifeTable | None = None
    """A further decrement, for widows and widowers."""

    def hazard(self, tick: IntArray) -> FloatArray:
        """Cumulative hazard at each age in ticks."""
        hazard = _hazards(self)
        beyond = np.maximum(tick - (len(hazard) - 1), 0)
        return np.asarray(hazard.take(tick, mode="clip") + beyond * (hazard[-1] - hazard[-2]))

    def age_at(self, hazard: FloatArray) -> FloatArray:
        """The exact age at which the cumulative hazard reaches `hazard`; infinite if never."""
        known = _hazards(self)
        after = np.clip(np.searchsorted(known, hazard, side="right"), 1, len(known) - 1)
        slope = known[after] - known[after - 1]
        past = np.full(hazard.shape, np.inf)
        np.divide(hazard - known[after - 1], slope, out=past, where=slope > 0)
        return np.asarray((after - 1 + past) / TICKS)

    def annuity(self, tick: IntArray, interest: float, payments: Instalments) -> FloatArray:
        """Value of 1 a year for life at each age in ticks."""
        return _annuities(self, interest, payments).take(tick, mode="clip")


def to_ticks(years: FloatArray) -> IntArray:
    return np.rint(years * TICKS).astype(np.int64)


@lru_cache(maxsize=32)
def _hazards(cohort: Cohort) -> FloatArray:
    """Cumulative hazard at every tick from birth until a year after the force stops changing."""
    table = cohort.table
    last_change = table.first_age + len(table.force[cohort.sex]) // table.steps_per_year
    age = np.arange((max(last_change, OLDEST_AGE) + 2) * TICKS) / TICKS
    dying = table.cumulative_hazard(cohort.sex, np.maximum(age, table.first_age), cohort.birth_year)
    if cohort.remarriage:
        dying += cohort.remarriage.cumulative_hazard(cohort.sex, age)
    return dying + cohort.closure_force * age


@lru_cache(maxsize=64)
def _annuities(cohort: Cohort, interest: float, payments: Instalments) -> FloatArray:
    """N / D of the commutation columns at every tick, in logarithms if D would underflow."""
    hazard = _hazards(cohort)
    log_d = -hazard - np.log1p(interest) * np.arange(len(hazard)) / TICKS
    per_year = payments.per_year or TICKS
    if payments.per_year is None:
        decay = -np.diff(log_d, append=2 * log_d[-1] - log_d[-2])
        lived = divide_or(-np.expm1(-decay), decay, 1, where=decay != 0)
        terms = log_d + np.log(lived)
    else:
        terms = log_d.copy()
    # Each column holds the ages that are a whole number of periods apart.
    columns = terms.reshape(-1, TICKS // per_year)
    closing_force = (log_d[-TICKS] - log_d[-1]) / (TICKS - 1) * TICKS
    columns[-1] -= np.log(-np.expm1(-closing_force / per_year))
    is_in_arrears = payments.per_year is not None and not payments.is_due
    if np.abs(terms).max() < _SAFE_EXPONENT:
        n = np.cumsum(np.exp(columns)[::-1], axis=0)[::-1].ravel()
        return np.asarray((n / np.exp(log_d) - is_in_arrears) / per_year)
    log_n = np.logaddexp.accumulate(columns[::-1])[::-1].ravel()
    return np.asarray((np.exp(log_n - log_d) - is_in_arrears) / per_year)
