"""The expected excess and its timing, against closed forms and plain simulation."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

from claimlife.actuarial.contingencies.annuities import TICKS, Cohort
from claimlife.actuarial.contingencies.lives import FOREVER, TableLives
from claimlife.actuarial.contingencies.projection import BenefitStreams, Stream
from claimlife.actuarial.contingencies.spouses import SpouseLives
from claimlife.actuarial.contingencies.survivor_benefits import Families
from claimlife.actuarial.excess import ceded
from claimlife.actuarial.excess.ceded import Layers, cede
from claimlife.actuarial.excess.dispersion import Spreads
from claimlife.actuarial.excess.layers import UncertainCosts
from claimlife.actuarial.excess.new_claims import Severity
from claimlife.actuarial.unpaid.cash_flows import INDEMNITY, KINDS, CashFlows
from support.valuation import flat_table

INTEREST, FORCE = 0.04, np.log(1.04)
TRIALS = 400_000


def lives(force, count=1):
    return TableLives.of(flat_table(force), np.zeros(count, dtype=int), np.full(count, 50.0))


def pension(lives, *amounts):
    stream = Stream.lifelong("benefit", np.array(amounts, dtype=float))
    return BenefitStreams(lives, (stream,), np.zeros(len(amounts)), INTEREST)


def claims(count):
    return replace(CashFlows.empty(np.arange(count), np.ones(count), INTEREST, 0.0), entries=[])


def pay(payments, rows, *by_year):
    rows, pattern = np.atleast_1d(rows), np.pad(by_year, (0, 100 - len(by_year)))[None]
    payments.add(rows, np.eye(len(KINDS))[[INDEMNITY] * len(rows)], pattern, 0 * rows)


def above(payments, start, end=np.inf, sigma=0.0, occurrence=None):
    """By default the claims are all one occurrence."""
    count = len(payments.group)
    occurrence = np.zeros(count, dtype=int) if occurrence is None else occurrence
    layers = Layers(*(np.full(occurrence.max() + 1, x, dtype=float) for x in (start, end)))

    def spread(mean):
        return UncertainCosts(mean, np.ones(count), np.full(count, sigma))

    found = cede(payments, occurrence, layers, spread, np.zeros(count, dtype=bool))
    assert found.flows.sum(axis=1) == approx(found.excess)
    assert (found.flows <= payments.flows + 1e-6).all()
    return found


def test_a_layer_of_a_cost_that_may_not_come_is_its_integral():
    cost = UncertainCosts(np.array([300.0]), np.array([0.25]), np.array([0.8]))
    size = stats.lognorm(0.8, scale=1200 * np.exp(-0.32))
    expected = 0.25 * size.expect(lambda x: min(max(x - 1000, 0), 2500))
    assert cost.between(np.array([1000.0]), np.array([3500.0])) == approx(expected)
    dearest_tenth = 0.25 * size.expect(lb=size.ppf(0.6)) / 0.1
    assert cost.slices(np.array([0, 0.75, 0.9, 1]))[0, [0, 2]] == approx([0, dearest_tenth])


def test_a_claim_with_nothing_to_pay_does_not_make_its_occurrence_sure_to_cost_something():
    claims = UncertainCosts(np.array([100.0, 0.0]), np.array([0.5, 1.0]), np.zeros(2))
    occurrence = claims.summed(np.zeros(2, dtype=np.int64), 1)
    assert occurrence.above(np.array([150.0])) == approx([0.5 * (200 - 150)])


def test_the_retained_part_is_paid_first_and_what_passes_the_limit_last():
    pay(payments := claims(1), 0, 100.0, 100.0, 100.0, 100.0)
    found = above(payments, 150, 320)
    assert found.flows[0, :5] == approx([0, 50, 100, 20, 0])
    assert found.discounted == approx(50 / 1.04**1.5 + 100 / 1.04**2.5 + 20 / 1.04**3.5)


def test_claims_of_one_occurrence_share_each_years_excess_as_they_are_paid():
    payments = claims(2)
    pay(payments, 0, 100.0, 150.0)
    pay(payments, 1, 100.0, 50.0)
    assert above(payments, 300).excess == approx([75, 25])


def test_uncertain_claims_of_one_occurrence_are_near_their_simulated_sum():
    payments = claims(3)
    for row, mean in enumerate(means := [200.0, 120.0, 30.0]):
        pay(payments, row, mean)
    drawn = np.random.default_rng(1).lognormal(-0.32, 0.8, (TRIALS, 3)) @ means
    found = above(payments, 500, sigma=0.8).excess.sum()
    assert found == approx(np.maximum(drawn - 500, 0).mean(), rel=0.04)


@pytest.mark.parametrize(("start", "end"), [(25, np.inf), (10.5, 30), (0, 8), (0, np.inf)])
def test_a_pension_cedes_what_it_pays_between_two_times(start, end):
    (payments := claims(1)).add_benefit(np.arange(1), INDEMNITY, pension(lives(0.05), 10_000))
    found = above(payments, 10_000 * start, 10_000 * end)
    for amount, decay in ((found.excess, 0.05), (found.discounted, 0.05 + FORCE)):
        exact = 10_000 * (np.exp(-decay * start) - np.exp(-decay * end)) / decay
        assert amount == approx(exact, rel=1e-3)


def test_two_lives_erode_one_retention():
    payments = claims(2)
    payments.add_benefit(np.arange(2), INDEMNITY, pension(lives(0.05, 2), 10_000, 10_000))
    # Each costs an exponential amount of mean 200,000, so their sum is a gamma of shape 2.
    exact = np.exp(-2.5) * (500_000 + 2 * 200_000)
    assert above(payments, 500_000).excess == approx([exact / 2] * 2, rel=0.01)


def test_a_pension_a_spouse_and_an_uncertain_claim_agree_with_simulation():
    payments, worker = claims(2), lives(0.08)
    spouse = SpouseLives(worker, lives(0.05), np.ones(1), np.full(1, FOREVER))
    for benefit in (pension(worker, 30_000), pension(spouse, 15_000)):
        payments.add_benefit(np.arange(1), INDEMNITY, benefit)
    pay(payments, 1, 100_000.0, 100_000.0)
    rng = np.random.default_rng(2)
    death, widow = rng.exponential([[12.5], [20]], (2, TRIALS))
    other = 200_000 * rng.lognormal(-0.32, 0.8, TRIALS)

    def ceded_by(time):
        paid = 30_000 * np.minimum(death, time) + other * min(time / 2, 1)
        paid += 15_000 * np.maximum(np.minimum(widow, time) - death, 0)
        return np.clip(paid - 500_000, 0, 1_000_000).mean()

    found = above(payments, 500_000, 1_500_000, sigma=0.8).flows.sum(axis=0).cumsum()
    assert found[[9, 19, 99]] == approx([ceded_by(t) for t in (10, 20, np.inf)], rel=0.03)


def test_a_familys_benefit_and_its_lump_sum_agree_with_simulation():
    """A spouse and a child with ten years left share 30,000. Remarrying brings two years' lump."""
    cohorts = (
        Cohort(flat_table(0.03), "M", remarriage=flat_table(0.04)),
        Cohort(flat_table(0.01), "M"),
    )
    people = TableLives(cohorts, np.arange(2), np.full(2, 30 * TICKS))
    stream = Stream("survivor", np.full(2, 30_000.0), np.zeros(2), np.array([FOREVER, 10]))
    benefit = BenefitStreams(people, (stream,), np.zeros(2), INTEREST)
    family = Families(
        np.zeros(2, dtype=int), np.ones(2, dtype=bool), people, benefit, np.array([2.0, 0])
    )
    payments = claims(1)
    for each in family.entitlements():
        payments.add_benefit(np.arange(1), INDEMNITY, each.benefit, each.life)
    death, wedding, child = np.random.default_rng(5).exponential(
        [[1 / 0.03], [25], [100]], (3, TRIALS)
    )
    years = np.maximum(np.minimum(death, wedding), np.minimum(child, 10)) + 2 * (wedding < death)
    expected = np.clip(30_000 * years - 250_000, 0, 500_000).mean()
    assert above(payments, 250_000, 750_000).excess == approx([expected], rel=0.02)


