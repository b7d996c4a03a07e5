"""Segments, yield curves and the sensitivity, through the whole estimate."""

import numpy as np
import pandas as pd
import pytest

from claimlife.analyses.unpaid import sensitivity
from claimlife.analyses.valuation.claim_terms import Terms
from claimlife.errors import ClaimlifeError
from claimlife.tables import standard_table
from support.unpaid import claims_of, warning

YEAR = np.arange(100)
STATES = """
    update marts.dim_claims set state = 'NY' where claim_number in ('PLAIN', 'SPIKE', 'T1');
    update marts.dim_claims set state = 'NJ' where claim_number = 'SETTLED'
"""
SEGMENTS = """
payments = "annual_due"
cost_of_living = 0.01

[[basis.segment]]
name = "New York"
where = { state = ["ny", "NYC"] }
cost_of_living = 0.03
interest = 0.05

[[basis.segment]]
where = { benefit_type = "permanent_total", injury_year = { to = 2010 }, source = "lives" }
cost_of_living = 0.02
table = "us_1979_81"
payments = "annual_immediate"

[[basis.segment]]
where = { state = "NJ", sex = "F" }
interest = 0.0

[valuation]
adjustments = "adjustments.csv"
"""


def alive(table="us_2024"):
    """A man of 55, at the start of each year."""
    return np.append(1, np.cumprod(1 - standard_table(table).q("M", 55 + YEAR[:-1])))


def annuities(sandbox, part="benefit"):
    query = "from results.unpaid_annuities where part = :part"
    return sandbox.read(query, part=part).set_index("claim_number")


def totals(sandbox):
    return sandbox.read("select sum(unpaid), sum(discounted) from results.unpaid_by_year").iloc[0]


def changes(sandbox):
    found = sandbox.read("from results.unpaid_sensitivity").set_index(["assumption", "change"])
    return found[["unpaid", "discounted"]].sort_index()


def test_a_claims_own_term_comes_first_then_its_segments_in_order(cases, estimate_again, tmp_path):
    (tmp_path / "adjustments.csv").write_text("claim_number,cost_of_living\nSPIKE,0\n")
    sandbox = estimate_again(cases, SEGMENTS, first=STATES).rerun("bases", "valuation")

    def in_arrears(rise, interest):
        return 30_000 * alive("us_1979_81")[1:] @ (rise ** YEAR[:-1] / interest ** YEAR[1:])

    found = annuities(sandbox)
    expected = {
        "PLAIN": in_arrears(1.03, 1.05),
        "SPIKE": in_arrears(1.0, 1.05),
        "SETTLED": in_arrears(1.02, 1.035),
        "STATED": 30_000 * alive() @ (1.01 / 1.035) ** YEAR,
    }
    assert found["discounted"][list(expected)].to_dict() == pytest.approx(expected)
    described = ["age", "sex", "life_table", "amount", "growth", "interest", "payments", "is_plain"]
    assert found.loc["PLAIN", described].tolist() == [
        *(55, "M", "us_1979_81", 30_000, 0.03, 0.05, "annual_immediate", True)
    ]
    label = "New York + benefit type permanent total, injury year to 2010, source lives"
    assert claims_of(sandbox, "lives").loc["PLAIN", "segment"] == label
    papers = sandbox.read(
        "select reserve from results.claim_reserves where method = 'pension' and segment = :label",
        label=label,
    )
    assert sorted(papers["reserve"]) == pytest.approx([expected["SPIKE"], expected["PLAIN"]])

    # A case reserve of 100, paid at 30% a year.
    paid = 30 * 0.7**YEAR
    assert claims_of(sandbox, "fifty").loc["T1", "discounted"] == pytest.approx(
        paid @ 1.05 ** -(YEAR + 0.5), abs=0.01
    )
    assert "has no claims" in warning(sandbox, "state NJ, sex F")["message"]
    assert "may lack claims" in warning(sandbox, 'the state "NYC"')["message"]


