"""Eighteen months in which claims change hands, come late and vanish, at sources' own dates."""

import pytest
from pytest import approx

from support.booking import moved, ordinary, pension, said, steps, write_run, write_settings
from support.command import refusal, succeed
from support.projects import Refreshed

pytestmark = pytest.mark.slow

MORE = """
[[source]]
name = "new"
files = "inbox/new/*"
continues = "old"
renumbered = "numbers.csv"
[unpaid]
unallocated_expense = 0.1
backtest = false
[valuation]
trials = 0
roll_forward_from = 2023-09-30
"""


def write_terms(root, more=""):
    write_settings(root, more=MORE + more, sources=("old", "slow", "bought", "prompt"))
    settings = root / "claimlife.toml"
    settings.write_text(f"year_end_month = 12\n{settings.read_text()}")


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    root = tmp_path_factory.mktemp("changes")
    write_terms(root)
    (root / "numbers.csv").write_text("old_number,new_number\nL2,N2\n")
    runs = {
        ("old", "2022-12-31"): [
            pension("L1", "1961-12-31", 10_000, 50_000),
            ordinary("L2", "2021-03-01", 4_000, 10_000),
            ordinary("GONE", "2021-04-01", 100, 1_000),
        ],
        ("new", "2024-06-30"): [
            pension("L1", "1961-12-31", 10_000, 65_000),
            ordinary("N2", "2021-03-01", 9_000, 3_000),
            ordinary("LATE", "2022-11-01", 1_000, 2_000),
            ordinary("FRESH", "2023-02-01", 300, 700),
        ],
        ("slow", "2022-09-30"): [
            ordinary("S1", "2020-01-01", 0, 20_000),
            ordinary("SHUT", "2019-01-01", 10, 0),
        ],
        ("slow", "2023-09-30"): [
            ordinary("S1", "2020-01-01", 6_000, 14_000),
            ordinary("SHUT", "2019-01-01", 10, 0),
            ordinary("AUTUMN", "2022-11-15", 40, 60),
            ordinary("MISLAID", "2018-01-01", 0, 900),
            ordinary("JOINED", "2018-01-01", 5_000, 800),
        ],
        ("bought", "2024-06-30"): [
            ordinary("OLD", "2015-01-01", 50_000, 7_000),
            ordinary("YOUNG", "2023-06-01", 500, 1_500),
        ],
        ("prompt", "2024-06-29"): [ordinary("DAY", "2024-01-01", 0, 5)],
    }
    for (source, day), claims in runs.items():
        write_run(root, day, claims, source)
    succeed(root, "book", "--as-of", "2022-12-31", "--note", "After the later runs had come")
    return Refreshed(root)


@pytest.mark.parametrize(
    ("claim", "outcome", "expected"),
    [
        ("L1", "open", {"opening": 90_000, "payments": -15_000}),
        # 30% in the first year, and half of the second year's 21%.
        (
            "N2",
            "open",
            {
                "opening": 10_000,
                "payments": -5_000,
                "actual_against_expected": 5_000 - 4_050,
                "development": 3_000 - (10_000 - 4_050),
            },
        ),
        ("GONE", "left", {"opening": 1_000, "assumed_payments": -405, "transfers": -595}),
        (
            "LATE",
            "late_reported",
            {"payments": -1_000, "actual_against_expected": 1_000, "development": 2_000},
        ),
        ("FRESH", "new", {"payments": -300, "new_injuries": 1_000}),
        # Its source has moved on by one year, from September to September.
        ("S1", "open", {"opening": 20_000, "payments": -6_000}),
        ("AUTUMN", "new", {"payments": -40, "new_injuries": 100}),
        # An old injury on which nothing has been paid is bad news, and no transfer.
        ("MISLAID", "late_reported", {"development": 900}),
        ("JOINED", "brought_in", {"transfers": 800}),
        ("OLD", "brought_in", {"transfers": 7_000}),
        ("YOUNG", "new", {"payments": -500, "new_injuries": 2_000}),
    ],
)
def test_each_claim_moves_by_its_own_steps(project, claim, outcome, expected):
    rows = project.read("from results.claim_movements where claim_number = :n", n=claim)
    assert rows["outcome"].tolist() == [outcome]
    found = rows.iloc[0]["opening":"changed_assumptions"].astype(float)
    assert moved(found.round(1)) == approx(expected)


def test_a_source_that_hands_over_opens_as_booked_and_ends_with_nothing(project):
    # With 10% for handling, on the estimate less half the case reserves.
    held = 101_000 + 0.1 * (101_000 - 11_001 / 2)
    found = steps(project, "source = 'old'")["unpaid"]
    assert moved(found) == approx({"opening": held, "transfers": -held}, abs=0.011)


def test_handling_costs_are_taken_to_be_paid_as_expected(project):
    found = steps(project, "source = 'slow' and injury_year = 2020")["unpaid"]
    assert moved(found.round(1)) == {
        "opening": 21_000,
        "payments": -6_000,
        "assumed_payments": -300,
    }


def test_the_warehouse_is_left_at_its_latest_date_and_both_roll_forwards_open_as_booked(project):
    for table in ("roll_forward", "unpaid_roll_forward"):
        dates = project.read(f"select distinct opening_date, closing_date from results.{table}")
        assert dates.astype(str).to_numpy().tolist() == [["2022-12-31", "2024-06-30"]]
    assert "roll_forward_from is passed over" in said(project)
    assert not {"corrected_files", "changed_assumptions"} & set(steps(project).index)


def test_a_source_a_day_behind_is_not_called_out_of_date(project):
    assert 'on 4 claims in "slow" is estimated at an earlier date' in said(project)


def test_a_new_retention_changes_only_what_is_retained(project, tmp_path):
    changed = project.copy(tmp_path)
    (tmp_path / "cover.csv").write_text(
        "start_date,end_date,retention\n2010-01-01,2010-12-31,1e5\n"
    )
    write_terms(tmp_path, 'retentions = "cover.csv"\n')
    succeed(tmp_path, "refresh")
    # The pension has paid 65,000, and has 75,000 to pay.
    found = steps(changed).loc["changed_assumptions"]
    assert found[["unpaid", "discounted", "retained"]].tolist() == [0, 0, -40_000]


def test_a_blank_note_is_refused(project):
    assert "The note is blank" in refusal(project.root, "book", "--note", " ")
