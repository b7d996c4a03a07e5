"""Runs any dbt command on the project's models, without touching the served warehouse."""

from collections.abc import Sequence

from claimlife.errors import ClaimlifeError
from claimlife.files import signature
from claimlife.pipeline.variables import dbt_variables
from claimlife.progress import log
from claimlife.project import Project
from claimlife.settings import load_settings
from claimlife.warehouse.dbt import Dbt
from claimlife.warehouse.dbt_folder import lay_out
from claimlife.warehouse.served import copy_database, served_file


def run_dbt(project: Project, arguments: Sequence[str]) -> bool:
    """Returns whether dbt succeeded. The copy lasts, for the next command, until a refresh."""
    if not arguments:
        raise ClaimlifeError("Name a dbt command, as in `claimlife dbt docs generate`.")
    settings = load_settings(project)
    served = served_file(project)
    folder = project.work / "dbt-sandbox"
    lay_out(folder, project, settings, unit_tests=True)
    copy, stamp = folder / served.name, folder / "copied-from"
    if not (stamp.exists() and stamp.read_text() == signature([served])):
        copy_database(served, copy)
        stamp.write_text(signature([served]))
    log.info("dbt works on a copy of the warehouse, in %s", folder)
    outcome = Dbt(folder, copy, settings.resources, dbt_variables(settings)).invoke(arguments)
    if outcome.exception:
        raise ClaimlifeError(f"dbt could not run: {outcome.exception}")
    return bool(outcome.success)
