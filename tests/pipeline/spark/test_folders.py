"""The served warehouse keeps its Parquet, and the rest is cleared. None of this needs Spark."""

import shutil

import pytest

from claimlife import duck
from claimlife.pipeline.spark.folders import (
    clear_unused,
    is_served_whole,
    new_folder,
    read_table_sql,
)
from claimlife.project import Project
from claimlife.warehouse.carry_over import list_built_objects


def write_build(project):
    folder = new_folder(project)
    (folder / "marts" / "dim_claims").mkdir(parents=True)
    part = duck.literal(folder / "marts" / "dim_claims" / "part-0.parquet")
    duck.connect().execute(f"copy (select 7 as claim_id) to {part}")
    return folder


def serve(project, folder):
    project.warehouse.unlink(missing_ok=True)
    rows = read_table_sql(folder / "marts" / "dim_claims") if folder else "select 7 as claim_id"
    with duck.connect(project.warehouse) as connection:
        connection.execute(f"""
            create schema raw; create schema marts;
            create table raw.built_objects (kind text, schema_name text, name text);
            create view marts.dim_claims as {rows};
        """)
        list_built_objects(connection)


@pytest.fixture
def project(tmp_path):
    (tmp_path / "O'Hare").mkdir()
    return Project(tmp_path / "O'Hare")


def test_replaced_and_killed_builds_are_cleared_and_the_served_one_is_kept(project):
    _replaced, served, _killed = (write_build(project) for _ in range(3))
    theirs = served.parent / "my extracts"
    theirs.mkdir()
    serve(project, served)
    clear_unused(project)
    assert set(served.parent.iterdir()) == {served, theirs}
    assert is_served_whole(project)


def test_going_back_to_duckdb_clears_the_last_build(project):
    folder = write_build(project)
    serve(project, None)
    clear_unused(project)
    assert not folder.exists()


def test_nothing_is_cleared_while_the_warehouse_cannot_say_what_it_reads(project):
    folder = write_build(project)
    project.warehouse.write_bytes(b"not a database" * 1000)
    clear_unused(project)
    assert folder.exists()


def test_a_warehouse_whose_parquet_is_gone_is_not_whole(project):
    folder = write_build(project)
    serve(project, folder)
    shutil.rmtree(folder)
    assert not is_served_whole(project)


def test_a_copy_that_still_reads_the_original_is_not_whole(project, tmp_path):
    serve(project, write_build(project))
    copy = Project(shutil.copytree(project.root, tmp_path / "copy"))
    assert not is_served_whole(copy)
