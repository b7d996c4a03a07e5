"""What an analysis is given. It can change none of it, and see only what it has declared."""

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from pathlib import Path
from typing import Any, Protocol, Self

import pandas as pd
import sqlalchemy

from claimlife.actuarial.mortality.life_table import LifeTable, Origin
from claimlife.analyses.fitted_tables import FitInUse, StoredFits, fits_in_use
from claimlife.analyses.shift import NO_SHIFT, Shift
from claimlife.errors import Undeclared
from claimlife.project import Project
from claimlife.settings import Settings
from claimlife.settings.basis import Basis
from claimlife.tables import Library
from claimlife.warehouse.connection import read_frame

_TABLE_NAME = re.compile(r"(\w+)\.(\w+)")


class SideBuilder(Protocol):
    def __call__(
        self,
        *,
        as_of: date | None = None,
        alternative: str | None = None,
        rerun: Sequence[str] = (),
        models: Sequence[str] | None = None,
        views: Sequence[str] = (),
        fits: Collection[str] | None = None,
        keep: bool = True,
    ) -> AbstractContextManager["Inputs"]:
        """The same inputs on a scratch warehouse, as of a date or with a rule's alternative.

        It has the tables that the settings name, fitted afresh, and the results of `rerun`.
        `fits` names the kinds of table to fit instead, and `models` the only ones that are needed.
        `views` are defined, but worked out only if they are read. With `keep`, the models are
        there for the next refresh too, unless that builds the main ones again.
        """


@dataclass(frozen=True)
class Warehouse:
    connection: sqlalchemy.Connection
    hidden: frozenset[str] = frozenset()
    """The results that the reader has not declared."""
    _answers: dict[str, pd.DataFrame] = field(default_factory=dict)

    def read(self, sql: str, **parameters: Any) -> pd.DataFrame:
        self.check(sql)
        return read_frame(self.connection, sql, **parameters)

    def read_once(self, sql: str, **parameters: Any) -> pd.DataFrame:
        """For a small query of the models that every repeat of an estimate would ask again."""
        if (key := repr((sql, parameters))) not in self._answers:
            self._answers[key] = self.read(sql, **parameters)
        return self._answers[key].copy(deep=False)

    def check(self, sql: str) -> None:
        for name in map(".".join, _TABLE_NAME.findall(sql.lower().replace('"', ""))):
            if name in self.hidden:
                raise Undeclared(f"The table {name}")


@dataclass(frozen=True)
class Inputs:
    settings: Settings
    warehouse: Warehouse
    library: Library
    as_of: date | None
    """Set if later evaluations are left out, so that a claim or a year may rightly be unknown."""
    history_folders: Mapping[str, Path]
    side_builder: SideBuilder | None = None
    uses_of_fits: tuple[FitInUse, ...] | None = None
    shift: Shift = NO_SHIFT
    former_names: Mapping[str, str] = field(default_factory=dict)
    """Today's name for each source that stored settings and side files know by another."""
    former_claims: Callable[[], Collection[int]] | None = None
    """The claims that stored settings and side files knew, should a number be another's too now."""
    answer: bool | None = None
    """To the question that the analysis asks, if any."""

    @classmethod
    def of(
        cls,
        project: Project,
        settings: Settings,
        connection: sqlalchemy.Connection,
        as_of: date | None = None,
    ) -> Self:
        """All that a built warehouse holds, for work outside a refresh. It may be read-only."""
        warehouse = Warehouse(connection)
        library = Library(project.root, settings, StoredFits(warehouse.read))
        folders = {path.name: path for path in project.history.glob("*")}
        return cls(settings, warehouse, library, as_of, folders, None, fits_in_use(library))

    def read(self, sql: str, **parameters: Any) -> pd.DataFrame:
        """A query's result. Parameters are `:name`."""
        return self.warehouse.read(sql, **parameters)

    def table(self, name: str) -> LifeTable:
        """A standard table, one of the project's or a fit. NotEstimable if it was not fitted."""
        return self.library.table(name)

    def origin(self, name: str) -> Origin:
        """That of a table which may not have been fitted, or of "cox"."""
        return self.library.origin(name)

    def file(self, name: str) -> Path:
        """A side file that the settings name."""
        if name not in self._input_files:
            raise Undeclared(f"The file {name}")
        return self.library.folder / name

    @cached_property
    def _input_files(self) -> list[str]:
        return self.settings.input_files

    def history(self, folder: str) -> Path:
        """A folder of history/, to read and to keep files in."""
        if folder not in self.history_folders:
            raise Undeclared(f"history/{folder}")
        return self.history_folders[folder]

    @property
    def fits_in_use(self) -> tuple[FitInUse, ...]:
        """All that a study may know of the bases, so that other changes to them do not refit it."""
        if self.uses_of_fits is None:
            raise Undeclared("The bases' use of fitted tables")
        return self.uses_of_fits

    @property
    def side_build(self) -> SideBuilder:
        if self.side_builder is None:
            raise Undeclared("A side build")
        return self.side_builder

    def on_basis(self, basis: Basis) -> Self:
        """With this as the first basis, and the only one."""
        return replace(self, settings=self.settings.model_copy(update={"bases": (basis,)}))

    def with_tables(self, tables: Mapping[str, LifeTable]) -> Self:
        """With these in place of the tables of their names."""
        old = self.library
        library = Library(old.folder, old.settings, old.study, {**old.given, **tables})
        return replace(self, library=library)

    def without_fits(self) -> Self:
        """Refusing any table that rests on the book's own experience."""
        return replace(self, library=Library(self.library.folder, self.library.settings))

    def on_settings(self, settings: Settings) -> Self:
        """With other whole settings, and the life tables that they name."""
        library = Library(self.library.folder, settings, self.library.study)
        return replace(self, settings=settings, library=library)
