import numpy as np
import pytest

from claimlife.actuarial.mortality.credibility import (
    FULL_CREDIBILITY_DEATHS,
    blend,
    buhlmann_straub,
    limited_fluctuation,
)


def test_full_credibility_is_within_five_percent_nine_times_in_ten():
    assert round((1.644854 / 0.05) ** 2) == FULL_CREDIBILITY_DEATHS


def test_a_quarter_of_the_standard_is_half_credible():
    assert limited_fluctuation(np.array([0, 100, 400, 900]), 400).tolist() == [0, 0.5, 1, 1]


def test_buhlmann_straub_by_hand():
    actual, expected = np.array([50.0, 450.0]), np.array([100.0, 300.0])
    # Ratios 0.5 and 1.5 about a mean of 1.25.
    between = (100 * 0.75**2 + 300 * 0.25**2 - 1.25) / (400 - (100**2 + 300**2) / 400)
    credibility, collective = buhlmann_straub(actual, expected)
    assert credibility == pytest.approx(expected / (expected + 1.25 / between))
    assert blend(credibility, actual / expected, collective) @ expected == pytest.approx(500)


def test_buhlmann_straub_recovers_the_spread_between_simulated_groups():
    random = np.random.default_rng(0)
    expected = random.uniform(5, 100, 20_000)
    ratios = random.gamma(25, 1.2 / 25, len(expected))
    credibility, collective = buhlmann_straub(random.poisson(ratios * expected), expected)
    assert credibility == pytest.approx(expected / (expected + 1.2 / (1.2**2 / 25)), abs=0.015)
    assert collective == pytest.approx(1.2, abs=0.01)


def test_groups_that_differ_only_by_chance_have_no_credibility():
    credibility, collective = buhlmann_straub(np.array([118, 122]), np.array([100, 100]))
    assert (credibility.tolist(), collective) == ([0, 0], pytest.approx(1.2))


def test_one_group_has_no_credibility_to_estimate():
    assert np.isnan(buhlmann_straub(np.array([5.0]), np.array([4.0]))[0]).all()


def test_a_group_that_expects_nothing_takes_the_collective_ratio():
    credibility, collective = buhlmann_straub(np.array([50, 150, 0]), np.array([100, 100, 0]))
    assert blend(credibility, np.array([0.5, 1.5, np.nan]), collective)[2] == pytest.approx(1)
