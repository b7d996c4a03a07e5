"""Whatever is damaged or lost, a refresh gives the same figures or a refusal with a way on."""

import json
import random
import shutil
from dataclasses import replace

import duckdb
import pytest

from claimlife import duck
from claimlife.ingest import load_raw, take_in
from claimlife.ingest.archive import Archive
from claimlife.pipeline import freshness
from claimlife.settings import load_settings
from support.command import refusal, run, run_unprivileged, succeed
from support.small_project import write_evaluation

REPORTS = "select claim_id, evaluation_date, annual_benefit from raw.claim_reports order by all"
FIGURES = ("from results.claim_reserves order by all", "from results.valuations order by all")


def figures(project):
    with duck.connect(project.project.warehouse, read_only=True) as served:
        return [served.execute(query).fetchall() for query in (REPORTS, *FIGURES)]


def next_reports(project):
    """What the next build would start from."""
    with duck.connect() as connection:
        load_raw(connection, take_in(project.project, load_settings(project.project)), None)
        return connection.execute(REPORTS).fetchall()


def flip(path, chance):
    content = bytearray(path.read_bytes())
    # White space in JSON carries nothing, so a change there is rightly no fault.
    at = chance.choice([n for n, byte in enumerate(content) if byte > 32])
    content[at] ^= 1 << chance.randrange(7)
    path.write_bytes(content)


def cut_short(path, chance):
    content = path.read_bytes().rstrip()
    path.write_bytes(content[: chance.randrange(len(content))])


def remove(path, chance):
    shutil.rmtree(path) if path.is_dir() else path.unlink()


# Each kind of file, and whether a refresh can go on unaided without it.
KINDS = {
    "archive/cache/*.parquet": True,
    "archive/cache/*.json": True,
    "archive/cache/*.seal": True,
    "archive/files/*/2020.csv": True,
    "archive/history-hashes.json": True,
    "archive/manifest.json": False,
    "history/manifest.json": True,
    "history/runs/*.json": True,
    "history/valuations/*.parquet": False,
}
CASES = [
    *(pytest.param(kind, flip, goes_on) for kind, goes_on in KINDS.items()),
    *(
        pytest.param(kind, harm, goes_on, marks=pytest.mark.slow)
        for kind, goes_on in KINDS.items()
        for harm in (cut_short, remove)
    ),
    ("archive", remove, False),
    ("history", remove, False),
    ("claimlife.toml", remove, False),
    ("format-version", cut_short, False),
    pytest.param("format-version", remove, True, marks=pytest.mark.slow),
    pytest.param("inbox", remove, True, marks=pytest.mark.slow),
    pytest.param(".claimlife/served.json", flip, True, marks=pytest.mark.slow),
    pytest.param(".claimlife/served-inode", flip, True, marks=pytest.mark.slow),
    pytest.param("warehouse.duckdb", cut_short, True, marks=pytest.mark.slow),
]


@pytest.mark.parametrize(("kind", "harm", "goes_on"), CASES)
def test_each_kind_of_file_gives_the_same_figures_or_a_refusal(with_withdrawn, kind, harm, goes_on):
    project, chance = with_withdrawn, random.Random(f"{kind} {harm.__name__}")
    before = figures(project)
    path = chance.choice(sorted(project.root.glob(kind)))
    harm(path, chance)
    if harm is flip and kind.startswith(("archive", "history")):
        assert "Fault: " in refusal(project.root, "verify")

    refreshed = run(project.root, "refresh")
    assert refreshed.code == (0 if goes_on else 1), refreshed.said
    assert figures(project) == before
    if goes_on:
        assert next_reports(project) == before[0]
    else:
        assert kind.partition("/")[0] in refreshed.err
        assert "Restore" in refreshed.err or "claimlife init" in refreshed.err


def test_a_damaged_cache_is_mended_from_the_original_and_both_lost_is_a_refusal(small):
    before = figures(small)
    shutil.rmtree(small.root / "inbox")
    for path in small.root.glob("archive/cache/*.parquet"):
        with duckdb.connect() as connection:
            wrong = f"select * replace (annual_benefit * 9 as annual_benefit) from '{path}'"
            connection.execute(f"create table wrong as {wrong}; copy wrong to '{path}'")
    assert "is damaged, so its file is read again" in succeed(small.root, "refresh")
    assert next_reports(small) == before[0]

    [original] = small.root.glob("archive/files/*/2021.csv")
    original.write_text(original.read_text().replace("15000", "95000"))
    shutil.rmtree(small.root / "archive/cache")
    assert "copy of inbox/2021.csv is missing or damaged" in refusal(small.root, "refresh")
    write_evaluation(small.root, 2021)
    assert "from the inbox" in succeed(small.root, "verify", "--repair")
    assert next_reports(small) == before[0]


@pytest.mark.slow
def test_damage_to_the_sql_that_dbt_has_parsed_changes_no_figure(small):
    (small.root / "models").mkdir()
    (small.root / "models/mine.sql").write_text("select 1234567 as amount")
    succeed(small.root, "dbt", "parse")
    [parse] = small.root.glob(".claimlife/dbt-sandbox/target/partial_parse.msgpack")
    assert b"select 1234567" in parse.read_bytes()
    parse.write_bytes(parse.read_bytes().replace(b"select 1234567", b"select 3234567"))
    succeed(small.root, "dbt", "compile", "--select", "mine")
    [compiled] = small.root.glob(".claimlife/dbt-sandbox/target/compiled/**/mine.sql")
    assert compiled.read_text() == "select 1234567 as amount"


