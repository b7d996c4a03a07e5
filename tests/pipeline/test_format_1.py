"""A project folder as version 1.0.0 left it. Every later release must open it: never regenerate it.

Its made-up claims are K1 (a call), and A and B (loss runs). The 2021 loss run was corrected, a file
with a claim Z was withdrawn, and then the inbox, the cache and the warehouse were deleted.
"""

import hashlib
import shutil
from pathlib import Path

import pytest

from claimlife.pipeline.history import read_runs
from support.projects import refreshed

FIXTURE = Path(__file__).parents[1] / "fixtures" / "format_1"
NEXT_YEAR = """\
Ref,As Of,DOL,DOB,Sex,Status,Benefit Type,Annual Benefit,Total Paid,Coverage,Department
A,2022-12-31,2010-03-15,1958-07-20,F,O,PT,20000,41000,WC,Roads
"""


@pytest.mark.slow
def test_it_opens_whole_and_goes_on(tmp_path):
    root = Path(shutil.copytree(FIXTURE, tmp_path / "project"))
    (root / "inbox/tpa").mkdir(parents=True)
    (root / "inbox/tpa/2022.csv").write_text(NEXT_YEAR)
    project = refreshed(root)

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
    assert [run.outcome for run in read_runs(project.project, last=9)] == ["built"] * 3

    for stored in (*FIXTURE.glob("archive/files/*/*"), *FIXTURE.glob("history/*/*")):
        assert (root / stored.relative_to(FIXTURE)).read_bytes() == stored.read_bytes()
