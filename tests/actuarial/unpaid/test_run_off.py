from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from claimlife.actuarial.unpaid.awards import AwardExperience
from claimlife.actuarial.unpaid.case_development import CaseDevelopment
from claimlife.actuarial.unpaid.cash_flows import MEDICAL, CashFlows
from claimlife.actuarial.unpaid.late_payments import LatePayments
from claimlife.actuarial.unpaid.next_year import AMOUNTS, TRAITS, Regression
from claimlife.actuarial.unpaid.run_off import RunOff

UNSPLIT = {
    f"{kind}_{amount}": np.nan
    for kind in ("medical", "indemnity", "expense")
    for amount in ("case", "case_next", "paid_next")
}


def years(count, **columns):
    """Open claims that hold 100, pay 60 and end the year on 50, half of them still open."""
    usual = {
        **dict.fromkeys((*AMOUNTS, *TRAITS), 0.0),
        **UNSPLIT,
        "duration": 0.5,
        "years_closed": np.nan,
        "is_open": True,
        "case": 100.0,
        "paid_next": 60.0,
        "case_next": 50.0,
        "is_open_next": np.arange(count) % 2 == 0,
        "weight": 1.0,
        "share": 1.0,
        "case_for_life": 0.0,
        "claim_id": np.arange(count),
        "evaluation_date": 0,
        "end_date": 1,
    }
    return pd.DataFrame(usual | columns, index=range(count))


def closed(count, years_closed, **columns):
    facts = {"is_open": False, "case": 0.0, "paid_next": 0.0, "case_next": 0.0}
    duration = {"years_closed": years_closed, "duration": years_closed + 0.5}
    return years(count, **(facts | duration | {"is_open_next": False} | columns))


def together(*frames):
    return pd.concat(frames, ignore_index=True)


def test_each_years_ratios_apply_to_what_the_last_left():
    first = years(100, paid_next=80.0, case_next=70.0)
    model = CaseDevelopment.fit(together(first, years(100, duration=1.5)))
    # The tail pays 60 for each 50 used up.
    assert model.tail_factor == approx(1.2)
    assert model.payments[0, :3] == approx([0.8, 0.7 * 0.6, 0.7 * 0.5 * 0.6])
    assert model.payments[0].sum() == approx(0.8 + 0.7 * 0.6 + 0.7 * 0.5 * 1.2)
    assert model.is_beyond[0, :4].tolist() == [0, 0, 1, 1]
    assert model.still_open[0, :3] == approx([1, 0.5, 0.25])


def test_a_thin_duration_shares_its_neighbours_ratios():
    thin = years(10, duration=2.5, paid_next=170.0)
    model = CaseDevelopment.fit(together(years(100), years(100, duration=1.5), thin))
    assert model.paid_ratio[:3] == approx([0.6, 0.7, 0.7])  # (100 x 60 + 10 x 170) / 11,000


def test_the_year_of_injury_stays_out_of_a_thin_tail():
    first = years(100, paid_next=80.0, case_next=70.0)
    model = CaseDevelopment.fit(together(first, years(40, duration=1.5)))
    assert model.tail_factor == approx(60 / (100 - 50))


def test_one_claim_that_becomes_a_pension_loads_every_duration():
    old = years(100, duration=1.5, case_for_life=[0.0] * 99 + [2_000.0])
    model = CaseDevelopment.fit(together(years(100, case_for_life=0.0), old))
    # A tenth of it stays with its own band's reserves of 10,000, and the rest falls on both.
    assert model.life_ratio[:2] == approx([1_800 / 20_000, 200 / 10_000 + 1_800 / 20_000])


def test_reserves_that_never_fall_give_the_highest_tail_and_not_an_infinite_one():
    model = CaseDevelopment.fit(years(100, case_next=120.0))
    assert model.payments[-1].sum() == approx(2.0)


def test_a_tail_that_rests_on_one_claim_is_drawn_towards_the_case_reserves():
    case_next = np.append(np.full(99, 40.0), 2_040.0)
    # Taken as it stands, 6,000 paid for 4,000 used up would be 1.5. A third of what was paid was
    # unreserved, with a variance of (99 x 20^2 + 1,980^2) / 6,000^2 = 0.11 against a prior of 1/16.
    credible = (1 / 3) * 0.0625 / (0.0625 + 0.11)
    assert CaseDevelopment.fit(years(100, case_next=case_next)).tail_factor == approx(
        1 / (1 - credible)
    )


