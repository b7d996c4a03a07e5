"""Taking cells' text out of messages that were written with no care for it."""

import re

from claimlife.ingest.reading.masking import shown

# Release 1.0.0 put up to 40 characters of a cell between quotes, and escaped none of them.
_IN_A_REASON = re.compile(r'(?<=\w is )"(.{0,40})"(?=, (?:not|a|after) )')
_QUOTED = re.compile(r"""(shaped like )?"((?:[^"\\\n]|\\.)*)"|(?<!\w)'([^'\n]*)'(?!\w)""")
_PERSONAL_NUMBER = re.compile(r"(?<![\w.])\d{3}[- ]?\d\d[- ]?\d{4}(?!\w)")


def redacted_reason(reason: str) -> str:
    """A rejected row's reason, as it would be given today.

    >>> redacted_reason('birth_date is "Doe, Jo", not a date')
    'birth_date is text shaped like "Xxx, Xx", not a date'
    """
    return _IN_A_REASON.sub(lambda found: shown(found[1]), reason)


def redacted(message: str, settings: str = "") -> str:
    """Any message, with all that it quotes by its shape, save what the `settings` quote too."""

    def described(found: re.Match[str]) -> str:
        is_safe = found[1] or found[0] in settings
        return found[0] if is_safe else shown(found[2] or found[3] or "")

    quiet = _QUOTED.sub(described, redacted_reason(message))
    return _PERSONAL_NUMBER.sub(lambda found: re.sub(r"\d", "9", found[0]), quiet)
