"""The steps between estimates that are given as frames."""

from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from claimlife.actuarial.unpaid.expected_payments import unwinding, within, yearly_shares
from claimlife.analyses.booking.dated_estimate import YEAR, DatedEstimate
from claimlife.analyses.booking.expected import for_claims, for_years
from claimlife.analyses.booking.movements import Chain, movements
from claimlife.analyses.booking.period import Period
from claimlife.analyses.booking.roll_forward import check_closing
from claimlife.analyses.unpaid.components import MEASURES
from claimlife.errors import NotEstimable
from support.booking import moved

LABELS = {"source": "tpa", "injury_year": 2022}
FLAGS = [
    *("has_left", "is_permanent_disability", "is_injured_since", "is_brought_in"),
    *("is_unrecorded", "has_died"),
]


def figures(claims, **components):
    """Undiscounted amounts by claim_id and by component, each paid evenly over four years."""

    def rows(key, amounts):
        frame = pd.DataFrame({key: list(amounts)}).assign(**LABELS)
        return frame.assign(**dict.fromkeys(MEASURES, np.array([*amounts.values()], dtype=float)))

    own = rows("claim_id", claims).assign(component="open", method="regression", is_open=True)
    own = own.assign(next_year=own["unpaid"] / 4, excess_paid=0.0, interest_rate=0.0)
    by_year = rows("component", {"open": sum(claims.values()), **components})
    payments = by_year[YEAR[1:]].assign(amount=by_year["unpaid"] / 4)
    payments = payments.merge(pd.DataFrame({"future_year": [1, 2, 3, 4]}), how="cross")
    return DatedEstimate(date(2022, 12, 31), own, by_year, payments)


def period(paid, years=1.0, new=(), last_whole_year=2022, occurrence=np.nan):
    claims = pd.DataFrame({"paid": paid, "years": years}).assign(**dict.fromkeys(FLAGS, False))
    source = {"years": years, "last_year": 2022, "last_whole_year": last_whole_year}
    source |= dict.fromkeys(("is_new", "has_ended", "is_unrecorded"), False)
    claims["is_injured_since"] = claims.index.isin(new)
    claims["occurrence"] = occurrence
    return Period(claims, pd.DataFrame(source, ["tpa"]), {})


def rolled(opening, closing, since):
    steps = movements(Chain(opening, opening, closing, closing, closing), since).steps
    check_closing(steps, closing)
    return moved(steps.groupby("step")["unpaid"].sum().round(2))


def test_a_late_claim_that_costs_what_was_held_for_it_is_no_development():
    opening, closing = figures({1: 400}, unreported=100), figures({1: 300, 2: 75})
    assert rolled(opening, closing, period({1: 100, 2: 25})) == {"opening": 500, "payments": -125}


def test_in_a_year_cut_in_two_the_unreported_is_new_once_late_claims_have_used_it_up():
    opening = figures({1: 400}, unreported=100)
    closing = figures({1: 350, 2: 80, 3: 500}, unreported=120)
    found = rolled(opening, closing, period({1: 50, 2: 0, 3: 0}, 0.5, [3], last_whole_year=2021))
    # Of the 120, 20 is what the late claim has left of the 100. An eighth of that was to be paid.
    assert found == {
        "opening": 500,
        "payments": -50,
        "actual_against_expected": -12.5,
        "development": 80 + 20 - 87.5,
        "new_injuries": 500 + 100,
    }


def test_a_selection_moves_in_a_step_of_its_own():
    opening, closing = figures({1: 400}, selection=-80), figures({1: 300}, selection=40)
    found = rolled(opening, closing, period({1: 80}))
    assert found == {"opening": 320, "payments": -80, "overrides": 40 + 60}


def test_the_handling_of_a_selection_moves_with_it():
    opening = figures({1: 400}, unallocated_expense=40)
    closing = figures({1: 300}, selection=200, unallocated_expense=50)
    chain = Chain(opening, opening, closing, closing, closing, expense_ratio=0.1)
    steps = movements(chain, period({1: 100})).steps
    check_closing(steps, closing)
    assert moved(steps.groupby("step")["unpaid"].sum()) == {
        "opening": 440,
        "payments": -100,
        "assumed_payments": -10,
        "overrides": 200 + 20,
    }


def covered(whole, **columns):
    claims = whole.claims.assign(**columns)
    claims["retained_discounted"] = claims["retained"]
    return replace(whole, claims=claims, by_year=whole.by_year.assign(**claims[MEASURES].sum()))


def net_steps(opening, closing, since):
    steps = movements(Chain(opening, opening, closing, closing, closing), since).steps
    check_closing(steps, closing)
    return moved(steps.groupby(["claim_id", "step"])["retained"].sum().round(2))


