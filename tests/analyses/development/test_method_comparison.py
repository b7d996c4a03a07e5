import pandas as pd
import pytest

from claimlife import ClaimlifeError
from support.development import compared, give_estimate, give_triangle
from support.valuation import said

# Near the triangles, whose tail is set to the case reserves at the last lag: 300 / 240.
CLAIMS = [
    {"injury_year": 2021, "unpaid": 60.0},
    {"injury_year": 2022, "unpaid": 110.0},
    {"injury_year": 2023, "unpaid": 230.0},
]
HEADER = "valuation_date,item,injury_year,method,value,reason\n"
TAIL = ",tail,,,1.25,\n"


@pytest.fixture
def book(make_sandbox, tmp_path):
    def make(selections=TAIL, claims=CLAIMS, settings="", **triangle):
        (tmp_path / "chosen.csv").write_text(HEADER + selections)
        sandbox = make_sandbox(f'[development]\nselections = "chosen.csv"\n{settings}')
        give_triangle(sandbox, **triangle)
        give_estimate(sandbox, *claims)
        return sandbox

    return make


def total(sandbox, table, column):
    return sandbox.read(f"select sum({column}) as total from results.{table}")["total"][0]


def test_each_method_stands_beside_the_claim_level_estimate(book):
    sandbox = book()
    years = compared(sandbox)
    assert years["paid_chain_ladder"].tolist() == pytest.approx([300, 390, 282.27], abs=0.01)
    assert years["claim_level"].tolist() == years["selected"].tolist() == [300, 370, 320]
    assert years["paid_cape_cod"].isna().all()
    assert total(sandbox, "unpaid_by_year", "unpaid") == 400
    assert "gives no weights" in said(sandbox, "finding")
    assert not said(sandbox, "warning")


def test_weights_add_a_component_and_the_tables_still_sum(book, tmp_path):
    weights = ",weight,2022,paid_chain_ladder,0.5,Thin\n,weight,2022,claim_level,0.5,\n"
    sandbox = book(TAIL + weights + "2022-12-31,weight,,blend,1,Last year\n")
    assert compared(sandbox)["selected"].tolist() == [300, (390 + 370) / 2, 320]
    added = sandbox.read("from results.unpaid_by_year where component = 'selection'")
    assert added[["injury_year", "unpaid", "discounted"]].to_numpy().tolist() == [[2022, 10, 9]]
    assert total(sandbox, "unpaid_payments", "amount") == 410
    assert sandbox.read("from results.development_selections")["line"].tolist() == [2, 3, 4]
    kept = tmp_path / "history/selections/2023-12-31.001.csv"
    assert sandbox.pending == [(kept, (tmp_path / "chosen.csv").read_bytes())]


def test_a_changed_file_is_kept_as_a_new_revision_and_an_unchanged_one_is_not(book, tmp_path):
    (folder := tmp_path / "history/selections").mkdir(parents=True)
    (folder / "2023-12-31.001.csv").write_text(HEADER + TAIL)
    for selections, names in ((TAIL, []), (",tail,,,1.3,\n", ["2023-12-31.002.csv"])):
        compared(sandbox := book(selections))
        assert [path.name for path, _ in sandbox.pending] == names


def test_last_years_selections_are_not_used_silently(book):
    compared(sandbox := book("2022-12-31,weight,,blend,1,\n"))
    assert "No line of chosen.csv is for the valuation at 2023-12-31" in said(sandbox, "warning")
    assert total(sandbox, "unpaid_by_year", "unpaid") == 400


def test_an_estimate_far_from_the_triangles_is_warned_of_with_its_years(book):
    sandbox = book(claims=[*CLAIMS, {"injury_year": 2022, "unpaid": 1000.0}])
    years = compared(sandbox)
    (warning,) = [note for note in sandbox.notes if note.kind == "warning"]
    assert warning.amount == pytest.approx(1400 - (years["blend"].sum() - 590), abs=0.02)
    assert "They part most in 2022" in warning.message


def test_years_that_part_are_warned_of_though_the_totals_agree(book):
    swapped = [{"injury_year": 2021, "unpaid": 230.0}, CLAIMS[1], {"unpaid": 60.0}]
    compared(sandbox := book(claims=swapped))
    assert "For 2021 and 2023, the claim-level estimate lies" in said(sandbox, "warning")


