"""Whether the served warehouse is what a refresh would build, asked without building it."""

from datetime import date

from claimlife.ingest import take_in
from claimlife.pipeline import freshness, integrity
from claimlife.pipeline.changes import new_in_inbox
from claimlife.pipeline.rebuild import inputs_of
from claimlife.pipeline.stage_digests import BuildInputs
from claimlife.project import Project
from claimlife.settings import Settings
from claimlife.warehouse.served import ask_served


def reason_to_refresh(project: Project, settings: Settings, as_of: date | None) -> str | None:
    """A sentence without its full stop, or None. The caller holds the project's lock."""
    served = ask_served(project, "select fingerprint from audit.build")
    if not served:
        return "There is no warehouse yet"
    if faults := integrity.warehouse_faults(project):
        return faults[0].problem.removesuffix(".")
    last = freshness.last_served(project)
    if last and last.is_untouched(project, as_of.isoformat() if as_of else None):
        return None
    # A new file is left to a refresh, which has things to say about it.
    for name in new_in_inbox(project, settings):
        return f"{name} is new or has changed since the warehouse was built"
    inputs = inputs_of(project, settings, take_in(project, settings))
    if served == [(BuildInputs(project, settings, inputs, as_of, {}).fingerprint,)]:
        return None
    before = last.inputs if last else inputs
    for each in (*inputs, *before):
        if (each in inputs) != (each in before):
            return f"{each['file']} has changed or gone since the warehouse was built"
    return "The settings, or claimlife itself, have changed since the warehouse was built"
