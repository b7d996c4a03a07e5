"""A refresh that has something to look at: check, take files in, build aside, test, swap."""

import hashlib
from dataclasses import replace
from datetime import date

from claimlife.access import restrict
from claimlife.analyses import plan
from claimlife.errors import ClaimlifeError
from claimlife.ingest import Intake, take_in
from claimlife.outputs.copies import exports_in, reports_in
from claimlife.outputs.publishing import publish_project
from claimlife.outputs.renewal import renew_copies, served_estimate
from claimlife.phrases import listed
from claimlife.pipeline import finished_build, freshness, integrity, kept_files, spark, used_files
from claimlife.pipeline.build import Build
from claimlife.pipeline.changes import changes_since_last_run
from claimlife.pipeline.erasure.erasure_log import returned_claims
from claimlife.pipeline.finished_build import Finished
from claimlife.pipeline.reuse import start_from_served
from claimlife.pipeline.run_records import Run, run_files
from claimlife.pipeline.stage_digests import MODELS, BuildInputs, side_files
from claimlife.pipeline.upgrade import clean_stored_text
from claimlife.progress import log
from claimlife.project import Project
from claimlife.settings import Settings, load_settings
from claimlife.tables import input_files
from claimlife.warehouse.served import ask_served
from claimlife.warehouse.swap import building, swap


def rebuild(
    project: Project, run: Run, as_of: date | None, last: freshness.Served | None, *, force: bool
) -> None:
    with building(project) as path:
        clean_stored_text(project)
        settings = load_settings(project)
        patterns = [*(source.files for source in settings.sources), *input_files(project, settings)]
        # Taken first, so that a file which lands during the build is seen by the next refresh.
        touched = freshness.inputs_signature(project, patterns)
        with run.stage("ingest", "Reading files"):
            integrity.refuse_losses(project)
            history = kept_files.record_hashes(project)
            _restrict_copies(project)
            intake = take_in(project, settings)
        run.inputs = inputs_of(project, settings, intake)
        build_inputs = BuildInputs(
            project, settings, run.inputs, as_of, kept_files.present_hashes(project)
        )
        run.fingerprint = fingerprint = build_inputs.fingerprint
        digests = build_inputs.digests()

        seen = freshness.warehouse_signature(project)
        is_same = last and (fingerprint, history) == (last.fingerprint, last.history)
        if last and is_same and _is_served(project, settings, fingerprint):
            run.outcome, run.notes = "unchanged", last.notes
        else:
            if not last or last.inputs != run.inputs:
                _announce_returns(project, intake)
            for change in changes_since_last_run(project, run):
                log.info("%s", change)
            run.replaced = served_estimate(project)
            build = Build(project, settings, intake, path, as_of, digests=digests)
            # If nothing has changed, it is the served warehouse that is at fault.
            start = None if is_same else last
            _serve(build, run, build_inputs, start, fingerprint + history, force=force)
            _restrict_side_warehouses(project)
            seen = freshness.warehouse_signature(project)
            history = kept_files.record_hashes(project)
            _announce_erased(project)
            renew_copies(project, run.replaced)
            if settings.publish.after_refresh:
                with run.stage("publish", "Publishing"):
                    publish_project(project, settings)

    freshness.Served(
        as_of=run.as_of,
        fingerprint=fingerprint,
        history=history,
        models=digests[MODELS],
        patterns=patterns,
        inputs_signature=touched,
        stored_signature=freshness.stored_signature(project),
        warehouse_signature=seen,
        warehouse_pieces=freshness.pieces(project.warehouse),
        inputs=run.inputs,
        notes=run.notes,
    ).save(project)


def _serve(
    build: Build,
    run: Run,
    build_inputs: BuildInputs,
    last: freshness.Served | None,
    made_from: str,
    *,
    force: bool,
) -> None:
    project = build.project
    finished = None if force else finished_build.take(project, made_from, build.path)
    if finished:
        log.info("Serving the build that the last refresh finished")
    else:
        finished = _built(build, run, build_inputs, last)
    try:
        with run.stage("swap", "Replacing the warehouse"):
            swap(project, build.path)
    except ClaimlifeError:
        if project.kept_build.exists() and not build.path.exists():
            finished_build.save(project, made_from, finished)
        raise
    run.outcome, run.notes = "built", finished.notes
    kept_files.keep(project, finished.to_keep)
    finished_build.discard(project)