@pytest.mark.slow
def test_a_misspelt_value_is_warned_of_with_the_money_that_it_misses(cases, estimate_again):
    segment = '[[basis.segment]]\nwhere = { state = "N.J" }\ninterest = 0.01'
    said = warning(estimate_again(cases, segment, first=STATES).rerun("bases"), '"N.J"')
    assert 'nearest, "NJ"' in said["message"]
    assert said["amount"] == 400_000


@pytest.mark.slow
def test_a_past_valuation_takes_the_segments_of_then(cases, estimate_again):
    moved = """
        create table reports as
        select * replace (if(year(evaluation_date) = 2021, 'TX', null) as state)
        from intermediate.int_reports;
        create or replace view intermediate.int_reports as from main.reports;
        update marts.dim_claims set state = 'NY'
    """
    segment = '[[basis.segment]]\nwhere = { state = "TX" }\ninterest = 0.01'
    inputs = estimate_again(cases, segment, first=moved).inputs
    claim = claims_of(cases, "lives").loc["PLAIN", "claim_id"]
    days = pd.to_datetime(["2020-12-31", "2022-12-31", "2024-12-31"])
    claims = pd.DataFrame({"claim_id": claim, "valuation_date": days})
    terms = Terms.of(inputs, inputs.settings.bases[0], claims)
    assert terms.number("interest").tolist() == [0.035, 0.01, 0.035]


def test_a_curve_discounts_every_payment(cases, estimate_again, tmp_path):
    (tmp_path / "curve.csv").write_text("term,rate\n21,5%\n1,1%\n")
    settings = 'yield_curve = "curve.csv"\ndiscount_medical = true\npayments = "annual_due"'
    sandbox = estimate_again(cases, settings).rerun("bases")
    factor = (1 + np.clip(0.008 + 0.002 * np.arange(101), 0.01, 0.05)) ** -np.arange(101.0)
    stored = sandbox.read("select discount_factor from results.yield_curves order by term")
    assert stored["discount_factor"].tolist() == pytest.approx(factor)
    pension = annuities(sandbox).loc["PLAIN"]
    assert pension["discounted"] == pytest.approx(30_000 * alive() @ factor[:-1])
    assert (pension["yield_curve"], pension["is_plain"]) == ("curve.csv", False)
    others = sandbox.read(
        "select future_year, sum(amount) as amount from results.unpaid_payments"
        " where component in ('open', 'closed', 'unreported') group by all"
    )
    mid_years = np.sqrt(factor[:-1] * factor[1:])[others["future_year"] - 1]
    discounted = sandbox.read(
        "select sum(discounted) from results.unpaid_by_year"
        " where component in ('open', 'closed', 'unreported')"
    )
    assert discounted.iloc[0, 0] == pytest.approx(others["amount"] @ mid_years, abs=1)


@pytest.mark.slow
def test_a_flat_curve_is_the_level_rate(cases, estimate_again, tmp_path):
    (tmp_path / "curve.csv").write_text("term,rate\n1,0.035\n30,0.035\n")
    flat = estimate_again(cases, 'interest = 0.2\nyield_curve = "curve.csv"')
    assert totals(flat).tolist() == totals(cases).tolist()


@pytest.mark.parametrize(
    ("lines", "words"),
    [
        ("1,3.5", "line 2: rate must be"),
        ("1,0.03\n1,0.04", "line 3: an earlier"),
        ("360,0", "term"),
    ],
)
def test_a_bad_curve_is_refused(make_sandbox, tmp_path, lines, words):
    (tmp_path / "curve.csv").write_text(f"term,rate\n{lines}\n")
    with pytest.raises(ClaimlifeError, match=words):
        make_sandbox('[[basis]]\nyield_curve = "curve.csv"').run("bases")