def test_the_users_tail_factor_is_what_the_tail_pays():
    assert CaseDevelopment.fit(years(100), 1.7).payments[-1].sum() == approx(1.7)


def test_a_closed_claim_pays_by_years_closed_and_its_reopened_reserve_is_developed():
    development = CaseDevelopment.fit(years(100))
    seen = together(closed(100, 0, paid_next=3.0, case_next=10.0), closed(100, 1, paid_next=1.0))
    late = LatePayments.fit(seen, development)
    level, lag = late.of(together(closed(1, 0), closed(1, 1), closed(1, 2)))
    flows = level[:, None] * late.payments[lag, 0]
    assert flows[0, :3] == approx([3, 1 + 10 * 0.6, 10 * 0.5 * 0.6])
    assert flows.sum(axis=1) == approx([3 + 1 + 10 * 1.2, 1, 0])


def test_a_claim_that_closed_old_reopens_at_its_own_level():
    seen = together(closed(100, 0, paid_next=1.0), closed(20, 0, paid_next=9.0, duration=5.5))
    late = LatePayments.fit(seen, CaseDevelopment.fit(years(100)))
    assert late.level_at(np.array([0.5, 3.0, 7.0])) * late.paid[0] == approx([1, 1, 9])


def test_what_is_paid_after_ten_years_closed_is_carried_by_the_five_years_before():
    seen = together(closed(100, 5, paid_next=2.0), closed(100, 12, paid_next=1.0))
    late = LatePayments.fit(seen, CaseDevelopment.fit(years(100)))
    assert late.level[0] * late.paid[5:] == approx([(200 + 100) / 100] * 5)


def test_one_dear_reopening_is_limited_and_the_rest_is_spread_over_all_closed_claims():
    seen = closed(100, 0, paid_next=9.0), closed(100, 1, paid_next=[0.0] * 99 + [900.0])
    late = RunOff.fit(together(years(100), *seen)).late_payments
    # It is held to a tenth of the 1,800 that all of them paid.
    load = 1_800 / (900 + 180)
    assert late.level[0] * late.paid[:2] == approx([9 * load, 180 * load / 100])


def test_a_claim_that_closes_next_year_reopens_as_one_of_its_age_by_then():
    seen = closed(100, 0, paid_next=1.0), closed(100, 0, paid_next=9.0, duration=1.5)
    model = RunOff.fit(together(years(100), *seen))
    # Half close, at 1.5 years since injury. The others pay 60% of the 50 that is left.
    assert cost(model, years(1))[1] == approx(9 / 2 + 0.6 * 50)


def test_an_open_claim_costs_its_developed_reserve_and_what_follows_its_closing():
    model = RunOff.fit(together(years(100), closed(100, 0, paid_next=3.0)))
    payments = CashFlows.empty(np.zeros(1, dtype=int), np.ones(1), 0.05, 0.0)
    claim = years(1, case=1_000.0)
    years_open = model.pay_open(payments, np.arange(1), claim, model.split(claim))
    assert payments.unpaid == approx([1_000 * 1.2 + 3])
    assert payments.flows[0, :2] == approx([600, 300 + 3 / 2])
    assert payments.beyond_observed == approx([603])
    assert years_open == approx([1.5])
    # Each stream halves every year, and is paid in mid-year.
    v = 1 / 1.05
    assert payments.discounted == approx([(600 * v**0.5 + 1.5 * v**1.5) / (1 - v / 2)])


def cost(model, claim):
    payments = CashFlows.empty(np.zeros(1, dtype=int), np.ones(1), 0.0, 0.0)
    model.pay_open(payments, np.arange(1), claim, model.split(claim))
    return payments.flows[0]


