from pathlib import Path

from claimlife.cli.common import ProjectOption
from claimlife.project import Project


def publish(project: ProjectOption = Path()) -> None:
    """Copy marts, results and audit to the PostgreSQL server in CLAIMLIFE_POSTGRES_URL."""
    from claimlife.outputs.publishing import publish_project
    from claimlife.settings import load_settings

    folder = Project.at(project)
    print(f"Published {publish_project(folder, load_settings(folder))} tables.")
