"""What release 1.0.0 stored of a slipped row. Never regenerate the fixture: that release wrote it.

In its made-up 2021 file, one row has a personal number for a birth date and a name for a sex. A
second file, with the number for a status, was refused.
"""

import shutil
from pathlib import Path

import duckdb

from claimlife.ingest.archive import Archive
from claimlife.ingest.cache_store import Cache
from claimlife.project import Project
from claimlife.settings import load_settings
from support.command import refusal, succeed
from support.searching import files_holding

FIXTURE = Path(__file__).parents[1] / "fixtures" / "quoted_cells"
PLANTED = ("987-65-4320", "Zelda Quux")
REASON = 'birth_date is "987-65-4320", not a date'


def test_the_first_refresh_cleans_every_store_even_if_it_then_fails(small, tmp_path):
    root = Path(shutil.copytree(FIXTURE, tmp_path / "old"))
    with duckdb.connect(shutil.copyfile(small.project.warehouse, root / "warehouse.duckdb")) as old:
        old.execute("drop table audit.checksums; create table mine as select 7")
        for table in ("raw.rejects", "audit.rejects"):
            old.execute(f"insert into {table} (file_id, line, reason) values (2, 5, ?)", [REASON])
    cell = REASON.replace('"', "&#34;")
    (root / "report.html").write_text(f"<p>built 02:15 UTC by claimlife 1.0.0</p><td>{cell}</td>")
    [original] = [path.relative_to(root).as_posix() for path in root.glob("archive/files/*/2021*")]
    assert len(set(files_holding(root, *PLANTED)) - {original}) == 5

    settings = load_settings(Project(root))
    with (root / "claimlife.toml").open("a") as file:
        file.write("mistyped = true\n")
    refusal(root, "refresh")
    assert files_holding(root, *PLANTED) == [original]
    assert "999-99-9999" in succeed(root, "sql", "select reason from audit.rejects, mine")
    assert "999-99-9999" in (root / "report.html").read_text()

    archive = Archive(Project(root))
    earlier = Cache(archive.cache).earlier(archive.arrivals()[1], settings.sources[0])
    benefits = duckdb.connect().sql(f"select sum(annual_benefit) from '{earlier}'").fetchall()
    assert benefits == [(10_000 + 11_000 + 12_000 + 14_000 + 15_000,)]
