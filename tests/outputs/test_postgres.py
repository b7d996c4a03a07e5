"""Publishing to a real server, which .ci/run starts."""

import json
from decimal import Decimal

import duckdb
import pytest
import sqlalchemy

from claimlife.errors import ClaimlifeError
from claimlife.outputs.publishing import publish_project
from claimlife.outputs.query import questions
from claimlife.outputs.served_tables import served_tables
from claimlife.settings import Settings
from support.command import succeed
from support.postgres import engine, new_database, new_reader, new_role, psql
from support.projects import claimlife

pytestmark = pytest.mark.slow


@pytest.fixture
def url(monkeypatch):
    monkeypatch.setenv("CLAIMLIFE_POSTGRES_URL", url := new_database())
    return url


def change(project, sql):
    with duckdb.connect(project.project.warehouse) as warehouse:
        warehouse.execute(sql)


def publish(project):
    publish_project(project.project, Settings())


def as_floats(rows):
    return [[float(v) if isinstance(v, Decimal) else v for v in row] for row in rows]


def test_every_value_type_key_comment_and_worked_answer_arrives(demo_project, url):
    done = claimlife("publish", "-p", demo_project.root)
    assert done.returncode == 0, done.stderr
    with (
        duckdb.connect(demo_project.project.warehouse, read_only=True) as warehouse,
        engine(url).connect() as server,
    ):
        for table in served_tables(warehouse, ("marts", "results", "audit")):
            if table.full_name == "audit.checksums":
                continue
            names = (f'"{column.name}"' for column in table.columns if column.name != "settings")
            query = f"select {', '.join(names)} from {table.full_name}"
            theirs = server.exec_driver_sql(query).fetchall()
            ours = warehouse.execute(query).fetchall()
            assert sorted(repr(tuple(row)) for row in theirs) == sorted(map(repr, ours)), query
        for name, query in questions().items():
            theirs = server.execute(sqlalchemy.text(query)).fetchall()
            ours = warehouse.execute(query).fetchall()
            assert ours, name
            assert as_floats(theirs) == as_floats(ours), name
        inspector = sqlalchemy.inspect(server)
        key = inspector.get_pk_constraint("fct_evaluations", "marts")["constrained_columns"]
        paid = {c["name"]: c for c in inspector.get_columns("fct_evaluations", "marts")}[
            "total_paid"
        ]
    assert key == ["claim_id", "evaluation_date"]
    assert str(paid["type"]) == "NUMERIC(18, 4)"
    assert paid["comment"].startswith("Benefits and expense paid to date. Money is cumulative, so")
    described = psql(url, "select obj_description('results.unpaid_claims'::regclass)")
    assert described.startswith("These claims are made up. One row per")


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


def test_only_the_settings_that_describe_the_book_are_published(small, url):
    private = {"title": "O'Neil's", "override": [{"reason": "hospice"}]}
    settings = json.dumps(private).replace("'", "''")
    change(small, f"update audit.build set settings = json_merge_patch(settings, '{settings}')")
    change(
        small,
        "insert into results.bookings by name "
        "select date '2021-12-31' as valuation_date, 1 as revision, settings from audit.build",
    )
    publish(small)
    for table in ("audit.build", "results.bookings"):
        published = json.loads(psql(url, f"select settings from {table}"))
        assert published.keys() == {"title", "currency", "made_up", "year_end_month", "basis"}
        assert (published["title"], published["basis"][0]["interest"]) == ("O'Neil's", 0.035)


def test_the_manuals_grants_outlast_a_publish_that_adds_a_table(small, url):
    change(small, "alter table results.unpaid_claims rename to later")
    publish(small)
    reader = new_reader(url)
    change(small, "alter table results.later rename to unpaid_claims")
    publish(small)
    counts = "select count(*) from results.unpaid_claims, marts.dim_claims, audit.build"
    assert psql(reader, counts) == str(6 * 6 * 1)
    for beyond in ("table audit.loads", "table audit.rejects", "delete from marts.dim_claims"):
        with pytest.raises(AssertionError, match="permission denied"):
            psql(reader, beyond)


def test_a_role_that_owns_only_marts_and_results_still_publishes(small, url, monkeypatch):
    role, own_url = new_role(url)
    for schema in ("marts", "results"):
        psql(url, f"create schema {schema} authorization {role}")
    monkeypatch.setenv("CLAIMLIFE_POSTGRES_URL", own_url)
    assert "audit is not published" in succeed(small.root, "publish")
    assert psql(url, "select count(*) from marts.dim_claims") == "6"
    psql(url, f"create schema audit authorization {role}")
    assert "audit is not published" not in succeed(small.root, "publish")
    assert psql(url, "select count(*) from audit.loads") == "2"
