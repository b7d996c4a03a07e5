"""Warnings about reserves that rest on less than the method expects."""

from support.valuation import reserves, said, value


def test_medical_averaged_from_a_recent_injury_is_warned_of(sandbox):
    recent = {"annual_medical": 900.0, "injury_date": "2017-07-15"}
    three_whole_years = {**recent, "injury_date": "2016-12-31"}
    without_medical = {"injury_date": "2019-07-15"}
    claims = (recent, recent, three_whole_years, without_medical)
    value(sandbox, *claims, adjustments="claim_number,annual_medical\n2,700")
    assert "Future medical on 1 claim injured in the last 3 years" in said(sandbox, "warning")


def test_a_claim_whose_latest_row_was_rejected_is_warned_of(sandbox):
    value(sandbox, {}, {})
    assert len(reserves(sandbox)) == 2
    assert "audit.rejects" not in said(sandbox, "warning")
    sandbox.execute(
        "update marts.dim_claims set last_evaluation_date = '2018-12-31' where claim_id = 1"
    )
    sandbox.rerun("valuation_notes")
    assert "1 claim whose latest row is in audit.rejects" in said(sandbox, "warning")
