"""Totals, cash flows, the retention and the simulated range."""

import numpy as np
import pytest
from scipy.integrate import dblquad, quad

from claimlife.actuarial.contingencies.lifetime_simulation import ClaimSample
from support.valuation import flat_table, reserves, result, said, value

FLAT = '[[basis]]\ntable = "flat"\n'
EVERY_TERM = """
payments = "monthly"
cost_of_living = 0.02
step_down_age = 67
step_down_share = 0.7
cap = 900_000
closure_rate = 0.01
spouse_share = 0.5
married_share = 0.6
medical_trend = 0.05
medical_interest = 0.02
retention = 400_000
"""


def book(size):
    rng = np.random.default_rng(5)
    return [
        {
            "birth_date": str(np.datetime64("1930-01-01") + rng.integers(24_000)),
            "sex": rng.choice(["M", "F", "U"]),
            "benefit_type": rng.choice(["permanent_total", "permanent_partial"]),
            "annual_benefit": rng.uniform(5000, 40_000),
            "annual_medical": rng.lognormal(8, 1),
            "total_paid": rng.uniform(0, 450_000),
        }
        for _ in range(size)
    ]


@pytest.mark.parametrize("method", ["medical_projected", "medical_formula"])
def test_cash_flows_sum_to_reserves_and_a_total_holds_one_medical_method(make_sandbox, method):
    sandbox = value(make_sandbox(f'[[basis]]\nmedical_method = "{method}"{EVERY_TERM}'), *book(40))
    by_claim = result(sandbox, "claim_reserves", "method").groupby("method")
    flows = result(sandbox, "cash_flows", "method").groupby("method")
    for flow, reserve in {
        "discounted": "reserve",
        "undiscounted": "undiscounted",
        "retained_discounted": "retained",
        "excess_discounted": "excess",
        "excess_undiscounted": "excess_undiscounted",
    }.items():
        assert flows[flow].sum().tolist() == pytest.approx(
            by_claim[reserve].sum().tolist(), abs=0.005
        )
    total = result(sandbox, "basis_totals", "basis").loc["standard"]
    assert total["reserve"] == pytest.approx(by_claim["reserve"].sum()[["pension", method]].sum())
    counted = sandbox.read("select sum(reserve) from results.claim_reserves where is_in_total")
    assert counted.iat[0, 0] == pytest.approx(total["reserve"])
    assert 0 < total["excess"] < total["reserve"]


def test_each_years_flow_is_the_benefit_times_the_expected_time_alive(make_sandbox):
    sandbox = value(make_sandbox(FLAT + "cost_of_living = 0.02"), {})
    years = np.arange(99)
    expected = 10_000 * 1.02**years * np.exp(-0.05 * years) * -np.expm1(-0.05) / 0.05
    flows = result(sandbox, "cash_flows", "future_year")["undiscounted"]
    assert flows.loc[:99].tolist() == pytest.approx(expected)


def test_pension_and_medical_erode_one_retention_with_what_is_already_paid(make_sandbox):
    claims = ({"annual_medical": 5000.0, "total_paid": paid} for paid in (125_000.0, 600_000.0))
    sandbox = value(make_sandbox(FLAT + "retention = 500_000"), *claims)
    # 375,000 is left at 15,000 a year: 25 years. The second claim has spent its retention.
    pensions, medical = reserves(sandbox), reserves(sandbox, method="medical_projected")
    decay = 0.05 + np.log(1.035)
    assert pensions["excess"].tolist() == pytest.approx(10_000 * np.exp([-25 * decay, 0]) / decay)
    assert medical["excess"].tolist() == pytest.approx(5000 * np.exp([-25 * 0.05, 0]) / 0.05)
    assert reserves(sandbox, method="medical_formula")["excess"].isna().all()
    # At its expected lifetime of 20 years, the first claim would show no excess at all.
    total = result(sandbox, "basis_totals", "basis").loc["standard"]
    assert total["excess_at_expected_lifetime"] == pytest.approx(0 + 300_000)
    assert total["excess_undiscounted"] == pytest.approx(300_000 * np.exp(-1.25) + 300_000)


def test_excess_when_medical_ends_sooner_than_the_pension(make_sandbox):
    basis = '[[basis]]\ntable = "light"\nmedical_table = "flat"\nretention = 700_000'
    sandbox = value(make_sandbox(basis), {"annual_medical": 30_000.0})
    # At one percentile of both curves, medical lasts 0.02 / 0.05 of the lifetime: 22,000 a year.
    expected, _ = quad(lambda t: (22_000 * t - 700_000) * 0.02 * np.exp(-0.02 * t), 700 / 22, 2000)
    total = result(sandbox, "basis_totals", "basis").loc["standard"]
    assert total["excess_undiscounted"] == pytest.approx(expected, rel=1e-3)


