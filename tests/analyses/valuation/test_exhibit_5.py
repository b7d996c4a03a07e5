"""Gillam's Exhibit 5: pensions on US Life 1979-81 and on the injured workers' own curve."""

import math

import pandas as pd
import pytest

from support.gillam import MORTALITY, PENSIONS, experience_mart
from support.projects import refreshed
from support.valuation import reserves, value

# The paper's 6% is a force of interest.
BASES = f"""
[[basis]]
name = "us_life"
table = "us_1979_81"
unisex = true
interest = {math.expm1(0.06)}

[[basis]]
name = "injured"
table = "fitted"
interest = {math.expm1(0.06)}
"""


def assert_published_totals(read):
    totals = read("select * from results.reserve_totals where method = 'pension'").set_index(
        "basis"
    )
    assert round(totals.loc["us_life", "annuity_factor"], 3) == 11.196
    assert round(totals.loc["injured", "annuity_factor"], 3) == 11.004
    assert round(100 * totals.loc["injured", "difference_share"], 1) == -1.7


def test_every_annuity_and_the_totals(make_sandbox):
    sandbox = make_sandbox(BASES)
    sandbox.write("marts.fct_experience", experience_mart())
    sandbox.run("actual_expected", "mortality_fits")
    claims = (
        {
            "birth_date": f"{2019 - row.age}-12-31",
            "annual_benefit": row.workers * row.annual_benefit,
        }
        for row in PENSIONS.itertuples()
    )
    value(sandbox, *claims)
    injured = reserves(sandbox, "injured")["annuity_factor"].to_numpy()
    assert injured == pytest.approx(PENSIONS["annuity_injured"], abs=0.001)
    assert_published_totals(sandbox.read)


def studied_claims():
    """Made-up claims whose one year sums to Exhibit 2. None has a benefit, so none is valued."""
    for row in MORTALITY.itertuples():
        whole = int(row.lives)
        endings = [("closed", "death")] * row.deaths + [("open", None)] * (whole - row.deaths)
        endings += [("closed", "other")] * (row.lives != whole)
        for number, (status, reason) in enumerate(endings):
            claim = {"claim_number": f"{row.age}-{number}", "birth_date": f"{2015 - row.age}-12-31"}
            yield {**claim, "evaluation_date": "2015-12-31", "status": "open"}
            yield {
                **claim,
                "evaluation_date": "2016-12-31",
                "status": status,
                "close_reason": reason,
            }


def pensioners():
    """Exhibit 5's workers, first seen at the last evaluation, so that they add no exposure."""
    for row in PENSIONS.itertuples():
        for number in range(row.workers):
            yield {
                "claim_number": f"pension-{row.age}-{number}",
                "birth_date": f"{2016 - row.age}-12-31",
                "evaluation_date": "2016-12-31",
                "status": "open",
                "annual_benefit": row.annual_benefit,
            }


@pytest.mark.slow
def test_from_a_loss_run_through_a_refresh(tmp_path):
    run = pd.DataFrame([*studied_claims(), *pensioners()])
    (tmp_path / "inbox").mkdir()
    run.assign(injury_date="2014-06-30", benefit_type="permanent_total", sex="M").to_csv(
        tmp_path / "inbox" / "run.csv", index=False
    )
    source = '[[source]]\nname = "exhibits"\nfiles = "inbox/*.csv"\n[mortality]\nunisex = true\n'
    (tmp_path / "claimlife.toml").write_text(source + BASES)
    project = refreshed(tmp_path)
    assert_published_totals(project.read)
    totals = project.read("select * from results.reserve_totals where method = 'pension'")
    assert set(totals["claims"]) == {PENSIONS["workers"].sum()}
    survivors = (MORTALITY["lives"].astype(int) - MORTALITY["deaths"]).sum()
    assert set(totals["unvalued_claims"]) == {survivors}
