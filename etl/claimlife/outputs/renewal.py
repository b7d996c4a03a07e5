"""Writing a project's report, and keeping it in step with the warehouse."""

import os
from datetime import UTC, datetime
from pathlib import Path

from claimlife.outputs.copies import is_report, reports_in, workbooks_in
from claimlife.outputs.destination import writing_output
from claimlife.phrases import listed
from claimlife.progress import log, step
from claimlife.project import Project
from claimlife.warehouse.served import reading_served

REPORT = "report.html"


def renew_report(project: Project) -> bool:
    """Rewrite the project's own report if it is of another build. Returns whether it did.

    A copy under any other name may be the one that a board was given, so it is never touched. The
    warehouse is already served, so no failure here may fail the refresh.
    """
    path = project.root / REPORT
    try:
        if not is_report(path):
            return False
        from claimlife.outputs.figures import read_summary
        from claimlife.outputs.report import write_report

        with reading_served(project) as connection:
            if read_summary(connection, "").stamp.encode() in path.read_bytes():
                return False
            if not path.stat().st_mode & 0o222 or not os.access(path, os.W_OK):
                log.warning("%s is read-only, so it still shows an earlier build", REPORT)
                return False
            with step(f"Rewriting {REPORT}"), writing_output(path, project) as temporary:
                write_report(connection, project.root.name, temporary)
    except Exception as error:
        # Only its kind is given, since a library's message may quote a claimant's data.
        log.warning(
            "%s could not be rewritten (%s), so it still shows an earlier build. Run "
            "`claimlife report` to see why",
            *(REPORT, type(error).__name__),
        )
        return False
    return True


def name_outdated_copies(project: Project, since: datetime) -> None:
    """Say which other reports and workbooks were drawn from the warehouse built at `since`."""
    start = since.replace(tzinfo=UTC).timestamp()
    try:
        copies = [*reports_in(project), *workbooks_in(project)]
        old = [_name(project, path) for path in copies if path.stat().st_mtime >= start]
    except OSError:
        return
    if old := [name for name in old if name != REPORT]:
        log.warning("Now out of date, and left as they were: %s", listed(old))


def _name(project: Project, path: Path) -> str:
    return path.relative_to(project.root).as_posix()
