"""The analyses' notes in a terminal, and which of them bear on the estimate."""

import shutil
import sys
import textwrap
from collections.abc import Iterable, Mapping
from typing import Any

from claimlife.actuarial.mortality.life_table import kind_of
from claimlife.phrases import counted

MOST_WARNINGS = 5
OF_THE_ESTIMATE_TOO = (
    *("The files give no annual benefit", "whose latest row is in audit.rejects"),
    *('The segment "', "already past its end or its cap", "the retention is taken as unspent"),
)
"""Words of warnings that the papers' valuation raises about what the estimate also rests on."""

NoteRow = Mapping[str, Any]
"""A row of results.notes."""


def bears_on_estimate(note: NoteRow, settings: Mapping[str, Any]) -> bool:
    """False if it concerns only a study that stands beside the estimate.

    >>> bears_on_estimate({"analysis": "termination", "message": "", "amount": None}, {})
    False
    """
    analysis, has_amount = note["analysis"], note.get("amount") is not None
    if analysis == "reopening":
        return is_held_by_balcarek(settings)
    if analysis == "valuation":
        return has_amount or any(words in note["message"] for words in OF_THE_ESTIMATE_TOO)
    fits = {"mortality": {"fitted"}, "termination": {"termination", "cox"}}.get(analysis)
    return fits is None or has_amount or not fits.isdisjoint(_kinds_of_table(settings))


def is_held_by_balcarek(settings: Mapping[str, Any]) -> bool:
    return bool(settings.get("unpaid", {}).get("closed_claims") == "balcarek")


def _kinds_of_table(settings: Mapping[str, Any]) -> set[str]:
    basis: Mapping[str, Any] = next(iter(settings.get("basis", ())), {})
    variants = [basis, *(basis.get("segment") or ())]
    return {kind_of(each.get(key) or "") for each in variants for key in ("table", "medical_table")}


def main_warnings(notes: Iterable[NoteRow], settings: Mapping[str, Any] | None) -> list[NoteRow]:
    """Those on the estimate, most money first. With no estimate, `settings` is None: all count."""
    warnings = (
        note
        for note in notes
        if note["kind"] == "warning" and (settings is None or bears_on_estimate(note, settings))
    )
    return sorted(warnings, key=lambda note: -(note.get("amount") or 0))


def print_notes(notes: Iterable[NoteRow]) -> None:
    """As a list, wrapped if a person is reading."""
    width = min(shutil.get_terminal_size().columns, 100) if sys.stdout.isatty() else sys.maxsize
    for note in notes:
        label = {"warning": "Warning: ", "skipped": "Skipped: "}.get(note["kind"], "")
        print(textwrap.fill(f"- {label}{note['message']}", width, subsequent_indent="  "))


def print_where_the_rest_are(notes: int, warnings: int) -> None:
    if notes:
        among = f", {counted(warnings, 'warning')} among them" * (warnings > 0)
        print(f"`claimlife sql notes` and the report have {counted(notes, 'more note')}{among}.")
