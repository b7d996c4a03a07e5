"""A made-up self-insured pool: a book's claims, with what an administrator would know of each.

The book decides who is hurt, and when each claim closes or reopens. The pool adds late reports,
ratings that come years after the injury, acute care, settlements, shared accidents and survivors.
"""

from dataclasses import dataclass, replace
from datetime import date
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.random import Generator

from claimlife.actuarial.arrays import FloatArray
from claimlife.simulation.book import Book, after, by_level, days, elapsed_years, simulate
from claimlife.simulation.design import Benefit, Design, Law, Reopenings

WAGE_TREND = 0.03
MORTALITY = Law(a=3e-3, female_multiple=0.65)


class Kind(NamedTuple):
    """The claims that end as one benefit type. Amounts are means, at the last year's prices."""

    benefit: Benefit
    acute_care: float
    years_to_rating: tuple[float, float] = (0.0, 0.0)
    """The least and the most. Until it is rated, a claim is reported as temporary."""
    settles_for: float = 0.0
    """The lump sum at a closing other than by death, in years of its payments."""
    reopens: float = 1.0
    """The share of the book's reopenings that it keeps."""
    reopening_cost: float = 0.0


KINDS = {
    "medical_only": Kind(Benefit(0.685, 0.16, 1.3), 1_100, reopens=0.25, reopening_cost=2_500),
    "temporary": Kind(Benefit(0.185, 0.5, 1.2, 17_000, 2_000), 7_000, reopening_cost=14_000),
    "permanent_partial": Kind(
        Benefit(0.100, 2.4, 1.5, 12_000, 3_500), 22_000, (0.7, 1.8), 1.2, reopening_cost=30_000
    ),
    "future_medical": Kind(
        Benefit(0.026, 6.5, 1.6, 14_000, 3_200), 30_000, (1.5, 3.0), 3.0, reopening_cost=20_000
    ),
    "permanent_total": Kind(Benefit(0.0033, 30.0, 1.5, 29_000, 6_000), 110_000, (3, 4.5), 11.0, 0),
    "death": Kind(Benefit(0.0007, 1_000.0, 3.0, 31_000), 25_000, reopens=0),
}

DESIGN = Design(
    9_750,
    seed=2,
    first_injury=date(2010, 1, 1),
    carriers=1,
    states=("NY", "PA"),
    ages_at_injury=(19, 67),
    benefits={name: kind.benefit for name, kind in KINDS.items()},
    mortality=MORTALITY,
    reopenings=Reopenings(
        tuple(0.04 * lag**-2.0 for lag in range(1, 9)), cost=1e6, reserve_margin=-0.15
    ),
    missing_sex=0.05,
)

DEPARTMENTS = {
    "office": "Administration",
    "education": "Schools",
    "police": "Police",
    "fire": "Fire and rescue",
    "health": "Public health",
    "custodial": "Buildings and grounds",
    "transport": "Transit",
}
PAYROLL_PER_CLAIM = 850_000
SHARED_ACCIDENTS = 20
CHILD_END_AGE = 21


@dataclass(frozen=True)
class Pool:
    book: Book
    """Its claims also have report_date, rating_date, occurrence_number, department and costs."""

    @property
    def survivors(self) -> pd.DataFrame:
        """Of each fatal claim: a spouse of about the worker's age, and perhaps a child."""
        fatal = self.book.claims.query("benefit_type == 'death'")
        random = np.random.default_rng([self.book.design.seed, 4])
        spouses = fatal[["claim_number"]].assign(
            relation="spouse",
            sex=np.where(fatal["sex"] == "M", "F", "M"),
            birth_date=after(days(fatal["birth_date"]), random.uniform(-3, 5, len(fatal))),
        )
        children = fatal[["claim_number"]].assign(
            relation="child",
            birth_date=after(days(fatal["injury_date"]), -random.uniform(1, 6, len(fatal))),
            end_age=CHILD_END_AGE,
        )[fatal["age_at_injury"].between(24, 48)]
        survivors = pd.concat([spouses, children]).sort_index(kind="stable")
        return survivors.astype({"end_age": "Int64"})

    @property
    def payroll(self) -> pd.DataFrame:
        """By injury year. The workforce is steady, so it rises with wages."""
        design = self.book.design
        years = np.arange(design.first_injury.year, design.last_evaluation.year + 1)
        last = PAYROLL_PER_CLAIM * design.claims / len(years)
        payroll = np.round(last * (1 + WAGE_TREND) ** (years - years[-1]), -5)
        return pd.DataFrame({"injury_year": years, "payroll": payroll.astype(np.int64)})