def test_a_large_book_takes_fewer_futures_and_times_fewer_claims_to_the_same_total(monkeypatch):
    payments, each = claims(1200), np.arange(1200)
    payments.add_benefit(each[:600], INDEMNITY, pension(lives(0.05, 600), *[10_000] * 600))
    pay(payments, each[:1190], 50_000.0, 50_000.0)
    pay(payments, each[1190:], 5e6, 5e6)
    start = 400_000
    monkeypatch.setattr(ceded, "ALL_FUTURES", 1)
    monkeypatch.setattr(ceded, "ALWAYS_TIMED", 5)
    monkeypatch.setattr(ceded, "UNTIMED_SHARE", 0.1)
    found = above(payments, start, sigma=0.8, occurrence=each).excess
    other = stats.lognorm(0.8, scale=100_000 * np.exp(-0.32))
    with_life = other.expect(
        lambda x: max(x - start, 0) + 200_000 * np.exp(min(x - start, 0) / 200_000), ub=2e7
    )
    assert found[:600].mean() == approx(with_life, rel=0.05)
    assert found[600:1190] == approx(other.expect(lambda x: x - start, lb=start, ub=2e7), rel=1e-4)


def outcomes(count, estimate, cost, is_open=True, **more):
    columns = {"weight": 1.0, "share": 1.0, "unpaid_now": 0.0, "is_open_now": False} | more
    return pd.DataFrame(
        {"estimate": np.full(count, estimate), "paid_since": cost, "is_open": is_open} | columns
    )


