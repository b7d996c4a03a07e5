"""What a million made-up call reports cost on each engine: the inputs to docs/spark.md's estimate.

Run: uv run --all-extras python benchmarks/spark_cost.py
It reports processor time, which other work on the machine disturbs less than the clock.
"""

import time
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from claimlife.ingest import take_in
from claimlife.pipeline.build import Build
from claimlife.pipeline.spark.session import session
from claimlife.project import Project
from claimlife.settings import Settings, load_settings
from claimlife.settings.spark import Spark
from claimlife.simulation import pensioners, simulate, write_call

CLAIMS = 330_000
SETTINGS = '[[source]]\nname = "call"\nfiles = "inbox/*"\nlayout = "ncci_call"\n'
LOCAL = Spark(
    master="local[2]",
    properties={
        "spark.driver.memory": "3g",
        "spark.sql.shuffle.partitions": "2",
        "spark.ui.retainedStages": "100000",
        # A large book's claim-level tables are too big to broadcast, so these must not be.
        "spark.sql.autoBroadcastJoinThreshold": "256k",
    },
)


def measure(project: Project) -> None:
    write_call(simulate(pensioners(CLAIMS)), project.root / "inbox")
    project.settings_file.write_text(SETTINGS)
    project.work.mkdir()
    settings = load_settings(project)
    timed("Parsing", lambda: take_in(project, settings))
    files = take_in(project, settings).files
    print(f"Reports: {sum(file.summary.rows_loaded for file in files):,}")

    with session(LOCAL) as spark:
        stages(spark)
        build = new_build(project, settings, "spark")
        timed("Control totals", build.load)
        build.transform()
        done = stages(spark)
        print(f"Spark's tasks: {sum(stage.executorCpuTime() for stage in done) / 1e9:.1f} CPU-s")
        print(f"Shuffled: {sum(stage.shuffleWriteBytes() for stage in done) / 1e6:.0f} MB")
    parquet = (project.root / "warehouse.parquet").rglob("*.parquet")
    print(f"Parquet: {sum(path.stat().st_size for path in parquet) / 1e6:.0f} MB")

    build = new_build(project, settings, "duckdb")
    timed("DuckDB's load", build.load)
    timed("DuckDB's models, with dbt's own work", build.transform)


def new_build(project: Project, settings: Settings, engine: str) -> Build:
    settings = settings.model_copy(update={"engine": engine})
    return Build(project, settings, take_in(project, settings), project.work / f"{engine}.duckdb")


def timed(name: str, work: Callable[[], object]) -> None:
    started = time.process_time()
    work()
    print(f"{name}: {time.process_time() - started:.1f} CPU-s")


def stages(spark: Any) -> list[Any]:
    """Spark's own record of each stage that it has run."""
    context = spark.sparkContext
    no_quantiles = context._gateway.new_array(context._jvm.double, 0)
    found = context._jsc.sc().statusStore().stageList(None, False, False, no_quantiles, [])
    return [found.apply(number) for number in range(found.size())]


if __name__ == "__main__":
    with TemporaryDirectory() as folder:
        measure(Project(Path(folder).resolve()))
