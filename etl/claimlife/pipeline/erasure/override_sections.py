"""Cutting a claim's `[[override]]` sections, whose reasons may tell of its claimant."""

import json
import re
import tomllib
from collections.abc import Mapping
from itertools import pairwise
from typing import Any

from claimlife.pipeline.erasure.subject import Subject

# A section starts with the comments that stand directly above its heading.
_HEADING = re.compile(
    r"""(?m)(?:^\ufeff?[ \t]*#.*\n)*^\ufeff?[ \t]*\[\[?[\w. "'-]+\]\]?[ \t]*(?:#.*)?\r?$"""
)


def is_for(override: Mapping[str, Any], subject: Subject) -> bool:
    number = str(override.get("claim_number") or "").strip().upper()
    source, carrier = override.get("source"), override.get("carrier")
    return number in subject.numbers and (
        not subject.claims
        or any(
            source in (None, claim.source) and (carrier is None or str(carrier) == claim.carrier)
            for claim in subject.claims
        )
    )


def without(text: str, subject: Subject) -> str | None:
    """The settings less those sections and otherwise as written, or None if that cannot be."""
    before = _parsed(text)
    if not any(is_for(each, subject) for each in _overrides(before)):
        could_have_one = not before and "claim_number" in text and "[override" in text
        return None if could_have_one and subject.numbers else text
    starts = [0, *(found.start() for found in _HEADING.finditer(text)), len(text)]
    sections = (text[start:end] for start, end in pairwise(starts))
    clean = "".join(
        section
        for section in sections
        if not any(is_for(each, subject) for each in _overrides(_parsed(section)))
    )
    after, others = _parsed(clean), [o for o in _overrides(before) if not is_for(o, subject)]
    return clean if {"override": []} | after == before | {"override": others} else None


def without_in_json(text: str, subject: Subject) -> str:
    """For audit.build, where an override that only speaks of the claim goes too."""
    settings = json.loads(text)
    kept = [
        each
        for each in _overrides(settings)
        if not is_for(each, subject)
        and not any(number in each["reason"].upper() for number in subject.telling_numbers)
    ]
    return text if kept == _overrides(settings) else json.dumps(settings | {"override": kept})


def _parsed(text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text.removeprefix("\ufeff"))
    except (tomllib.TOMLDecodeError, RecursionError):
        return {}


def _overrides(settings: Mapping[str, Any]) -> list[dict[str, Any]]:
    """A failed run's record may hold settings of any shape."""
    given = settings.get("override", [])
    return [o for o in (given if isinstance(given, list) else [given]) if isinstance(o, dict)]
