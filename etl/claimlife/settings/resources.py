"""The `[resources]` section: how much of the machine a refresh may take."""

from pydantic import Field, PositiveInt

from claimlife.settings.base import Section


class Resources(Section):
    memory_limit: str = Field("2.5GiB", pattern=r"^\d+(\.\d+)? ?[KMGT]i?B$")
    """DuckDB's share of memory. Beyond it, work spills to disk."""
    threads: PositiveInt | None = None