@pytest.mark.parametrize("token", [0.0, 1.0])
def test_a_claim_whose_reserve_is_spent_goes_on_paying_while_it_is_open(token):
    """Each pays 60 a year and half stay open, but after a year none has more than a token."""
    left = token * (np.arange(60) % 2 == 0)
    first, later = years(60, case_next=left), years(60, duration=1.5, case=token, case_next=left)
    model = RunOff.fit(together(first, later))
    assert cost(model, years(1))[:4] == approx([60, 30, 15, 7.5])
    assert cost(model, years(1, duration=1.5, case=token)).sum() == approx(60 / (1 - 0.5))
    # A real reserve at that age is developed as real ones have been, and not 60 for each 1.
    assert cost(model, years(1, duration=1.5, case=1_000.0))[:2] == approx([600, 30])


def test_a_reserve_that_passes_to_a_claim_for_life_is_paid_at_a_pensions_pace():
    rated = years(10, case_for_life=400.0, case_next=0.0, is_open_next=False)
    model = RunOff.fit(together(years(90, case_for_life=0.0, case_next=0.0), rated), 1.0)
    # Of 100, the year pays 60, and 40 goes to pensions, which then pay 6% of what is left.
    first = 40 * 0.06 / (1 - 0.94**100)
    assert cost(model, years(1))[:3] == approx([60, first, first * 0.94])
    assert cost(model, years(1)).sum() == approx(100, rel=1e-3)


def test_one_large_loss_is_limited_in_its_band_and_the_rest_is_spread_over_all():
    old = years(40, duration=1.5, paid_next=[60.0] * 39 + [10_050.0])
    model = RunOff.fit(together(years(300), old)).development
    # Its outcome of 10,100 is held to its own 100 and a quarter of the band's 4,000.
    load = (339 * 110 + 10_100) / (339 * 110 + 1_100)
    assert model.paid_ratio[0] == approx(0.6 * load)
    assert model.paid_ratio[1] == approx(load * (39 * 60 + 10_050 * 1_100 / 10_100) / 4_000)


def test_with_no_case_reserves_claims_are_counted():
    model = RunOff.fit(years(100, case=0.0, case_next=0.0), is_counted=True)
    assert model.development.payments[0].sum() == approx(60 / (1 - 0.5))


def test_each_kind_is_split_by_its_own_development():
    kinds = {"medical_case": 50.0, "medical_paid_next": 35.0, "medical_case_next": 25.0}
    kinds |= {"indemnity_case": 50.0, "indemnity_paid_next": 25.0, "indemnity_case_next": 25.0}
    model = RunOff.fit(years(100, **kinds))
    claims = together(years(1, medical_case=20.0, indemnity_case=80.0), years(1))
    assert model.split(claims)[:, MEDICAL] == approx([20 * 1.4 / (20 * 1.4 + 80), 35 / 60])


@pytest.mark.parametrize(("count", "share"), [(49, 1.0), (140, 1 / 3)])
def test_under_fifty_years_of_open_claims_teach_nothing(count, share):
    assert RunOff.fit(years(count, share=share)) is None


@pytest.fixture(scope="module")
def paying_as_before():
    """Claims that pay four fifths of last year's payments, whatever their case reserves."""
    random = np.random.default_rng(1)
    last, case = random.lognormal(9, 1, (2, 4_000))
    return years(
        4_000, case=case, paid_last_year=last, paid_next=0.8 * last * random.gamma(4, 1 / 4, 4_000)
    )


def test_the_regression_finds_what_predicts_payments_and_takes_the_weight(paying_as_before):
    model = RunOff.fit(paying_as_before)
    claims = years(2, case=8_000.0, paid_last_year=[5_000.0, 20_000.0])
    assert model.regression.predict(claims)[:, 0] == approx([4_000, 16_000], rel=0.04)
    assert model.regression_weight > 0.9


def test_the_regression_gives_the_same_forecast_in_any_currency(paying_as_before):
    money = [*AMOUNTS, "paid_next", "case_next"]
    in_yen = paying_as_before.assign(**{name: 150 * paying_as_before[name] for name in money})
    ours, theirs = (Regression.fit(x).predict(x.head(5)) for x in (paying_as_before, in_yen))
    assert theirs == approx(ours * [150, 150, 1], rel=1e-6)


