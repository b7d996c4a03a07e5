import pytest
from pytest import approx

from claimlife.outputs.explain import explain
from claimlife.outputs.refresh_summary import print_summary
from claimlife.pipeline.run_records import read_runs
from claimlife.warehouse.served import open_served
from support.unpaid import claims_of, total, warning


def test_a_component_several_times_its_case_reserves_is_named_with_its_cause(cases, estimate_again):
    again = estimate_again(cases, "cost_of_living = 0.08\n")
    said = warning(again, "Claims for life are estimated at")
    valued = again.read("from results.unpaid_claims where method = 'lifetime'")
    assert said["amount"] == approx((valued["unpaid"] - valued["case_reserve"]).sum(), abs=0.1)
    assert "PLAIN" in said["message"]
    assert "years of that" in said["message"]


@pytest.mark.slow
def test_a_component_that_keeps_missing_is_rejected_by_its_backtest(run_off, estimate_again):
    again = estimate_again(
        run_off,
        "",
        backtest=True,
        first="update intermediate.int_later_payments set paid = 2 * paid",
    )
    said = warning(again, "Other open claims paid")
    assert "too low" in said["message"]
    assert said["amount"] == approx(total(again, "component = 'open'"), rel=0.1)


@pytest.mark.slow
def test_a_miss_that_shows_only_in_later_years_is_rejected_too(run_off, estimate_again):
    tripled = "update intermediate.int_later_payments set paid = 3 * paid where future_year = 2"
    again = estimate_again(run_off, "", backtest=True, first=tripled)
    assert "in the second year after" in warning(again, "Other open claims paid")["message"]


def test_a_source_that_stopped_earlier_is_named_with_what_it_holds(cases):
    said = warning(cases, "at an earlier date than the rest")
    assert 'in "awards"' in said["message"]
    assert said["amount"] == approx(total(cases, "source = 'awards'"))


def test_case_reserves_that_left_the_files_are_named_unless_closed_claims_always_do(cases):
    said = warning(cases, "left the files while open")
    assert "1 claim (GONE)" in said["message"]
    assert said["amount"] == 90_000 + 400_000


def test_a_list_that_old_injuries_keep_joining_is_warned_of(call_project):
    joined = call_project.read(
        "select sum(actual) from results.unpaid_backtest "
        "where component = 'unreported' and future_year = 1"
    )
    assert warning(call_project, "not yet listed")["amount"] == approx(joined.iloc[0, 0] / 3)


def test_the_tail_is_stated_and_follows_the_users_factor(run_off, estimate_again):
    tails = []
    for factor in (1, 2):
        again = estimate_again(run_off, f"[unpaid]\ntail_factor = {factor}\n")
        claims = claims_of(again, "low").query("is_open")
        tails.append((claims["unpaid"].sum(), claims["beyond_observed"].sum()))
    assert any("2.00 times over, as tail_factor says" in note.message for note in again.notes)
    (unpaid, beyond), (more_unpaid, more_beyond) = tails
    assert more_unpaid - unpaid == approx(more_beyond - beyond, rel=0.01)
    assert more_beyond == approx(2 * beyond, rel=0.1)


def test_a_refresh_ends_with_the_table_and_the_warnings_with_most_at_stake(cases, capsys):
    notes = read_runs(cases.project, 1)[0].notes
    print_summary(cases.project, notes)
    lines = capsys.readouterr().out.splitlines()
    at = next(n for n, line in enumerate(lines) if line.startswith("Total"))
    assert f"{total(cases):,.0f}" in lines[at].split()
    assert any("us_2024, interest 3.5%" in line for line in lines[at + 1 : at + 3])
    shown = [line for line in lines[at:] if line.startswith("- Warning")]
    largest = cases.read(
        "select message from results.notes order by amount desc nulls last limit 5"
    )
    assert shown == [f"- Warning: {message}" for message in largest["message"]]


def test_explain_shows_any_claims_estimate(cases, capsys):
    with open_served(cases.project) as warehouse:
        explain(warehouse, "T49")
    printed = " ".join(capsys.readouterr().out.split())
    assert "method case_reserve reason its source has no two evaluations" in printed
    assert " unpaid 4,900.00 " in printed
    assert "next_year 1,470.00" in printed
