"""The formulas give what the mathematics gives, in cases that the demo does not have."""

import numpy as np
import pandas as pd
import pytest

from claimlife import standard_table
from claimlife.actuarial.contingencies.annuities import Instalments
from claimlife.actuarial.contingencies.lives import TableLives
from claimlife.actuarial.contingencies.projection import BenefitStreams, Stream, claim_flows
from claimlife.actuarial.mortality.life_table import LifeTable
from claimlife.outputs.workbook.pension_sheets import FITTED_TOLERANCE
from support.libreoffice import differences, recalculated
from support.workings import annuity_on, awkward_triangle, method_pages, page, rates_page, save

ENDS_AT_62 = pd.DataFrame({"sex": "U", "age": [60, 61, 62], "q": [0.0, 0.5, 1.0]})
TABLES = {"us": standard_table("us_1979_81"), "short": LifeTable.from_rates("short", ENDS_AT_62)}
LIVES = [
    ("us", 19.25, "continuous", 0.035, 0.03, 0.0),
    ("us", 64 + 301 / 780, "weekly", 0.035, 0.02, 0.05),
    ("us", 70.0, "monthly", 0.0, 0.0, 0.0),
    ("us", 81.5, "monthly_due", -0.01, 0.0, 0.0),
    ("us", 112.3, "annual_immediate", 0.05, 0.04, 0.0),
    ("short", 60.0, "annual_due", 0.0, 0.0, 0.0),
    ("short", 60.25, "monthly", 0.035, 0.0, 0.0),
    ("short", 65.5, "continuous", 0.035, 0.0, 0.0),
]


def valued(table, age, payments, interest, growth=0.0, closure_rate=0.0):
    lives = TableLives.of(table, np.array([0]), np.array([age]), closure_rate=closure_rate)
    stream = Stream.lifelong("benefit", np.array([10_000.0]))
    benefit = BenefitStreams(
        lives, (stream,), np.array([growth]), interest, Instalments.named(payments)
    )
    return [flows.sum() for flows in claim_flows(benefit)]


@pytest.mark.parametrize(
    "seed", [*range(10), *(pytest.param(n, marks=pytest.mark.slow) for n in range(10, 25))]
)
def test_every_method_is_repeated_on_an_awkward_triangle(seed):
    projections, tail = awkward_triangle(seed)
    expected = projections.unpaid(tail)[0].add(projections.triangle.latest("paid"), axis=0)
    found = method_pages(projections, tail)[0].ultimates
    assert set(expected) - {"blend"} <= set(found)
    for method, cells in found.items():
        amounts = pd.to_numeric(cells.value, errors="coerce")
        assert amounts == pytest.approx(expected[method].to_numpy(), nan_ok=True, abs=1e-6), method


@pytest.mark.parametrize("life", LIVES, ids=str)
def test_an_annuity_is_repeated_to_the_cent(life):
    table, *terms = TABLES[life[0]], *life[1:]
    annuity = annuity_on(page("life"), rates_page(table), *terms)
    found = [annuity.discounted.value, annuity.unpaid.value]
    assert found == pytest.approx(valued(table, *terms), abs=0.005)


def test_three_yearly_payments_by_hand():
    annuity = annuity_on(page("life"), rates_page(TABLES["short"]), 60.0, "annual_due", 0.25)
    assert annuity.unpaid.value == pytest.approx(10_000 * (1 + 1 + 0.5))
    assert annuity.discounted.value == pytest.approx(10_000 * (1 + 0.8 + 0.5 * 0.8**2))


@pytest.mark.parametrize("age", [40.5, 99.0])
def test_yearly_rates_repeat_a_fitted_curve_within_the_stated_tolerance(age):
    months = (np.arange(121 * 12) + 0.5) / 12
    force = np.minimum(5.3135e-3 + 1.4825e-5 * 1.11121**months, 2)  # Gillam's
    table = LifeTable.from_hazard("fitted", {"U": force}, 12)
    annuity = annuity_on(page("life"), rates_page(table), age, "weekly", 0.035)
    exact = valued(table, age, "weekly", 0.035)[1]
    assert 0.01 < abs(annuity.unpaid.value - exact) < FITTED_TOLERANCE * exact + 10_000 / 52


@pytest.mark.slow
def test_libreoffice_calculates_the_same_formulas_to_their_stored_values(tmp_path):
    rates = {name: rates_page(table, name) for name, table in TABLES.items()}
    lives = page("lives")
    for table, *terms in LIVES:
        annuity_on(lives, rates[table], *terms)
    triangles = [each for n in range(25) for each in method_pages(*awkward_triangle(n), n)[1]]
    path = save([lives, *(each.page for each in rates.values()), *triangles], tmp_path / "a.xlsx")
    assert differences(path, *recalculated(path, tmp_path / "calculated", {})) == []
