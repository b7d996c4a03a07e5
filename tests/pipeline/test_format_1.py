"""A project folder as version 1.0.0 left it. Every later release must open it: never regenerate it.

Its made-up claims are K1 (a call), and A and B (loss runs). The 2021 loss run was corrected, a file
with a claim Z was withdrawn, and then the inbox, the cache and the warehouse were deleted.
Beside it is the warehouse that the release then built from it, with an analyst's table `mine`.
"""

import hashlib
import sys

import pytest

from claimlife.pipeline.run_records import read_runs
from support.command import refusal, run_capped, succeed
from support.projects import Refreshed
from support.stored_projects import FIXTURES, assert_nothing_kept_has_changed, unpacked

FIXTURE = FIXTURES / "format_1"
NEXT_YEAR = """\
Ref,As Of,DOL,DOB,Sex,Status,Benefit Type,Annual Benefit,Total Paid,Coverage,Department
A,2022-12-31,2010-03-15,1958-07-20,F,O,PT,20000,41000,WC,Roads
"""


@pytest.fixture
def root(tmp_path):
    return unpacked(FIXTURE, tmp_path / "project")


def test_its_warehouse_is_read_before_any_refresh(root):
    assert "405,245" in succeed(root, "sql", "reserves")
    assert "2021-12-31" in succeed(root, "status")
    assert "nothing was booked" in refusal(root, "book", "--note", "Before any refresh")
    assert "The archive is sound" in succeed(root, "verify")
    assert "An earlier release built this warehouse" in succeed(root, "report")
    report = (root / "report.html").read_text(encoding="utf-8")
    assert "405,245" in report
    assert "hold 3 claims. They run to 31 December 2021" in report  # it has no is_open to count
    assert "20,000.00 x 15.256108 = 305,122.16" in succeed(root, "explain", "A")


@pytest.mark.skipif(sys.platform != "linux", reason="needs a cap on memory")
def test_it_opens_whole_and_goes_on_within_4_gb_of_address_space(root):
    (root / "inbox/tpa").mkdir(parents=True)
    (root / "inbox/tpa/2022.csv").write_text(NEXT_YEAR)
    done, project = run_capped(root, "refresh"), Refreshed(root)
    assert done.code == 0, done.said
    assert len(project.read("from mine join marts.dim_claims using (claim_id)")) == 3

    reports = project.read(
        "select claim_number, year(evaluation_date), reports.total_paid from marts.fct_evaluations "
        "as reports join marts.dim_claims using (claim_id) order by all"
    )
    assert reports.to_numpy().tolist() == [
        *(["A", 2020, 1000], ["A", 2021, 21000], ["A", 2022, 41000]),
        *(["B", 2020, 2000], ["B", 2021, 2500]),
        *(["K1", 2020, 200_100], ["K1", 2021, 210_100]),
    ]
    identity = int.from_bytes(hashlib.md5(b"3:tpa3:tpaA").digest(), "little") >> 65
    assert project.read("from marts.dim_claims where claim_number = 'A'")["claim_id"][0] == identity

    kept = project.read(
        "select revision, reserve from results.valuations "
        "where valuation_date = '2021-12-31' and method = 'pension' order by revision"
    )
    assert kept.to_numpy().tolist() == [[1, 710_367.59], [2, 405_245.43]]
    opening = project.read(
        "from results.roll_forward where method = 'pension' and step = 'opening'"
    )
    assert opening["amount"].tolist() == pytest.approx([405_245.43], abs=0.011)
    listed = project.read(
        "select revision, is_current, sum(discounted) from results.valuation_claims "
        "where valuation_date = '2021-12-31' and claim_number = 'A' group by all order by 1"
    )
    assert listed.to_numpy().tolist()[1] == [2, True, pytest.approx(305_122.16, abs=0.001)]
    rolled = project.read("select distinct opening_date::text from results.unpaid_roll_forward")
    assert rolled.to_numpy().tolist() == [["2021-12-31"]]
    assert [run.outcome for run in read_runs(project.project, last=9)] == ["built"] * 3
    assert_nothing_kept_has_changed(FIXTURE, root)
