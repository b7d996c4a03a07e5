"""What the user is told of any error."""

import traceback

from claimlife.errors import ClaimlifeError
from claimlife.pipeline.run_records import safe_message


def describe(error: Exception) -> str:
    if isinstance(error, ClaimlifeError):
        return str(error)
    if isinstance(error, PermissionError):
        return f"{error}\nAsk for the right to use it, or close any program that has it open."
    if isinstance(error, OSError):
        return str(error)
    if isinstance(error, MemoryError):
        return "There is not enough memory.\nFree some, or lower memory_limit under [resources]."
    frames = "".join(traceback.format_tb(error.__traceback__))
    return (
        "claimlife has met a fault of its own. Please report it, with the lines below.\n"
        f"Traceback (most recent call last):\n{frames}{safe_message(error)}"
    )
