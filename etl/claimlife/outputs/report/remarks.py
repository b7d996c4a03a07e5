"""The analyses' notes in a reader's words, and the section in which each belongs."""

from collections.abc import Sequence
from dataclasses import dataclass

from claimlife.outputs.assumptions import own_names
from claimlife.outputs.note_list import bears_on_estimate
from claimlife.outputs.report.report_data import ReportData
from claimlife.outputs.report.section import ReportSection
from claimlife.outputs.rewording import Plain, plain

_SAID_ON_PAGE_ONE = ("The estimate of everything unpaid", "There is no estimate")


@dataclass(frozen=True)
class Remark:
    analysis: str
    kind: str
    words: Plain
    amount: float | None
    anchor: str
    """That of its section."""


def read_remarks(
    source: ReportData,
    sections: Sequence[ReportSection],
    studies: Sequence[ReportSection],
    warnings: ReportSection,
) -> list[Remark]:
    """Findings in the order said, then warnings by the money at stake.

    A warning is in `warnings`, unless it troubles only a study. A note with no home is there too.
    """
    settings = source.summary.settings
    own, every = own_names(settings), (*sections, *studies)
    notes = source.rows(
        "select analysis, kind, message, amount::double from results.notes "
        "order by kind = 'warning', if(kind = 'warning', amount, 0) desc nulls last, position"
    )
    remarks = []
    for analysis, kind, message, amount in notes:
        homes = [s for s in every if any(phrase in message for phrase in s.phrases)]
        home = next(iter(homes or [s for s in every if analysis in s.analyses]), warnings)
        note = {"analysis": analysis, "message": message, "amount": amount}
        if kind == "warning" and (bears_on_estimate(note, settings) or home not in studies):
            home = warnings
        if not message.startswith(_SAID_ON_PAGE_ONE):
            remarks.append(Remark(analysis, kind, plain(message, own), amount, home.anchor))
    return remarks
