"""One first refresh with `memory_limit` at three quarters of the size of the call's files. The
limit is DuckDB's: Python's own memory comes on top. Spilled bytes are the most seen in DuckDB's
temporary files, looking five times a second. Every mart and result must match the unlimited run's.
"""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from pathlib import Path

from call_projects import LARGE, agree_on_tables, call_files, new_project, refresh, refreshed
from harness import Bench
from rows import Row, seconds, size, verdict

# DuckDB needs some working room however little the data, which a small trial would not give it.
LEAST_LIMIT_MIB = 160


def run(bench: Bench) -> Iterator[Row]:
    files, reference = call_files(bench, LARGE), refreshed(bench, LARGE)
    data = sum(file.stat().st_size for file in files)
    limit = max(data * 3 // 4 // 2**20, LEAST_LIMIT_MIB)
    root = new_project(bench.scratch / "spill", files, f'[resources]\nmemory_limit = "{limit}MiB"')

    spilled = 0
    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(refresh, root)
        while wait([running], timeout=0.2).not_done:
            spilled = max(spilled, _temporary_bytes(root))
    limited = running.result()
    tables = agree_on_tables(root, reference, "marts", "results")

    yield Row(
        f"First refresh of {size(data)} of files with a limit of {limit} MiB, once",
        f"{seconds(limited.seconds)}, peak {size(limited.peak_bytes)}, spilled {size(spilled)}",
        "The default limit",
        f"The same in all {tables} tables",
        target="spills and finishes",
        verdict=verdict(spilled > 0) if limit * 2**20 < data else "not judged: too little data",
    )


def _temporary_bytes(root: Path) -> int:
    with suppress(FileNotFoundError):  # They come and go as we look.
        return sum(path.stat().st_size for path in (root / ".claimlife").rglob("duckdb_temp_*"))
    return 0
