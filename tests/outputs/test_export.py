import csv

import duckdb
import openpyxl
import pandas as pd
import pytest

from claimlife.outputs import workbook
from claimlife.outputs.export import export_tables

NUMBERS = ['=HYPERLINK("x")', "+1", "00123", "@é", "http://x.example", "<r>x</r>!"]


@pytest.fixture
def warehouse(small):
    with duckdb.connect(small.project.warehouse) as connection:
        connection.execute(
            "update marts.dim_claims set claim_number = ?[claim_number[2:]::int + 1]", [NUMBERS]
        )
        yield connection


def test_parquet_holds_every_table_exactly(warehouse, tmp_path):
    paths = export_tables(warehouse, tmp_path / "it's out", "parquet")
    present = "from information_schema.tables where table_schema in ('marts', 'results')"
    assert len(paths) == len(warehouse.execute(present).fetchall())
    for path in paths:
        ours = warehouse.execute(f"from {path.parent.name}.{path.stem} order by all").fetchall()
        theirs = warehouse.execute("from read_parquet(?) order by all", [str(path)]).fetchall()
        assert theirs == ours


def test_csv_text_cannot_become_a_formula(warehouse, tmp_path):
    export_tables(warehouse, tmp_path, "csv")
    with (tmp_path / "marts/dim_claims.csv").open(encoding="utf-8-sig") as file:
        numbers = {row["claim_number"] for row in csv.DictReader(file)}
    assert numbers == {'\'=HYPERLINK("x")', "'+1", "00123", "'@é", *NUMBERS[4:]}


def test_a_long_sheet_is_split_and_text_stays_text(warehouse, tmp_path, monkeypatch):
    monkeypatch.setattr(workbook.listing, "ROWS_PER_SHEET", 4)
    workbook.write_workbook(warehouse, tmp_path / "out.xlsx")
    sheets = [
        s for s in openpyxl.load_workbook(tmp_path / "out.xlsx") if "Claim reserves" in s.title
    ]
    assert [sheet.max_row for sheet in sheets[:1]] == [5]
    rows = [
        dict(zip((cell.value for cell in sheet[1]), row, strict=True))
        for sheet in sheets
        for row in sheet.iter_rows(min_row=2)
    ]
    reserves = warehouse.execute(
        "select claim_id::text, reserve from results.claim_reserves"
    ).fetchall()
    assert len(rows) == len(reserves) > 4
    assert {row["claim_id"].value for row in rows} == {claim_id for claim_id, _ in reserves}
    assert sum(row["reserve"].value for row in rows) == pytest.approx(
        float(sum(r for _, r in reserves))
    )
    assert {row["claim_number"].value for row in rows} == set(NUMBERS)
    assert {(row["claim_number"].data_type, row["claim_number"].hyperlink) for row in rows} == {
        ("s", None)
    }


def test_a_left_join_of_parquet_files_in_pandas_rounds_no_id(warehouse, tmp_path):
    export_tables(warehouse, tmp_path, "parquet")
    claims = pd.read_parquet(tmp_path / "marts/dim_claims.parquet")
    estimates = pd.read_parquet(tmp_path / "results/unpaid_claims.parquet").head(5)
    joined = claims[["claim_key"]].merge(estimates, how="left")
    assert joined["claim_id"].isna().sum() == 1
    assert set(map(int, joined["claim_id"].dropna())) == set(map(int, estimates["claim_id"]))
