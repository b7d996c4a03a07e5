"""A Superset dashboard on the published tables, as a file that Superset imports."""

from claimlife.outputs.dashboard.bundle import write_dashboard
from claimlife.outputs.dashboard.server import Server

__all__ = ["Server", "write_dashboard"]
