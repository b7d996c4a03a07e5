import numpy as np
import pandas as pd
import pytest

from support.development import compared, give_estimate, give_triangle, ranged
from support.valuation import said

T_95 = 2.01505  # Student's t with 5 degrees of freedom
PER_DEVIATION = 1.64485 / T_95


def reach(error):
    return np.exp(T_95 * np.log1p(error**2) ** 0.5)


@pytest.fixture
def width(make_sandbox):
    def of(count, **claim):
        sandbox = make_sandbox()
        give_estimate(sandbox, *[{"unpaid": 1000.0, **claim}] * count)
        found = ranged(sandbox)["unpaid"]
        return (found[0.95] - found[0.05]) / (1000 * count)

    return of


def test_with_no_triangle_the_errors_are_a_middling_insurers(sandbox):
    give_estimate(sandbox, *[{"unpaid": 1000.0}] * 400)
    found = ranged(sandbox)
    error = np.linalg.norm([0.17, 0.91 * 0.11, 0.91 * 0.08, 1.12 * 0.13])
    assert found.index.tolist() == [0.05, 0.5, 0.7, 0.75, 0.8, 0.9, 0.95]
    assert found["unpaid"][[0.5, 0.95]].tolist() == pytest.approx(
        [4e5, 4e5 * reach(error)], rel=1e-5
    )
    assert found["discounted"].tolist() == pytest.approx(0.9 * found["unpaid"])
    assert found["margin"].tolist() == pytest.approx(found["unpaid"] - 4e5)


def test_it_widens_on_a_small_book_and_on_a_young_one(width):
    assert width(10) > 1.4 * width(400)
    assert width(400, beyond_observed=600.0) > 1.3 * width(400)


def test_it_narrows_on_pensions_more_than_on_medical_for_life(width):
    for_life = {"component": "lifetime", "method": "lifetime", "years": 30}
    pensions, medical = width(400, **for_life), width(400, **for_life, medical_unpaid=1000.0)
    assert pensions < 0.3 * width(400)
    assert medical > 3 * pensions


def test_bare_case_reserves_are_expected_to_prove_short(sandbox):
    give_estimate(sandbox, *[{"unpaid": 10.0, "case_reserve": 10.0, "method": "case_reserve"}] * 50)
    found = ranged(sandbox)["unpaid"]
    error = np.hypot(0.37, PER_DEVIATION * 1.25 / 50**0.5 / 1.36)
    assert found[[0.5, 0.95]].tolist() == pytest.approx([680, 680 * reach(error)], rel=1e-4)
    assert "bare case reserves" in said(sandbox, "finding")


def test_a_backtest_that_missed_widens_it(sandbox):
    give_estimate(sandbox, *[{"unpaid": 1000.0}] * 400)
    missed = {"component": ["open"], "valuation_date": pd.Timestamp("2022-12-31"), "expected": 1}
    sandbox.write("results.unpaid_backtest", pd.DataFrame({**missed, "actual": 2}))
    expected = 4e5 * reach(PER_DEVIATION * np.log(2))
    assert ranged(sandbox)["unpaid"][0.95] == pytest.approx(expected, rel=1e-4)


def test_an_estimate_far_from_its_triangles_has_a_wider_range(make_sandbox):
    def upper(unpaid):
        sandbox = make_sandbox()
        give_triangle(sandbox)
        give_estimate(sandbox, *[{"unpaid": unpaid}] * 400)
        compared(sandbox)
        return ranged(sandbox)["unpaid"][0.95] / (400 * unpaid)

    assert upper(5.0) > 1.5 * upper(1.25)


def test_nothing_unpaid_has_no_range(sandbox):
    assert ranged(sandbox).empty