def _built(
    build: Build, run: Run, build_inputs: BuildInputs, last: freshness.Served | None
) -> Finished:
    with run.stage("load", "Loading reports"):
        stale = start_from_served(build, build_inputs, last) if last else None
        if stale is None:
            build.load()
    analyses = plan.AFTER_MODELS if stale is None else stale
    run.rerun = [MODELS] * (stale is None) + [analysis.name for analysis in analyses]
    if stale is None:
        with run.stage("dbt", "Cleaning, building marts and testing"):
            build.transform()
    else:
        log.info(
            "The cleaned claims are kept, and %d of %d analyses are run again",
            *(len(analyses), len(plan.AFTER_MODELS)),
        )
    with run.stage("analyses", "Fitting and valuing"):
        notes, to_keep = build.analyse(stale)
    with run.stage("finish", "Finishing the warehouse"):
        # The files that this build keeps are no reason to run anything again.
        kept = {
            path.relative_to(build.project.root).as_posix(): hashlib.sha256(content).hexdigest()
            for path, content in to_keep
        }
        build.finish(replace(build_inputs, history={**build_inputs.history, **kept}), stale)
    _refuse_changed_side_files(build_inputs)
    return Finished(notes, to_keep)


def _refuse_changed_side_files(made_from: BuildInputs) -> None:
    """Some analyses would have read such a file as it was, and others as it is."""
    before = [each for each in made_from.inputs if "source" not in each]
    now = side_files(made_from.project, made_from.settings)
    if names := {each["file"] for each in (*before, *now) if (each in before) != (each in now)}:
        raise ClaimlifeError(
            f"{listed(sorted(names))} changed during the refresh.\n"
            "Refresh again. The warehouse is unchanged."
        )


def _restrict_copies(project: Project) -> None:
    """The warehouse may have been made private since these were drawn from it."""
    if project.warehouse.exists():
        copies = [
            *project.root.glob("warehouse.*.duckdb*"),
            *project.work.glob("*/warehouse.duckdb*"),
            *project.root.glob(project.spark_builds.name),
            *kept_files.kept_paths(project),
            *run_files(project),
            *reports_in(project),
            *exports_in(project),
        ]
        for copy in copies:
            restrict(copy, project.warehouse)
        kept_files.restrict_side_files(project)
        _restrict_side_warehouses(project)


def _restrict_side_warehouses(project: Project) -> None:
    if project.side_warehouses.exists():
        restrict(project.side_warehouses, project.warehouse, folders=True)


def inputs_of(project: Project, settings: Settings, intake: Intake) -> list[dict[str, str]]:
    files = [{"file": f.name, "sha256": f.sha256, "source": f.source} for f in intake.files]
    return files + side_files(project, settings)


def _is_served(project: Project, settings: Settings, fingerprint: str) -> bool:
    """Whether the warehouse was built from the same, and is still as it was built."""
    if not project.warehouse.exists():
        return False
    if settings.engine == "spark" and not spark.is_served_whole(project):
        return False
    faults = integrity.warehouse_faults(project)
    for fault in faults or ():
        log.warning("%s It is being rebuilt.", fault.problem)
    served = ask_served(project, "select fingerprint from audit.build")
    return faults == [] and served == [(fingerprint,)]


def _announce_erased(project: Project) -> None:
    for number in returned_claims(project):
        log.warning(
            "Claim %s was erased, and a new file has brought it back. Ask its sender to leave it "
            "out, and run `claimlife erase --claim %s` again",
            *(number, number),
        )


def _announce_returns(project: Project, intake: Intake) -> None:
    """A file that was left out may be back by choice, or because an old backup was restored."""
    served = used_files.in_warehouse(project)
    # An erasure changes a file's content, but not its name or the time that it came.
    known = {*(s.sha256 for s in served), *((s.name, s.seen_at) for s in served)}
    builds = ask_served(project, "select built_at from audit.build where built_at is not null")
    for (built_at,) in builds:
        for file in intake.files:
            came = file.arrival.archived_at
            is_old = came.replace(tzinfo=None) < built_at.replace(microsecond=0)
            if served and is_old and known.isdisjoint([file.sha256, (file.name, came)]):
                log.warning(
                    "%s was left out of the last warehouse, and is in this one. If it should not "
                    "be, run `claimlife withdraw %s`",
                    *(file.name, file.sha256[:12]),
                )
