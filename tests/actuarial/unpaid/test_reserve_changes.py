import numpy as np
import pandas as pd
import pytest
from pytest import approx

from claimlife.actuarial.unpaid.reserve_changes import LevelChange, find_change, restated

ENDS = pd.date_range("2019-12-31", periods=6, freq="YE")


def periods(levels, noise=0.2, last_years=1.0):
    """Claims that pay 40% of their true cost a year, with reserves at these levels of it."""
    random, frames = np.random.default_rng(1), []
    for at, years in enumerate([1.0] * 4 + [last_years]):
        cost, paid = random.lognormal(9, 1, 300), 1 - 0.6**years
        left = (1 - paid) * cost * random.gamma(noise**-2, noise**2, 300)
        money = {"case": levels[at] * cost, "paid_next": paid * cost}
        dates = {"start": ENDS[at], "end": ENDS[at + 1], "years": years, "duration": 1.5}
        frames.append(pd.DataFrame(money | dates | {"case_next": levels[at + 1] * left}))
    return pd.concat(frames, ignore_index=True)


@pytest.mark.parametrize(
    ("levels", "end", "factor"),
    [([0.7] * 5 + [1.05], 5, 1.5), ([0.7] * 3 + [1.05] * 3, 3, 1.5), ([1] * 5 + [0.8], 5, 0.8)],
    ids=["just strengthened", "strengthened earlier", "just weakened"],
)
def test_a_change_is_found_with_its_year_and_size(levels, end, factor):
    assert find_change(periods(levels)) == (ENDS[end - 1], ENDS[end], approx(factor, rel=0.04))


def test_a_steady_practice_is_no_change_even_in_a_last_part_year():
    assert find_change(periods([0.7] * 6)) is None
    assert find_change(periods([0.7] * 6, last_years=0.25)) is None


def test_a_change_that_chance_could_give_is_none():
    assert find_change(periods([1] * 5 + [1.15], noise=1.5)) is None


def test_only_the_books_reserves_before_the_change_are_restated():
    dates = {"evaluation_date": ENDS[[0, 1, 2, 3, 0]], "end_date": ENDS[[1, 3, 4, 4, 1]]}
    years = pd.DataFrame(dates | {"case": 10.0, "case_next": 6.0, "paid_next": 5.0})
    found = restated(years, pd.Series([True] * 4 + [False]), LevelChange(ENDS[1], ENDS[3], 2))
    # The third starts while the practice was changing.
    assert found[["case", "case_next", "paid_next"]].to_numpy().tolist() == [
        *([20, 12, 5], [20, 6, 5], [10, 6, 5], [10, 6, 5])
    ]
