"""A life table as a force of mortality that is constant within each step of age."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Self

import numpy as np
import pandas as pd

from claimlife.actuarial.arrays import FloatArray, IntArray
from claimlife.actuarial.mortality.improvement import Improvement

SEXES = ("M", "F", "U")
BOYS_PER_GIRL = 1.049
# A rate of 1 is an infinite force, with which nothing can be studied or valued. So the last year
# has the force under which half of it is lived, as it would be with deaths spread evenly, and a
# jump in the cumulative hazard ends it. Anyone who is older still has that same force.
TERMINAL_FORCE = 1.59362426004004
TERMINAL_JUMP = 40.0
# Improvement is followed this far, and the force then held.
OLDEST_IMPROVED_AGE = 130
HOLD_LAST_RATE = "The rate at the last age holds at every later age."


@dataclass(frozen=True)
class Origin:
    """Where a table's rates come from, through any adjustments."""

    kind: str = "given"
    """It is "fitted" to a book's own deaths, fitted to its rates of "termination", each claim's
    own "cox" curve, or "given" from outside the book."""
    fits: tuple[str, ...] = ()
    """Every fit to the book that it is based on, extended with or measured against."""

    @property
    def is_own(self) -> bool:
        return self.kind != "given"

    @property
    def includes_closures(self) -> bool:
        """Whether a claim can end on it by other causes than death."""
        return self.kind in ("termination", "cox")


def kind_of(name: str) -> str:
    """The kind of origin that a name stands for by itself.

    >>> [kind_of(name) for name in ("fitted:gompertz:maximum_likelihood", "us_2024")]
    ['fitted', 'given']
    """
    kind = name.partition(":")[0]
    return kind if kind in ("fitted", "termination") or name == "cox" else "given"


