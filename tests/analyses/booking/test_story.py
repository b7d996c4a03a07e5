"""Three year-ends through the real commands: book, correct, try a what-if, settle, book again."""

import json
import stat
from types import SimpleNamespace
from unittest.mock import patch

import pytest
from pytest import approx

from claimlife.analyses.booking.stored import stored_in
from claimlife.analyses.unpaid.components import MEASURES
from claimlife.pipeline.build import Build
from claimlife.pipeline.run_records import read_runs
from support.booking import (
    annuity,
    at_case,
    moved,
    ordinary,
    pension,
    said,
    steps,
    write_run,
    write_settings,
)
from support.command import refusal, succeed
from support.projects import Refreshed
from support.searching import files_holding

pytestmark = pytest.mark.slow

ADJUSTED = '[valuation]\nadjustments = "adjust.csv"\ntrials = 0\n'
OVERRIDE = """
[[override]]
claim_number = "WC7004"
unpaid = 15000
valuation_date = 2023-12-31
reason = "Zelda needs surgery"
"""
CENTS = {"abs": 0.03}


def year_end(root, year, first, second, *others, is_settled=False):
    """The pensions have ten years to run at the end of 2021, and five."""
    pensions = [
        pension("WC7001", "1961-12-31", 10_000, first),
        pension("WC7002", "1956-12-31", 20_000, second, "closed" if is_settled else "open"),
    ]
    injured = {"WC7003": "2021-03-01", "WC7004": "2021-09-01", "WC7005": "2022-05-01"}
    rest = [ordinary(*claim, *amounts) for claim, amounts in zip(injured.items(), others)]  # noqa: B905
    write_run(root, f"{year}-12-31", pensions + rest)


