"""`claimlife.refresh`."""

from dataclasses import dataclass
from datetime import date
from html import escape
from pathlib import Path

import pandas as pd

from claimlife.api.arguments import as_date
from claimlife.phrases import counted
from claimlife.pipeline import refresh as pipeline
from claimlife.project import Project


@dataclass(frozen=True, eq=False, repr=False)
class Refresh:
    """What `claimlife.refresh` did."""

    outcome: str
    """Either "built" or "unchanged"."""
    rerun: tuple[str, ...]
    """The stages that were run: "models", if they were built, and each analysis."""
    seconds: float
    notes: pd.DataFrame
    """The analysis, kind, message and amount of each row of results.notes."""

    @property
    def warnings(self) -> pd.DataFrame:
        """Those with most money at stake come first."""
        warnings = self.notes[self.notes["kind"] == "warning"].drop(columns="kind")
        return warnings.sort_values("amount", ascending=False, kind="stable", ignore_index=True)

    def __repr__(self) -> str:
        return f"<Refresh: {self._in_words()}>"

    def _repr_html_(self) -> str:
        headline = "".join(f"<p>{escape(message)}</p>" for message in self.notes["message"][:1])
        return f"<p><b>Refresh:</b> {self._in_words()}.</p>{headline}"

    def _in_words(self) -> str:
        did = "nothing was new"
        if self.outcome == "built":
            part = "" if "models" in self.rerun else ", keeping the cleaned claims"
            did = f"built in {self.seconds:.1f} s{part}"
        return f"{did}; {counted(len(self.warnings), 'warning')}"


def refresh(
    project: str | Path = ".", *, as_of: date | str | None = None, force: bool = False
) -> Refresh:
    """Take in the new files of the project in that folder, and rebuild whatever has changed.

    `as_of` leaves out later evaluations, and `force` rebuilds everything. A ClaimlifeError leaves
    the warehouse as it was.
    """
    day = None if as_of is None else as_date("as_of", as_of)
    run = pipeline.refresh(Project.at(project), as_of=day, force=force)
    notes = pd.DataFrame(run.notes, columns=["analysis", "kind", "message", "amount"])
    return Refresh(
        run.outcome, tuple(run.rerun), run.seconds["total"], notes.astype({"amount": float})
    )
