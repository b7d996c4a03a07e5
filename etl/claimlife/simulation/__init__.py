"""Made-up claim books whose truth is known, for the demo, recovery tests and benchmarks."""

from claimlife.simulation.book import Book, simulate
from claimlife.simulation.claim_files import write_call, write_claims, write_loss_runs
from claimlife.simulation.design import FAULTS, Benefit, Closure, Design, Law, Reopenings
from claimlife.simulation.presets import duncan_sized, pensioners
from claimlife.simulation.reporting import reports
from claimlife.simulation.run_off_book import RunOffBook, RunOffDesign, simulate_run_off

__all__ = [
    "FAULTS",
    "Benefit",
    "Book",
    "Closure",
    "Design",
    "Law",
    "Reopenings",
    "RunOffBook",
    "RunOffDesign",
    "duncan_sized",
    "pensioners",
    "reports",
    "simulate",
    "simulate_run_off",
    "write_call",
    "write_claims",
    "write_loss_runs",
]