def simulate_pool(design: Design = DESIGN) -> Pool:
    book = simulate(design)
    timing, costs, accidents, returns = np.random.default_rng([design.seed, 2]).spawn(4)
    claims = _with_fatal_injuries(book.claims)
    claims = claims.assign(**_dates(claims, timing), **_costs(design, claims, costs))
    claims["department"] = claims["occupation_group"].cat.rename_categories(DEPARTMENTS)
    claims = _with_shared_accidents(claims, accidents)
    reopenings = _reopenings(design, claims, book.reopenings, returns)
    return Pool(replace(book, claims=claims, reopenings=reopenings))


def by_kind(claims: pd.DataFrame, parameter: str) -> FloatArray:
    values = {name: getattr(kind, parameter) for name, kind in KINDS.items()}
    return by_level(claims["benefit_type"], values)


def _with_fatal_injuries(claims: pd.DataFrame) -> pd.DataFrame:
    """The worker dies on the day, and the claim stays open for the survivors."""
    is_fatal = claims["benefit_type"] == "death"
    return claims.assign(
        death_date=claims["death_date"].mask(is_fatal, claims["injury_date"]),
        close_date=claims["close_date"].mask(
            is_fatal, claims["injury_date"] + pd.DateOffset(years=30)
        ),
        close_reason=claims["close_reason"].mask(is_fatal, "other"),
        injury_kind=claims["injury_kind"].mask(is_fatal, "trauma"),
    )


def _dates(claims: pd.DataFrame, random: Generator) -> dict[str, np.ndarray]:
    injury, size = days(claims["injury_date"]), len(claims)
    years_open = elapsed_years(injury, days(claims["close_date"]))
    delay = random.exponential(np.where(claims["injury_kind"] == "disease", 240, 11) / 365)
    least, most = (
        by_level(
            claims["benefit_type"], {name: k.years_to_rating[end] for name, k in KINDS.items()}
        )
        for end in (0, 1)
    )
    return {
        "report_date": after(injury, np.minimum(delay, 0.7 * years_open)),
        "rating_date": after(injury, least + (most - least) * random.random(size)),
    }


def _costs(design: Design, claims: pd.DataFrame, random: Generator) -> dict[str, FloatArray]:
    """A benefit is fixed by the wage at the injury, and acute care by that year's prices."""
    size = len(claims)
    years = elapsed_years(np.datetime64(design.last_evaluation), days(claims["injury_date"]))
    skewed = np.exp(0.9 * random.standard_normal(size) - 0.9**2 / 2)
    return {
        "annual_benefit": np.round(claims["annual_benefit"].to_numpy() * (1 + WAGE_TREND) ** years),
        "acute_care": by_kind(claims, "acute_care") * skewed * (1 + design.medical_trend) ** years,
        "settles_for": by_kind(claims, "settles_for") * random.gamma(6, 1 / 6, size),
    }


def _with_shared_accidents(claims: pd.DataFrame, random: Generator) -> pd.DataFrame:
    """On some days, all who were hurt were in one crash. Half are days with a grave injury."""
    is_sudden = claims["injury_kind"] == "trauma"
    day = claims["injury_date"].where(is_sudden)
    is_shared = is_sudden & day.duplicated(keep=False)
    is_grave = claims["benefit_type"].isin(["permanent_total", "death"])
    chosen = [
        random.permutation(np.unique(day[is_shared & among].to_numpy()))[: SHARED_ACCIDENTS // 2]
        for among in (is_grave, ~is_grave)
    ]
    is_crash = day.isin(np.concatenate(chosen))
    is_first = ~(is_crash & day.duplicated())
    first = claims.index.to_series().groupby(day).transform("first").where(is_crash)
    occurrence = is_first.cumsum().to_numpy()[first.fillna(claims.index.to_series()).astype(int)]
    return claims.assign(
        occurrence_number="OC" + pd.Series(occurrence).astype(str).str.zfill(6),
        cause=claims["cause"].mask(is_crash, "Motor vehicle accident"),
        state=claims["state"].mask(is_crash, claims["state"].groupby(day).transform("first")),
    )


def _reopenings(
    design: Design, claims: pd.DataFrame, drawn: pd.DataFrame, random: Generator
) -> pd.DataFrame:
    """Slight injuries seldom come back, and cost little when they do."""
    claim = drawn["claim"].to_numpy()
    is_kept = (random.random(len(claims)) < by_kind(claims, "reopens"))[claim]
    mean = design.reopenings.cost if design.reopenings else 1.0
    cost = np.round(drawn["cost"] / mean * by_kind(claims, "reopening_cost")[claim], 2)
    return drawn.assign(cost=cost).iloc[np.flatnonzero(is_kept)].reset_index(drop=True)
