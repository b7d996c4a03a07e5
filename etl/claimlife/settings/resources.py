"""The `[resources]` section: how much of the machine a refresh may take."""

from typing import Self

from pydantic import ByteSize, Field, PositiveInt, TypeAdapter

from claimlife.settings.base import Section

_GIB = 2**30


class Resources(Section):
    memory_limit: str = Field("2.5GiB", pattern=r"^\d+(\.\d+)? ?[KMGT]i?B$")
    """DuckDB's share of memory. Beyond it, work spills to disk."""
    threads: PositiveInt | None = None

    def beside_analyses(self) -> Self:
        """The analyses hold a row for each claim in Python, so DuckDB gives up what it can spare.

        >>> [Resources(memory_limit=x).beside_analyses().memory_limit for x in ("5GiB", "600 MiB")]
        ['2048MiB', '600MiB']
        """
        whole = TypeAdapter(ByteSize).validate_python(self.memory_limit)
        kept = min(whole, max(0.4 * whole, _GIB))
        return self.model_copy(update={"memory_limit": f"{kept / 2**20:.6g}MiB"})
