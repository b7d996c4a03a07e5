import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from claimlife.actuarial.mortality.life_table import LifeTable
from claimlife.actuarial.survival.forecast import Forecast, OpenClaims, daily_baseline
from claimlife.tables import standard_table

DEATH = 0.02
TABLE = LifeTable.from_hazard("flat", {"U": np.array([DEATH])}, 1)
YEARS = np.arange(20 * 1461 // 4 + 1) / 365.25  # Twenty years of days.


def claim(years_open=0, risk=1.0, age=48.0):
    return OpenClaims(np.array([int(years_open * 365.25)]), np.log([risk]), np.array([age]))


def test_the_curve_is_conditional_on_time_already_open():
    forecast = Forecast(np.sqrt(YEARS), TABLE, "U")
    chance = forecast.still_open(claim(years_open=4, risk=2), np.array([0.0, 5, 12]))
    assert_allclose(chance[0], np.exp([0, -2 * (3 - 2), -2 * (4 - 2)]), rtol=1e-7)


def test_beyond_the_data_only_death_ends_a_claim():
    forecast, open_16_years = Forecast(0.3 * YEARS, TABLE, "U"), claim(years_open=16)
    at_end = np.exp(-0.3 * 4)
    assert_allclose(forecast.still_open(open_16_years, np.array([14.0])), at_end * np.exp(-0.2))
    total, beyond = forecast.years_remaining(open_16_years)
    assert_allclose([total[0], beyond[0]], [(1 - at_end) / 0.3 + at_end / DEATH, at_end / DEATH])


@pytest.mark.parametrize("slow", [claim(risk=1e-4), claim(years_open=24)])
def test_no_claim_outlasts_the_life_table(slow):
    table, years = standard_table("us_2011"), np.array([4.0, 12, 28])
    forecast = Forecast(0.3 * YEARS, table, "M")
    alive = np.cumprod(1 - table.q("M", np.arange(48, 78)))[[3, 11, 27]]
    assert_allclose(forecast.still_open(slow, years)[0], alive)
    assert forecast.years_remaining(slow)[0] == pytest.approx(
        table.life_expectancy("M", slow.age), rel=1e-3
    )


def test_expected_years_of_a_falling_hazard():
    # The integral of exp(-3 sqrt(t)) is 2 / 9. The model leaves 1.5 in a million open at year 20.
    total, _ = Forecast(3 * np.sqrt(YEARS), TABLE, "U").years_remaining(claim())
    assert total[0] == pytest.approx(2 / 9, rel=5e-3)


def test_a_claim_of_unknown_age_has_a_curve_only_while_the_data_lasts():
    forecast, ageless = Forecast(0.3 * YEARS, TABLE, "U"), claim(age=np.nan)
    assert_allclose(forecast.still_open(ageless, np.array([1.0, 21]))[0], [np.exp(-0.3), np.nan])
    assert np.isnan(forecast.years_remaining(ageless)[0][0])


def test_the_baseline_stops_where_fewer_than_ten_claims_are_at_risk():
    steps = pd.DataFrame(
        {"days": [2, 4, 9], "at_risk": [50, 10, 9], "cumulative_hazard": [1, 2, 5]}
    )
    assert daily_baseline(steps).tolist() == [0, 0, 1, 1, 2]
