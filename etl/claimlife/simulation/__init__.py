"""Made-up claim books whose truth is known, for the demo, recovery tests and benchmarks."""

from claimlife.simulation.book import Book, simulate
from claimlife.simulation.design import FAULTS, Benefit, Closure, Design, Law, Reopenings
from claimlife.simulation.presets import duncan_sized, pensioners
from claimlife.simulation.reporting import reports
from claimlife.simulation.writers import write_call, write_claims, write_loss_runs

__all__ = [
    "FAULTS",
    "Benefit",
    "Book",
    "Closure",
    "Design",
    "Law",
    "Reopenings",
    "duncan_sized",
    "pensioners",
    "reports",
    "simulate",
    "write_call",
    "write_claims",
    "write_loss_runs",
]
