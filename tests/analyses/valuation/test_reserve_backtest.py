"""The backtest's arithmetic, on a force of mortality of 0.05 at all ages."""

from contextlib import nullcontext
from datetime import date

import numpy as np
import pandas as pd
import pytest

from support.valuation import add_claims, flat_table, result, said, value

BASIS = '[[basis]]\ntable = "flat"\nclosure_rate = 0.1'


def backtested(make_sandbox, day, claims_then, claims_now):
    settings = f"[valuation]\nbacktest_from = {day}\n{BASIS}"
    then, now = make_sandbox(settings), make_sandbox(settings)
    then.given_tables["flat"] = flat_table(0.05)
    add_claims(then, *claims_then)
    now.side_builds = lambda **_: nullcontext(then.runner)
    days = pd.DataFrame({"evaluation_date": [date(2019, 12, 31), date(2021, 12, 31)]})
    now.write("marts.dim_evaluations", days)
    return value(now, *({"valuation_date": "2021-12-31", **claim} for claim in claims_now))


def test_expected_and_actual_cover_the_same_claims_and_years(make_sandbox):
    now = [
        {"indemnity_paid": 20_000.0},
        {
            "status": "closed",
            "close_reason": "death",
            "is_deceased": True,
            "indemnity_paid": 4000.0,
        },
        {
            "status": "closed",
            "close_reason": "other",
            "is_deceased": True,
            "indemnity_paid": 1000.0,
        },
        {"status": "closed", "close_reason": "other", "is_disappeared": True},
        {"valuation_date": "2019-12-31"},  # Its carrier has sent nothing since.
        {"indemnity_paid": 99_999.0},  # Not known then.
    ]
    found = result(backtested(make_sandbox, "2019-12-31", [{}] * 5, now), "backtest", "measure")
    closing = -np.log(0.9)
    years_open = -np.expm1(-2 * (0.05 + closing)) / (0.05 + closing)
    assert found[["claims", "expected", "actual"]].to_numpy() == pytest.approx(
        np.array(
            [
                [3, 3 * 10_000 * years_open, 25_000],  # pension_payments
                [4, 4 * closing * years_open, 2],  # pensioner_closures
                [4, 4 * 0.05 * years_open, 1],  # pensioner_deaths
            ]
        )
    )


def test_a_date_with_nothing_after_it_is_skipped_with_the_reason(make_sandbox):
    sandbox = backtested(make_sandbox, "2021-12-31", [{}], [{}])
    assert "before the latest" in said(sandbox, "skipped")
    assert len(result(sandbox, "claim_reserves", "claim_id")) == 1


def test_payments_are_judged_by_what_lifetimes_vary_by(make_sandbox):
    alive = backtested(make_sandbox, "2019-12-31", [{}] * 20, [{"indemnity_paid": 20_000.0}] * 20)
    # The first two moments of an exponential time, cut off at two years.
    force = 0.05 - np.log(0.9)
    mean = -np.expm1(-2 * force) / force
    square = 2 / force * (mean - 2 * np.exp(-2 * force))
    z = np.sqrt(20) * (2 - mean) / np.sqrt(square - mean**2)
    found = result(alive, "backtest", "measure")
    assert found.loc["pension_payments", "z"] == pytest.approx(z, rel=1e-3)
