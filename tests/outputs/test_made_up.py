"""Rows that leave a book of made-up claims say so, and those of any other do not."""

import json

import duckdb
import pyarrow.parquet
import pytest

from claimlife.outputs.export import NOTICE_FILE
from support.command import run, succeed

NOTICE = "These claims are made up."


@pytest.mark.parametrize("made_up", [True, False])
def test_sql_status_and_exports_say_whether_claims_are_made_up(small, tmp_path, made_up):
    with duckdb.connect(small.project.warehouse) as warehouse:
        patch = json.dumps({"made_up": made_up})
        warehouse.execute(
            "update audit.build set settings = json_merge_patch(settings, ?)", [patch]
        )
    rows = run(small.root, "sql", "--format", "csv", "select 1 as one")
    assert (rows.out, NOTICE in rows.err) == ("one\n1\n", made_up)
    assert (NOTICE in succeed(small.root, "status")) == made_up
    assert json.loads(run(small.root, "status", "--json").out)["warehouse"]["made_up"] == made_up

    out = tmp_path / "out"
    out.mkdir()
    (out / NOTICE_FILE).write_text("left by an earlier export")
    assert (NOTICE in succeed(small.root, "export", "--out", out)) == made_up
    assert [path.read_text() for path in out.glob("*.txt")] == [f"{NOTICE}\n"] * made_up
    described = pyarrow.parquet.read_schema(out / "marts/dim_claims.parquet").metadata
    assert (NOTICE.encode() in described[b"description"]) == made_up
