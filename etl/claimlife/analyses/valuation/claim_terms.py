"""What each claim is valued on: its own terms, else its segments', else the basis's."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import Self

import numpy as np
import pandas as pd

from claimlife.actuarial.arrays import BoolArray, FloatArray, IntArray
from claimlife.actuarial.calendar_time import in_years
from claimlife.actuarial.contingencies.annuities import OLDEST_AGE, Instalments
from claimlife.actuarial.contingencies.by_claim import ByClaim
from claimlife.actuarial.contingencies.lives import TableLives
from claimlife.actuarial.discounting import YieldCurve
from claimlife.actuarial.mortality.life_table import SEXES, LifeTable
from claimlife.actuarial.mortality.table_adjustments import scaled
from claimlife.analyses.fitted_tables import NotFitted
from claimlife.analyses.inputs import Inputs
from claimlife.analyses.valuation.claims import birth_years, flags, numbers
from claimlife.analyses.valuation.rate_files import yield_curve
from claimlife.analyses.valuation.segments import segments_of, with_facts
from claimlife.errors import ClaimlifeError, NotEstimable
from claimlife.settings.basis import Basis, Segment

UNISEX = SEXES.index("U")
# A table that ends on a lower force would keep people alive for centuries.
LEAST_CLOSING_FORCE = 0.005

# Annuities are remembered by table, so a scaled table must stay one object.
_scaled = lru_cache(maxsize=16)(scaled)


@dataclass(frozen=True, eq=False)
class Terms:
    """A row for each of `claims`."""

    inputs: Inputs
    claims: pd.DataFrame
    segments: ByClaim[tuple[Segment, ...]]
    bases: ByClaim[Basis]

    @classmethod
    def of(cls, inputs: Inputs, basis: Basis, claims: pd.DataFrame) -> Self:
        claims = with_facts(inputs, basis, claims)
        segments = segments_of(inputs, basis, claims)
        bases = tuple(basis.within(*each) if each else basis for each in segments.values)
        return cls(inputs, claims, segments, ByClaim(bases, segments.index))

    def take(self, rows: IntArray) -> "Terms":
        claims = self.claims.iloc[rows].reset_index(drop=True)
        segments, bases = self.segments.take(rows).present(), self.bases.take(rows).present()
        return Terms(self.inputs, claims, segments, bases)

    @property
    def labels(self) -> "pd.Categorical[str]":
        """The names of each claim's segments; null if it is in none."""
        names = self.segments.map(lambda each: " + ".join(segment.label for segment in each))
        labels = pd.Categorical.from_codes(names.index, pd.Index(names.values))
        return labels.remove_categories([""] if "" in names.values else [])

    def number(self, name: str) -> FloatArray:
        """NaN where nothing gives one."""
        stated = self.bases.map(lambda basis: getattr(basis, name))
        return numbers(self.claims, name, stated.array(lambda x: np.nan if x is None else float(x)))

    def flag(self, name: str) -> BoolArray:
        return self.bases.array(lambda basis: bool(getattr(basis, name)))

    @property
    def interest(self) -> ByClaim[YieldCurve]:
        return self.bases.map(lambda basis: interest_of(self.inputs, basis))

    @property
    def medical_interest(self) -> ByClaim[YieldCurve]:
        return self.bases.map(lambda basis: medical_interest_of(self.inputs, basis))

    @property
    def medical_trend(self) -> FloatArray:
        return self.number("medical_trend") + self.inputs.shift.medical_trend

    @property
    def payments(self) -> ByClaim[Instalments]:
        return self.bases.map(lambda basis: Instalments.named(basis.payments))

    @property
    def first_rise(self) -> FloatArray:
        """The next twelve months' benefit over today's, where the month of its rise is known."""
        month, factor = self.number("cost_of_living_month"), np.ones(len(self.claims))
        if np.isnan(month).all():
            return factor
        wait = ((month - 1) / 12 - in_years(self.claims["valuation_date"]) + 1e-9) % 1 - 1e-9
        for payments, rows in self.payments.groups():
            factor[rows] = payments.share_after(wait[rows])
        return 1 + self.number("cost_of_living") * np.nan_to_num(factor)

    @property
    def annual_benefit(self) -> FloatArray:
        """For the next twelve months. One that is taken from payments is a whole rise behind."""
        is_behind = flags(self.claims, "is_benefit_derived") | flags(self.claims, "is_whole")
        is_behind = is_behind & ~np.isnan(self.number("cost_of_living_month"))
        rise = np.where(is_behind, 1 + self.number("cost_of_living"), self.first_rise)
        return numbers(self.claims, "annual_benefit") * rise

    def tables(self, name_in: Callable[[Basis], str]) -> ByClaim[LifeTable]:
        """Each can value a benefit for life. NotFitted if one was to be fitted."""
        return self.bases.map(lambda basis: _life_table(self.inputs, basis, name_in(basis)))

    def closure_rates(self, tables: ByClaim[LifeTable]) -> FloatArray:
        """The second decrement, which a termination table already holds."""
        is_held = tables.array(lambda table: table.origin.includes_closures)
        return np.where(is_held, 0.0, self.number("closure_rate"))

    def claimants(self, tables: ByClaim[LifeTable], closure: FloatArray | float = 0) -> TableLives:
        sex = self.claims["sex"].to_numpy(dtype=np.int64)
        return self.lives(tables, sex, table_age(self.claims), closure)

    def lives(
        self,
        tables: ByClaim[LifeTable],
        sex: IntArray,
        age: FloatArray,
        closure: FloatArray | float = 0,
    ) -> TableLives:
        """One for every claim. Where the age is unusable it is a stand-in, and is paid nothing."""
        age = np.clip(np.nan_to_num(age), 0, OLDEST_AGE)
        sex, closure = (
            np.where(self.flag("unisex"), UNISEX, sex),
            np.broadcast_to(closure, len(age)),
        )
        born = np.broadcast_to(np.int64(0), len(age))
        if any(table.is_generational for table in tables.values):
            born = birth_years(self.claims, age).astype(np.int64)
        if len(tables.values) == 1:
            return TableLives.of(tables.values[0], sex, age, born, closure)
        return TableLives.joined(
            [
                (rows, TableLives.of(table, sex[rows], age[rows], born[rows], closure[rows]))
                for table, rows in tables.groups()
            ]
        )


