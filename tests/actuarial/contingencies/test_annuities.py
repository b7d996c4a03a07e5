import numpy as np
import pandas as pd
import pyliferisk
import pytest
from scipy.integrate import quad

from claimlife.actuarial.calendar_time import years_between
from claimlife.actuarial.contingencies.annuities import (
    CONTINUOUS,
    Cohort,
    Instalments,
    annuity_certain,
    to_ticks,
)
from claimlife.actuarial.mortality.life_table import LifeTable
from support.gillam import PENSIONS
from support.valuation import US, peer_table

AGES = np.arange(20, 91)


def life_annuity(table, sex, age, interest, payments=CONTINUOUS):
    return Cohort(table, sex).annuity(to_ticks(age), interest, payments)


@pytest.mark.parametrize("sex", "MFU")
@pytest.mark.parametrize(
    ("timing", "function", "per_year"),
    [
        ("annual_due", pyliferisk.aax, 1),
        ("annual_immediate", pyliferisk.ax, 1),
        ("monthly_due", pyliferisk.aax, 12),
        ("monthly", pyliferisk.ax, 12),
        ("weekly_due", pyliferisk.aax, 52),
        ("weekly", pyliferisk.ax, 52),
    ],
)
def test_annuities_agree_with_pyliferisk(sex, timing, function, per_year):
    table = peer_table(sex, 0.035)
    expected = np.array([function(table, int(age), per_year) for age in AGES])
    # The peer stops at two terms of Woolhouse's formula. At a constant force g within each age,
    # a year's instalments are worth this much more than its two terms allow.
    force = -np.log1p(-US.q(sex, np.arange(170))) + np.log1p(0.035)
    exact = np.expm1(-force) / np.expm1(-force / per_year) / per_year
    missed = exact - 1 - (per_year - 1) / (2 * per_year) * np.expm1(-force)
    expected += [np.dot(table.Dx[age:170], missed[age:]) / table.Dx[age] for age in AGES]
    ours = life_annuity(US, sex, AGES.astype(float), 0.035, Instalments.named(timing))
    assert ours == pytest.approx(expected, abs=1e-9)


def surviving(age, time):
    return np.exp(US.cumulative_hazard("M", np.array(age)) - US.cumulative_hazard("M", age + time))


@pytest.mark.parametrize("age", [23.1, 64.75, 108.5, 125.0])
@pytest.mark.parametrize("timing", ["annual_due", "monthly", "monthly_due", "weekly_immediate"])
def test_at_a_fractional_age_each_instalment_is_weighted_by_survival(age, timing):
    payments = Instalments.named(timing)
    time = np.arange(0 if payments.is_due else 1, 150 * payments.per_year) / payments.per_year
    expected = np.sum(1.05**-time * surviving(age, time)) / payments.per_year
    assert life_annuity(US, "M", np.array(age), 0.05, payments) == pytest.approx(expected, rel=1e-9)


def test_a_continuous_annuity_is_the_integral_of_discounted_survival():
    birthdays = np.arange(0.25, 46)
    expected, _ = quad(
        lambda t: 1.05**-t * surviving(64.75, t), 0, 100, points=birthdays, limit=200
    )
    assert life_annuity(US, "M", np.array(64.75), 0.05) == pytest.approx(expected, rel=1e-8)


def test_us_life_annuities_of_gillams_exhibit_5():
    ours = life_annuity(US, "U", PENSIONS["age"].to_numpy(float), np.expm1(0.06))
    error = np.abs(ours - PENSIONS["annuity_us_life"])
    assert error[PENSIONS["age"] <= 90].max() < 0.001
    assert error.max() < 0.02


def test_past_the_last_age_the_closing_force_gives_a_positive_annuity():
    table = LifeTable.from_rates("short", pd.DataFrame({"sex": "U", "age": [60], "q": [0.5]}))
    old = life_annuity(table, "U", np.array(200.0), 0.1)
    assert old == pytest.approx(1 / (np.log(2) + np.log(1.1)))


def test_sherman_and_diss_annuities_certain():
    assert 5000 * annuity_certain(np.array(40.0)) == 200_000
    assert round(5000 * float(annuity_certain(np.array(40.0), growth=0.09))) == 1_689_412


def test_a_part_period_is_paid_in_proportion_on_its_payment_date():
    value = annuity_certain(np.array(2.5), 0.1, Instalments.named("annual_immediate"), growth=0.02)
    assert value == pytest.approx(1 / 1.1 + 1.02 / 1.1**2 + 0.5 * 1.02**2 / 1.1**3)


@pytest.mark.parametrize(
    ("born", "valued", "age"),
    [
        ("1950-06-15", "2020-06-15", 70),
        ("1960-02-29", "2021-02-28", 61),
        ("1960-06-30", "2019-12-31", 59.5),
        ("NaT", "2019-12-31", np.nan),
    ],
)
def test_exact_age(born, valued, age):
    dates = (np.array([day], "datetime64[D]") for day in (born, valued))
    assert years_between(*dates) == pytest.approx([age], abs=0, nan_ok=True)


@pytest.mark.parametrize(
    ("timing", "years"),
    [("annual_due", 3), ("annual_immediate", 2), ("monthly_due", 28 / 12), ("continuous", 2.3)],
)
def test_the_period_of_death_is_paid_for_only_when_payment_is_in_advance(timing, years):
    assert Instalments.named(timing).paid_through(np.array(2.3)) == pytest.approx(years)