def test_excess_on_a_spouses_benefit_depends_on_what_the_worker_was_paid(make_sandbox):
    sandbox = make_sandbox('[[basis]]\ntable = "fast"\nspouse_share = 0.6\nretention = 150_000')
    sandbox.given_tables["fast"] = flat_table(0.1)
    value(sandbox, {})

    def excess(spouse, worker):
        cost = 10_000 * worker + 6000 * max(spouse - worker, 0)
        return max(cost - 150_000, 0) * 0.01 * np.exp(-0.1 * (worker + spouse))

    expected, _ = dblquad(excess, 0, 150, 0, 150, epsrel=1e-4)
    assert reserves(sandbox).loc[1, "excess_undiscounted"] == pytest.approx(expected, rel=2e-3)


@pytest.mark.parametrize(
    "terms",
    [
        "",
        EVERY_TERM + 'remarriage = "remarriage.csv"',
        'payments = "annual_due"\nspouse_share = 1\nend_age = 75\nretention = 500_000',
        'medical_table = "fast"\nmedical_trend = 0.06\nretention = 500_000',
        'medical_method = "medical_formula"\nretention = 500_000',
    ],
)
def test_the_simulated_mean_agrees_with_the_calculated_value(make_sandbox, terms):
    sandbox = make_sandbox(f"[valuation]\ntrials = 4000\n[[basis]]\n{terms}")
    sandbox.given_tables["fast"] = flat_table(0.12)
    rates = "".join(f"{age},0.06\n" for age in range(30, 70))
    (sandbox.project.root / "remarriage.csv").write_text("age,rate\n" + rates)
    ranges = result(value(sandbox, *book(50)), "reserve_ranges", "measure")
    assert len(ranges) == (4 if "retention" in terms else 2)
    assert ((ranges["mean"] - ranges["expected"]).abs() < 3.5 * ranges["std_error"]).all()
    assert (ranges["std_error"] < 0.004 * ranges["expected"]).all()


def test_one_claims_percentiles_are_those_of_its_lifetime(make_sandbox):
    sandbox = value(make_sandbox("[valuation]\ntrials = 100_000\n" + FLAT), {})
    found = result(sandbox, "reserve_ranges", "measure").loc["undiscounted", ["p25", "p50", "p95"]]
    assert found.tolist() == pytest.approx(-10_000 / 0.05 * np.log([0.75, 0.5, 0.05]), rel=0.02)


def test_the_seed_fixes_the_range(make_sandbox):
    def p95(seed):
        sandbox = value(make_sandbox(f"[valuation]\nseed = {seed}"), {}, {})
        return result(sandbox, "reserve_ranges", "measure").loc["reserve", "p95"]

    assert p95(1) == p95(1) != p95(2)


def test_a_sampled_range_has_the_whole_books_spread_and_stays_out_of_the_findings(make_sandbox):
    amounts = np.random.default_rng(2).lognormal(9, 1, 1500)
    sandbox = make_sandbox("[valuation]\nmax_simulated_claims = 100\ntrials = 4000\n" + FLAT)
    value(sandbox, *({"annual_benefit": amount} for amount in amounts))
    found = result(sandbox, "reserve_ranges", "measure").loc["undiscounted"]
    # An exponential lifetime's standard deviation is its mean, 20 years.
    assert found["std_deviation"] == pytest.approx(20 * np.sqrt(np.sum(amounts**2)), rel=0.04)
    assert found["mean"] == pytest.approx(20 * amounts.sum(), rel=0.003)
    assert (found["claims"], found["simulated_claims"]) == (1500, 100)
    assert "range" not in said(sandbox, "finding")


def test_a_sample_holds_a_dominant_claim_at_its_own_weight():
    sample = ClaimSample.draw(np.array([1.0] * 99 + [1000.0]), 10, np.random.default_rng(1))
    assert (sample.rows[0], sample.weight[0]) == (99, 1)
    assert sample.weight[1:] == pytest.approx(np.sqrt(99 / 9))


def test_case_reserves_are_compared_only_on_the_claims_that_have_one(make_sandbox):
    known = {"indemnity_paid": 20_000.0, "indemnity_incurred": 170_000.0}
    sandbox = value(make_sandbox(FLAT + "interest = 0"), known, {})
    total = result(sandbox, "reserve_totals", "method").loc["pension"]
    assert total["case_reserve"] == 150_000
    assert total["case_difference"] == pytest.approx(200_000 - 150_000)