def test_what_passes_the_limit_is_not_expected_to_be_paid_before_the_excess():
    # 30 is left of the retention, and the limit is 200.
    opening = covered(figures({1: 400}), retained=200.0, retention_left=30.0)
    closing = covered(figures({1: 300}), retained=170.0, excess_paid=70.0)
    found = net_steps(opening, closing, period({1: 100}))
    assert found == {(1, "opening"): 200, (1, "payments"): -30}


def test_the_net_estimate_loses_interest_only_on_what_is_paid_net():
    opening = covered(figures({1: 400}), retained=200.0, retention_left=30.0, interest_rate=0.21)
    # 21% a year is 10% for the half-year after each payment: 100 gross, of which 30 is retained.
    interest = for_claims(opening, np.ones(1)).interest[0]
    assert interest == approx([0, 400 * 0.21 - 100 * 0.1, 0, 200 * 0.21 - 30 * 0.1])


def test_a_year_with_no_claims_yet_earns_the_books_rate_of_interest():
    whole = figures({1: 400}, unreported=100)
    by_year, payments = (
        rows.assign(injury_year=2022 + (rows["component"] == "unreported"))
        for rows in (whole.by_year, whole.payments)
    )
    opening = DatedEstimate(whole.day, whole.claims.assign(interest_rate=0.21), by_year, payments)
    assert for_years(opening, np.ones(1)).interest[:, 1] == approx([100 * 0.21 - 25 * 0.1])


def test_what_an_overridden_claim_releases_on_closing_is_development():
    opening, closing = figures({1: 400}), figures({1: 0})
    opening = replace(opening, claims=opening.claims.assign(method="override"))
    closing = replace(closing, claims=closing.claims.assign(is_open=False))
    assert rolled(opening, closing, period({1: 350})) == {
        "opening": 400,
        "payments": -350,
        "actual_against_expected": 350 - 100,
        "development": -300,
    }


def test_nothing_is_paid_net_on_any_claim_of_an_occurrence_past_its_retention():
    # Paid is 500 and 100 against a retention of 300, and then 500 and 200.
    opening = covered(figures({1: 0, 2: 400}), retained=0.0, excess_paid=[250.0, 50.0])
    closing = covered(figures({1: 0, 2: 300}), retained=0.0, excess_paid=[285.71, 114.29])
    assert net_steps(opening, closing, period({1: 0, 2: 100}, occurrence=1)) == {}


def test_a_retention_corrected_for_one_claim_is_no_payment():
    opening = covered(figures({1: 400}), retained=0.0, excess_paid=150.0)
    closing = covered(figures({1: 300}), retained=300.0)
    assert net_steps(opening, closing, period({1: 100}))[1, "payments"] == -100


def test_a_claim_that_was_held_twice_is_released_once_it_is_linked():
    links = pd.DataFrame({"alias_id": [2], "claim_id": [1]})
    opening = figures({1: 400, 2: 400}).under_present_ids(links)
    assert rolled(opening, figures({1: 300}), period({1: 100})) == {
        "opening": 800,
        "payments": -100,
        "actual_against_expected": -100,
        "development": -300,
    }


def test_steps_that_miss_a_year_or_a_claim_by_a_cent_are_refused():
    opening, closing = figures({1: 400, 2: 40}), figures({1: 300, 2: 30})
    steps = movements(Chain(opening, opening, *[closing] * 3), period({1: 100, 2: 10})).steps
    for other in (figures({1: 300, 2: 30}, unreported=0.01), figures({1: 300.01, 2: 29.99})):
        with pytest.raises(NotEstimable, match=r"misses the estimate by 0\.01"):
            check_closing(steps, other)


def test_an_amount_that_is_not_a_number_is_not_passed_over():
    whole, closing = figures({1: 400, 2: 40}), figures({1: 300})
    opening = replace(whole, claims=whole.claims.assign(unpaid=[400, np.nan]))
    with pytest.raises(NotEstimable, match="misses the estimate"):
        rolled(opening, closing, period({1: 100}))


def test_claims_share_their_groups_flows_and_none_pays_more_than_it_holds():
    rng = np.random.default_rng(1)
    flows, group = rng.exponential(100, (50, 6)) * (rng.random((50, 6)) < 0.7), np.arange(50) % 3
    by_group = np.array([flows[group == each].sum(axis=0) for each in range(3)])
    paid = np.array([*yearly_shares(flows.sum(axis=1), flows[:, 0], group, by_group)])
    assert approx(by_group) == np.array([np.bincount(group, year) for year in paid]).T
    assert paid.sum(axis=0) == approx(flows.sum(axis=1))
    assert paid.min() >= 0


def test_a_discount_has_wholly_unwound_once_all_is_paid():
    yearly, years = np.array([[100.0], [50.0], [0.0]]), np.array([2.5])
    value = np.array([100 / 1.1**0.5 + 50 / 1.1**1.5])
    assert unwinding(value, np.array([0.1]), within(yearly, years), years) == approx(150 - value)
