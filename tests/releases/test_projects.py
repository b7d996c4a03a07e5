"""The project that each release made with `record_project.py` opens whole."""

import pytest
from pytest import approx

from claimlife.files import sha256_of
from claimlife.pipeline.erasure.erasure_log import erased_hashes
from releases.record_project import RUNS
from support.booking import annuity, at_case, steps, write_run
from support.command import succeed
from support.projects import Refreshed
from support.stored_projects import FIXTURES, assert_nothing_kept_has_changed, unpacked

RECORDED = sorted(path for path in (FIXTURES / "projects").iterdir() if path.is_dir())
# A pension of 10,000 with ten years to run, two case reserves, and the ledger's 5,000 less 600.
AT_CASE = 10_000 + 7_000 + 4_400
BOOKED = [10 * 10_000 + AT_CASE, 10_000 * annuity(10) + AT_CASE * at_case()]

pytestmark = pytest.mark.parametrize("fixture", RECORDED, ids=lambda path: path.name)


@pytest.fixture
def project(fixture, tmp_path):
    return Refreshed(unpacked(fixture, tmp_path / "project"))


def assert_is_sound_and_booked(project, release):
    assert "The archive is sound.\nThe history is sound." in succeed(project.root, "verify")
    [booking] = project.read("from results.bookings").itertuples()
    assert (booking.note, booking.version) == ("Made-up accounts for 2021", release)
    assert [booking.unpaid, booking.discounted] == approx(BOOKED, abs=0.03)


def test_it_is_read_before_any_refresh(project, fixture):
    assert_is_sound_and_booked(project, fixture.name)
    assert "98,000" in succeed(project.root, "status")  # 9 x 10,000 + 5,000 + 3,000
    assert "WC8001" in succeed(project.root, "explain", "WC8001")


@pytest.mark.slow
def test_it_is_rebuilt_from_its_archive_and_rolls_forward_from_its_booking(project, fixture):
    succeed(project.root, "refresh", "--force")
    assert_is_sound_and_booked(project, fixture.name)
    assert_nothing_kept_has_changed(fixture, project.root)

    rolled = steps(project)
    assert rolled.loc["opening", ["unpaid", "discounted"]].tolist() == approx(BOOKED, abs=0.03)
    assert rolled["unpaid"].sum() == approx(98_000, abs=0.03)
    kept = project.read(
        "select distinct year(valuation_date), claim_number, round(unpaid) "
        "from results.valuation_claims where is_current and unpaid > 0 order by all"
    )
    assert kept.to_numpy().tolist() == [
        *([2021, "WC7001", 100_000], [2021, "WC7002", 10_000], [2021, "WC8001", 4_400]),
        *([2022, "WC7001", 90_000], [2022, "WC7002", 5_000], [2022, "WC8001", 3_000]),
    ]


def test_a_file_that_held_its_erased_claim_is_still_known(project, fixture):
    write_run(project.root, "2022-12-31", RUNS[2022])
    again = project.root / "inbox/tpa/2022-12-31.csv"
    assert sha256_of(again) in erased_hashes(project.project)
