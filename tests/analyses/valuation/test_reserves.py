from dataclasses import replace

import numpy as np
import pyliferisk
import pytest

from claimlife.errors import ClaimlifeError
from support.valuation import US, peer_table, reserves, said, value


def annuity_due(sex, age, interest=0.035):
    return pyliferisk.aax(peer_table(sex, interest), age)


def test_tables_are_matched_by_sex_unless_the_basis_is_unisex(make_sandbox):
    bases = """
        [[basis]]
        payments = "annual_due"
        [[basis]]
        name = "unisex"
        payments = "annual_due"
        unisex = true
    """
    sandbox = value(make_sandbox(bases), {"sex": "M"}, {"sex": "F"}, {"sex": "U"})
    matched = [10_000 * annuity_due(sex, 60) for sex in "MFU"]
    assert reserves(sandbox)["reserve"].tolist() == pytest.approx(matched)
    assert reserves(sandbox)["undiscounted"][1] == pytest.approx(10_000 * annuity_due("M", 60, 0))
    assert reserves(sandbox, "unisex")["reserve"].tolist() == pytest.approx([matched[2]] * 3)
    difference = sandbox.read("select max(difference) as d from results.reserve_totals")["d"][0]
    assert difference == pytest.approx(3 * matched[2] - sum(matched))


def test_a_claim_that_cannot_be_valued_is_listed_with_its_reason(sandbox):
    value(
        sandbox,
        {"status": "reopened", "is_benefit_derived": True},
        {"birth_date": None},
        {"annual_benefit": None},
        {"annual_benefit": 0.0},
        {"status": "closed", "is_disappeared": True},
        {"birth_date": "1850-01-01"},
        {"status": "closed"},
        {"benefit_type": "permanent_partial"},
        {"is_non_claim": True},
    )
    assert reserves(sandbox)["is_benefit_derived"].to_dict() == {1: True}
    listed = sandbox.read("select * from results.unvalued_claims where method = 'pension'")
    reasons = listed.set_index("claim_id")["reason"].to_dict()
    expected = {2: "age is unknown", 3: "no annual", 4: "no annual", 5: "disappeared", 6: "older"}
    assert reasons.keys() == expected.keys()
    assert all(words in reasons[claim] for claim, words in expected.items())
    assert "results.unvalued_claims" in said(sandbox, "warning")
    assert "no annual benefit for 1 claim, so it is derived" in said(sandbox, "warning")


def test_a_claimant_older_than_the_table_gets_a_flagged_reserve_by_the_closing_rule(sandbox):
    row = reserves(value(sandbox, {"birth_date": "1905-12-31"})).loc[1]
    closing_force = -np.log1p(-US.q("M", np.array(109)))
    assert row["reserve"] == pytest.approx(10_000 / (closing_force + np.log(1.035)))
    assert row["is_beyond_table"]


def test_a_claim_is_valued_at_its_own_carriers_latest_evaluation(sandbox):
    found = reserves(value(sandbox, {}, {"carrier": "late", "valuation_date": "2018-06-30"}))
    assert found["age"].tolist() == [60, 58.5]
    assert found["is_out_of_date"].tolist() == [False, True]


def test_a_basis_whose_fit_was_skipped_says_so_and_the_others_are_valued(make_sandbox):
    bases = '[[basis]]\nname = "own"\ntable = "fitted"\n[[basis]]\nname = "standard"'
    sandbox = value(make_sandbox(bases), {})
    assert len(reserves(sandbox)) == 1
    assert reserves(sandbox, "own").empty
    assert '"fitted"' in said(sandbox, "warning")
    listed = sandbox.read("select * from results.unvalued_claims where method = 'pension'")
    assert listed["basis"].tolist() == ["own"]


def test_an_accident_only_table_is_refused(make_sandbox):
    sandbox = make_sandbox('[[basis]]\ntable = "accidents"')
    sandbox.given_tables["accidents"] = replace(US, all_cause=False)
    with pytest.raises(ClaimlifeError, match="only some causes of death"):
        value(sandbox, {})


def test_interest_written_as_a_percentage_is_refused(make_sandbox):
    with pytest.raises(ClaimlifeError, match=r"Write 3\.5% as 0\.035"):
        make_sandbox("[[basis]]\ninterest = 3.5")
