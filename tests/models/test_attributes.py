"""An attribute keeps its name and its text, whatever standard columns have come since."""

import pytest

from claimlife.settings.claim_columns import SHARED_NAMES
from support.projects import claimlife, refreshed

NAMES = sorted(SHARED_NAMES | {"kind", "recovery", "amount"})


@pytest.mark.slow
def test_an_attribute_keeps_its_name_in_the_marts_and_the_studies(tmp_path):
    (tmp_path / "inbox").mkdir()
    (tmp_path / "claimlife.toml").write_text(
        f'[[source]]\nname = "tpa"\nfiles = "inbox"\nattributes = {NAMES}\n'
        '[mortality]\ngroup_by = [["is_open", "weekly_wage"]]\n'
    )
    rows = [
        f"A,{year}-12-31,2010-05-06,1960-01-01,open,PTD,{year},9000{',own' * len(NAMES)}\n"
        for year in (2020, 2021)
    ]
    header = f"Claim No,As Of,DOL,DOB,Status,Benefit Type,Paid,Incurred,{','.join(NAMES)}\n"
    (tmp_path / "inbox" / "run.csv").write_text(header + "".join(rows))
    project = refreshed(tmp_path)
    for mart in ("dim_claims", "fct_experience", "fct_claim_durations"):
        assert set(project.read(f"from marts.{mart}")[NAMES].to_numpy().ravel()) == {"own"}
    ours = project.read("select standard_claim_key, standard_is_open from marts.dim_claims")
    assert ours.iloc[0].tolist() == ["tpa:A", True]
    assert set(project.read("from results.unpaid_claims")["claim_key"]) == {"tpa:A"}
    listed = project.read("select comment from duckdb_columns() where column_name like '%__listed'")
    assert len(listed) and listed["comment"].notna().all()
    assert claimlife("explain", "tpa:A", "-p", tmp_path).returncode == 0
