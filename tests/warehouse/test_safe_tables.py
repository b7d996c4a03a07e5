"""What an analyst may count on in every table of marts, audit and results."""

import re

import pytest

from claimlife import duck
from claimlife.warehouse.catalog import declared_tables

PUBLIC = {t.full_name: t for t in declared_tables() if t.schema in ("marts", "audit", "results")}
OF_CLAIMS = [name for name, t in PUBLIC.items() if "claim_id" in (c.name for c in t.columns)]
OPEN_THEN = {"marts.fct_evaluations", "marts.fct_claim_periods", "results.valuation_claims"}
WARNING = re.compile(r"(?i)do not sum|never add|\bsum (it )?(within|only)|before summing")
ALTERNATIVES = {"basis", "method", "model", "law", "life_table", "variable", "measure"}
ALTERNATIVES |= {"revision", "valuation_date", "confidence", "assumption"}


@pytest.fixture
def demo(demo_project):
    with duck.connect(demo_project.project.warehouse, read_only=True) as connection:
        yield connection


def test_every_claim_id_has_its_key_its_injury_year_and_whether_it_is_open():
    for table in PUBLIC.values():
        names = {column.name for column in table.columns}
        for prefix in (name.removesuffix("claim_id") for name in names if "claim_id" in name):
            assert {f"{prefix}claim_key", f"{prefix}is_open", "injury_year"} <= names, table.name


def test_those_columns_say_what_dim_claims_does(demo):
    filled = 0
    for name in OF_CLAIMS:
        columns = ["claim_key"] + ["injury_year"] * (name != "results.unpaid_overrides")
        columns += ["is_open"] * (name not in OPEN_THEN)
        differs = " or ".join(f"given.{c} is distinct from claims.{c}" for c in columns)
        [(rows, wrong)] = demo.sql(f"""
            select count(*), count(*) filter ({differs})
            from {name} as given join marts.dim_claims as claims using (claim_id)
        """).fetchall()
        assert wrong == 0, name
        filled += rows > 0
    assert filled >= 15


def test_a_table_of_alternatives_warns_about_sums():
    for table in PUBLIC.values():
        key = set(table.key) or {column.name for column in table.columns}
        if key & ALTERNATIVES and table.name != "fct_closing_years":
            assert WARNING.search(table.description), table.name


def test_each_warning_about_sums_stands_on_every_amount_too():
    unwarned = [
        f"{table.name}.{column.name}"
        for table in PUBLIC.values()
        for column in table.columns
        if WARNING.search(table.description) and not WARNING.search(table.comment_on(column))
        if column.data_type.startswith(("double", "decimal")) and column.name not in table.key
    ]
    assert not unwarned, f"Give the warning as `sums`, under the table's `meta`: {unwarned}"


def test_the_warehouse_has_the_warning_as_the_columns_comment(demo):
    query = "select column_name, comment from duckdb_columns() where table_name = 'claim_reserves'"
    comments = dict(demo.sql(query).fetchall())
    assert "sum within one basis only" in comments["reserve"]
    assert not WARNING.search(comments["claim_id"])


def test_the_tables_that_the_manual_leads_with_sum_to_the_estimate(demo):
    [(estimate, payments, of_claims, claims)] = demo.sql("""
        select
            sum(unpaid),
            (select sum(amount) from results.unpaid_payments),
            sum(unpaid) filter (component in ('lifetime', 'future_medical', 'open', 'closed')),
            (select sum(unpaid) from results.unpaid_claims)
        from results.unpaid_by_year
    """).fetchall()
    assert (payments, claims) == (estimate, of_claims)
    assert estimate > 0


def test_a_state_has_one_code_in_the_call_and_in_a_loss_run(demo):
    states = demo.sql("select distinct source, state from marts.dim_claims").fetchall()
    assert len({source for source, _ in states}) > 1
    assert [state for _, state in states if state and not re.fullmatch("[A-Z]{2}", state)] == []