def test_spreads_are_learnt_by_size_and_for_closed_claims():
    rng, count = np.random.default_rng(3), 20_000

    def cost(mean, sigma, chance=1.0):
        size = rng.lognormal(-(sigma**2) / 2, sigma, count)
        return mean * size * (rng.random(count) < chance) / chance

    years = [
        outcomes(count, 2_000.0, cost(2_000, 1.1)),
        outcomes(count, 200_000.0, cost(260_000, 0.5)),  # A bias is not taken for a spread.
        outcomes(count, 100.0, cost(100, 0.7, 0.1), is_open=False),
    ]
    learnt = Spreads.assumed(1.25).learnt(pd.concat(years))
    assert learnt.open.sigma == approx([1.1, 0.5], rel=0.05)
    assert learnt.open.chance == approx(1, abs=0.03)
    assert [*learnt.closed.chance, *learnt.closed.sigma] == approx([0.1, 0.7], rel=0.1)


def test_claims_that_are_still_open_do_not_make_the_spread_look_narrow():
    """Half have closed, with a sigma of 0.6. Of the rest nothing more is known than at first."""
    cost = 1000 * np.random.default_rng(4).lognormal(-0.18, 0.6, 5000)
    waiting = outcomes(5000, 1000.0, 0.0, unpaid_now=1000.0, is_open_now=True)
    learnt = Spreads.assumed(1.25).learnt(pd.concat([outcomes(5000, 1000.0, cost), waiting]))
    assert learnt.open.sigma == approx([0.6], rel=0.05)


def test_too_few_claim_years_leave_the_assumption():
    learnt = Spreads.assumed(1.25).learnt(outcomes(199, 1000.0, 1000.0))
    assert learnt.of(np.array([8.0]), np.array([True])).variance == approx(10**2)


def test_unreported_claims_cede_the_share_that_recent_claims_would():
    paid, unpaid = np.array([100.0] * 8 + [700, 200]), np.array([0.0] * 9 + [300])
    severity = Severity.of(paid, UncertainCosts(unpaid, np.ones(10), np.zeros(10)), np.ones(10))
    assert severity.share_above(np.array([400, np.inf])) == approx([(300 + 100) / 2000, 0])
