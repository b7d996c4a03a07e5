"""The manual's worked examples: each figure is its arithmetic, the product's, and on the page."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import claimlife
from claimlife.files import write_atomically
from support.valuation import result, value

RESERVES = (Path(__file__).resolve().parents[2] / "docs" / "reserves.md").read_text()
ONE_IN_TEN = claimlife.LifeTable.from_rates(
    "one_in_ten", pd.DataFrame({"sex": "U", "age": [0], "q": [0.1]})
)
BASIS = """
[valuation]
trials = 0

[[basis]]
table = "one_in_ten"
interest = 0.05
payments = "annual_due"
"""


@pytest.fixture
def valued(make_sandbox):
    def run(claims, keys=""):
        sandbox = make_sandbox(BASIS + keys)
        sandbox.given_tables["one_in_ten"] = ONE_IN_TEN
        for path, content in value(sandbox, *claims).pending:
            write_atomically(path, content)
        return sandbox

    return run


def assert_shown(found, expected):
    assert {name: found[name] for name in expected} == pytest.approx(expected, abs=0.01)
    assert [x for x in expected.values() if f"{abs(x):,.0f}" not in RESERVES] == []


def test_one_pension_and_its_retention(valued):
    sandbox = valued([{"total_paid": 400_000.0}], "retention = 500_000")
    excess = 70_000 * (0.9 / 1.05) ** 10
    assert_shown(
        result(sandbox, "basis_totals", "basis").loc["standard"],
        {
            "reserve": 10_000 / (1 - 0.9 / 1.05),
            "undiscounted": 10_000 / (1 - 0.9),
            "excess": excess,
            "retained": 70_000 - excess,
            "excess_undiscounted": 100_000 * 0.9**10,
            "excess_at_expected_lifetime": 0,
        },
    )


def test_the_two_medical_methods(valued):
    sandbox = valued([{"annual_medical": 6_000.0}], "medical_trend = 0.04\nmedical_interest = 0.05")

    def projected(trend, interest):
        kept, year = 0.9 / (1 + interest), np.arange(1000)
        first_year = 6_000 * (kept - 1) / np.log(kept)
        return first_year * np.sum(kept**year * (1 + trend) ** np.minimum(year, 99))

    assert_shown(
        result(sandbox, "medical_differences", "basis").loc["standard"],
        {
            "medical_formula": 6_000 / -np.log(0.9),
            "survival": 0,
            "trend": projected(0.04, 0) - projected(0, 0),
            "discount": projected(0.04, 0.05) - projected(0.04, 0),
            "medical_projected": projected(0.04, 0.05),
        },
    )


def test_ten_pensions_rolled_forward(valued):
    valued([{}] * 10)
    died = {"status": "closed", "close_reason": "death", "is_deceased": True}
    now = [*[{}] * 7, died, died, {"annual_benefit": 12_000.0}, {"annual_benefit": 5_000.0}]
    sandbox = valued([{"valuation_date": "2020-12-31", **claim} for claim in now])
    assert_shown(
        result(sandbox, "roll_forward", ["method", "step"]).loc["pension", "amount"],
        {
            "opening": 10 * 70_000,
            "payments": -10 * 10_000,
            "interest": 0.05 * 600_000,
            "survival": 0.1 * 10 * 70_000,
            "deaths": -2 * 70_000,
            "changed_amounts": 7 * 2_000,
            "new_claims": 7 * 5_000,
            "closing": 7 * (7 * 10_000 + 12_000 + 5_000),
        },
    )
