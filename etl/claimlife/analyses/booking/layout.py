"""Where bookings and kept estimates lie, and what their files are called.

Each is a folder, DATE.REVISION, in the form that docs/booking.md gives. Every later release must
read it. This module imports little, since checking the history needs no more of it than this.
"""

import re
from pathlib import Path

from claimlife.errors import ClaimlifeError
from claimlife.project import Project

FORMAT_VERSION = 1
BOOKINGS, ESTIMATES = "bookings", "estimates"
RECORD = "valuation.json"
"""Written last: a folder without it was cut short, and counts for nothing."""
SETTINGS = "claimlife.toml"
TABLES = "life_tables.json"
RESERVES = "reserves.parquet"
FIGURES = ("claims", "by_year", "payments")
"""Each is a Parquet file."""
FOLDER_NAME = re.compile(r"(\d{4}-\d\d-\d\d)\.(\d+)")
COPY_NAME = re.compile(r"\d+\.(?P<setting>[a-z_]+)(\.\w+)?")
"""Of a file that the settings name, such as 2.adjustments.csv."""


def damaged(path: Path) -> ClaimlifeError:
    return ClaimlifeError(
        f"{path} is damaged, so the valuation in it cannot be read.\n"
        "Restore it from a backup, or run `claimlife verify` for the other ways on."
    )


def holds(project: Project, path: Path) -> bool:
    """Whether `path` is in a booking or a kept estimate."""
    return path.parent.parent in (project.history / BOOKINGS, project.history / ESTIMATES)
