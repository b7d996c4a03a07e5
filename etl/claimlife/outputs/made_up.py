"""The notice that goes with any rows drawn from a book of made-up claims."""

import json

import duckdb

from claimlife.outputs.figures import MADE_UP


def made_up_notice(connection: duckdb.DuckDBPyConnection) -> str:
    """A sentence, or nothing if the claims are real."""
    try:
        builds = connection.execute("select settings from audit.build").fetchall()
        is_made_up = any(json.loads(settings).get("made_up") for (settings,) in builds)
    except (duckdb.Error, TypeError, ValueError):
        return ""  # What is left of a damaged warehouse can still be read.
    return f"{MADE_UP}." if is_made_up else ""
