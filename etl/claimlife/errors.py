"""The errors: those that a user is meant to read, and one for a fault in claimlife."""

from collections.abc import Iterable
from os import PathLike, fsencode


class ClaimlifeError(Exception):
    """A refusal whose message names the place, the cause and the cure."""


class NotEstimable(ClaimlifeError):
    """The input is well formed, but cannot support this calculation. The message says why.

    In a refresh it skips the one analysis, where any other refusal stops them all.
    """


def refuse_undecodable(name: str | PathLike[str]) -> None:
    """A name in an older encoding cannot be stored, nor be given to DuckDB."""
    try:
        str(name).encode()
    except UnicodeEncodeError:
        meant = fsencode(name).decode("cp1252", errors="replace")
        raise ClaimlifeError(
            f'The name "{meant}" is not written in UTF-8.\nRename the file or folder: typing the '
            "name again will do."
        ) from None


def suggestion(word: str, choices: Iterable[str]) -> str:
    """A sentence offering the choice nearest to a mistyped `word`, or else all of them."""
    from difflib import get_close_matches

    known = sorted(choices)
    nearest = get_close_matches(word.lower(), known, n=1, cutoff=0.5)
    if nearest:
        return f'Did you mean "{nearest[0]}"?'
    return f"Choose from: {', '.join(known)}."


class Undeclared(Exception):
    """A fault in claimlife: an analysis reached for something that its declaration leaves out."""

    def __init__(self, what: str) -> None:
        super().__init__(f"{what} is not declared. See analyses/plan.py.")