def bytes_in(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.fixture(scope="module")
def story(tmp_path_factory):
    root = tmp_path_factory.mktemp("story")
    told = SimpleNamespace()

    def stage(name):
        setattr(told, name, Refreshed(root).copy(tmp_path_factory.mktemp(name)))

    write_settings(root, more=ADJUSTED)
    # The second pension has passed its retention, so all that it pays is the insurer's.
    (root / "adjust.csv").write_text("claim_number,retention,note\nWC7002,100000,Quux's cover\n")
    year_end(root, 2021, 50_000, 130_000, (5_000, 10_000), (1_000, 20_000))
    succeed(root, "refresh")
    told.printed = succeed(root, "book", "--note", "Approved by the board")
    stage("booked")

    write_settings(root, end_age=80, more=ADJUSTED)
    succeed(root, "refresh")
    stage("what_if")

    write_settings(root, more=ADJUSTED)
    year_end(root, 2021, 50_000, 130_000, (5_000, 10_000), (1_000, 26_000))
    told.stale = refusal(root, "book", "--note", "Too soon", "--replace")
    year_end(root, 2022, 60_000, 150_000, (9_000, 5_000), (8_800, 20_000), (2_000, 8_000))
    write_settings(root, interest=0.02, end_age=80, more=ADJUSTED)
    with patch.object(Build, "transform", autospec=True, side_effect=Build.transform) as whole:
        succeed(root, "refresh")
    told.whole_builds = whole.call_count
    write_settings(root, more=ADJUSTED)
    succeed(root, "refresh")
    stage("second")
    succeed(root, "book", "--note", "Second year, before WC7002 settled")

    later = (12_000, 0), (14_800, 13_000), (5_000, 6_000)
    year_end(root, 2023, 70_000, 195_000, *later, is_settled=True)
    write_settings(root, interest=0.04, end_age=72, more=ADJUSTED + OVERRIDE)
    succeed(root, "refresh")
    succeed(root, "book", "--note", "Third year")
    stage("third")
    return told


def test_a_booking_shows_at_once(story):
    assert "230,000" in story.printed
    (row,) = story.booked.read("from results.bookings").to_dict("records")
    present = 10_000 * annuity(10) + 30_000 * at_case()
    assert [row[name] for name in MEASURES] == approx(
        [230_000, present + 20_000 * annuity(5), 130_000, present], **CENTS
    )
    assert (row["note"], row["is_served"], row["paid"]) == ("Approved by the board", True, 186_000)
    assert json.loads(row["settings"])["basis"][0]["interest"] == 0.05
    record = json.loads((story.booked.root / row["file"]).read_text())
    files = [each["file"] for each in record["inputs"]]
    assert files == ["inbox/tpa/2021-12-31.csv", "adjust.csv", "certain.csv"]


def test_a_stale_warehouse_is_not_booked(story, tmp_path):
    assert "2021-12-31.csv is new or has changed" in story.stale
    assert "claimlife refresh" in story.stale
    root = story.second.copy(tmp_path).root
    write_settings(root, interest=0.03, more=ADJUSTED)
    assert "The settings" in refusal(root, "book", "--note", "x")
    (root / "adjust.csv").write_text("claim_number,retention\nWC7002,1\n")
    assert "adjust.csv has changed" in refusal(root, "book", "--note", "x")
    assert len(list(root.glob("history/bookings/*"))) == 1


def test_a_what_if_is_measured_against_the_booking(story):
    # Ten more years of each pension.
    assert "is 300,000 higher than the 230,000 that was booked" in said(story.what_if)
    booked = story.what_if.read("select unpaid, is_served from results.bookings")
    assert booked.to_numpy().tolist() == [[230_000, False]]


def test_booking_again_needs_the_flag_and_keeps_the_first(story, tmp_path):
    project = story.what_if.copy(tmp_path)
    assert "--replace" in refusal(project.root, "book", "--note", "Again")
    (tmp_path / "warehouse.duckdb").chmod(0o640)
    (tmp_path / "adjust.csv").chmod(0o600)
    succeed(project.root, "book", "--note", "Again", "--replace")
    rows = project.read("select revision, unpaid, is_current from results.bookings order by 1")
    assert rows.to_numpy().tolist() == [[1, 230_000, False], [2, 530_000, True]]

    # Neither is more open than the warehouse, nor its copy of a side file than that file.
    modes = {
        (path.name == "1.adjustments.csv", stat.S_IMODE(path.stat().st_mode))
        for path in tmp_path.glob("history/*/2021-12-31.*/*")
    }
    assert modes == {(True, 0o600), (False, 0o640)}


def test_the_second_year_opens_as_booked_whatever_was_tried_meanwhile(story):
    found = steps(story.second)
    # On the corrected files, 30% of 36,000 of case reserves was expected, beside the pensions.
    unpaid = {
        "opening": 230_000,
        "corrected_files": 6_000,
        "payments": -(10_000 + 20_000 + 4_000 + 7_800 + 2_000),
        "actual_against_expected": 4_000 + 7_800 - 0.3 * 36_000,
        "development": 5_000 + 20_000 - 0.7 * 36_000,
        "new_injuries": 2_000 + 8_000,
    }
    assert moved(found["unpaid"]) == approx(unpaid, abs=0.001)
    net = {"opening": 130_000, "payments": unpaid["payments"] + 20_000}
    assert moved(found["retained"]) == approx(unpaid | net, abs=0.001)

    pensions, half_year = 10_000 * annuity(10) + 20_000 * annuity(5), 1.05**0.5
    rolled = 1.05 * pensions - 30_000 * half_year
    assert moved(found["discounted"]) == approx(
        unpaid
        | {
            "opening": pensions + 30_000 * at_case(),
            "corrected_files": 6_000 * at_case(),
            "interest": 0.05 * (pensions + 36_000 * at_case()) - 40_800 * (half_year - 1),
            "development": 10_000 * annuity(9) + 20_000 * annuity(4) - rolled - 200 * at_case(),
            "new_injuries": 2_000 + 8_000 * at_case(),
        },
        **CENTS,
    )
    assert "would have been 236,000, which is 6,000 higher" in said(story.second)


def test_valuing_the_corrected_files_takes_no_second_whole_build(story):
    assert story.whole_builds == 1


def test_a_change_of_basis_does_not_value_the_corrected_files_again(story):
    rerun = read_runs(story.second.project, last=1)[0].rerun
    assert "unpaid_roll_forward" in rerun
    assert not {"models", "restated_opening"} & set(rerun)


def test_the_third_year_has_a_settlement_an_override_and_new_assumptions(story):
    found = steps(story.third)
    assert moved(found["unpaid"]) == approx(
        {
            "opening": 90_000 + 80_000 + 33_000,
            "payments": -(10_000 + 45_000 + 3_000 + 6_000 + 3_000),
            "actual_against_expected": 45_000 - 20_000 + 12_000 - 0.3 * 33_000,
            "development": -60_000 - 0.7 * 5_000 + 6_000 - 0.7 * 8_000,
            "overrides": 15_000 - 0.7 * 20_000,
            "changed_assumptions": 2 * 10_000,
        },
        abs=0.001,
    )
    assert found.loc["changed_assumptions", "discounted"] == approx(
        10_000 * (annuity(10, 0.04) - annuity(8)) + 21_000 * (at_case(0.04) - at_case()), **CENTS
    )
    assert "corrected_files" not in found.index
    settled = succeed(story.third.root, "sql", "settlements", "--format", "csv").splitlines()[1:]
    assert [[float(n) for n in row.split(",")[1:]] for row in settled] == [[8e4, 45e3, 0, 35e3]]


@pytest.mark.parametrize("stage", ["second", "third"])
def test_it_reconciles_to_the_cent(story, stage):
    project = getattr(story, stage)
    sums = ", ".join(f"sum({measure})::text" for measure in MEASURES)

    def totals(table, key):
        query = f"select {key}, {sums} from results.{table} group by all having sum(unpaid) != 0"
        return project.read(f"{query} order by all").to_numpy().tolist()

    assert totals("unpaid_roll_forward", "injury_year") == totals("unpaid_by_year", "injury_year")
    assert totals("claim_steps", "claim_key") == totals("unpaid_claims", "claim_key")
    claims = project.read("from results.claim_movements").set_index("claim_number")
    summed = claims.loc[:, "opening":"changed_assumptions"].sum(axis="columns")
    assert summed.tolist() == approx(claims["closing"].tolist(), abs=0.001)


def test_nothing_later_alters_a_booking(story):
    first = "history/bookings/2021-12-31.001"
    assert bytes_in(story.third.root / first) == bytes_in(story.booked.root / first)
    rows = story.third.read("select unpaid, is_opening, is_served from results.bookings order by 1")
    assert rows.to_numpy().tolist() == [
        *([121_000, False, True], [203_000, True, False], [230_000, False, False])
    ]


def test_every_valuation_is_in_sql_claim_by_claim(story):
    rows = story.third.read(
        "select year(valuation_date), is_booked, is_current, unpaid from results.valuation_claims "
        "where claim_number = 'WC7001' and year(valuation_date) = 2022 order by 2, revision"
    )
    # The what-if ran the pension to 80.
    assert rows.to_numpy().tolist() == [
        *([2022, False, False, 190_000], [2022, False, False, 90_000], [2022, True, True, 90_000])
    ]


def test_erasing_takes_the_claimant_and_leaves_the_totals(story, tmp_path):
    project = story.third.copy(tmp_path)
    hers = ("WC7002", "WC7004", "Zelda", "Quux")
    assert any("bookings" in name for name in files_holding(project.root, "Zelda"))
    succeed(project.root, "erase", "--yes", "--no-refresh", "--claim", hers[0], "--claim", hers[1])
    assert files_holding(project.root, *hers) == []
    succeed(project.root, "refresh")
    assert "The history is sound" in succeed(project.root, "verify")
    booked = project.read("select unpaid, note from results.bookings order by valuation_date")
    assert booked["unpaid"].tolist() == [230_000, 203_000, 121_000]
    assert booked["note"].tolist() == ["Approved by the board", "[erased]", "Third year"]
    found = steps(project)["unpaid"]
    assert found[["opening", "corrected_files"]].tolist() == [203_000, -80_000 - 20_000]
    assert found.sum() == 106_000


@pytest.mark.parametrize("name", ["claims.parquet", "valuation.json", "1.adjustments.csv"])
def test_a_changed_booking_is_found_and_can_be_given_up(story, tmp_path, name):
    root = story.booked.copy(tmp_path).root
    with (root / "history/bookings/2021-12-31.001" / name).open("ab") as file:
        file.write(b" ")
    for command in ("verify", "refresh"):
        assert f"2021-12-31.001/{name} is missing or damaged" in refusal(root, command)
    succeed(root, "verify", "--repair", "--accept-loss")
    assert stored_in(root / "history/bookings") == []


def test_no_output_is_written_over_a_booking(story, tmp_path):
    root, name = story.booked.copy(tmp_path).root, "history/bookings/2021-12-31.001"
    refusal(root, "report", "--out", f"{name}/valuation.json")
    refusal(root, "export", "--out", name)
    assert bytes_in(root / name) == bytes_in(story.booked.root / name)
