import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from claimlife.actuarial.mortality.interpolation import jenkins


@settings(derandomize=True, max_examples=40)
@given(
    st.lists(st.floats(-5, 5), min_size=4, max_size=4),
    st.integers(4, 20),
    st.sampled_from([1, 5, 10]),
)
def test_jenkins_is_exact_on_any_cubic_up_to_both_ends(coefficients, count, width):
    cubic = np.polynomial.Polynomial(coefficients, domain=[0, 100])
    pivot_ages = (width - 1) / 2 + width * np.arange(count)
    ages = np.linspace(pivot_ages[0], pivot_ages[-1], 57)
    assert jenkins(pivot_ages, cubic(pivot_ages), ages) == pytest.approx(cubic(ages), abs=1e-9)


def test_jenkins_misses_a_pivot_by_a_thirty_sixth_of_its_fourth_difference():
    # The fourth difference of x**4 is 24.
    x = np.arange(9.0)
    assert jenkins(x, x**4, np.array([4.0])) == pytest.approx(4**4 - 24 / 36)


@pytest.mark.parametrize(
    ("pivot_ages", "age", "message"),
    [([2, 7, 12], 5, "at least 4"), ([2, 7, 12, 20], 5, "evenly"), ([2, 7, 12, 17], 1, "beyond")],
)
def test_jenkins_refuses_what_it_cannot_interpolate(pivot_ages, age, message):
    with pytest.raises(ValueError, match=message):
        jenkins(np.array(pivot_ages, float), np.ones(len(pivot_ages)), np.array([age], float))
