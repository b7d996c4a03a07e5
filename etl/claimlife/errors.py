"""The error that a user is meant to read."""

from collections.abc import Iterable


class ClaimlifeError(Exception):
    """A refusal whose message names the place, the cause and the cure."""


def suggestion(word: str, choices: Iterable[str]) -> str:
    """A sentence offering the choice nearest to a mistyped `word`, or else all of them."""
    from difflib import get_close_matches

    known = sorted(choices)
    nearest = get_close_matches(word.lower(), known, n=1, cutoff=0.5)
    if nearest:
        return f'Did you mean "{nearest[0]}"?'
    return f"Choose from: {', '.join(known)}."
