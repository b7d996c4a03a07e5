"""What a refresh prints when it has built a warehouse."""

from collections.abc import Mapping, Sequence
from typing import Any

from claimlife.outputs.headline import print_headline
from claimlife.outputs.note_list import print_notes
from claimlife.phrases import counted
from claimlife.project import Project
from claimlife.warehouse.served import reading_served

MOST_WARNINGS = 5
_STUDIES = ("quality", "mortality", "termination")
_ABOUT_THE_ESTIMATE = ("unpaid", "development")


def print_summary(
    project: Project, notes: Sequence[Mapping[str, Any]], replaced: Mapping[str, Any] | None = None
) -> None:
    """Each study's main finding, the estimate, and the warnings with most money at stake.

    `replaced` is the estimate of the warehouse that the refresh replaced.
    """
    shown = print_estimate(project, notes, _STUDIES, replaced)
    # The first of these says in words what the table does.
    about = [n for n in notes if n["kind"] == "finding" and n["analysis"] in _ABOUT_THE_ESTIMATE]
    warnings = [note for note in notes if note["kind"] == "warning"]
    # Balcarek's reserve stands beside the estimate, so what troubles it waits in the notes.
    bearing = [note for note in warnings if note["analysis"] != "reopening"]
    largest = sorted(bearing, key=lambda note: -(note.get("amount") or 0))[:MOST_WARNINGS]
    print()
    print_notes([*about[1:], *largest])
    if others := len(notes) - shown - len(about) - len(largest):
        more = len(warnings) - len(largest)
        among = f", {counted(more, 'warning')} among them" if more else ""
        print(f"`claimlife sql notes` and the report have {counted(others, 'more note')}{among}.")


def print_estimate(
    project: Project,
    notes: Sequence[Mapping[str, Any]],
    studies: Sequence[str],
    replaced: Mapping[str, Any] | None = None,
) -> int:
    """The first finding of each study, and then the table. Returns how many findings that was."""
    firsts = {note["analysis"]: note for note in reversed(notes) if note["kind"] == "finding"}
    shown = [firsts[name] for name in studies if name in firsts]
    print_notes(shown)
    print()
    with reading_served(project) as connection:
        print_headline(connection, replaced)
    return len(shown)
