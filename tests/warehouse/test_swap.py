"""The swap on its own, with tiny databases in place of builds."""

import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import duckdb
import pytest

from claimlife.errors import ClaimlifeError
from claimlife.project import Project
from claimlife.warehouse import swap as swapping
from claimlife.warehouse.carry_over import list_built_objects


def serve(project, edition, also=""):
    with swapping.building(project) as path:
        with duckdb.connect(path) as build:
            build.execute(
                f"""
                create schema raw; create schema marts;
                create table raw.built_objects (kind text, schema_name text, name text);
                create table marts.facts as select {edition} as edition; {also}
                """
            )
            list_built_objects(build)
        swapping.swap(project, path)


def ask(project, sql):
    with duckdb.connect(project.warehouse, read_only=True) as served:
        return served.execute(sql).fetchall()


@contextmanager
def held_open(project, *, read_only, first="select 1"):
    """Another process with the file open. It answers one more query as the block ends."""
    program = (
        f"import duckdb, sys; c = duckdb.connect(sys.argv[1], read_only={read_only}); "
        "c.execute(sys.argv[2]); print('open', flush=True); input(); "
        "print(c.execute('from marts.facts').fetchall())"
    )
    command = [sys.executable, "-c", program, project.warehouse, first]
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
    ) as other:
        assert other.stdout.readline() == "open\n"
        try:
            yield other
        finally:
            other.kill()


@pytest.fixture
def project(tmp_path):
    project = Project(tmp_path)
    serve(project, 1, "create table marts.retired (x int)")
    return project


posix = pytest.mark.skipif(sys.platform == "win32", reason="Windows forbids the swap")


@posix
def test_an_open_reader_keeps_the_old_data_and_blocks_nothing(project):
    with held_open(project, read_only=True) as reader:
        serve(project, 2)
        assert ask(project, "from marts.facts") == [(2,)]
        assert reader.communicate("\n")[0] == "[(1,)]\n"
    assert ask(project, "from marts.facts") == [(2,)]


def test_all_that_an_analyst_made_is_carried_over_and_our_old_tables_are_not(project):
    with duckdb.connect(project.warehouse) as served:
        served.execute(
            """
            create schema "my work"; create type mood as enum ('good', 'bad'); create sequence ids;
            create table "my work"."a""b" (id int primary key default nextval('ids'), how mood);
            create table marts.notes (id int, body text);
            create index by_body on marts.notes (body);
            insert into "my work"."a""b" (how) values ('good');
            comment on table marts.notes is 'mine';
            create macro twice(x) as 2 * x; create macro rows_of() as table from marts.facts;
            create view doubled as select twice(edition) from marts.facts;
            create view orphan as from marts.retired;
            """
        )
    serve(project, 2)
    serve(project, 3)
    assert ask(project, "from doubled") == [(6,)]
    assert ask(project, "from rows_of()") == [(3,)]
    assert ask(project, "select comment from duckdb_tables() where table_name = 'notes'") == [
        ("mine",)
    ]
    assert ask(project, "select index_name from duckdb_indexes()") == [("by_body",)]
    assert ask(project, "from duckdb_tables() where table_name = 'retired'") == []
    with duckdb.connect(project.warehouse) as served:
        served.execute("""insert into "my work"."a""b" (how) values ('bad')""")
    assert ask(project, 'from "my work"."a""b"') == [(1, "good"), (2, "bad")]


def test_tables_that_refer_to_one_another_are_carried_over(project):
    with duckdb.connect(project.warehouse) as served:
        served.execute(
            """
            create table regions (id int primary key); insert into regions values (1);
            create table adjusters (id int references regions (id));
            insert into adjusters values (1)
            """
        )
    serve(project, 2)
    serve(project, 3)
    assert ask(project, "from adjusters, regions") == [(1, 1)]


def test_an_analysts_table_is_renamed_when_a_model_takes_its_name(project):
    with duckdb.connect(project.warehouse) as served:
        served.execute("create table marts.new as select 'mine' as whose")
    serve(project, 2, "create table marts.new as select 'ours' as whose")
    assert ask(project, "from marts.new, marts.new_kept") == [("ours", "mine")]


@posix
def test_a_killed_writers_log_is_carried_over_and_not_replayed(project):
    edits = "create table mine as select 7; insert into marts.facts values (99)"
    with held_open(project, read_only=False, first=edits):
        pass
    assert Path(f"{project.warehouse}.wal").exists()
    serve(project, 2)
    assert ask(project, "from marts.facts, mine") == [(2, 7)]


