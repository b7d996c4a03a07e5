"""A project is refreshed on three years of the call, and again once the fourth is added. A file
counts as parsed if its entry in the archive's Parquet cache was written in that second refresh.
The marts are rebuilt in full, and must match those made from all four files at once.
"""

from collections.abc import Iterator
from pathlib import Path

from call_projects import SMALL, agree_on_tables, call_files, new_project, refresh, refreshed
from harness import Bench
from rows import Row, compared, verdict


def run(bench: Bench) -> Iterator[Row]:
    *earlier, latest = call_files(bench, SMALL)
    root = new_project(bench.scratch / "one-more-file", earlier)
    first = refresh(root)
    before = _cache_entries(root)
    (root / "inbox" / latest.name).hardlink_to(latest)
    second = refresh(root)
    parsed = len(_cache_entries(root) - before)
    agree_on_tables(root, refreshed(bench, SMALL), "marts")

    yield Row(
        f"Adding one evaluation to {len(earlier)}, once",
        f"{parsed} parsed",
        "The first refresh",
        f"{len(before)} parsed",
        target="only that file",
        verdict=verdict(parsed == 1),
    )
    now, then = (each.answer["seconds"]["ingest"] for each in (second, first))
    yield compared("... reading files", now, "The first refresh", then)
    yield compared("... whole refresh", second.seconds, "The first refresh", first.seconds)


def _cache_entries(root: Path) -> set[tuple[Path, int]]:
    return {(path, path.stat().st_mtime_ns) for path in (root / "archive").rglob("*.parquet")}
