"""What a refresh does about the figures, reports and workbooks that it puts out of date."""

import os
from datetime import UTC, datetime
from typing import Any

import duckdb

from claimlife.outputs.copies import is_report, reports_in, workbooks_in
from claimlife.outputs.destination import writing_output
from claimlife.outputs.headline import Record, estimate_record
from claimlife.outputs.project_outputs import REPORT
from claimlife.phrases import listed
from claimlife.progress import log, step
from claimlife.project import Project
from claimlife.warehouse.served import reading_served


def served_estimate(project: Project) -> dict[str, Any] | None:
    """None if there is no warehouse, or it is too old or too damaged to give one."""
    try:
        with reading_served(project) as connection:
            return estimate_record(connection)
    except (OSError, duckdb.Error, ValueError, LookupError, TypeError):
        return None


def renew_copies(project: Project, replaced: Record | None) -> None:
    """Rewrite the project's own report, and name the other copies of the `replaced` estimate.

    Those are never touched: one may be what a board was given, or hold an auditor's own work. The
    new warehouse is already served, so no failure here may fail the refresh.
    """
    try:
        _rewrite_report(project)
    except Exception as error:
        # Only its kind is given, since a library's message may quote a claimant's data.
        log.warning(
            "%s could not be rewritten (%s), so it is out of date. Run `claimlife report`",
            *(REPORT, type(error).__name__),
        )
    if replaced and (names := _copies_since(project, replaced["built_at"])):
        log.warning("Left unchanged, and now out of date: %s", listed(names))


def _rewrite_report(project: Project) -> None:
    path = project.root / REPORT
    if not is_report(path):
        return
    if not (path.stat().st_mode & 0o222 and os.access(path, os.W_OK)):
        log.warning("%s is read-only, so it is left out of date", REPORT)
        return
    from claimlife.outputs.report import write_report

    with (
        step(f"Rewriting {REPORT}"),
        reading_served(project) as connection,
        writing_output(path, project) as temporary,
    ):
        write_report(connection, project.root.name, temporary)


def _copies_since(project: Project, built_at: str) -> list[str]:
    """Older ones were out of date already, and have been named."""
    start = datetime.fromisoformat(built_at).replace(tzinfo=UTC).timestamp()
    try:
        copies = [*reports_in(project), *workbooks_in(project)]
        recent = [path for path in copies if path.stat().st_mtime >= start]
    except OSError:
        return []
    names = (path.relative_to(project.root).as_posix() for path in recent)
    return [name for name in names if name != REPORT]