def test_the_tail_is_what_the_claims_for_life_pay_after_the_last_lag(book):
    for_life = {"component": "lifetime", "method": "lifetime", "case_reserve": 60.0, "years": 10}
    pensions = [for_life | {"injury_year": 2021, "unpaid": 500.0}]
    pensions.append(for_life | {"injury_year": 2022, "unpaid": 300.0})
    compared(sandbox := book("", pensions))
    # 2021 holds a third of the payments, so it is mature: 500 / 240. All years give 770 / 778.
    (summary,) = sandbox.read("from results.development_summary").to_dict("records")
    assert (summary["tail_source"], summary["tail_factor"]) == (
        "lifetime_claims",
        pytest.approx(1 + 500 / 240),
    )
    assert "is an assumption of" in said(sandbox, "finding")


def test_young_years_pensions_set_the_tail_where_old_years_have_none(book):
    pension = {"component": "lifetime", "method": "lifetime", "unpaid": 1000.0, "years": 10}
    compared(sandbox := book("", [pension]))
    at_last_lag = 240 + 260 * 1.2 + 90 * 460 / 220 * 1.2
    assert total(sandbox, "development_summary", "tail_factor") == pytest.approx(
        1 + 800 / at_last_lag
    )


def test_a_limit_applies_to_the_claim_level_estimate_and_its_excess_stays(book):
    claims = [*CLAIMS[:2], {"paid": 90.0, "unpaid": 900.0}]
    sandbox = book(TAIL + ",weight,2023,paid_chain_ladder,1,\n", claims, "claim_limit = 250")
    last = compared(sandbox).iloc[-1]
    assert (last["claim_level"], last["excess_unpaid"]) == (250, 740)
    assert total(sandbox, "unpaid_by_year", "unpaid") == pytest.approx(170 + 740 + 282.27 - 90)


def test_payroll_brings_in_the_exposure_methods(book, tmp_path):
    (tmp_path / "payroll.csv").write_text("Injury Year,Payroll\n2022,30000\n2023,33000\n")
    sandbox = book(TAIL + ",expected_loss_ratio,,,1%,\n", settings='exposure = "payroll.csv"')
    expected = [300, 260 + 300 * (1 - 1 / 1.5), 90 + 330 * (1 - 220 / 460 / 1.5)]
    assert compared(sandbox)["paid_bornhuetter_ferguson"].tolist() == pytest.approx(
        expected, abs=0.01
    )


def test_a_repeated_year_of_payroll_is_refused(book, tmp_path):
    (tmp_path / "payroll.csv").write_text("injury_year,payroll\n2022,1\n2022,2\n")
    with pytest.raises(
        ClaimlifeError, match=r"payroll.csv, line 3: injury_year is blank, repeated"
    ):
        compared(book(settings='exposure = "payroll.csv"'))


def test_a_source_that_starts_late_shares_the_factors_without_distorting_them(book):
    sandbox = book()
    give_triangle(sandbox, [[None, None, 1000]], [[None, None, 1250]], "late", "late")
    years = compared(sandbox)
    assert years["paid_chain_ladder"].tolist() == pytest.approx([1250, 300, 390, 282.27], abs=0.01)


def test_with_one_evaluation_the_methods_are_skipped_but_weights_are_refused(
    make_sandbox, tmp_path
):
    def one_evaluation(settings):
        sandbox = make_sandbox(settings)
        give_triangle(sandbox, [[None, 200], [90]], [[None, 250], [200]])
        give_estimate(sandbox, *CLAIMS)
        return sandbox

    assert compared(sandbox := one_evaluation("")).empty
    assert "no development can be measured" in said(sandbox, "skipped")
    (tmp_path / "chosen.csv").write_text(HEADER + ",weight,,blend,1,\n")
    with pytest.raises(ClaimlifeError, match="Remove the weights"):
        compared(one_evaluation('[development]\nselections = "chosen.csv"'))


BY_PAID = TAIL + ",weight,,paid_chain_ladder,1,\n"


def override(sandbox, **row):
    sandbox.write(
        "results.unpaid_overrides", pd.DataFrame([{"is_applied": True, "claim_id": None} | row])
    )


