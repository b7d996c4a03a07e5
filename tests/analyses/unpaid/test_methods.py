"""Which method each claim gets, on made-up claims whose right answers can be worked by hand."""

import pytest
from pytest import approx

from claimlife.analyses.fitted_tables import fitted
from claimlife.analyses.unpaid.bridge import tied_bridge
from claimlife.errors import ClaimlifeError
from support.unpaid import claims_of, total, warning
from support.valuation import flat_table

# A man of 55 on us_2024: 30,000 a year at 3.5%, and 6,000 of medical undiscounted.
PENSION, MEDICAL, EXPECTANCY = 489_621, 156_342, 156_342.38 / 6_000


@pytest.fixture(scope="module")
def lives(cases):
    return claims_of(cases, "lives")


def test_a_claim_for_life_is_the_first_basiss_valuation(cases, lives):
    plain = lives.loc["PLAIN"]
    assert (plain["component"], plain["method"]) == ("lifetime", "lifetime")
    assert plain["discounted"] == approx(PENSION + MEDICAL, abs=1)
    assert plain["unpaid"] == approx(36_000 * EXPECTANCY, abs=1)
    assert 0.99 * 36_000 < plain["next_year"] < 36_000


def test_a_pensioner_whose_file_gives_only_totals_is_valued_in_full(cases):
    stated, unstated = (row for _, row in claims_of(cases, "totals").sort_index().iterrows())
    assert stated["discounted"] == approx(PENSION + MEDICAL, abs=1)
    assert stated["medical_unpaid"] == approx(MEDICAL, abs=1)
    assert unstated["unpaid"] == approx(36_000 * EXPECTANCY, abs=1)
    assert unstated["discounted"] == approx(PENSION * 36 / 30, abs=1)
    assert unstated[["medical_unpaid", "indemnity_unpaid"]].isna().all()


def test_a_blank_total_is_unknown_and_the_last_one_stands(cases):
    claims = claims_of(cases, "blanks").sort_index()
    assert claims[["paid", "unpaid"]].to_numpy().tolist() == [[4_000, 5_000], [3_000, 6_000]]
    carried = cases.read("from results.unpaid_bridge where step = 'in_earlier_files'")
    assert carried["amount"].tolist() == [6_000]
    paid = cases.read("from marts.fct_development where source = 'blanks' and injury_year = 2021")
    assert sorted(paid["paid"]) == [2_000, 3_000, 6_000, 7_000]
    learnt = cases.read("from intermediate.int_claim_years where source = 'blanks'")
    assert learnt["paid_next"].sum() == 3_000 + 2_000


def test_a_one_off_cost_is_not_carried_on_for_life(lives):
    assert lives.loc["SPIKE", "medical_unpaid"] == approx(MEDICAL, abs=1)


def test_acute_care_is_not_carried_on_for_life(lives):
    assert lives.loc["ACUTE", "medical_unpaid"] == 90_000
    assert lives.loc["ACUTE", "indemnity_unpaid"] == approx(30_000 * EXPECTANCY, abs=1)


def test_nothing_is_held_for_a_settled_part(lives):
    assert lives.loc["SETTLED", "medical_unpaid"] == 0
    assert lives.loc["SETTLED", "discounted"] == approx(PENSION, abs=1)


def test_a_permanent_partial_claim_is_not_for_life(lives):
    assert lives.loc["PARTIAL", ["component", "unpaid"]].tolist() == ["open", 30_000]


def test_what_cannot_be_valued_is_held_at_case_with_the_reason(cases, lives):
    held = lives.loc[["AGELESS", "WIDOW", "LEFTOVER"]]
    assert held["unpaid"].tolist() == [490_000, 250_000, 700]
    assert set(held["method"]) == {"case_reserve"}
    assert "age is unknown" in held.loc["AGELESS", "reason"]
    said = warning(cases, "in full, and the rest is held at case")
    assert said["amount"] == 490_000 + 90_000
    assert "AGELESS and ACUTE" in said["message"]


def test_a_case_reserve_that_is_left_out_is_listed_with_its_amount(cases, lives):
    assert lives.loc[["DUPLICATE", "GONE"], "unpaid"].tolist() == [0, 0]
    assert warning(cases, "DUPLICATE")["amount"] == 1_000


def test_an_award_is_weighted_by_its_chance_of_staying_open(cases):
    award = claims_of(cases, "awards").loc["FM99"]
    assert award["method"] == "weighted_lifetime"
    # A fifth close each year, and a man of 54 dies at a force of about 0.009 over the years left.
    assert award["unpaid"] == approx(4_000 / (0.22314 + 0.009), rel=0.01)