def as_release_left_it(project):
    """Release 1.0.0 kept no spare, and no revision or checksum in the manifest."""
    archive = Archive(project.project)
    arrivals = json.loads(archive.manifest.read_text())["arrivals"]
    archive.manifest.write_text(json.dumps({"format_version": 1, "arrivals": arrivals}))
    archive.spare.unlink()
    return archive, arrivals


def test_yesterdays_manifest_neither_revives_a_file_nor_loses_one(small):
    before, manifest = figures(small), Archive(small.project).manifest
    write_evaluation(small.root, 2019)
    take_in(small.project, load_settings(small.project))
    yesterday = manifest.read_bytes()
    succeed(small.root, "withdraw", "2019.csv")
    manifest.write_bytes(yesterday)
    assert "older than its copy" in refusal(small.root, "refresh")
    assert "Restored" in succeed(small.root, "verify", "--repair")
    assert next_reports(small) == before[0]

    _, arrivals = as_release_left_it(small)
    shutil.rmtree(small.root / "inbox")
    manifest.write_text(json.dumps({"format_version": 1, "arrivals": arrivals[:1]}))
    assert "it lacks inbox/2021.csv" in refusal(small.root, "refresh")
    assert "Rebuilt" in succeed(small.root, "verify", "--repair")
    assert next_reports(small) == before[0]


@pytest.mark.parametrize("has_warehouse", [True, False])
def test_the_advice_for_a_manifest_with_no_spare_keeps_a_withdrawn_file_out(
    with_withdrawn, has_warehouse
):
    before = figures(with_withdrawn)
    archive, _ = as_release_left_it(with_withdrawn)
    archive.manifest.write_text("{")
    (with_withdrawn.root / "inbox/2020.csv").unlink()
    if not has_warehouse:
        with_withdrawn.project.warehouse.unlink()
    assert "claimlife verify --repair" in refusal(with_withdrawn.root, "refresh")
    assert "inbox/2019.csv was not in use" in run(with_withdrawn.root, "verify", "--repair").out
    assert next_reports(with_withdrawn) == before[0]
    succeed(with_withdrawn.root, "withdraw", "--undo", "2019.csv")
    assert len(next_reports(with_withdrawn)) == 18


def test_what_is_lost_for_good_is_given_up_only_when_asked(small):
    shutil.rmtree(small.project.archive)
    shutil.rmtree(small.project.history / "valuations")
    (small.root / "inbox/2020.csv").unlink()
    said = refusal(small.root, "verify", "--repair")
    assert "Restored the archive's copy of inbox/2021.csv" in said
    assert "inbox/2020.csv is missing" in said
    assert "history/valuations/2021-12-31.001.parquet is missing" in refusal(small.root, "refresh")
    assert "Withdrew inbox/2020.csv" in succeed(small.root, "verify", "--repair", "--accept-loss")
    assert len(next_reports(small)) == 6


def edit(project, statements):
    with duckdb.connect(project.project.warehouse) as served:
        served.execute(statements)


def damage_block(project):
    with duckdb.connect(project.project.warehouse, read_only=True) as served:
        stored = "pragma_storage_info('results.claim_reserves') where block_id >= 0"
        [(block,)] = served.execute(f"select min(block_id) from {stored}").fetchall()
    with project.project.warehouse.open("rb+") as file:
        file.seek(3 * 4096 + block * 2**18 + 100)  # Three headers, then blocks of 256 KiB.
        file.write(b"decay")


def test_verify_tells_an_analysts_own_work_from_edits_to_ours_and_from_damage(small, tmp_path):
    edit(small, "create table marts.mine as from marts.dim_claims")
    assert succeed(small.root, "verify").count("is sound") == 3
    decayed = small.copy(tmp_path / "decayed")
    edit(
        small,
        """
        update results.claim_reserves set reserve = reserve + 0.01 where rowid = 0;
        drop table marts.dim_dates; alter table audit.loads rename file to name;
        create or replace view raw.claim_reports as from raw.stored_reports limit 3
        """,
    )
    named = "audit.loads, marts.dim_dates, raw.claim_reports, results.claim_reserves."
    assert named in refusal(small.root, "verify")
    assert "claimlife refresh" in refusal(small.root, "export", "--out", "out")
    damage_block(decayed)
    assert "warehouse.duckdb is damaged" in refusal(decayed.root, "verify")
    assert "claimlife verify" in refusal(decayed.root, "export", "--out", "out")


@pytest.mark.slow
def test_an_edited_table_is_rebuilt_though_the_file_has_since_been_made_read_only(small):
    before = figures(small)
    edit(small, "update results.claim_reserves set reserve = 0; drop table raw.built_objects")
    small.project.warehouse.chmod(0o444)
    done = run_unprivileged(small.root, "refresh")
    assert (done.code, "changed since it was built" in done.err) == (0, True), done.said
    assert small.project.warehouse.stat().st_mode & 0o222 == 0
    assert figures(small) == before
    assert small.read("from duckdb_tables() where table_name like '%_kept'").empty


@pytest.mark.slow
def test_a_block_that_decays_with_no_change_of_time_is_found(small):
    before = figures(small)
    edit(small, "create table mine as select 7 as n")
    assert "Nothing is new" in succeed(small.root, "refresh")
    damage_block(small)
    unnoticed = freshness.warehouse_signature(small.project)
    replace(freshness.last_served(small.project), warehouse_signature=unnoticed).save(small.project)
    assert "is damaged" in succeed(small.root, "refresh")
    assert figures(small) == before
    assert small.read("from mine")["n"].tolist() == [7]
