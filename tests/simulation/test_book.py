from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest

from claimlife.actuarial.mortality.life_table import LifeTable
from claimlife.simulation import (
    Benefit,
    Closure,
    Design,
    Law,
    Reopenings,
    duncan_sized,
    pensioners,
    simulate,
)


def years(start, end):
    """From the start of one day to the middle of another."""
    return ((end - start).dt.days + 0.5) / 365.25


def test_a_seed_gives_one_book():
    first, again, other = (simulate(Design(500, seed=seed)) for seed in (1, 1, 2))
    pd.testing.assert_frame_equal(first.claims, again.claims)
    pd.testing.assert_frame_equal(first.reopenings, again.reopenings)
    assert not first.claims.equals(other.claims)


def test_age_at_injury_is_completed_years():
    claims = simulate(Design(20_000)).claims
    born, hurt = claims.birth_date.dt, claims.injury_date.dt
    before_birthday = hurt.month * 100 + hurt.day < born.month * 100 + born.day
    assert (hurt.year - born.year - before_birthday == claims.age_at_injury).all()


def test_the_hazard_met_before_death_is_a_unit_exponential():
    a, b, c = 0.004, 3e-5, 1.1
    claims = simulate(pensioners(400_000, mortality=Law(a, b, c, female_multiple=0.5))).claims
    start, end = (years(claims.birth_date, claims[day]) for day in ("injury_date", "death_date"))
    met = (a * (end - start) + b * (c**end - c**start) / np.log(c)) * np.where(
        claims.sex == "F", 0.5, 1
    )
    assert met.groupby(claims.sex).mean().tolist() == pytest.approx([1, 1], abs=0.008)
    assert (met > 1).mean() == pytest.approx(np.exp(-1), abs=0.003)


def test_a_life_table_sets_mortality_by_sex():
    rates = [(sex, age, q) for sex, q in (("M", 0.2), ("F", 0.1)) for age in range(130)]
    table = LifeTable.from_rates("flat", pd.DataFrame(rates, columns=["sex", "age", "q"]))
    claims = simulate(pensioners(100_000, mortality=table)).claims
    dies_in_a_year = years(claims.injury_date, claims.death_date) < 1
    rate = dies_in_a_year.groupby(claims.sex).mean()
    assert rate.to_dict() == pytest.approx({"M": 0.2, "F": 0.1}, abs=0.006)


def test_closure_follows_its_coefficients():
    closure = Closure(-0.02, -0.4, 0.01, 0.03, {"fire": -0.5}, {"finger": 0.6}, {"fall": 0.2})
    benefits = {"permanent_partial": Benefit(1, median_years=2, shape=1.5)}
    design = Design(100_000, benefits=benefits, closure=closure, mortality=None)
    claims = simulate(design).claims
    male, age = claims.sex == "M", claims.age_at_injury
    terms = pd.DataFrame(
        {
            "baseline": 1,
            "age": age - 40,
            "male": male,
            "interaction": male * age,
            "employed": claims.years_employed,
            "fire": claims.occupation_group == "fire",
            "finger": claims.body_part_group == "finger",
            "fall": claims.cause_group == "fall",
        }
    ).astype(float)
    # ln of the baseline hazard met is ln of a unit exponential, less the linear predictor.
    met = np.log(2) * (years(claims.injury_date, claims.close_date) / 2) ** 1.5
    fitted, *_ = np.linalg.lstsq(terms, -np.log(met) - np.euler_gamma)
    errors = np.pi / np.sqrt(6) * np.sqrt(np.diag(np.linalg.inv(terms.T @ terms)))
    assert (abs(fitted - [0, -0.02, -0.4, 0.01, 0.03, -0.5, 0.6, 0.2]) < 3.5 * errors).all()


def test_reopenings_follow_their_lags_and_cost():
    design = Design(
        100_000, mortality=None, medical_trend=0, reopenings=Reopenings((0.1, 0, 0.05), cost=900)
    )
    book = simulate(design)
    spells = book.reopenings
    closings = len(book.claims) + len(spells)
    lags = (spells.reopened_date.dt.year - spells.closed_date.dt.year).value_counts()
    assert (lags / closings).to_dict() == pytest.approx({1: 0.1, 3: 0.05}, abs=0.003)
    assert spells.cost.mean() == pytest.approx(900, rel=0.02)


def test_the_dead_do_not_reopen():
    book = simulate(Design(20_000, mortality=Law(a=0.2), reopenings=Reopenings((0.3, 0.3))))
    death = book.claims.death_date.to_numpy()[book.reopenings.claim]
    assert (book.reopenings.reopened_date < death).all()
    assert (book.reopenings.reclosed_date <= death).all()


def test_duncan_sized_has_the_papers_size():
    book = simulate(duncan_sized())
    claims = book.claims
    report_count = sum((claims.injury_date <= day).sum() for day in book.design.evaluations)
    assert report_count == pytest.approx(1_100_000, rel=0.03)
    assert (claims.benefit_type == "permanent_partial").sum() == pytest.approx(19_000, rel=0.03)
    assert claims.is_sex_missing.mean() == pytest.approx(0.19, abs=0.005)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"faults": {"holes": 0.1}}, "Unknown faults"),
        ({"faults": {"hole": 0.6, "reopened": 0.6}}, "one fault at most"),
        ({"last_evaluation": date(2024, 6, 30)}, "12 months apart"),
        ({"reopenings": Reopenings((0.5, 0.5))}, "less than 1"),
    ],
)
def test_an_impossible_design_is_refused(changes, message):
    with pytest.raises(ValueError, match=message):
        replace(Design(), **changes)