def interest_of(inputs: Inputs, basis: Basis) -> YieldCurve:
    file = basis.yield_curve
    curve = yield_curve(inputs, file) if file else YieldCurve.level(basis.interest)
    return curve.shifted(inputs.shift.interest)


def medical_interest_of(inputs: Inputs, basis: Basis) -> YieldCurve:
    if basis.discount_medical:
        return interest_of(inputs, basis)
    rate = basis.medical_interest
    return YieldCurve.level(rate and rate + inputs.shift.interest)


def table_age(claims: pd.DataFrame) -> FloatArray:
    return numbers(claims, "rated_age", claims["age"].to_numpy())


def _life_table(inputs: Inputs, basis: Basis, name: str) -> LifeTable:
    try:
        table = inputs.table(name)
    except NotEstimable:
        raise NotFitted(name) from None
    if not table.all_cause:
        raise ClaimlifeError(
            f'Basis "{basis.name}": the table "{name}" covers only some causes of death, so it'
            " cannot say how long a claimant lives.\nName an all-cause table."
        )
    table = table if inputs.shift.mortality == 1 else _scaled(table, inputs.shift.mortality)
    curves = (interest_of(inputs, basis), medical_interest_of(inputs, basis))
    lowest_interest = min(*(curve.forces[-1] for curve in curves), 0)
    if min(force[-1] for force in table.force.values()) + lowest_interest < LEAST_CLOSING_FORCE:
        raise ClaimlifeError(
            f'Basis "{basis.name}": the table "{name}" ends at age {table.last_age} on a rate too'
            " low to hold for life.\nExtend it to the oldest ages, or end it with a rate of 1."
        )
    return table
