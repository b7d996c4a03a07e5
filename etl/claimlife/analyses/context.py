"""What an analysis is given: the marts to read, the results to write, and a way to speak."""

from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path
from typing import Any, Literal, NamedTuple, Protocol

import pandas as pd
import sqlalchemy

from claimlife.actuarial.life_table import LifeTable
from claimlife.project import Project
from claimlife.settings import Settings
from claimlife.tables import load_table
from claimlife.warehouse.connection import append_frame, offering, read_frame


class Unsupported(Exception):
    """The data cannot support a step. The reason is recorded and the other steps still run."""


class Note(NamedTuple):
    analysis: str
    kind: Literal["finding", "warning", "skipped"]
    message: str
    amount: float | None = None
    """The money at stake, by which warnings are ranked."""


Step = Callable[["Context"], None]


class SideBuilder(Protocol):
    def __call__(
        self,
        *,
        as_of: date | None = None,
        alternative: str | None = None,
        steps: Sequence[Step] = (),
    ) -> AbstractContextManager["Context"]:
        """A scratch warehouse as of a date, or with a rule's alternative, after `steps`."""


@dataclass
class Context:
    project: Project
    settings: Settings
    connection: sqlalchemy.Connection
    side_build: SideBuilder
    as_of: date | None = None
    fitted_tables: dict[str, LifeTable] = field(default_factory=dict)
    notes: list[Note] = field(default_factory=list)
    pending: list[tuple[Path, bytes]] = field(default_factory=list)
    _analysis: str = ""
    tables_used: dict[str, LifeTable] = field(default_factory=dict)

    def read(self, sql: str, **parameters: Any) -> pd.DataFrame:
        return read_frame(self.connection, sql, **parameters)

    def write(self, table: str, frame: pd.DataFrame) -> None:
        append_frame(self.connection, table, frame)

    def execute(self, sql: str, *parameters: Any, **named: Any) -> None:
        """Run a statement, for results that need not leave the database.

        Parameters are `?` or `$name`. A frame given by name is a table of that name.
        """
        frames = {
            name: named.pop(name)
            for name, value in [*named.items()]
            if isinstance(value, pd.DataFrame)
        }
        with offering(self.connection, frames) as driver:
            driver.execute(sql, named or parameters)

    def finding(self, message: str) -> None:
        self.notes.append(Note(self._analysis, "finding", message))

    def warn(self, message: str, amount: float | None = None) -> None:
        at_stake = None if amount is None else round(abs(float(amount)), 2)
        self.notes.append(Note(self._analysis, "warning", message, at_stake))

    def table(self, name: str) -> LifeTable:
        """A table fitted earlier in this refresh, a standard one, or one of the project's."""
        if name in self.fitted_tables:
            return self.tables_used.setdefault(name, self.fitted_tables[name])
        if name.partition(":")[0] in {"fitted", "termination"}:
            raise Unsupported(f'The table "{name}" was not fitted in this refresh.')
        if name not in self.tables_used:
            self.tables_used[name] = load_table(name, self.project, self.settings, self)
        return self.tables_used[name]

    def keep_file(self, path: Path, content: bytes) -> None:
        """Write a file in history/ once this warehouse is the one served. A side build never is."""
        self.pending.append((path, content))

    def run(self, step: Step) -> None:
        """Run one step. If the data cannot support it, undo what it wrote and say why."""
        self._analysis = analysis_of(step)
        said, promised = len(self.notes), len(self.pending)
        self.execute("begin")
        try:
            step(self)
        except Unsupported as reason:
            self.execute("rollback")
            del self.pending[promised:]
            self.notes[said:] = [note for note in self.notes[said:] if note.kind != "finding"]
            note = Note(self._analysis, "skipped", str(reason))
            if note not in self.notes:
                self.notes.append(note)
        else:
            self.execute("commit")


def analysis_of(step: Step) -> str:
    """The analysis that a step belongs to: its package's name."""
    return step.__module__.removeprefix("claimlife.analyses.").partition(".")[0]