@pytest.mark.slow
def test_each_change_is_the_estimate_on_those_settings(cases, estimate_again, tmp_path):
    def on(interest=0.0, table="us_2024", segment_table="us_2011"):
        (tmp_path / "curve.csv").write_text(
            f"term,rate\n1,{0.02 + interest}\n9,{0.04 + interest}\n"
        )
        return estimate_again(
            cases,
            f'yield_curve = "curve.csv"\nmedical_interest = {0.02 + interest}\n'
            f'[[basis.segment]]\nwhere = {{ source = "lives" }}\ninterest = {0.05 + interest}\n'
            f'table = "{segment_table}"\n'
            f'[[basis.segment]]\nwhere = {{ injury_year = {{ from = 1900 }} }}\ntable = "{table}"\n'
            + "".join(
                f'[[table]]\nname = "light_{x}"\nbase = "us_{x}"\nmultiplier = 0.9\n'
                for x in (2011, 2024)
            )
            + "[unpaid]\nunallocated_expense = 0.07\n",
        )

    found = changes(on().rerun("sensitivity"))
    for change, settings in {
        ("interest", "1 point higher"): {"interest": 0.01},
        ("mortality", "10% lower"): {"table": "light_2024", "segment_table": "light_2011"},
    }.items():
        assert found.loc[change].tolist() == pytest.approx(
            totals(on(**settings)).tolist(), abs=0.02
        )


def test_medical_trend_is_added_to_each_kind_of_claim(cases, estimate_again, tmp_path):
    (tmp_path / "adjustments.csv").write_text("claim_number,medical_trend\nPLAIN,0.06\n")
    only = """
        delete from intermediate.int_claim_years where claim_id not in (
            select claim_id from marts.dim_claims where claim_number in ('PLAIN', 'PARTIAL', 'T1')
        )
    """
    sandbox = estimate_again(cases, '[valuation]\nadjustments = "adjustments.csv"')
    sandbox.execute(only)
    higher = changes(sandbox.rerun("estimate", "sensitivity")).loc[
        "medical_trend", "1 point higher"
    ]
    q = standard_table("us_2024").q("M", 55 + YEAR)
    lived = alive() * q / -np.log1p(-q)
    care = 6_000 * lived @ (1.07**YEAR - 1.06**YEAR)
    at_case = (10_000 + 100 / 2) * (0.3 * 0.7**YEAR) @ (1.01 ** (YEAR + 0.5) - 1)
    assert higher["unpaid"] - totals(sandbox).iloc[0] == pytest.approx(care + at_case, abs=0.05)


@pytest.mark.slow
def test_a_sample_measures_a_large_books_changes(run_off, estimate_again, monkeypatch):
    monkeypatch.setattr(sensitivity, "MOST_CLAIMS", 10_000)
    sampled = changes(estimate_again(run_off, "").rerun("sensitivity"))
    base = totals(run_off).to_numpy()
    assert not sampled.equals(changes(run_off))
    assert (sampled - base).to_numpy() == pytest.approx(
        (changes(run_off) - base).to_numpy(), rel=0.03, abs=0.01
    )


def test_a_rise_falls_in_the_month_that_the_basis_gives(cases, estimate_again):
    sandbox = estimate_again(
        cases,
        "cost_of_living = 0.03\ncost_of_living_month = 7\n"
        '[[basis.segment]]\nwhere = { source = "totals" }\ncost_of_living_month = 1\n',
    )
    found = annuities(sandbox)
    # From 31 December, July's rise is paid for half of the year and January's for all of it.
    # What is taken from last year's payments is a whole rise behind.
    amounts = found.loc[["PLAIN", "STATED", "UNSTATED"], "amount"].tolist()
    assert amounts == pytest.approx([30_000 * 1.015, 30_000 * 1.03, 36_000 * 1.03])
    # Half-year by half-year, with the rises on their days.
    living = np.exp(np.interp(np.arange(0.25, 60, 0.5), YEAR, np.log(np.fmax(alive(), 1e-300))))
    rises = 1.03 ** ((np.arange(120) + 1) // 2)
    assert found.loc["PLAIN", "unpaid"] == pytest.approx(15_000 * living @ rises, rel=5e-4)
