"""An analysis, with all that it rests on and all that it gives."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from claimlife.analyses.inputs import Inputs
from claimlife.analyses.results import Results
from claimlife.duck import literal
from claimlife.project import Project
from claimlife.settings import Settings
from claimlife.warehouse.valuation_date import VALUATION_DATE


class Part(NamedTuple):
    """The rows of a table that several analyses fill, which have `value` in `column`."""

    table: str
    column: str
    value: str

    @property
    def condition(self) -> str:
        return f"{self.column} = {literal(self.value)}"


class DatedPart(NamedTuple):
    """The rows of such a table whose valuation_date is before the warehouse's, or else the rest."""

    table: str
    is_earlier: bool

    @property
    def condition(self) -> str:
        return f"coalesce(valuation_date < ({VALUATION_DATE}), false) = {self.is_earlier}"


@dataclass(frozen=True)
class Analysis:
    """A step of a refresh, with what it rests on and what it gives.

    It may read any model. All else it must declare, since it is rerun only when that changes.
    """

    name: str
    run: Callable[[Inputs], Results]
    gives: tuple[str | Part | DatedPart, ...] = ()
    settings: tuple[str, ...] = ()
    """Such as "unpaid", "valuation.seed" or "bases.0", the first basis. With a setting come the
    side files and life tables that it names, and the studies that fit those."""
    after: tuple[str, ...] = ()
    """The earlier analyses whose tables it reads."""
    reads: tuple[str, ...] = ()
    """Single tables of earlier analyses, which rest on nothing that it has not declared itself."""
    history: tuple[str, ...] = ()
    """The folders of history/ that it reads, or keeps files in. Run again beside the files that
    it has just kept, it must give the same tables."""
    looks_back: bool = False
    """Of those folders, only what is dated before the valuation bears on it."""
    sees_fits_in_use: bool = False
    asks: Callable[[Project, Settings, date], bool] | None = None
    """A question about all the settings, at the valuation date. It sees only the answer."""
    only_saves_time: bool = False
    """Its readers work out alike whatever it has not stored, so none is rerun on its account."""
    feeds_models: bool = False
    """It runs before dbt, and gives raw tables."""

    @property
    def topic(self) -> str:
        """What its notes are filed under: its package's name."""
        return self.run.__module__.removeprefix("claimlife.analyses.").partition(".")[0]

    @property
    def tables(self) -> frozenset[str]:
        return frozenset(each if isinstance(each, str) else each.table for each in self.gives)
