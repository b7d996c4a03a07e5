"""Amounts that are worked out from others, on frames."""

import numpy as np
import pandas as pd
from pytest import approx

from claimlife.actuarial.discounting import NO_DISCOUNT
from claimlife.actuarial.excess.ceded import Layers
from claimlife.actuarial.excess.layers import UncertainCosts
from claimlife.analyses.cover.growth import Growth
from claimlife.analyses.unpaid.at_case import floored
from claimlife.analyses.unpaid.components import MEASURES
from claimlife.analyses.unpaid.liability import Liability


def test_a_negative_part_of_a_case_reserve_comes_off_the_other_parts():
    parts = np.array([[90.0, 30, -40], [10, 0, -40]])
    assert floored(parts) == approx(np.array([[90 * 80 / 120, 30 * 80 / 120, 0], [0, 0, 0]]))


def test_case_reserves_above_the_estimate_do_not_take_off_more_than_half_of_its_handling():
    years = pd.DataFrame({"injury_year": [2023, 2024], "case_reserve": [500.0, 40.0]})
    years = years.assign(source="tpa", component="open", **dict.fromkeys(MEASURES, 100.0))
    payments = years[["injury_year", "component", "retained"]].assign(future_year=1, amount=100.0)
    whole = Liability(pd.DataFrame(), years, payments, pd.DataFrame())
    added = whole.with_unallocated_expense(0.1, NO_DISCOUNT).by_year.iloc[2:]
    assert added["unpaid"].tolist() == approx([0.1 * 100 / 2, 0.1 * (40 / 2 + 60)])


def test_the_excess_on_unreported_claims_grows_with_their_year():
    # One claim is sure to cost 100 against a retention of 120, and the unreported cede 30.
    one = np.ones(1)
    years = pd.DataFrame({"source": ["tpa"], "injury_year": 2024, "late_excess": 30.0})
    cost, layer = UncertainCosts(100 * one, one, 0 * one), Layers(120 * one, np.inf * one)
    growth = Growth(years, np.zeros(1, dtype=int), one, 0 * one, cost, layer, 0 * one)
    assert growth.added_excess(1.5 * one) == approx([150 - 120 + 30 / 2])
