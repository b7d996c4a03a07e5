"""Publishing a project's warehouse, where the `postgres` extra may be missing."""

from claimlife.errors import ClaimlifeError
from claimlife.progress import step
from claimlife.project import Project
from claimlife.settings import Settings
from claimlife.warehouse.served import open_served


def publish_project(project: Project, settings: Settings) -> int:
    """Returns the number of tables published."""
    try:
        from claimlife.outputs.postgres import publish
    except ImportError:
        raise ClaimlifeError(
            'Publishing needs the postgres extra. Install claimlife again with "[postgres]" '
            'after its path, as in: pip install ".[postgres]"'
        ) from None
    with step("Publishing to PostgreSQL"), open_served(project) as warehouse:
        return publish(warehouse, settings.publish.schema_prefix)
