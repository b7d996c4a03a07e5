"""Starting a build from a copy of the served warehouse, when its models would come out the same."""

import shutil
from datetime import date
from pathlib import Path

import duckdb

from claimlife import duck
from claimlife.analyses import plan
from claimlife.analyses.analysis import Analysis
from claimlife.pipeline import freshness, spark
from claimlife.pipeline.build import Build
from claimlife.pipeline.stage_digests import MODELS, BuildInputs
from claimlife.progress import log
from claimlife.warehouse import checksums
from claimlife.warehouse.carry_over import drop_analysts_objects
from claimlife.warehouse.catalog import write_comments
from claimlife.warehouse.served import log_of
from claimlife.warehouse.valuation_date import valuation_date_in

_DIGESTS = "select stage, digest from raw.stages"


def start_from_served(
    build: Build, build_inputs: BuildInputs, last: freshness.Served
) -> list[Analysis] | None:
    """The analyses to run again in the copy. None, and no copy, if all must be built afresh."""
    project, models = build.project, build.digests[MODELS]
    if last.models != models:
        return None
    if build.settings.engine == "spark" and not spark.is_served_whole(project):
        return None
    try:
        served, day = _sound_copy(build, last)
    except (OSError, duckdb.Error, UnicodeDecodeError) as error:
        log.debug("The served warehouse cannot be started from: %s", error)
        served, day = {}, None
    if served.get(MODELS) != models:
        _remove(build.path)
        return None
    digests = build_inputs.valued_at(day).digests()
    return [each for each in plan.AFTER_MODELS if served.get(each.name) != digests[each.name]]


def _sound_copy(build: Build, last: freshness.Served) -> tuple[dict[str, str], date | None]:
    """Leave a copy as its refresh made it. Returns its digests and date, unless it is edited."""
    project = build.project
    shutil.copyfile(project.warehouse, build.path)
    if log_of(project.warehouse).exists():
        shutil.copyfile(log_of(project.warehouse), log_of(build.path))
    # Reading the bytes is far quicker than reading the rows, but says nothing of Spark's Parquet.
    is_untouched = (
        build.settings.engine != "spark"
        and freshness.warehouse_signature(project) == last.warehouse_signature
        and freshness.pieces(build.path) == last.warehouse_pieces
    )
    with duck.connect(build.path, resources=build.settings.resources) as connection:
        if not is_untouched:
            if not checksums.is_checkable(connection) or checksums.altered(connection):
                log.warning("%s has been edited, so all of it is rebuilt.", project.warehouse.name)
                return {}, None
            write_comments(connection, build.settings)
        # The swap carries them over as they then are.
        drop_analysts_objects(connection)
        return dict(connection.execute(_DIGESTS).fetchall()), valuation_date_in(connection)


def _remove(database: Path) -> None:
    for path in (log_of(database), database):
        path.unlink(missing_ok=True)
