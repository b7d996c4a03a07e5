"""The pipeline's front door. Its stages are in `pipeline.rebuild`."""

from datetime import date

from claimlife.collecting import seldom_collecting, sparing_what_exists
from claimlife.errors import ClaimlifeError
from claimlife.pipeline.freshness import last_served
from claimlife.pipeline.run_records import Run, recording
from claimlife.project import Project
from claimlife.warehouse.lock import exclusive


def refresh(project: Project, *, as_of: date | None = None, force: bool = False) -> Run:
    """Bring the project's warehouse up to date with its inbox and settings."""
    with exclusive(project), recording(project, as_of) as run:
        last = None if force else last_served(project)
        if last and last.is_untouched(project, run.as_of):
            run.outcome, run.inputs, run.notes = "unchanged", last.inputs, last.notes
            run.fingerprint = last.fingerprint
            return run

        # Imported late: a nightly run with nothing new should cost next to nothing.
        with seldom_collecting():
            import duckdb

            from claimlife.pipeline.rebuild import rebuild

        try:
            with sparing_what_exists():
                rebuild(project, run, as_of, last, force=force)
        except (ClaimlifeError, OSError, duckdb.OperationalError, duckdb.FatalException) as error:
            raise ClaimlifeError(_explain(error, run)) from error
        return run


def _explain(error: Exception, run: Run) -> str:
    message = str(error).removesuffix("The warehouse is unchanged.").rstrip()
    if "No space left" in message or "quota exceeded" in message:
        message = f"The disk is full. Free some space and refresh again.\n{message}"
    elif isinstance(error, PermissionError):
        message = f"{message}\nAsk for the right to use it, or close any program that has it open."
    elif "Out of Memory" in message:
        message = f"Raise memory_limit under [resources], or lower threads.\n{message}"
    if run.outcome == "built":
        return f"{message}\nThe new warehouse is being served. Refresh again to finish the rest."
    return f"{message}\nThe warehouse is unchanged."
