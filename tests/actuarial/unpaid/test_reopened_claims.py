"""Balcarek's published figures, and the arithmetic around them."""

import numpy as np
import pandas as pd
import pytest

from claimlife.actuarial.unpaid.reopened_claims import (
    correlations,
    development_factor,
    fit_power_curve,
    follow_reserves,
    moving_costs,
    remaining_probability,
    runoff,
)
from claimlife.dbt_home import SEEDS

TABLE_2_OBSERVED = np.array([346, 60, 26, 11, 9, 4, 2, 2]) / 1e5


def exhibit(name):
    return pd.read_csv(SEEDS / "exhibits" / f"balcarek_{name}.csv")


def test_the_curve_gives_table_2():
    curve = fit_power_curve(TABLE_2_OBSERVED)
    pattern = curve.pattern(8)
    assert (curve.first_year, round(curve.exponent, 2)) == (0.00346, 2.45)
    assert np.round(pattern * 1e5).tolist() == [346, 63, 23, 12, 7, 4, 3, 2]
    # The paper adds up the rounded chances: unrounded, the fourth sum is 27.47.
    remaining = remaining_probability(pattern.round(5), np.arange(8))
    assert np.round(remaining * 1e5).tolist() == [460, 114, 51, 28, 16, 9, 5, 2]


@pytest.mark.parametrize(
    "observed", [[0.01], [0, 0, 0], [0, 0.01, 0.005], [0.01, 0, 0], [0.01, 0.02, 0.01]]
)
def test_no_curve_fits_a_pattern_that_does_not_fall_gradually(observed):
    assert fit_power_curve(np.array(observed, dtype=float)) is None


def test_a_part_year_uses_up_its_share_of_that_years_chance():
    remaining = remaining_probability(np.array([0.04, 0.01]), np.array([-0.5, 0.25, 1.5, 2, 9]))
    assert remaining == pytest.approx([0.05, 0.75 * 0.04 + 0.01, 0.005, 0, 0])


def test_correlation_with_unemployment_is_as_published():
    table = exhibit("unemployment").set_index("calendar_year")
    found = correlations(table.percent_reopened_first_year, table.unemployment_percent)
    by_year = found.set_index("first_year")
    assert by_year.correlation[[1937, 1942]].round(2).tolist() == [0.69, -0.17]
    assert by_year.p_value[1937] < 0.05 < by_year.p_value[1942]


def test_moving_ratios_give_table_4():
    table = exhibit("costs")

    def yearly(five_year_means):
        # The paper prints only the means. Each is the last plus a fifth of (new year less oldest).
        years = [five_year_means[0]] * 5
        for change in np.diff(five_year_means):
            years.append(years[-5] + 5 * change)
        return np.array(years)

    totals = pd.DataFrame(
        {
            "closed_claims": 45_000,
            "paid": 45_000 * yearly(table.paid_per_closed),
            "reopenings": 200,
            "incurred": 200 * yearly(table.incurred_per_reopened),
        },
        index=range(1941, 1959),
    )
    ratios = moving_costs(totals, 5).cost_ratio[table.five_years_ending]
    np.testing.assert_allclose(ratios, table.ratio, atol=0.00051)


@pytest.mark.parametrize(
    ("years", "paid", "incurred", "ratio"),
    [(10, 119.45, 535.20, 4.481), (18, 94.88, 417.63, 4.402)],
)
def test_the_long_ratios_are_ratios_of_the_published_averages(years, paid, incurred, ratio):
    # Spread unevenly about the averages, so that a mean of yearly ratios would differ.
    tilt = np.linspace(0.5, 1.5, years)
    totals = pd.DataFrame({"closed_claims": 1, "paid": paid * tilt, "reopenings": 1}).assign(
        incurred=incurred * tilt[::-1]
    )
    assert round(moving_costs(totals, years).cost_ratio.iloc[-1], 3) == ratio


def test_a_window_counts_years_not_rows():
    totals = pd.DataFrame(
        {"closed_claims": 10, "paid": [100, 300], "reopenings": 1, "incurred": [70, 60]},
        index=[2010, 2015],
    )
    assert moving_costs(totals, 5).cost_ratio[2015] == 60 / 30


@pytest.fixture
def followed():
    rows = [
        # Held 100, and closed for 60 more.
        (1, 2020, 0, 20, 120),
        (1, 2020, 1, 50, 100),
        (1, 2020, 2, 80, 80),
        # Held 200, has paid 60 more and still holds 100.
        (2, 2020, 0, 0, 200),
        (2, 2020, 1, 30, 180),
        (2, 2020, 2, 60, 160),
        # Too new to have run off.
        (3, 2022, 0, 5, 905),
    ]
    columns = [
        "reopening",
        "reopening_year",
        "years_after_reopening",
        "paid_after",
        "incurred_after",
    ]
    return follow_reserves(pd.DataFrame(rows, columns=columns))


def test_runoff_sets_later_costs_against_the_first_reserve(followed):
    assert runoff(followed).runoff_ratio.tolist() == pytest.approx([1, 260 / 300, 220 / 300, 1])


def test_the_development_factor_leaves_out_reserves_too_new_to_have_run_off(followed):
    assert development_factor(followed, min_reopenings=2) == pytest.approx(220 / 300)
    assert development_factor(followed, min_reopenings=3) is None
