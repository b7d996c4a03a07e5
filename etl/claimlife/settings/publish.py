"""The `[publish]` section. The server's URL is no setting, since it may hold a password."""

from pydantic import Field

from claimlife.settings.base import Section


class Publish(Section):
    after_refresh: bool = False
    schema_prefix: str = Field("", pattern=r"^([a-z][a-z0-9_]{0,40})?$")
    """Put before each schema's name, so that projects can share a database."""
