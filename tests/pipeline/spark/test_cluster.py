"""Spark, with two executors in processes of their own, builds what DuckDB builds."""

import os
import shutil
from contextlib import contextmanager
from datetime import date
from importlib.util import find_spec
from unittest import mock

import pytest
from pandas.testing import assert_frame_equal

from claimlife import duck
from claimlife.errors import ClaimlifeError
from claimlife.ingest import take_in
from claimlife.pipeline.build import Build
from claimlife.pipeline.integrity import warehouse_faults
from claimlife.pipeline.refresh import refresh
from claimlife.pipeline.spark.session import location, session
from claimlife.pipeline.spark.spark_models import FOLDER_VARIABLE, on_spark
from claimlife.pipeline.variables import dbt_variables
from claimlife.settings import load_settings
from claimlife.settings.spark import Spark
from claimlife.simulation.design import FAULTS
from claimlife.warehouse.connection import native
from claimlife.warehouse.dbt import Dbt
from support.engines import differences, snapshot, write_book, write_settings
from support.needs import missing
from support.projects import Refreshed

pytestmark = pytest.mark.slow

# On so few rows, compiling a query would take far longer than running it.
QUICK_JAVA = (
    "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC -XX:ReservedCodeCacheSize=200m -Xms1g "
    "-XX:MetaspaceSize=400m"
)
CLUSTER = Spark(
    master="local-cluster[2,1,1024]",
    properties={
        "spark.sql.shuffle.partitions": 2,
        "spark.sql.adaptive.enabled": False,
        "spark.sql.codegen.wholeStage": False,
        "spark.driver.extraJavaOptions": QUICK_JAVA,
        "spark.executor.extraJavaOptions": QUICK_JAVA,
        "spark.locality.wait": 0,
        "spark.sql.codegen.cache.maxEntries": 10_000,
        # Each plan would be written out for a web page that nobody opens.
        "spark.sql.ui.explainMode": "simple",
        "spark.sql.maxPlanStringLength": 1_000,
        "spark.hadoop.mapreduce.fileoutputcommitter.algorithm.version": 2,
        "spark.hadoop.mapreduce.fileoutputcommitter.marksuccessfuljobs": False,
    },
)


@pytest.fixture(scope="module")
def cluster():
    if not (find_spec("pyspark") and (shutil.which("java") or os.environ.get("JAVA_HOME"))):
        missing("Spark's tests need the spark extra and Java 17")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SPARK_LOCAL_IP", "127.0.0.1")
        patch.setenv("SPARK_LOCAL_HOSTNAME", "localhost")
        with session(CLUSTER) as spark:
            yield spark


@pytest.fixture
def project(tmp_path):
    return write_book(tmp_path / "O'Hare école")


def served(project):
    with duck.connect(project.warehouse, read_only=True) as connection:
        return snapshot(connection)


def test_a_refresh_on_annual_exposure_is_the_same_on_both_engines(cluster, project):
    (project.root / "models").mkdir()
    (project.root / "models" / "by_department.sql").write_text(
        "select department, count(*)::integer as claims from {{ ref('dim_claims') }} group by all"
    )
    read = Refreshed(project.root).read
    reserves = (
        "select basis, method, sum(reserve) as reserve from results.claim_reserves group by all"
    )
    answers = [f"{reserves} order by all", "from custom.by_department order by all"]
    refresh(project)
    expected, expected_answers = served(project), [read(sql) for sql in answers]

    # Only a look back has later reports. Any other empty table would prove nothing.
    empty = {name for name, (_, rows) in expected.items() if not rows}
    assert empty == {"raw.later_reports", "raw.later_links"}
    assert set(read("select rule from audit.adjustments")["rule"]) >= set(FAULTS)
    assert read("from audit.loads where superseded_by is not null").shape[0] == 1

    write_settings(project.root, "spark")
    assert refresh(project).outcome == "built"

    assert differences(expected, served(project)) == []
    for sql, answer in zip(answers, expected_answers, strict=True):
        assert len(answer)
        assert_frame_equal(read(sql), answer, rtol=1e-9)
    stored = read(
        """
        select schema_name || '.' || table_name as name
        from duckdb_tables() join duckdb_columns() using (schema_name, table_name)
        where column_name = 'claim_id' and schema_name not in ('raw', 'results')
            and table_name != 'exceptions'
        """
    )
    assert list(stored["name"]) == [], "Claim-level tables stay in Parquet."
    assert cluster.sparkContext._jsc.sc().getExecutorIds().size() == 2
    assert refresh(project).outcome == "unchanged"

    # A change of interest reads the same Parquet. With none, nothing is discounted.
    totals = "select sum(unpaid), sum(discounted) from results.unpaid_by_year"
    (unpaid, _), parquet = read(totals).iloc[0], set(project.spark_builds.rglob("*"))
    with project.settings_file.open("a") as file:
        file.write("\n[[basis]]\ninterest = 0\n")
    assert "models" not in refresh(project).rerun
    assert read(totals).iloc[0].tolist() == pytest.approx([unpaid, unpaid])
    assert set(project.spark_builds.rglob("*")) == parquet
    assert warehouse_faults(project) == []


def test_an_earlier_side_build_on_exact_exposure_is_the_same_on_both_engines(cluster, project):
    @contextmanager
    def side_build(engine):
        write_settings(project.root, engine, exposure="exact")
        settings = load_settings(project)
        build = Build(project, settings, take_in(project, settings), project.work / "next.duckdb")
        with build.sides.in_use(()), build.side_build(as_of=date(2023, 12, 31)) as side:
            yield side

    with side_build("duckdb") as side:
        expected = snapshot(native(side.connection))
    assert any(0 < row[4] < 0.4 for row in expected["intermediate.int_exposures"][1])

    with side_build("spark") as side:
        assert differences(expected, snapshot(native(side.connection))) == []
        assert_that_spark_refuses_broken_models(project, side.settings)
    assert not list(project.work.rglob("*.parquet"))
    assert not (project.root / "warehouse.parquet").exists()


def assert_that_spark_refuses_broken_models(project, settings):
    folder = project.work / "dbt-side"
    dbt = on_spark(Dbt(folder, project.warehouse, settings.resources, dbt_variables(settings)))
    [mistyped] = dbt.folder.glob("models/**/fct_medical_costs.sql")
    mistyped.write_text(f"select *, 1 as uninvited from ({mistyped.read_text()})")
    [doubled] = dbt.folder.glob("models/**/int_exposures.sql")
    doubled.write_text(f"select reports.* from ({doubled.read_text()}) as reports, range(2)")
    elsewhere = {FOLDER_VARIABLE: location(project.root / "broken")}
    with mock.patch.dict(os.environ, elsewhere), pytest.raises(ClaimlifeError) as refusal:
        dbt.build(
            *("--select", "fct_medical_costs", "int_exposures", "a_life_is_exposed_once"),
            *("--indirect-selection", "empty"),
        )
    assert "enforced contract that failed" in str(refusal.value)
    assert "The data test a_life_is_exposed_once" in str(refusal.value)
