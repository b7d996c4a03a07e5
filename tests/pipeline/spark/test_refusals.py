"""What Spark lacks is named before it starts, and costs the served warehouse nothing."""

import pytest

from claimlife.errors import ClaimlifeError
from claimlife.pipeline.refresh import refresh
from claimlife.pipeline.spark import check_ready, session
from claimlife.project import Project
from claimlife.settings import Settings, parse_toml
from support.small_project import reports_in


@pytest.fixture
def extra(monkeypatch):
    monkeypatch.setattr(session, "find_spec", lambda name: True)


def test_a_missing_extra_is_named_and_the_warehouse_stands(small, monkeypatch):
    monkeypatch.setattr(session, "find_spec", lambda name: None)
    settings = small.project.settings_file
    settings.write_text(f'engine = "spark"\n{settings.read_text()}')
    with pytest.raises(ClaimlifeError, match=r'pip install "claimlife\[spark\]"'):
        refresh(small.project)
    assert reports_in(small) == 12


def test_missing_java_is_named(extra, monkeypatch, tmp_path):
    monkeypatch.delenv("JAVA_HOME", raising=False)
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(ClaimlifeError, match="Java 17 or later, and there is no java on the PATH"):
        check_ready(Project(tmp_path))


def test_a_wrong_java_home_is_named(extra, monkeypatch, tmp_path):
    monkeypatch.setenv("JAVA_HOME", str(tmp_path))
    with pytest.raises(ClaimlifeError, match=r"JAVA_HOME .* has no bin/java"):
        check_ready(Project(tmp_path))


def test_a_path_that_spark_would_take_for_a_pattern_is_refused(extra, monkeypatch, tmp_path):
    monkeypatch.setattr(session.shutil, "which", lambda *_, **__: "java")
    with pytest.raises(ClaimlifeError, match=r'its path has a "\["'):
        check_ready(Project(tmp_path / "claims [2024]"))


def test_properties_may_be_quoted_or_not_and_of_any_scalar_type():
    toml = """
    [spark.properties]
    "spark.executor.memory" = "8G"
    spark.executor.cores = 4
    spark.ui.enabled = false
    """
    assert parse_toml(toml, Settings).spark.properties == {
        "spark.executor.memory": "8G",
        "spark.executor.cores": "4",
        "spark.ui.enabled": "false",
    }


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ('master = "sc://localhost"', "Spark Connect"),
        ('properties = { "executor.memory" = "8g" }', "is not a Spark property"),
        ('properties = { "spark.master" = "yarn" }', "give spark.master as `master`"),
        ('properties = { "spark.sql.files.ignoreMissingFiles" = true }', "the models need"),
        ('properties = { "spark.hadoop.fs.s3a.secret.key" = "x" }', "spark-defaults.conf"),
    ],
)
def test_a_setting_that_cannot_work_is_refused(line, message):
    with pytest.raises(ClaimlifeError, match=message):
        parse_toml(f"[spark]\n{line}", Settings)