def test_a_reserve_larger_than_any_seen_scales_the_forecast(paying_as_before):
    model, largest = Regression.fit(paying_as_before), paying_as_before["case"].max()
    usual, tenfold = model.predict(years(2, case=[largest, 10 * largest]))
    assert tenfold[:2] == approx(10 * usual[:2])


def test_an_awards_acute_care_is_not_taken_for_a_settlement():
    settled = years(100, duration=2.5, has_died=False, medical_paid_next=[10.0, 5.0] * 50)
    acute = years(100, duration=1.5, has_died=False, medical_paid_next=[10.0, 500.0] * 50)
    assert AwardExperience.fit(together(settled, acute)).settlement_load == approx(1)


def sized(count, small, large):
    """Reserves of 25,000 and 100,000, each with the shares of it that it pays in the next years.

    After the first year, what is left is reserved exactly.
    """
    frames = []
    for first, case, shares in ((0, 25_000.0, small), (count, 100_000.0, large)):
        paid = case * np.array(shares)
        held = [case, *(paid.sum() - paid.cumsum())]
        for year in range(len(paid)):
            facts = {"case": held[year], "paid_next": paid[year], "case_next": held[year + 1]}
            dates = {"duration": year + 0.5, "evaluation_date": year, "end_date": year + 1}
            is_open_next, ids = year + 1 < len(paid), first + np.arange(count)
            frames.append(years(count, **facts, **dates, is_open_next=is_open_next, claim_id=ids))
    return together(*frames)


def flows_by_size(model):
    return np.array([cost(model, years(1, case=case))[:3] / case for case in (25_000.0, 100_000.0)])


def test_reserves_that_have_overstated_by_their_size_are_developed_by_their_size():
    # One ratio for both would be 0.94.
    model = RunOff.fit(sized(200, small=[0.25, 1.25], large=[0.25, 0.55]))
    assert flows_by_size(model).sum(axis=1) == approx([1.5, 0.8], rel=0.03)


def test_large_claims_take_the_late_years_and_each_years_total_stays():
    model = RunOff.fit(sized(200, small=[0.5, 0.4, 0.1], large=[0.5, 0.1, 0.4]))
    found, plain = flows_by_size(model), flows_by_size(replace(model, size_effect=None))
    assert plain[0, 1] < plain[0, 2]
    assert found[:, 1:] == approx(np.array([[0.4, 0.1], [0.1, 0.4]]), abs=0.06)
    assert [1, 4] @ found == approx([1, 4] @ plain, rel=1e-3)


def test_size_has_no_effect_where_the_book_shows_none():
    model = RunOff.fit(sized(200, small=[0.5, 0.3, 0.2], large=[0.5, 0.3, 0.2]))
    small, large = flows_by_size(model)
    assert small.sum() == approx(large.sum(), rel=0.01)
    assert model.size_effect.delay == approx(0, abs=1e-6)


def test_an_effect_of_size_that_rests_on_one_claim_counts_for_less():
    """The small claims cost 1,000,000 more than their reserves: between them, or all on one."""
    shared = sized(200, small=[0.5, 0.7], large=[0.5, 0.5])
    on_one = sized(200, small=[0.5, 0.5], large=[0.5, 0.5])
    on_one.loc[0, "case_next"] += 1_000_000
    on_one.loc[200, ["case", "paid_next"]] += 1_000_000
    sure, unsure = (RunOff.fit(each).size_effect.power for each in (shared, on_one))
    assert sure / 2 < unsure <= 0


def test_awards_close_at_the_rate_of_those_as_old_and_settlements_load_their_cost():
    young = years(100, duration=2.5, has_died=False, medical_paid_next=[10.0, 5.0] * 50)
    old = years(100, duration=3.5, has_died=False, is_open_next=np.arange(100) >= 10)
    old["medical_paid_next"] = np.where(old["is_open_next"], 10.0, 5.0 + 34)
    dead = years(30, duration=3.5, has_died=True, is_open_next=False)
    seen = AwardExperience.fit(together(young, old, dead))
    assert seen.closure_rate(np.array([2.1, 3.1, 20.0])) == approx([60 / 200, 0.1, 0.1])
    assert seen.settlement_load == approx(1 + 10 * 34 / (140 * 10 + 60 * 5))
