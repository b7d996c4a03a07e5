"""Starts and stops Spark, and says what is missing when it cannot start."""

import os
import re
import shutil
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from claimlife.errors import ClaimlifeError
from claimlife.project import Project
from claimlife.settings.spark import FIXED_PROPERTIES, Spark

_JAVA = "Spark needs Java 17 or later"
_open: list[Any] = []


def check_ready(project: Project) -> None:
    """Refuse, before the long work, what Spark would fail on later and less clearly."""
    if not (find_spec("pyspark") and find_spec("dbt.adapters.spark")):
        raise ClaimlifeError(
            'engine = "spark" needs the spark extra. Run: pip install "claimlife[spark]"'
        )
    home = os.environ.get("JAVA_HOME")
    if not shutil.which("java", path=str(Path(home, "bin")) if home else None):
        where = f"JAVA_HOME ({home}) has no bin/java" if home else "there is no java on the PATH"
        raise ClaimlifeError(f"{_JAVA}, and {where}. Install it, or set JAVA_HOME to its folder.")
    if found := re.search(r"[*?\[\]{}\\:]", "/".join(project.root.parts[1:])):
        raise ClaimlifeError(
            f'Spark cannot read from {project.root}, because its path has a "{found.group()}". '
            "Rename or move the folder."
        )


@contextmanager
def session(settings: Spark) -> Iterator[Any]:
    """A Spark session, stopped afterwards to free the cluster. A nested block shares it."""
    if _open:
        yield _open[0]
        return
    with TemporaryDirectory(prefix="claimlife-spark-") as scratch:
        spark = _start(settings, Path(scratch))
        _open.append(spark)
        try:
            yield spark
        finally:
            _open.clear()
            spark.stop()


def location(path: Path) -> str:
    """`path` for Spark, which would otherwise look for it on the cluster's default file system."""
    return "file:///" + path.as_posix().lstrip("/")


def cause(error: Exception) -> str:
    """An error from Java, without its stack trace."""
    lines = (line.removeprefix(": ") for line in str(error).splitlines())
    said = [line for line in lines if line and not line.startswith(("\t", "An error occurred"))]
    return "\n".join(list(dict.fromkeys(said))[:4])


def _start(settings: Spark, scratch: Path) -> Any:
    from pyspark import SparkContext
    from pyspark.sql import SparkSession

    if SparkContext._active_spark_context:
        raise ClaimlifeError(
            "This process already has a Spark session, whose tables a refresh could overwrite. "
            "Stop it first, or run `claimlife refresh` as a command."
        )
    properties = {
        "spark.app.name": "claimlife",
        "spark.log.level": "ERROR",
        "spark.ui.showConsoleProgress": "false",
    }
    if settings.master.startswith("local"):
        # No other machine takes part, so none needs to reach this one.
        properties |= {
            "spark.driver.bindAddress": "127.0.0.1",
            "spark.driver.host": "127.0.0.1",
            "spark.ui.enabled": "false",
        }
    properties |= settings.properties | FIXED_PROPERTIES
    properties |= {"spark.master": settings.master, "spark.sql.warehouse.dir": location(scratch)}
    # No frame passes between pandas and Spark.
    warnings.filterwarnings("ignore", "PySpark does not yet fully support pandas")
    try:
        return SparkSession.builder.config(map=properties).getOrCreate()
    except Exception as error:  # pyspark and py4j share no narrower class.
        raise ClaimlifeError(
            f'Spark could not start on master "{settings.master}": {cause(error)}\n'
            f"Its own log is above. Check [spark] in claimlife.toml. {_JAVA}."
        ) from None
