"""What a BI tool finds in the file."""

import shutil

import duckdb
import pytest

from claimlife.warehouse.catalog import declared_tables


def test_every_table_and_column_has_a_comment(demo_project):
    bare = demo_project.read(
        """
        select schema_name, table_name, column_name from duckdb_columns()
        where not internal and coalesce(comment, '') = ''
        union all
        select schema_name, table_name, '*' from duckdb_tables() where coalesce(comment, '') = ''
        union all
        select schema_name, view_name, '*' from duckdb_views()
        where not internal and coalesce(comment, '') = ''
        """
    )
    assert bare.to_numpy().tolist() == []


def test_views_work_under_another_file_name_and_alias(demo_project, tmp_path):
    renamed = shutil.copyfile(demo_project.project.warehouse, tmp_path / "renamed.duckdb")
    with duckdb.connect() as connection:
        connection.execute(f"attach '{renamed}' as other (read_only)")
        views = connection.execute(
            "select schema_name, view_name from duckdb_views() where not internal"
        ).fetchall()
        assert views
        for schema, name in views:
            assert connection.sql(f"from other.{schema}.{name} limit 1").columns


@pytest.mark.parametrize(
    "fixture", [pytest.param("demo_project", marks=pytest.mark.slow), "lossrx_project", "small"]
)
def test_every_declared_key_is_unique_and_filled(fixture, request):
    project = request.getfixturevalue(fixture)
    keyed = [table for table in declared_tables() if table.key]
    assert len(keyed) > 10
    queries = []
    for table in keyed:
        key = ", ".join(f'"{column}"' for column in table.key)
        blank = " or ".join(f'"{column}" is null' for column in table.key)
        queries.append(
            f"select '{table.full_name}' as name from {table.full_name}"
            f" group by {key} having count(*) > 1 or {blank}"
        )
    assert set(project.read(" union all ".join(queries))["name"]) == set()
