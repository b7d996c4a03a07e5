"""A refresh that has something to look at: take files in, build aside, test, swap."""

from datetime import date

import duckdb

from claimlife.files import sha256_of, write_atomically
from claimlife.ingest import Intake, take_in
from claimlife.outputs.publish import publish_project
from claimlife.pipeline import freshness, spark
from claimlife.pipeline.build import Build
from claimlife.pipeline.history import Run
from claimlife.project import Project
from claimlife.settings import Settings, load_settings
from claimlife.tables import input_files
from claimlife.warehouse.dbt_folder import own_files
from claimlife.warehouse.served import reading_served
from claimlife.warehouse.swap import building, swap


def rebuild(project: Project, run: Run, as_of: date | None, last: freshness.Served | None) -> None:
    settings = load_settings(project)
    patterns = [*(source.files for source in settings.sources), *input_files(project, settings)]
    # Taken first, so that a file which lands during the build is seen by the next refresh.
    touched = freshness.inputs_signature(project, patterns)

    with building(project) as path:
        with run.stage("ingest", "Reading files"):
            intake = take_in(project, settings)
        run.inputs = _inputs(project, settings, intake)
        fingerprint = freshness.fingerprint(settings.model_dump_json(), run.inputs, as_of)

        is_whole = settings.engine != "spark" or spark.is_served_whole(project)
        if last and is_whole and fingerprint == last.fingerprint == _served_fingerprint(project):
            run.outcome, run.notes = "unchanged", last.notes
        else:
            build = Build(project, settings, intake, path, as_of)
            with run.stage("load", "Loading reports"):
                build.load()
            with run.stage("dbt", "Cleaning, building marts and testing"):
                build.transform()
            with run.stage("analyses", "Fitting and valuing"):
                notes, to_keep = build.analyse()
            with run.stage("swap", "Finishing the warehouse"):
                build.finish(fingerprint)
                swap(project, path)
            run.outcome, run.notes = "built", [note._asdict() for note in notes]
            for kept, content in to_keep:
                write_atomically(kept, content)
            if settings.publish.after_refresh:
                with run.stage("publish", "Publishing"):
                    publish_project(project, settings)

    stored = freshness.stored_signature(project)
    served = freshness.Served(
        run.as_of, fingerprint, patterns, touched, stored, run.inputs, run.notes
    )
    served.save(project)


def _inputs(project: Project, settings: Settings, intake: Intake) -> list[dict[str, str]]:
    others = {name: project.root / name for name in input_files(project, settings)} | {
        path.relative_to(project.root).as_posix(): path for path in own_files(project)
    }
    return [
        *({"file": f.name, "sha256": f.sha256, "source": f.source} for f in intake.files),
        *({"file": name, "sha256": sha256_of(p)} for name, p in others.items() if p.is_file()),
    ]


def _served_fingerprint(project: Project) -> str | None:
    try:
        with reading_served(project) as served:
            row = served.execute("select fingerprint from audit.build").fetchone()
    except (OSError, duckdb.Error):
        return None
    return row[0] if row else None
