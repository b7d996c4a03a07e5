from itertools import combinations

import numpy as np
import pytest

from claimlife.actuarial.graduation.goodness_of_fit import fit_tests


def of_residuals(residuals, parameters=0):
    expected = np.full(len(residuals), 100.0)
    return fit_tests(expected + 10 * np.array(residuals), expected, expected, parameters)


def test_chi_square_loses_a_degree_of_freedom_for_each_parameter():
    found = of_residuals([1, -2, 1, -1], parameters=2)
    assert (found.chi_square, found.degrees_of_freedom) == (7, 2)
    assert found.chi_square_p_value == pytest.approx(np.exp(-7 / 2))
    assert found.failed() == ["chi-square"]


def test_chi_square_has_no_p_value_without_freedom():
    assert np.isnan(of_residuals([1, -2], parameters=3).chi_square_p_value)


def test_ages_are_pooled_until_they_expect_five_deaths():
    expected = np.array([2.0, 2, 2, 9, 5, 1])
    found = fit_tests(np.array([3.0, 3, 3, 6, 5, 7]), expected, expected, 0)
    assert found.age_groups == 3
    assert found.chi_square == pytest.approx(
        (9 - 6) ** 2 / 6 + (6 - 9) ** 2 / 9 + (12 - 6) ** 2 / 6
    )


def test_signs_test_is_two_sided_binomial():
    found = of_residuals([0.1] * 9 + [-0.1])
    assert found.positive_signs == 9
    assert found.signs_p_value == pytest.approx(2 * (1 + 10) / 2**10)
    assert of_residuals([1, -1]).signs_p_value == 1


@pytest.mark.parametrize("positive", [1, 3, 4])
def test_runs_test_counts_the_orders_with_as_few_runs(positive):
    orders = [
        of_residuals([1 if index in places else -1 for index in range(8)])
        for places in combinations(range(8), positive)
    ]
    runs = np.array([order.runs for order in orders])
    assert runs[0] == 2
    for order in orders:
        assert order.runs_p_value == pytest.approx(np.mean(runs <= order.runs))
