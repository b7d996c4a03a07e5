"""The version of the project folder's format."""

from claimlife.errors import ClaimlifeError
from claimlife.files import write_atomically
from claimlife.project import Project

FORMAT_VERSION = 1


def check_format(project: Project) -> None:
    """Refuse a folder that a newer release wrote, rather than misread or damage it."""
    stamp = project.format_file
    if not stamp.exists():
        return
    written = stamp.read_text(encoding="utf-8", errors="replace").strip()
    if not written.isdecimal():
        raise ClaimlifeError(
            f"{stamp} should hold the project's format version, a whole number, but does not.\n"
            "Restore it from a backup or, if no newer claimlife has been run here, write "
            f"{FORMAT_VERSION} in it."
        )
    if int(written) > FORMAT_VERSION:
        raise ClaimlifeError(
            f"{project.root} is in format version {written}, which a newer claimlife wrote. "
            f"This one reads up to version {FORMAT_VERSION}.\n"
            "Upgrade claimlife. Nothing was changed."
        )


def stamp_format(project: Project) -> None:
    if not project.format_file.exists():
        write_atomically(project.format_file, f"{FORMAT_VERSION}\n".encode())
