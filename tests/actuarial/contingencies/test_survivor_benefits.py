"""Survivors' benefits against closed forms, and against families drawn at random."""

import numpy as np
import pytest

from claimlife.actuarial.contingencies.annuities import Cohort
from claimlife.actuarial.contingencies.lives import FOREVER, ReversionaryLives, TableLives
from claimlife.actuarial.contingencies.projection import BenefitStreams, Stream, project
from claimlife.actuarial.contingencies.survivor_benefits import Families
from claimlife.actuarial.mortality.life_table import LifeTable

INTEREST = np.log(1.04)


def flat(force):
    return LifeTable.from_hazard("flat", {"U": np.array([force])}, 1)


def person(amount, dying, *, end=FOREVER, remarrying=0.0, lump=0.0, shares=False, claim=0):
    cohort = Cohort(flat(dying), "U", remarriage=flat(remarrying) if remarrying else None)
    return claim, shares, cohort, amount, end, lump


def families(*people):
    claim, shares, cohorts, amount, end, lump = zip(*people, strict=True)
    size = len(people)
    lives = TableLives(cohorts, np.arange(size), np.zeros(size, dtype=np.int64))
    stream = Stream("survivor", np.array(amount, float), np.zeros(size), np.array(end, float))
    benefit = BenefitStreams(lives, (stream,), np.zeros(size), 0.04)
    return Families(np.array(claim), np.array(shares), lives, benefit, np.array(lump, float))


def values(found, measure="reserve"):
    total = np.zeros(found.claim.max() + 1)
    for each in found.entitlements():
        total[found.claim[each.people]] += getattr(project(each.benefit), measure)
    return total


def annuity(force, years=np.inf):
    return -np.expm1(-(force + INTEREST) * years) / (force + INTEREST)


def test_a_spouse_is_paid_until_death_or_remarriage_and_then_gets_a_lump_sum():
    found = families(
        person(100, 0.05, remarrying=0.1), person(100, 0.05, remarrying=0.1, lump=2, claim=1)
    )
    without, with_lump = values(found)
    assert without == pytest.approx(100 * annuity(0.15))
    assert with_lump - without == pytest.approx(200 * 0.1 * annuity(0.15), rel=1e-4)


def test_a_lump_sum_is_no_more_than_is_left_of_the_term():
    time = (np.arange(5000) + 0.5) / 1000
    lumps = 0.1 * np.exp(-(0.15 + INTEREST) * time) * np.minimum(2, 5 - time) / 1000
    found = values(families(person(1, 0.05, remarrying=0.1, lump=2, end=5)))
    assert found == pytest.approx([annuity(0.15, 5) + lumps.sum()], rel=1e-4)


def test_a_shared_benefit_is_paid_in_full_while_anyone_is_entitled():
    found = families(
        person(100, 0.01, end=4.3, shares=True),
        person(100, 0.2, shares=True),
        person(30, 0.02, end=7),
        person(100, 0.03, end=10, shares=True),
        person(50, 0.1, shares=True, claim=1),
    )
    # The chance that any is left, by inclusion and exclusion.
    second = annuity(0.03, 10) - annuity(0.23, 10)
    third = annuity(0.01, 4.3) - annuity(0.21, 4.3) - annuity(0.04, 4.3) + annuity(0.24, 4.3)
    expected = [100 * (annuity(0.2) + second + third) + 30 * annuity(0.02, 7), 50 * annuity(0.1)]
    assert values(found) == pytest.approx(expected, rel=2e-5)


def test_a_cap_ends_one_amount_when_it_is_spent():
    found = families(
        person(100, 0.05),
        person(100, 0.05, shares=True, claim=1),
        person(100, 0.01, end=20, shares=True, claim=1),
        person(100, 0.05, claim=2),
        person(100, 0.05, claim=3),
    ).capped(np.array([730, 730, 730, np.nan, -5]))
    either = annuity(0.05, 7.3) + annuity(0.01, 7.3) - annuity(0.06, 7.3)
    expected = 100 * np.array([annuity(0.05, 7.3), either, annuity(0.05), 0])
    assert values(found) == pytest.approx(expected, rel=2e-5)


@pytest.mark.parametrize("cap", [400, 1500, 3000])
def test_a_cap_on_several_amounts_is_within_two_percent_of_random_families(cap):
    rng = np.random.default_rng(1)
    spouse, child = rng.exponential(1 / 0.04, 400_000), rng.exponential(1 / 0.001, 400_000)
    paid = np.minimum(100 * spouse + 60 * np.minimum(child, 14), cap)
    found = families(person(100, 0.01, remarrying=0.03), person(60, 0.001, end=14))
    capped = values(found.capped(np.full(2, cap)), "undiscounted")
    assert capped == pytest.approx([paid.mean()], rel=0.02)


def test_spells_drawn_at_random_average_to_the_expected_payments():
    rng = np.random.default_rng(1)
    found = families(
        person(100, 0.05, remarrying=0.1, lump=2, shares=True, end=15),
        person(100, 0.02, end=12, shares=True),
        person(100, 0.02, end=9, shares=True),
    )
    later = [
        each.benefit
        for each in found.entitlements()
        if isinstance(each.benefit.lives, ReversionaryLives)
    ]
    assert len(later) == 3
    for benefit in later:
        start, stop = benefit.lives.spell(rng.random((1, 100_000)), rng)
        paid = benefit.accrued(stop) - benefit.accrued(start)
        assert abs(paid.mean() - project(benefit).undiscounted[0]) < 4 * paid.std() / 100_000**0.5
