"""Drawing a book: its claimants, and when each claim closes and reopens."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.random import Generator
from scipy.special import exprel

from claimlife.actuarial.arrays import FloatArray, IntArray
from claimlife.actuarial.calendar_time import DAYS_PER_YEAR
from claimlife.simulation import vocabulary
from claimlife.simulation.design import Dates, Design
from claimlife.simulation.faults import choose_faults
from claimlife.simulation.vocabulary import Group

FIRST_CARRIER = 10_001
_HORIZON_YEARS = 150.0
_AGES = np.arange(0, 130 * 12 + 1) / 12


@dataclass(frozen=True)
class Book:
    """The truth about a made-up book, its future included."""

    design: Design
    claims: pd.DataFrame
    """One row per claim. `close_date` and `close_reason` end its first spell open; `death_date` is
    the claimant's, whether or not the claim is open to see it."""
    reopenings: pd.DataFrame
    """One row per reopening, in order for each claim. `claim` is a row of `claims`."""

    def unpaid(self) -> FloatArray:
        """The truth: what each claim pays after the last evaluation, medical at its mean rate."""
        today = np.datetime64(self.design.last_evaluation) + 1
        years = np.maximum(elapsed_years(today, days(self.claims["close_date"]) + 1), 0)
        trended = years * exprel(np.log1p(self.design.medical_trend) * years)
        opens, ends = days(self.reopenings["reopened_date"]), days(self.reopenings["reclosed_date"])
        left = np.clip(elapsed_years(today, ends + 1) / elapsed_years(opens, ends + 1), 0, 1)
        return np.asarray(
            self.claims["annual_benefit"] * years
            + self.claims["annual_medical"] * trended
            + np.bincount(self.reopenings["claim"], self.reopenings["cost"] * left, len(years))
        )


def simulate(design: Design) -> Book:
    # A stream for each stage, so that changing one stage's parameters leaves the others' draws.
    people, deaths, closures, amounts, returns, faults = np.random.default_rng(design.seed).spawn(6)
    claims = _claimants(design, people)
    injury = days(claims["injury_date"])
    death = after(injury, _years_to_death(design, claims, deaths))
    closure = after(injury, _years_to_closure(design, claims, closures))
    claims["death_date"] = death
    claims["close_date"] = np.minimum(death, closure)
    claims["close_reason"] = _labels(death <= closure, ("other", "death"))
    claims = claims.assign(**_amounts(design, claims, amounts))
    reopenings = _reopenings(design, claims, returns)
    claims = claims.assign(**choose_faults(design, claims, reopenings, faults))
    return Book(design, claims, reopenings)


def days(column: "pd.Series[pd.Timestamp]") -> Dates:
    return column.to_numpy().astype("datetime64[D]")


def elapsed_years(start: Dates | np.datetime64, end: Dates | np.datetime64) -> FloatArray:
    """Days over the length of a mean year: the truth keeps a clock apart from the valuation's."""
    return np.asarray((end - start) / np.timedelta64(1, "D") / DAYS_PER_YEAR)


def by_level(column: "pd.Series[str]", values: Mapping[str, float]) -> FloatArray:
    """The value of each row's level, 0 for a level that has none."""
    levels = np.array([values.get(level, 0.0) for level in column.cat.categories])
    return np.asarray(levels[column.cat.codes.to_numpy()], dtype=float)


def after(start: Dates, years: FloatArray) -> Dates:
    """The day in which `years` from the start of `start` falls."""
    elapsed = np.floor(np.minimum(years, _HORIZON_YEARS) * DAYS_PER_YEAR)
    return np.asarray(start + elapsed.astype("timedelta64[D]"))


def _labels(codes: np.ndarray, levels: Sequence[str]) -> "pd.Categorical[str]":
    return pd.Categorical.from_codes(codes.astype(np.int16), pd.Index(levels))


def _choose(shares: Sequence[float], size: int, random: Generator) -> IntArray:
    return random.choice(len(shares), size, p=np.divide(shares, sum(shares)))


def _described(
    name: str, groups: Mapping[str, Group], size: int, random: Generator
) -> dict[str, "pd.Categorical[str]"]:
    """A column of free text, and beside it the true group."""
    texts = [text for group in groups.values() for text in group.texts]
    counts = [len(group.texts) for group in groups.values()]
    shares = np.repeat([group.share / len(group.texts) for group in groups.values()], counts)
    text = _choose(shares.tolist(), size, random)
    group = np.repeat(np.arange(len(groups)), counts)[text]
    return {name: _labels(text, texts), f"{name}_group": _labels(group, list(groups))}


