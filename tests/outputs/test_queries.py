import re

import pandas as pd
import pytest
import sqlalchemy

import claimlife
from claimlife.outputs.explain import explain
from claimlife.outputs.query import print_query, questions
from claimlife.warehouse.served import open_served


@pytest.mark.parametrize("name", questions())
def test_each_worked_question_has_an_answer_in_the_demo(demo_project, name, capsys):
    print_query(demo_project.project, name, "csv")
    assert len(capsys.readouterr().out.splitlines()) > 1


def test_connect_gives_an_engine_that_reflects_and_only_reads(small):
    engine = claimlife.connect(small.root)
    assert len(pd.read_sql_table("dim_claims", engine, schema="marts")) == 6
    with pytest.raises(sqlalchemy.exc.DBAPIError, match="read-only"), engine.begin() as connection:
        connection.exec_driver_sql("delete from marts.dim_claims")


def test_the_manuals_way_of_reading_into_pandas_keeps_ids_with_gaps(small):
    query = """
        select if(claim_number != 'C0', claim_id, null) as id, claim_id::text as digits
        from marts.dim_claims
    """
    rows = pd.read_sql(
        query, claimlife.connect(small.root), dtype_backend="numpy_nullable"
    ).dropna()
    assert len(rows) == 5
    assert [str(each) for each in rows["id"]] == rows["digits"].tolist()


def test_every_public_name_imports():
    assert [getattr(claimlife, name).__name__ for name in claimlife.__all__] == claimlife.__all__


def test_explain_shows_lines_exposure_and_arithmetic_that_holds(small, capsys):
    with open_served(small.project) as warehouse:
        explain(warehouse, "C3")
        with pytest.raises(claimlife.ClaimlifeError, match='nearest is "C3"'):
            explain(warehouse, "c3 x")
    printed = capsys.readouterr().out
    assert re.search(r"2021-12-31 .* inbox/2021.csv +5\n", printed)
    # Born 1953-07-20, so 67 at the end of 2020, and ten years after the injury.
    assert re.search(r"\n +2021 +67 +10 +1 +1 +0 +0\n", printed)
    assert re.search(r"pension +us_1979_81 +0.035 ", printed)
    factor, reserve = re.search(r"13,000.00 x ([\d.]+) = ([\d,.]+)", printed).groups()
    assert 13_000 * float(factor) == pytest.approx(float(reserve.replace(",", "")), abs=0.02)


def test_explain_names_the_rule_that_touched_a_claim(demo_project, capsys):
    claim_id = demo_project.read("select min(claim_id) from audit.adjustments where rule = 'hole'")
    with open_served(demo_project.project) as warehouse:
        explain(warehouse, str(claim_id.iloc[0, 0]))
    assert re.search(r"hole +missing +open", capsys.readouterr().out)
