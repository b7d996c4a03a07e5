"""Makes a project: an empty one for a user's files, or the demo."""

from pathlib import Path

from claimlife.dbt_home import PACKAGE
from claimlife.errors import ClaimlifeError
from claimlife.progress import log, step
from claimlife.project import Project
from claimlife.warehouse.format import check_format, stamp_format


def write_empty_project(folder: Path) -> Project:
    """A commented claimlife.toml and an inbox."""
    project = Project(folder)
    if project.settings_file.exists():
        raise ClaimlifeError(f"{project.settings_file} already exists. Edit it, or name a new DIR.")
    check_format(project)
    (folder / "inbox").mkdir(parents=True, exist_ok=True)
    project.settings_file.write_bytes((PACKAGE / "settings" / "template.toml").read_bytes())
    stamp_format(project)
    return project


def write_booked_demo(folder: Path) -> Project:
    """The demo, with last year's figure booked and this year's files in the inbox."""
    # Imported late: an empty project needs none of their libraries.
    from claimlife.pipeline.booking import write_booking
    from claimlife.pipeline.refresh import refresh
    from claimlife.simulation.demo import BOOKED_YEAR, write_demo

    def book(project: Project) -> None:
        refresh(project)
        with step(f"Booking {BOOKED_YEAR}, before the next year's files arrive"):
            # An interrupted demo may have booked it already.
            write_booking(project, f"Made-up accounts for {BOOKED_YEAR}", replace=True)

    log.info("Making up claims")
    return write_demo(folder, book)