@posix
def test_where_the_system_forbids_the_swap_the_build_is_kept(project, monkeypatch):
    def forbid(*_):
        raise PermissionError

    monkeypatch.setattr(swapping, "move_durably", forbid)
    with held_open(project, read_only=False, first="create table mine as select 7"):
        pass
    with held_open(project, read_only=True) as holder:
        with pytest.raises(ClaimlifeError, match=r"Ask whoever.*warehouse\.new\.duckdb") as refusal:
            serve(project, 2)
        assert f"PID {holder.pid}" in str(refusal.value)
    assert ask(project, "from marts.facts, mine") == [(1, 7)]
    with duckdb.connect(project.root / "warehouse.new.duckdb") as kept:
        assert kept.execute("from marts.facts").fetchall() == [(2,)]


def test_a_damaged_warehouse_is_set_aside_and_replaced(project):
    project.warehouse.write_bytes(b"not a database" * 1000)
    serve(project, 2)
    assert ask(project, "from marts.facts") == [(2,)]
    assert (project.root / "warehouse.damaged.duckdb").read_bytes().startswith(b"not a database")


@posix
def test_the_new_file_has_the_old_ones_permissions(project):
    project.warehouse.chmod(0o640)
    serve(project, 2)
    assert project.warehouse.stat().st_mode & 0o777 == 0o640


@posix
def test_a_writer_is_named_and_its_later_writes_never_reach_the_new_file(project):
    with (
        held_open(project, read_only=False, first="create table mine as select 7") as writer,
        pytest.raises(ClaimlifeError, match=rf"open for writing in .*\(PID {writer.pid}\)"),
    ):
        serve(project, 2)
    assert ask(project, "from marts.facts, mine") == [(1, 7)]
    with duckdb.connect(project.warehouse), pytest.raises(ClaimlifeError, match="this very"):
        serve(project, 2)


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux lists a deleted file's locks")
@pytest.mark.parametrize("moved_to", [None, "aside.duckdb"])
def test_a_writer_is_found_though_its_file_has_been_deleted_or_moved(project, moved_to):
    with held_open(project, read_only=False) as writer:
        project.warehouse.rename(
            project.root / moved_to
        ) if moved_to else project.warehouse.unlink()
        with pytest.raises(ClaimlifeError, match=f"PID {writer.pid}"):
            serve(project, 2)
    serve(project, 2)
    assert ask(project, "from marts.facts") == [(2,)]


def test_a_table_or_view_that_refers_to_itself_is_carried_over_with_its_key(project):
    with duckdb.connect(project.warehouse) as served:
        served.execute(
            """
            create table staff (id int unique, boss int references staff (id), twice as (2 * id));
            insert into staff values (9, null); insert into staff values (5, 9);
            insert into staff values (1, 5), (null, 5), (null, 5);
            create table empty (id int primary key, boss int references empty (id));
            create view loop as select 1; create or replace view loop as from loop
            """
        )
    serve(project, 2)
    serve(project, 3)
    assert ask(project, "from staff order by id") == [
        *((1, 5, 2), (5, 9, 10), (9, None, 18), (None, 5, None), (None, 5, None))
    ]
    with duckdb.connect(project.warehouse) as served, pytest.raises(duckdb.ConstraintException):
        served.execute("insert into staff values (2, 404)")


@posix
def test_a_linked_warehouse_is_replaced_where_it_lies(project, tmp_path_factory):
    target = project.warehouse.rename(tmp_path_factory.mktemp("share") / "claims.duckdb")
    project.warehouse.symlink_to(target)
    with held_open(project, read_only=False, first="insert into marts.facts values (99)"):
        pass
    serve(project, 2)
    assert project.warehouse.is_symlink()
    assert [path.name for path in target.parent.iterdir()] == ["claims.duckdb"]
    assert ask(project, "from marts.facts") == [(2,)]


@posix
def test_each_damaged_file_is_kept_as_private_as_it_was(project):
    for edition in (2, 3):
        project.warehouse.write_bytes(b"damaged" * 1000 * edition)
        project.warehouse.chmod(0o600)
        serve(project, edition)
    kept = [path.stat() for path in project.root.glob("warehouse.damaged*.duckdb")]
    assert sorted((each.st_size, each.st_mode & 0o777) for each in kept) == [
        *((14_000, 0o600), (21_000, 0o600))
    ]