def _claimants(design: Design, random: Generator) -> pd.DataFrame:
    size = design.claims
    first = np.datetime64(design.first_injury)
    span = ((design.last_injury or design.last_evaluation) - design.first_injury).days + 1
    injury = first + np.sort(random.integers(span, size=size)).astype("timedelta64[D]")
    youngest, oldest = design.ages_at_injury
    age = (youngest + (oldest + 1 - youngest) * random.beta(2, 2, size)).astype(int)
    # Two days clear of a birthday, so that leap days cannot change the completed years.
    days_old = np.round(age * DAYS_PER_YEAR + random.uniform(2, 363, size))
    serial = pc.utf8_lpad(pa.array(np.arange(1, size + 1)).cast(pa.string()), 8, "0")
    carriers = [str(FIRST_CARRIER + number) for number in range(design.carriers)]
    states, natures = design.states, vocabulary.NATURES
    shares = [benefit.share for benefit in design.benefits.values()]
    claims = pd.DataFrame(
        {
            "claim_number": pc.binary_join_element_wise("WC", serial, "").to_pandas(),
            "carrier": _labels(random.integers(len(carriers), size=size), carriers),
            "state": _labels(random.integers(len(states), size=size), states),
            "benefit_type": _labels(_choose(shares, size, random), list(design.benefits)),
            "injury_kind": _labels(random.random(size) < 0.05, ("trauma", "disease")),
            "injury_date": injury,
            "birth_date": injury - days_old.astype("timedelta64[D]"),
            "age_at_injury": age,
            "years_employed": np.round(np.maximum(age - 17, 0) * random.beta(1.2, 2.5, size), 1),
            **_described("occupation", vocabulary.OCCUPATIONS, size, random),
            **_described("body_part", vocabulary.BODY_PARTS, size, random),
            **_described("cause", vocabulary.CAUSES, size, random),
            "nature": _labels(random.integers(len(natures), size=size), natures),
        }
    )
    is_male = random.random(size) < by_level(claims["occupation_group"], vocabulary.MALE_SHARE)
    claims["sex"] = _labels(is_male, ("F", "M"))
    claims["is_sex_missing"] = random.random(size) < design.missing_sex
    return claims


def _years_to_death(design: Design, claims: pd.DataFrame, random: Generator) -> FloatArray:
    """Each claimant dies when the hazard met since injury reaches an exponential draw."""
    years = np.full(len(claims), _HORIZON_YEARS)
    if design.mortality is None:
        return years
    age = elapsed_years(days(claims["birth_date"]), days(claims["injury_date"]))
    draw = random.exponential(size=len(claims))
    ages = _AGES[design.ages_at_injury[0] * 12 :]
    for sex in ("F", "M"):
        rows = (claims["sex"] == sex).to_numpy()
        hazard = design.mortality.cumulative_hazard(sex, ages)
        if np.isnan(hazard).any():
            raise ValueError(f"The life table must start by age {design.ages_at_injury[0]}.")
        at_death = np.interp(age[rows], ages, hazard) + draw[rows]
        years[rows] = np.interp(at_death, hazard, ages) - age[rows]
    return years


def _years_to_closure(design: Design, claims: pd.DataFrame, random: Generator) -> FloatArray:
    effects = design.closure
    age, is_male = claims["age_at_injury"].to_numpy(), (claims["sex"] == "M").to_numpy()
    log_ratio = (
        effects.age_at_injury * (age - 40)
        + is_male * (effects.male + effects.age_at_injury_male * age)
        + effects.years_employed * claims["years_employed"].to_numpy()
        + by_level(claims["occupation_group"], effects.occupation)
        + by_level(claims["body_part_group"], effects.body_part)
        + by_level(claims["cause_group"], effects.cause)
    )
    draw = random.exponential(size=len(claims)) / np.log(2) / np.exp(log_ratio)
    median, shape = (by_benefit(design, claims, name) for name in ("median_years", "shape"))
    return np.asarray(median * draw ** (1 / shape))


def by_benefit(design: Design, claims: pd.DataFrame, parameter: str) -> FloatArray:
    values = {name: getattr(benefit, parameter) for name, benefit in design.benefits.items()}
    return by_level(claims["benefit_type"], values)


def _amounts(design: Design, claims: pd.DataFrame, random: Generator) -> dict[str, FloatArray]:
    size = len(claims)
    benefit = by_benefit(design, claims, "annual_benefit") * random.gamma(8, 1 / 8, size)
    medical = by_benefit(design, claims, "annual_medical") * random.gamma(1.5, 1 / 1.5, size)
    return {
        "annual_benefit": np.round(benefit),
        "annual_medical": np.round(medical),
        "case_adequacy": random.gamma(16, 1 / 16, size),
    }


def _reopenings(design: Design, claims: pd.DataFrame, random: Generator) -> pd.DataFrame:
    """Every closing of a living claimant may be followed by a reopening, later closings too."""
    rule = design.reopenings
    chances = np.cumsum(rule.probabilities if rule else ())
    death = days(claims["death_date"])
    claim = np.flatnonzero(claims["close_reason"] == "other")
    closed = days(claims["close_date"])[claim]
    rounds: list[pd.DataFrame] = []
    while len(claim) or not rounds:
        lag = 1 + np.searchsorted(chances, random.random(len(claim)))
        year = closed.astype("datetime64[Y]") + lag.astype("timedelta64[Y]")
        reopened = after(year.astype("datetime64[D]"), random.uniform(0, 0.999, len(claim)))
        returns = (lag <= len(chances)) & (reopened < death[claim])
        claim, closed, reopened = claim[returns], closed[returns], reopened[returns]
        years_open = random.exponential(rule.mean_years_open if rule else 0, len(claim))
        ends = np.minimum(after(reopened, years_open), death[claim])
        years_on = closed.astype("datetime64[Y]") - np.datetime64(design.last_evaluation, "Y")
        mean = (rule.cost if rule else 0) * (1 + design.medical_trend) ** years_on.astype(float)
        spells = {
            "claim": claim,
            "closed_date": closed,
            "reopened_date": reopened,
            "reclosed_date": ends,
            "cost": np.round(mean * random.gamma(2, 1 / 2, len(claim)), 2),
        }
        rounds.append(pd.DataFrame(spells))
        is_alive = ends < death[claim]
        claim, closed = claim[is_alive], ends[is_alive]
    return pd.concat(rounds).sort_values(["claim", "reopened_date"], ignore_index=True)
