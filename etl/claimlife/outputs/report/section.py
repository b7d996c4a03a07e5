"""A numbered part of the report."""

from collections.abc import Callable
from dataclasses import dataclass

from claimlife.outputs.report.blocks import Blocks
from claimlife.outputs.report.source import Source


@dataclass(frozen=True)
class Section:
    anchor: str
    title: str
    blocks: Callable[[Source], Blocks]
    analyses: tuple[str, ...] = ()
    """Those whose findings it gives."""
    openings: tuple[str, ...] = ()
    """The first words of any other analysis's findings that belong here."""
    lead: Callable[[Source], str] = lambda _: ""
    """What a reader must know before the findings."""
