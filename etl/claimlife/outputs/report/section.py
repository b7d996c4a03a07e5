"""A numbered part of the report."""

from collections.abc import Callable
from dataclasses import dataclass

from claimlife.outputs.report.blocks import Blocks
from claimlife.outputs.report.report_data import ReportData


@dataclass(frozen=True)
class ReportSection:
    anchor: str
    title: str
    blocks: Callable[[ReportData], Blocks]
    analyses: tuple[str, ...] = ()
    """Those whose findings it gives."""
    phrases: tuple[str, ...] = ()
    """Words that mark any other analysis's findings as belonging here."""
    blocks_first: int = 0
    """How many of its blocks come before the findings."""
    lead: Callable[[ReportData], str] = lambda _: ""
    """What a reader must know before the findings."""
