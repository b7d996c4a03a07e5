import numpy as np
import pandas as pd
import pytest

from claimlife.actuarial.mortality.actual_expected import (
    band_labels,
    poisson_interval,
    poisson_p_value,
)
from claimlife.actuarial.mortality.life_table import LifeTable
from claimlife.actuarial.mortality.study import actual_against_expected
from claimlife.errors import ClaimlifeError

RATES = {"sex": ["M", "M", "F", "F"], "age": [60, 61, 60, 61], "q": [0.2, 0.4, 0.1, 0.2]}
TABLE = LifeTable.from_rates("steep", pd.DataFrame(RATES))


def overall(table=TABLE, amount=None, centre_ages=False, **columns):
    cells = pd.DataFrame({"age": [60], "sex": "M", **columns})
    return actual_against_expected(cells, table, amount=amount, centre_ages=centre_ages).iloc[0]


def test_poisson_limits_are_those_of_r_poisson_test():
    lower, upper = poisson_interval(np.array([0.0, 1, 10]))
    assert lower == pytest.approx([0, 0.02531781, 4.795389])
    assert upper == pytest.approx([3.688879, 5.571643, 18.390356])


def test_p_value_is_five_percent_at_the_limits():
    count = np.array([1.0, 10, 575])
    for limit in poisson_interval(count):
        assert poisson_p_value(count, limit) == pytest.approx(0.05)
    assert poisson_p_value(np.array(0.0), np.array(3.0)) == pytest.approx(2 * np.exp(-3))


def test_lives_expect_q_with_binomial_variance():
    row = overall(lives=100, deaths=30)
    assert (row["expected"], row["variance"], row["ratio"]) == pytest.approx((20, 16, 1.5))
    assert row["z_on_table"] == pytest.approx(10 / 4)
    assert row["z"] == pytest.approx(0.1 / np.sqrt(0.3 * 0.7 / 100))


def test_years_expect_the_force_with_poisson_variance():
    row = overall(years=100, deaths=30)
    assert row["expected"] == row["variance"] == pytest.approx(-100 * np.log(0.8))
    assert row["z"] == pytest.approx((30 + 100 * np.log(0.8)) / np.sqrt(30))


def test_centred_ages_expect_half_a_year_at_each_of_two_ages():
    row = overall(lives=100, deaths=30, centre_ages=True)
    assert row["expected_rate"] == pytest.approx(1 - np.sqrt(0.8 * 0.6))


def test_no_deaths_leave_an_upper_limit_and_the_tables_own_rate():
    row = overall(lives=100, deaths=0)
    assert (row["ratio_lower"], row["ratio_upper"]) == pytest.approx((0, -np.log(0.025) / 20))
    assert np.isnan(row["z"])
    assert row["limited_rate"] == pytest.approx(0.2)


def test_blended_rate_lies_between_observed_and_expected_by_the_square_root_rule():
    credibility = np.sqrt(300 / 1082)
    row = overall(lives=1000, deaths=300)
    assert row["limited_rate"] == pytest.approx(credibility * 0.3 + (1 - credibility) * 0.2)


def test_equal_amounts_say_what_counts_say():
    by_count, by_amount = (
        overall(years=100, deaths=30, benefit=5000, amount=amount) for amount in (None, "benefit")
    )
    assert by_amount["actual"] == 150_000
    assert by_amount["ratio":].to_dict() == pytest.approx(by_count["ratio":].to_dict(), nan_ok=True)


def test_interval_by_amount_covers_the_truth_nineteen_times_in_twenty():
    random = np.random.default_rng(0)
    benefits, studies = random.lognormal(10, 0.7, 50), 2000
    cells = pd.DataFrame(
        {"study": np.repeat(np.arange(studies), 50), "benefit": np.tile(benefits, studies)}
    ).assign(age=60, sex="F", lives=20, deaths=random.binomial(20, 0.1, 50 * studies))
    found = actual_against_expected(cells, TABLE, "study", amount="benefit")
    assert 0.94 < ((found["ratio_lower"] < 1) & (found["ratio_upper"] > 1)).mean() < 0.98


def test_groups_may_combine_columns_and_keep_blanks():
    cells = pd.DataFrame({"sex": ["M", "F", "F", "F"], "state": ["CA", "CA", "CA", None]})
    found = actual_against_expected(
        cells.assign(age=60, lives=10, deaths=1), TABLE, ["sex", "state"]
    )
    assert found["sex"].tolist() == ["F", "F", "M"]
    assert found["expected"].tolist() == pytest.approx([2, 1, 2])


def test_an_age_that_the_table_lacks_is_refused():
    with pytest.raises(ClaimlifeError, match="steep has no rate at this age"):
        overall(age=[59], lives=10, deaths=1)


def test_bands_of_one_year_are_named_by_it():
    assert band_labels([1, 2, 5]) == ["under 1", "1", "2-4", "5 and over"]
