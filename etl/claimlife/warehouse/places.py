"""Whether the places where a project keeps things can be reached."""

from claimlife.errors import ClaimlifeError
from claimlife.files import real_path
from claimlife.project import OWN_DBT_FOLDERS, Project


def check_places(project: Project) -> None:
    """A disk that is not mounted must not be taken for an empty folder, or for a loss."""
    kept = (project.archive, project.history, project.work)
    for folder in (*kept, *(project.root / name for name in ("inbox", *OWN_DBT_FOLDERS))):
        if folder.is_symlink() and not folder.exists():
            raise ClaimlifeError(
                f"{folder} is a link to {real_path(folder)}, which is missing.\n"
                "Mount or restore that folder, or remove the link. Nothing was changed."
            )
        if folder in kept and folder.exists() and not folder.is_dir():
            raise ClaimlifeError(
                f"{folder} should be a folder, and is a file.\n"
                "Move the file aside, and put the folder back if you have it. Nothing was changed."
            )
    check_warehouse_link(project)


def check_warehouse_link(project: Project) -> None:
    target = real_path(project.warehouse)
    if not target.parent.is_dir():
        raise ClaimlifeError(
            f"{project.warehouse.name} is a link to {target}, whose folder is missing.\n"
            "Mount or make that folder, or remove the link."
        )
