"""A large book's tables are made another way, which changes nothing in them."""

import pytest

from claimlife.ingest import intake
from claimlife.simulation import FAULTS, Design, simulate, write_loss_runs
from support.histories import modelled

COLUMNS = """
    select
        table_schema || '.' || table_name,
        list((column_name, data_type) order by ordinal_position)
    from information_schema.columns
    where table_schema in ('intermediate', 'marts', 'audit') and table_name != 'loads'
    group by all
"""


def contents(root):
    """Each model's columns and a hash of its rows, less doubles, whose sums depend on order."""
    design = Design(300, faults=dict.fromkeys(FAULTS, 0.05))
    write_loss_runs(simulate(design), root / "inbox")
    (root / "claimlife.toml").write_text('[[source]]\nname = "tpa"\nfiles = "inbox/*"\n')
    found = {}
    with modelled(root) as sandbox:
        for table, columns in sandbox.connection.exec_driver_sql(COLUMNS).fetchall():
            exact = ", ".join(f'"{name}"' for name, kind in columns if kind != "DOUBLE")
            rows = sandbox.read(f"select sum(hash({exact}))::text as rows from {table}")
            found[table] = columns, rows["rows"].fillna("").item()
    statements = (root / ".claimlife/dbt-side/target/run").rglob("dim_claims.sql")
    return found, "using compression fsst" in next(statements).read_text()


@pytest.mark.slow
def test_naming_the_compression_changes_no_column_or_row(tmp_path, monkeypatch):
    plain, was_named = contents(tmp_path / "plain")
    monkeypatch.setattr(intake, "_LARGE", 0)
    large, is_named = contents(tmp_path / "large")
    assert is_named and not was_named
    assert large == plain