@dataclass(frozen=True, eq=False, repr=False)
class LifeTable:
    """Rates of death for men (M), women (F) and both together (U), from `first_age` upwards.

    >>> table = LifeTable.from_rates("flat", pd.DataFrame({"sex": "U", "age": [60], "q": [0.5]}))
    >>> table.q("F", np.array([59, 60, 99])).tolist()
    [nan, 0.5, 0.5]
    """

    name: str
    first_age: int
    last_age: int
    """The last age that the source states. Older ages follow the closing rule."""
    force: Mapping[str, FloatArray]
    """For each sex, the force a year in each step from `first_age`. The last holds for ever."""
    rates: Mapping[str, FloatArray]
    """For each sex, q at each whole age that `force` covers, with any closing 1 as stated."""
    steps_per_year: int = 1
    all_cause: bool = True
    """False for a table of some causes of death only, which says nothing of survival."""
    male_share: FloatArray | None = None
    """Where U is blended from the sexes, the share of men at each age."""
    improvement: Improvement | None = None
    source: str = ""
    closing_rule: str = HOLD_LAST_RATE
    origin: Origin = field(default_factory=Origin)

    @classmethod
    def from_rates(
        cls,
        name: str,
        frame: pd.DataFrame,
        *,
        all_cause: bool = True,
        source: str = "",
        closing_rule: str = HOLD_LAST_RATE,
    ) -> Self:
        """A table from columns sex, age and q. A missing U is blended; a lone sex serves all."""
        by_sex = {
            str(sex): rows.sort_values("age") for sex, rows in frame.groupby("sex", observed=True)
        }
        for sex, rows in by_sex.items():
            if sex not in SEXES or not (np.diff(rows["age"]) == 1).all():
                raise ValueError(f"{name} needs one rate at each age, for sexes M, F or U.")
            if not rows["q"].between(0, 1).all():
                raise ValueError(f"{name} has a rate outside 0 to 1.")
        first_age = max(int(rows["age"].iloc[0]) for rows in by_sex.values())
        last_age = int(frame["age"].max())
        ages = np.arange(first_age, last_age + 1)
        # Interpolating at whole ages only pads a sex that ends early with its last rate.
        stated = {sex: np.interp(ages, rows["age"], rows["q"]) for sex, rows in by_sex.items()}
        force = {sex: force_of(q) for sex, q in stated.items()}
        rates, share = _for_every_sex(stated), None
        if set(stated) == {"M", "F"}:
            share = _male_share(force["M"], force["F"], 1)
            rates["U"] = _blend(share, stated["M"], stated["F"])
        return cls(
            name,
            first_age,
            last_age,
            {sex: force_of(q) for sex, q in rates.items()},
            rates,
            all_cause=all_cause,
            male_share=share,
            source=source,
            closing_rule=closing_rule,
        )

    @classmethod
    def from_hazard(
        cls,
        name: str,
        hazard: Mapping[str, FloatArray],
        steps_per_year: int,
        first_age: int = 0,
        *,
        source: str = "",
        closing_rule: str = HOLD_LAST_RATE,
    ) -> Self:
        """A table from the force a year (not a step) in each step of a fine grid of ages."""
        years = -(-max(map(len, hazard.values())) // steps_per_year)
        stated = {
            sex: np.pad(
                np.asarray(values, float), (0, years * steps_per_year - len(values)), "edge"
            )
            for sex, values in hazard.items()
        }
        if not all(np.isfinite(values).all() and values.min() >= 0 for values in stated.values()):
            raise ValueError(f"{name} needs a finite force, not below 0, at every age.")
        force, share = _for_every_sex(stated), None
        if set(stated) == {"M", "F"}:
            fine_share = _male_share(stated["M"], stated["F"], steps_per_year)
            dying = (-np.expm1(-stated[sex] / steps_per_year) for sex in "MF")
            force["U"] = force_of(_blend(fine_share, *dying)) * steps_per_year
            share = fine_share[::steps_per_year]
        rates = {
            sex: -np.expm1(-values.reshape(years, -1).mean(axis=1)) for sex, values in force.items()
        }
        return cls(
            name,
            first_age,
            first_age + years - 1,
            force,
            rates,
            steps_per_year,
            male_share=share,
            source=source,
            closing_rule=closing_rule,
        )

    def __repr__(self) -> str:
        sexes = ", ".join(self.stated_sexes)
        return f"<LifeTable {self.name}: ages {self.first_age}-{self.last_age}, for {sexes}>"

    @property
    def is_generational(self) -> bool:
        return self.improvement is not None

    @property
    def stated_sexes(self) -> tuple[str, ...]:
        """The sexes whose rates are neither blended from the others nor copies of them."""
        scales = [self.improvement.rates] if self.improvement else []
        if all(
            np.array_equal(each[sex], each["U"]) for each in (self.rates, *scales) for sex in "MF"
        ):
            return ("U",)
        return SEXES if self.male_share is None else ("M", "F")

    def q(self, sex: str, age: IntArray, year: IntArray | None = None) -> FloatArray:
        """Chance of dying within a year of whole `age`: below 1, and NaN below the first age.

        `year` is the calendar year. Without it, a generational table gives its base year's rates.
        """
        age = np.asarray(age, dtype=np.int64)
        force = self.force[sex]
        index = np.clip(age - self.first_age, 0, len(self.rates[sex]))
        stated = self.rates[sex]
        by_age = np.where(stated < 1, stated, -np.expm1(-force[:: self.steps_per_year]))
        closing = -np.expm1(-force[-1]) if self.steps_per_year > 1 else by_age[-1]
        q = np.append(by_age, closing)[index]
        if year is not None and self.improvement is not None:
            q = self._improved(self.improvement, sex, age, np.asarray(year, dtype=np.int64))
        return np.where(age < self.first_age, np.nan, np.minimum(q, np.nextafter(1, 0)))

    def cumulative_hazard(
        self, sex: str, age: FloatArray, birth_year: int | None = None
    ) -> FloatArray:
        """The force integrated from the first age to exact `age`; NaN below the first age.

        On a generational table, age x is lived in calendar year `birth_year` + x.
        """
        force, jump = self._steps(sex, birth_year)
        step, part = self._locate(age, len(force))
        before = np.concatenate([[0], np.cumsum(force + jump)])
        return np.asarray(before[step] + force[step] * part)

    def life_expectancy(
        self, sex: str, age: FloatArray, birth_year: int | None = None
    ) -> FloatArray:
        """Complete expectation of life at exact `age`."""
        force, jump = self._steps(sex, birth_year)
        # Summed backwards, so that a chance of survival that underflows is never divided by.
        lived, surviving = _time_lived(force, np.ones(len(force))), np.exp(-force - jump)
        remaining = np.full(len(force) + 1, 1 / force[-1] if force[-1] > 0 else np.inf)
        for index in range(len(force) - 1, -1, -1):
            remaining[index] = lived[index] + surviving[index] * remaining[index + 1]
        step, part = self._locate(age, len(force))
        left = np.maximum(1 - part, 0)
        later = np.exp(-force[step] * left - jump[step]) * remaining[step + 1]
        return np.asarray((_time_lived(force[step], left) + later) / self.steps_per_year)

    def to_frame(self, year: int | None = None) -> pd.DataFrame:
        """Columns sex, age and q, from the first age to the last, with any closing 1 as stated."""
        ages = np.arange(self.first_age, self.last_age + 1)
        years = None if year is None else np.full(len(ages), year)
        frames = []
        for sex in SEXES:
            q = np.where(self.rates[sex][: len(ages)] < 1, self.q(sex, ages, years), 1)
            frames.append(pd.DataFrame({"sex": sex, "age": ages, "q": q}))
        return pd.concat(frames, ignore_index=True)

    def _locate(self, age: FloatArray, steps: int) -> tuple[IntArray, FloatArray]:
        """The step that holds each age, and how many steps past its start the age is."""
        position = (np.asarray(age, dtype=float) - self.first_age) * self.steps_per_year
        step = np.clip(np.nan_to_num(position), 0, steps - 1).astype(np.int64)
        return step, np.where(position < 0, np.nan, position - step)

    def _steps(self, sex: str, birth_year: int | None) -> tuple[FloatArray, FloatArray]:
        """The hazard within each step, and the jump at its end. The last step never ends."""
        force = self.force[sex]
        if birth_year is not None and self.improvement is not None:
            oldest = max(self.first_age + len(self.rates[sex]), OLDEST_IMPROVED_AGE)
            ages = np.arange(self.first_age, oldest + 1)
            force = np.repeat(-np.log1p(-self.q(sex, ages, birth_year + ages)), self.steps_per_year)
        force = np.append(force, force[-1]) / self.steps_per_year
        jump = np.zeros(len(force))
        if self.steps_per_year == 1:
            jump[np.flatnonzero(self.rates[sex] == 1)[:1]] = TERMINAL_JUMP
        return force, jump

    def _improved(self, scale: Improvement, sex: str, age: IntArray, year: IntArray) -> FloatArray:
        index = np.clip(age - self.first_age, 0, len(self.rates[sex]) - 1)
        if sex == "U" and self.male_share is not None:
            improved = (self._improved(scale, each, age, year) for each in "MF")
            return _blend(self.male_share[index], *improved)
        base = self.q(sex, age)
        # The end of the table does not improve, and worsening stops short of certain death.
        factor = np.where(self.rates[sex][index] < 1, scale.factor(sex, age, year), 1)
        highest = np.maximum(base, -np.expm1(-TERMINAL_FORCE))
        return np.asarray(np.minimum(base * factor, highest))


def force_of(q: FloatArray) -> FloatArray:
    """The constant force, -ln(1 - q), with a finite one in place of certain death."""
    force = -np.log1p(-np.where(q < 1, q, 0))
    return np.where(q < 1, force, max(TERMINAL_FORCE, force.max()))


def _for_every_sex(stated: Mapping[str, FloatArray]) -> dict[str, FloatArray]:
    fallback = stated["U"] if "U" in stated else next(iter(stated.values()))
    return {sex: stated.get(sex, fallback) for sex in SEXES}


def _male_share(male: FloatArray, female: FloatArray, steps_per_year: int) -> FloatArray:
    """The share of men among the survivors at the start of each step."""
    excess = (male - female) / steps_per_year
    log_odds = np.log(BOYS_PER_GIRL) - (np.cumsum(excess) - excess)
    return np.asarray((1 + np.tanh(log_odds / 2)) / 2)


def _blend(male_share: FloatArray, male: FloatArray, female: FloatArray) -> FloatArray:
    return female + male_share * (male - female)


def _time_lived(force: FloatArray, length: FloatArray) -> FloatArray:
    """Expected time lived within `length` at a constant force."""
    return np.where(force > 0, -np.expm1(-force * length) / np.where(force > 0, force, 1), length)
