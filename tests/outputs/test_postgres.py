"""Publishing to a real server, which .ci/run starts."""

import os
import subprocess
import uuid

import duckdb
import pytest
import sqlalchemy

from claimlife.errors import ClaimlifeError
from claimlife.outputs.publish import publish_project
from claimlife.outputs.served_tables import served_tables
from claimlife.settings import Settings
from support.needs import missing
from support.projects import claimlife

pytestmark = pytest.mark.slow


def psql(url, sql):
    command = ["psql", url, "-XAtq", "-v", "ON_ERROR_STOP=1", "-c", sql]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout.strip()


@pytest.fixture
def url(monkeypatch):
    server = os.environ.get("CLAIMLIFE_TEST_POSTGRES_URL")
    if not server:
        missing("CLAIMLIFE_TEST_POSTGRES_URL names no server")
    database = f"test_{uuid.uuid4().hex}"
    psql(server, f"create database {database}")
    url = f"{server.rpartition('/')[0]}/{database}"
    monkeypatch.setenv("CLAIMLIFE_POSTGRES_URL", url)
    return url


def engine(url):
    return sqlalchemy.create_engine(url.replace(":", "+psycopg:", 1), poolclass=sqlalchemy.NullPool)


def change(project, sql):
    with duckdb.connect(project.project.warehouse) as warehouse:
        warehouse.execute(sql)


def publish(project):
    publish_project(project.project, Settings())


def test_every_value_type_key_and_comment_arrives(demo_project, url):
    done = claimlife("publish", "-p", demo_project.root)
    assert done.returncode == 0, done.stderr
    with (
        duckdb.connect(demo_project.project.warehouse, read_only=True) as warehouse,
        engine(url).connect() as server,
    ):
        for table in served_tables(warehouse):
            query = f"select * from {table.full_name}"
            theirs = server.exec_driver_sql(query).fetchall()
            ours = warehouse.execute(query).fetchall()
            assert sorted(repr(tuple(row)) for row in theirs) == sorted(map(repr, ours)), query
        inspector = sqlalchemy.inspect(server)
        key = inspector.get_pk_constraint("fct_evaluations", "marts")["constrained_columns"]
        paid = {c["name"]: c for c in inspector.get_columns("fct_evaluations", "marts")}[
            "total_paid"
        ]
    assert key == ["claim_id", "evaluation_date"]
    assert str(paid["type"]) == "NUMERIC(18, 4)"
    assert paid["comment"] == "Benefits and expense paid to date."


def test_a_nul_in_text_arrives_as_a_space(small, url):
    change(small, "update marts.dim_claims set occupation = 'roofer' || chr(0) || 'tiler'")
    done = claimlife("publish", "-p", small.root)
    assert done.returncode == 0, done.stderr
    assert psql(url, "select distinct occupation from marts.dim_claims") == "roofer tiler"


def test_views_grants_and_an_open_snapshot_survive_the_next_publish(small, url):
    change(
        small, "alter table marts.dim_claims add unit text; alter table marts.dim_claims add x text"
    )
    publish(small)
    psql(url, "create view mine as select claim_number, unit from marts.dim_claims")
    psql(url, "grant select on marts.dim_claims to public")
    awkward = 'a,"b"\n\\.\né'
    change(small, f"update marts.dim_claims set claim_number = '{awkward}', state = ''")
    with engine(url).connect().execution_options(isolation_level="REPEATABLE READ") as reader:
        count = "select count(*) from marts.dim_claims where claim_number like 'C%%'"
        assert reader.exec_driver_sql(count).scalar() == 6
        publish(small)
        assert reader.exec_driver_sql(count).scalar() == 6

    change(small, "alter table marts.dim_claims drop unit; alter table marts.dim_claims drop x")
    publish(small)
    assert psql(url, "select distinct claim_number from mine") == awkward
    assert psql(url, "select count(state), count(occupation) from marts.dim_claims") == "6|0"
    assert psql(url, "select has_table_privilege('public', 'marts.dim_claims', 'select')") == "t"
    columns = "select column_name from information_schema.columns where table_name = 'dim_claims'"
    assert {"unit", "x"} & set(psql(url, columns).split()) == {"unit"}


def test_a_failure_at_the_last_table_changes_nothing(small, url):
    publish(small)
    change(small, "delete from marts.dim_claims; insert into results.notes from results.notes")
    with pytest.raises(ClaimlifeError, match="PostgreSQL is unchanged"):
        publish(small)
    assert psql(url, "select count(*) from marts.dim_claims") == "6"


def test_a_name_that_postgresql_would_cut_is_refused(small, url):
    change(small, f"alter table marts.dim_claims add {'x' * 64} text")
    with pytest.raises(ClaimlifeError, match="63 characters"):
        publish(small)


def test_somebody_elses_table_is_never_overwritten(small, url):
    psql(url, "create schema marts; create table marts.dim_claims as select 1 as theirs")
    with pytest.raises(ClaimlifeError, match="did not make"):
        publish(small)
    assert psql(url, "table marts.dim_claims") == "1"


@pytest.mark.parametrize("password", ["hunter2", "hunter2%zz", "x@hunter2", "hunter2/x"])
def test_a_wrong_password_is_not_printed(small, url, monkeypatch, password):
    monkeypatch.setenv(
        "CLAIMLIFE_POSTGRES_URL", f"postgresql://postgres:{password}@{url.split('@')[1]}"
    )
    with pytest.raises(ClaimlifeError) as refusal:
        publish(small)
    assert "hunter2" not in str(refusal.value)


def test_it_can_follow_each_refresh_and_stores_no_password(small, url):
    with small.project.settings_file.open("a") as settings:
        settings.write('[publish]\nafter_refresh = true\nschema_prefix = "wc_"\n')
    done = claimlife("refresh", "-p", small.root)
    assert psql(url, "select count(*) from wc_marts.fct_evaluations") == "12"
    password = sqlalchemy.make_url(url).password
    assert password not in done.stdout + done.stderr
    stored = (path.read_bytes() for path in small.root.rglob("*") if path.is_file())
    assert not any(password.encode() in content for content in stored)