def test_an_award_on_a_termination_table_closes_at_that_tables_rate_alone(cases, estimate_again):
    packed = fitted("termination", [flat_table(0.4)]).frame["packed"].item()
    again = estimate_again(
        cases,
        '[[basis.segment]]\nwhere = { source = "awards" }\ntable = "termination"\n',
        first=f"insert into raw.termination_tables values ('termination', '{packed}')",
    )
    assert claims_of(again, "awards").loc["FM99", "unpaid"] == approx(4_000 / 0.4, rel=0.001)


def test_a_benefit_type_named_in_the_settings_is_for_life(cases, estimate_again):
    again = estimate_again(cases, '[unpaid]\nfor_life = ["future_medical"]\n')
    award = claims_of(again, "awards").loc["FM99"]
    assert award["component"] == "lifetime"
    assert 4_000 * EXPECTANCY < award["unpaid"] < 4_000 * (EXPECTANCY + 1)  # He is a year younger.


def test_an_amount_in_the_adjustments_file_is_valued_for_life(cases, estimate_again, tmp_path):
    (tmp_path / "own.csv").write_text(
        "claim_number,annual_medical,annual_benefit\nACUTE,9000,\nPARTIAL,,1000\n"
    )
    again = claims_of(estimate_again(cases, '[valuation]\nadjustments = "own.csv"\n'), "lives")
    assert again.loc["ACUTE", "medical_unpaid"] == approx(9_000 * EXPECTANCY, abs=1)
    assert again.loc["PARTIAL", "indemnity_unpaid"] == approx(1_000 * EXPECTANCY, abs=1)


def test_one_evaluation_of_fifty_claims_gets_a_total(cases):
    assert total(cases, "source = 'fifty'") == 100 * sum(range(1, 50, 2))
    assert '"fifty"' in warning(cases, "development: it has no two evaluations")["message"]


def test_case_factors_apply_by_years_since_injury(cases, estimate_again):
    again = estimate_again(cases, "[unpaid]\ncase_factors = [2, 1.5, 1.1]\n")
    young, old = 100 * sum(range(1, 10, 2)), 100 * sum(range(11, 50, 2))
    assert total(again, "source = 'fifty'") == approx(2 * young + 1.1 * old)
    assert claims_of(again, "lives").loc["AGELESS", "unpaid"] == 490_000


def test_a_list_of_open_claims_is_not_developed_on_payments_that_it_never_shows(cases):
    claims = claims_of(cases, "open_only").query("is_open")
    assert claims["unpaid"].to_numpy() == approx(claims["case_reserve"].to_numpy())
    assert claims["reason"].str.contains("drops claims").all()


def test_a_source_without_incurred_amounts_is_estimated_from_payments(cases):
    claims = claims_of(cases, "paid_only").query("is_open")
    assert claims["case_reserve"].isna().all()
    assert (claims["unpaid"] > 0).all()


def test_the_retention_is_spent_by_what_has_been_paid(cases, estimate_again):
    again = estimate_again(cases, "retention = 500_000\n[unpaid]\nclaim_variation = 0\n")
    lives = claims_of(again, "lives")
    assert lives.loc["AGELESS", "retained"] == 500_000 - 270_000
    assert lives.loc["PARTIAL", "retained"] == 30_000
    # A pensioner spends the 230,000 left in 6.4 years, unless he dies first.
    assert 0.96 * 230_000 < lives.loc["PLAIN", "retained"] < 230_000


def test_unallocated_expense_is_on_half_the_case_reserves_and_all_the_rest(cases, estimate_again):
    again = estimate_again(cases, "[unpaid]\nunallocated_expense = 0.1\ncase_factors = 1.5\n")
    expense = total(again, "source = 'fifty' and component = 'unallocated_expense'")
    assert expense == approx(0.1 * (62_500 / 2 + 0.5 * 62_500))


def test_balcareks_reserve_can_stand_for_closed_claims(run_off, estimate_again):
    again = estimate_again(run_off, '[unpaid]\nclosed_claims = "balcarek"\n')
    reserve = again.read("select sum(reserve) from results.reopening_reserve").iloc[0, 0]
    assert total(again, "component = 'closed'") == approx(reserve, rel=1e-4)


def test_every_table_sums_to_the_estimate(cases):
    sums = cases.read(
        """
        select
            (select sum(amount) from results.unpaid_bridge)::varchar,
            (select sum(amount) from results.unpaid_payments)::varchar,
            (
                (select sum(unpaid) from results.unpaid_claims)
                + sum(unpaid) filter (component = 'unreported')
            )::varchar,
            sum(unpaid)::varchar
        from results.unpaid_by_year
        """
    )
    assert len(set(sums.iloc[0])) == 1


def test_a_claim_lost_on_the_way_breaks_the_bridge(cases, estimate_again):
    again = estimate_again(cases, "")
    tied_bridge(again.inputs)
    again.execute("""
        update results.unpaid_claims set case_reserve = case_reserve - 0.01
        where claim_number = 'T1'
    """)
    with pytest.raises(ClaimlifeError, match="component open"):
        tied_bridge(again.inputs)
