import pytest
from pytest import approx

from claimlife.errors import ClaimlifeError
from support.unpaid import claims_of, total, warning


def override(reason="Agreed with the adjuster", **keys):
    lines = [f"{key} = {value}" for key, value in keys.items()]
    return "\n".join(["[[override]]", f'reason = "{reason}"', *lines, ""])


def amount(unpaid, **keys):
    return override(unpaid=unpaid, **({"valuation_date": "2024-12-31"} | keys))


def test_a_claims_amount_replaces_its_estimate_and_keeps_its_timing(cases, estimate_again):
    before = claims_of(cases, "lives").loc["PLAIN"]
    settings = amount(before["unpaid"] / 2, claim_number='"plain"') + amount(9, claim_number='"T2"')
    again = estimate_again(cases, settings)
    after = claims_of(again, "lives").loc["PLAIN"]
    assert after[["method", "reason"]].tolist() == ["override", "Agreed with the adjuster"]
    assert after["discounted"] == approx(before["discounted"] / 2, abs=0.02)
    assert total(again) == approx(total(cases) - before["unpaid"] / 2 + 9, abs=0.02)
    kept = again.read("from results.unpaid_overrides order by position")
    assert kept["change"].tolist() == approx([-before["unpaid"] / 2, 9], abs=0.02)
    assert kept.loc[0, ["source", "injury_year"]].tolist() == ["lives", 2010]
    named = again.read(
        "from results.unpaid_claims semi join results.unpaid_overrides using (claim_id)"
    )
    assert set(named["claim_number"]) == {"PLAIN", "T2"}


def test_a_years_amount_stands_beside_its_claims(cases, estimate_again):
    again = estimate_again(
        cases, amount(1_000_000.01, injury_year=2021) + amount(0, claim_number='"T2"')
    )
    assert total(again, "injury_year = 2021") == 1_000_000.01
    assert total(again, "component != 'override'") == total(cases)
    named = again.read(
        "from results.unpaid_claims semi join results.unpaid_overrides using (claim_id)"
    )
    assert named["claim_number"].tolist() == ["T2"]


def test_the_narrower_choice_of_method_has_the_last_word(run_off, estimate_again):
    young = claims_of(run_off, "low").query("is_open and injury_year == 2024").index[0]
    again = estimate_again(
        run_off,
        override(method='"regression"', claim_number=f'"{young}"', source='"low"')
        + override(method='"case_development"', injury_year=2024)
        + override("No history that we trust", method='"case_reserve"'),
    )
    claims = claims_of(again, "low").query("is_open")
    assert claims.loc[young, "method"] == "regression"
    methods = claims.drop(young).groupby(claims["injury_year"] == 2024)["method"].unique()
    assert [list(each) for each in methods] == [["case_reserve"], ["case_development"]]
    older = claims.query("injury_year < 2024")
    assert older["unpaid"].sum() == approx(older["case_reserve"].sum())
    assert set(older["reason"]) == {"No history that we trust"}


def test_a_claim_can_be_named_as_one_for_life(cases, estimate_again):
    again = estimate_again(cases, override(method='"lifetime"', claim_number='"PARTIAL"'))
    lives = claims_of(again, "lives")
    expected = lives.loc["PLAIN", "unpaid"] * (5_000 + 6_000) / 36_000
    assert lives.loc["PARTIAL", "unpaid"] == approx(expected, abs=0.02)


def test_last_years_amount_is_not_applied_to_this_year(cases, estimate_again):
    again = estimate_again(cases, amount(5_000, claim_number='"T1"', valuation_date="2023-12-31"))
    assert total(again) == total(cases)
    assert "valuation_date = 2024-12-31" in warning(again, "claim T1 (5,000)")["message"]


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        (amount(1, claim_number='"T99"'), "number 1: the files have nothing for claim T99"),
        (amount(1, injury_year=1950), "nothing for injury year 1950"),
        (amount(1, claim_number='"T1"', source='"fifti"'), 'Did you mean "fifty"'),
        (2 * amount(1, claim_number='"T1"'), "number 2: number 1 is for claim T1 too"),
        (amount(9, claim_number='"T1"') + amount(8, injury_year=2024), "less than the 9"),
        (override(unpaid=1, claim_number='"T1"'), "Add the date"),
        (amount(1, claim_number='"T1"', reason=" "), "reason"),
        (override(method='"lifetime"'), "for_life"),
    ],
)
def test_a_faulty_override_is_refused(cases, estimate_again, settings, message):
    with pytest.raises(ClaimlifeError, match=message):
        estimate_again(cases, settings)


def test_a_number_that_two_sources_use_is_refused(run_off, estimate_again):
    with pytest.raises(ClaimlifeError, match="several claims"):
        estimate_again(run_off, amount(1, claim_number='"RO00000900"'))
