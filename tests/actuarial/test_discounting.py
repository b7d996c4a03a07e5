"""Yield curves, against payments discounted one at a time."""

from dataclasses import replace

import numpy as np
import pytest

from claimlife.actuarial.contingencies.annuities import Instalments
from claimlife.actuarial.contingencies.by_claim import ByClaim
from claimlife.actuarial.contingencies.lives import FOREVER, TableLives
from claimlife.actuarial.contingencies.projection import BenefitStreams, Stream, project
from claimlife.actuarial.contingencies.rolling import roll
from claimlife.actuarial.discounting import YieldCurve
from claimlife.actuarial.unpaid import cash_flows as unpaid
from claimlife.tables import standard_table

US = standard_table("us_2024")
CURVE = YieldCurve.through([2, 10, 30], [0.01, 0.05, 0.03])
AGE = 58.25


def factor(time):
    """The stated rule: spot rates linear at whole years, and a level forward rate between."""

    def at_whole(years):
        return (1 + np.interp(years, [2, 10, 30], [0.01, 0.05, 0.03])) ** -years

    whole = np.floor(time)
    return at_whole(whole) * (at_whole(whole + 1) / at_whole(whole)) ** (time - whole)


def pension(timing, claims=1, start=0.0, end=FOREVER):
    lives = TableLives.of(US, np.zeros(claims, dtype=np.int64), np.full(claims, AGE))
    stream = Stream.lifelong("benefit", np.ones(claims)).between(start, end)
    return BenefitStreams(lives, (stream,), np.full(claims, 0.02), CURVE, Instalments.named(timing))


@pytest.mark.parametrize(
    ("timing", "per_year", "delay"),
    [("annual_due", 1, 0), ("annual", 1, 1), ("monthly", 12, 1), ("continuous", 1560, 0.5)],
)
@pytest.mark.parametrize(("start", "end"), [(0, 70), (3, 17)])
def test_an_annuity_on_a_curve_is_its_payments_one_by_one(timing, per_year, delay, start, end):
    period = np.arange(start * per_year, end * per_year)
    time = (period + delay) / per_year
    alive = np.exp(US.cumulative_hazard("M", AGE) - US.cumulative_hazard("M", AGE + time))
    certain = 1.02 ** (period // per_year) * factor(time) / per_year
    benefit = pension(timing, start=start, end=end)
    assert project(benefit).reserve == pytest.approx([certain @ alive], rel=1e-6)
    accrued = benefit.accrued(np.array([[80.0]]), is_discounted=True)
    assert accrued[0] == pytest.approx([certain.sum()])


def test_a_flat_curve_is_the_level_rate_and_a_nearly_flat_one_is_near_it():
    assert YieldCurve.through([1, 30], [0.04, 0.04]) == YieldCurve.level(0.04)
    for rate in (0.04, 0.0):
        nearly = YieldCurve.through([1, 30], [rate, rate + 1e-10])
        curved, level = (project(replace(pension("weekly"), interest=x)) for x in (nearly, rate))
        assert curved.reserve == pytest.approx(level.reserve, rel=1e-6)


def test_each_claim_is_valued_on_its_own_interest_and_timing():
    curves, timings = (CURVE, YieldCurve.level(0.06)), (Instalments(1, True), Instalments(12))
    rates, paid = np.array([0, 1, 1, 0]), np.array([1, 1, 0, 0])
    mixed = replace(
        pension("annual", 4), interest=ByClaim(curves, rates), payments=ByClaim(timings, paid)
    )
    alone = [
        replace(pension("annual"), interest=curves[a], payments=timings[b])
        for a, b in zip(rates, paid, strict=True)
    ]
    assert project(mixed).reserve == pytest.approx([project(each).reserve[0] for each in alone])
    time = np.array([[7.3]])
    certain = [each.accrued(time, is_discounted=True)[0, 0] for each in alone]
    assert mixed.accrued(time, is_discounted=True)[:, 0] == pytest.approx(certain)


def test_a_reserve_on_a_curve_rolls_forward_with_nothing_left_over():
    benefit = pension("monthly")
    opening = project(benefit).reserve
    moved = roll(benefit, opening, np.array([2.0]))
    assert moved.timing == pytest.approx([0], abs=1e-5)
    rolled = opening + moved.interest - moved.payments + moved.survival + moved.timing
    assert rolled == pytest.approx(moved.rolled, abs=1e-12)


def test_other_payments_are_discounted_from_mid_year_by_kind_and_claim():
    curves = ByClaim((CURVE, YieldCurve.level(0.06)), np.array([0, 1]))
    payments = unpaid.CashFlows.empty(np.zeros(2, dtype=np.int64), np.ones(2), curves, 0.0)
    in_fifth_year, amounts = np.eye(100)[[4]], np.array([[10.0, 100, 0, 0]] * 2)
    payments.add(np.arange(2), amounts, in_fifth_year, np.zeros(2, dtype=np.int64))
    assert payments.discounted == pytest.approx([10 + 100 * factor(4.5), 10 + 100 / 1.06**4.5])
    nearer = np.array([10 + 100 * factor(3.5), 10 + 100 / 1.06**3.5])
    assert payments.interest_rate == pytest.approx(nearer / payments.discounted - 1)


def test_a_claim_scaled_to_an_override_keeps_its_rate_of_interest():
    claim = np.zeros(1, dtype=np.int64)
    payments = unpaid.CashFlows.empty(claim, np.ones(1), 0.06, 0.06)
    payments.add(claim, np.array([[0, 100.0, 0, 0]]), np.eye(100)[[4]], claim)
    payments.scale(claim, np.array([3.0]))
    assert payments.discounted == pytest.approx([300 / 1.06**4.5])
    assert payments.interest_rate == pytest.approx([0.06])
