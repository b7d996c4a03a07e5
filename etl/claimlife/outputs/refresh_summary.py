"""What a refresh prints when it has built a warehouse."""

from collections.abc import Mapping, Sequence
from typing import Any

from claimlife.outputs.figures import read_summary
from claimlife.outputs.headline import print_headline
from claimlife.outputs.note_list import (
    MOST_WARNINGS,
    main_warnings,
    print_notes,
    print_where_the_rest_are,
)
from claimlife.project import Project
from claimlife.warehouse.served import reading_served

_STUDIES = ("quality", "mortality", "termination")
_ABOUT_THE_ESTIMATE = ("unpaid", "development")


def print_summary(
    project: Project, notes: Sequence[Mapping[str, Any]], replaced: Mapping[str, Any] | None = None
) -> None:
    """Each study's main finding, the estimate, and its warnings with most money at stake.

    `replaced` is the estimate of the warehouse that the refresh replaced.
    """
    shown = print_estimate(project, notes, _STUDIES, replaced)
    # The first of these says in words what the table does.
    about = [n for n in notes if n["kind"] == "finding" and n["analysis"] in _ABOUT_THE_ESTIMATE]
    with reading_served(project) as connection:
        summary = read_summary(connection, "")
    warnings = main_warnings(notes, summary.settings if summary.estimate else None)
    largest = warnings[:MOST_WARNINGS]
    print()
    print_notes([*about[1:], *largest])
    others = len(notes) - shown - len(about) - len(largest)
    print_where_the_rest_are(others, len(warnings) - len(largest))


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
