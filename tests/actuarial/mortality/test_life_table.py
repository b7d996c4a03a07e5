import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import quad

from claimlife.actuarial.mortality.life_table import LifeTable


def table(first_age=60, **rates):
    rows = [(sex, first_age + i, q) for sex, qs in rates.items() for i, q in enumerate(qs)]
    return LifeTable.from_rates("test", pd.DataFrame(rows, columns=["sex", "age", "q"]))


def survival(life_table, start, end, sex="U"):
    hazard = life_table.cumulative_hazard(sex, np.array([start, end], dtype=float))
    return np.exp(hazard[0] - hazard[1])


def test_force_is_constant_within_each_age():
    assert survival(table(U=[0.1, 0.2, 0.5]), 60.5, 62.25) == pytest.approx(
        0.9**0.5 * 0.8 * 0.5**0.25
    )


def test_last_rate_holds_above_the_last_age():
    short = table(U=[0.1, 0.5])
    assert short.q("M", np.array([61, 62, 140])).tolist() == [0.5, 0.5, 0.5]
    assert survival(short, 100, 103) == pytest.approx(0.125)
    assert short.life_expectancy("F", np.array([61.0, 200.0])) == pytest.approx(1 / np.log(2))


def test_nothing_is_made_up_below_the_first_age():
    late = table(U=[0.1, 0.5])
    assert np.isnan(late.q("U", np.array([59]))).all()
    assert np.isnan(late.cumulative_hazard("U", np.array([59.9, np.nan]))).all()
    assert np.isnan(late.life_expectancy("U", np.array([59.9, np.nan]))).all()


def test_nobody_outlives_a_rate_of_one_and_half_that_year_is_lived():
    closed = table(first_age=119, U=[0.5, 1.0])
    assert survival(closed, 119, 120) == pytest.approx(0.5)
    assert survival(closed, 119, 121) == pytest.approx(0, abs=1e-15)
    assert closed.life_expectancy("U", np.array([120.0])) == pytest.approx(0.5)
    assert closed.to_frame()["q"].tolist() == [0.5, 1.0] * 3


def test_a_claimant_older_than_a_rate_of_one_still_has_a_finite_force():
    closed = table(first_age=99, U=[0.5, 1.0])
    assert np.isfinite(np.log1p(-closed.q("U", np.arange(99, 130)))).all()
    assert 0.1 < survival(closed, 104, 105) < 0.5
    assert 0.5 < closed.life_expectancy("U", np.array([104.0]))[0] < 1


def test_unisex_rates_are_weighted_by_the_survivors_of_each_sex():
    both = table(first_age=0, M=[0.5, 0.4], F=[0.1, 0.2])
    # 1,049 boys and 1,000 girls leave 524.5 and 900 after a year.
    expected = [(524.5 + 100) / 2049, (524.5 * 0.4 + 900 * 0.2) / 1424.5]
    assert both.q("U", np.array([0, 1])) == pytest.approx(expected)
    assert both.stated_sexes == ("M", "F")


def test_a_lone_sex_serves_all():
    men = table(M=[0.3])
    assert [men.q(sex, np.array([60]))[0] for sex in "MFU"] == [0.3, 0.3, 0.3]
    assert men.stated_sexes == ("U",)


@pytest.mark.parametrize(
    "rows", [[("U", 60, 0.1), ("U", 62, 0.1)], [("U", 60, 1.1)], [("X", 60, 0.1)]]
)
def test_gaps_impossible_rates_and_unknown_sexes_are_refused(rows):
    with pytest.raises(ValueError, match="test"):
        LifeTable.from_rates("test", pd.DataFrame(rows, columns=["sex", "age", "q"]))


def test_a_fine_grid_follows_its_law():
    def integrated(age):
        return 2e-5 * (1.1**age - 1) / np.log(1.1)

    edges = np.arange(130 * 24 + 1) / 24
    law = LifeTable.from_hazard("law", {"U": np.diff(integrated(edges)) * 24}, 24)
    assert law.q("M", np.array([70])) == pytest.approx(1 - np.exp(integrated(70) - integrated(71)))
    exact, _ = quad(lambda age: np.exp(integrated(65.3) - integrated(age)), 65.3, 140)
    assert law.life_expectancy("F", np.array([65.3])) == pytest.approx(exact, rel=1e-5)


@settings(derandomize=True, max_examples=25, deadline=None)
@given(
    st.lists(st.floats(0, 0.9), max_size=4),
    st.sampled_from([0.3, 0.9, 1.0]),
    st.floats(60, 67),
)
def test_life_expectancy_is_the_area_under_the_survival_curve(rates, last, age):
    random = table(U=[*rates, last])
    area, _ = quad(lambda x: survival(random, age, x), age, 130, points=range(60, 70), limit=200)
    assert random.life_expectancy("U", np.array([age]))[0] == pytest.approx(
        area, rel=1e-6, abs=1e-9
    )