def overridden_claim(book, selections, unpaid, change, settings="", paid=0.0):
    """2022 has 260 paid, 130 unpaid by the paid chain ladder, and another claim of 110."""
    claim = {"injury_year": 2022, "unpaid": unpaid, "method": "override", "paid": paid}
    claims = [each | {"claim_id": at} for at, each in enumerate([claim, *CLAIMS])]
    sandbox = book(selections, claims, settings)
    override(sandbox, claim_id=0, source="tpa", injury_year=2022, change=change)
    compared(sandbox)
    return total(sandbox, "unpaid_by_year where injury_year = 2022", "unpaid"), sandbox


@pytest.mark.parametrize(
    ("row", "expected"),
    [({}, 370), ({"source": "tpa"}, 370), ({"source": "other"}, 390), ({"is_applied": False}, 390)],
)
def test_a_year_whose_amount_is_given_takes_no_selection(book, row, expected):
    override(sandbox := book(BY_PAID), injury_year=2022, change=0.0, **row)
    assert compared(sandbox)["selected"].tolist() == pytest.approx([300, expected, 282.27])
    assert ("given for 2022 takes no selection" in said(sandbox, "finding")) == (expected == 370)


def test_what_a_claims_override_adds_stays_on_top(book):
    weights = ",weight,,paid_chain_ladder,0.25,\n,weight,,claim_level,0.75,\n"
    unpaid, sandbox = overridden_claim(book, TAIL + weights, 1000.0, 960.0)
    assert unpaid == pytest.approx(0.25 * 130 + 0.75 * (110 + 40) + 960)
    assert "claims in 2022 put +240 on top" in said(sandbox, "finding")


def test_a_year_never_ends_below_its_overridden_claims(book):
    unpaid, sandbox = overridden_claim(book, BY_PAID, 500.0, -100.0)
    assert unpaid == 500
    assert "raised by 470" in said(sandbox, "finding")  # from 130 - 100


def test_an_override_above_the_limit_is_counted_once(book):
    unpaid, _ = overridden_claim(book, BY_PAID, 1000.0, 960.0, "claim_limit = 250", paid=50.0)
    assert unpaid == 130 + 960


def strengthened(book, selections=TAIL, extra=500.0):
    incurred = [[200, 280, 300], [220, 340], [600]]
    compared(sandbox := book(selections, [*CLAIMS, {"unpaid": extra}], incurred=incurred))
    return said(sandbox, "warning")


def test_after_reserves_are_strengthened_the_estimate_is_said_to_lean_on_them(book):
    warning = strengthened(book)
    # The paid chain ladder gives 60 + 130 + 192, and the claims 400 + 500.
    assert "leans on case reserves" in warning
    assert "518 above the paid chain ladder's 382" in warning
    assert "give weight to paid_chain_ladder" in warning
    assert "leans on" not in strengthened(book, BY_PAID)
    assert "leans on" not in strengthened(book, extra=0.0)


@pytest.mark.parametrize(
    ("move", "cause"), [(900, "One claim, which moved by +900,"), (9, "One cell")]
)
def test_one_claim_that_drives_the_factors_is_the_cause_given(make_sandbox, move, cause):
    paid = [[100, 200, 240, 250, 255, 257][: 6 - origin] for origin in range(6)]
    paid[0][-1] += 900
    give_triangle(sandbox := make_sandbox(), paid, [[a + 5 for a in row] for row in paid])
    give_estimate(sandbox, {"injury_year": 2026, "unpaid": 250.0})
    claim = {"claim_id": 1, "source": "tpa", "carrier": "tpa", "is_non_claim": False}
    sandbox.write("marts.dim_claims", pd.DataFrame([claim | {"injury_year": 2021}]))
    days = pd.to_datetime(["2024-12-31", "2025-12-31", "2026-12-31"])
    reports = {"claim_id": 1, "evaluation_date": days, "total_paid": [1, 20, 20 + move]}
    sandbox.write("marts.fct_evaluations", pd.DataFrame(reports))
    compared(sandbox)
    warning = said(sandbox, "warning")
    assert f"is a poor check on it. {cause}" in warning
    assert "For 2021, paid goes from 255 at 60 months to 1,157 at 72" in warning
    assert "Set claim_limit" in warning
