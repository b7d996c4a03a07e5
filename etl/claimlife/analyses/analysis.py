"""An analysis, with all that it rests on and all that it gives."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from claimlife.analyses.inputs import Inputs
from claimlife.analyses.results import Results


class Part(NamedTuple):
    """The rows of a table that several analyses fill, which have `value` in `column`."""

    table: str
    column: str
    value: str


@dataclass(frozen=True)
class Analysis:
    """It may read any model. All else it must declare, since it is rerun only when that changes."""

    name: str
    run: Callable[[Inputs], Results]
    gives: tuple[str | Part, ...] = ()
    settings: tuple[str, ...] = ()
    """Such as "unpaid", "valuation.seed" or "bases.0", the first basis. With a setting come the
    side files and life tables that it names, and the studies that fit those."""
    after: tuple[str, ...] = ()
    """The earlier analyses whose tables it reads."""
    history: tuple[str, ...] = ()
    """The folders of history/ that it reads, or keeps files in. Run again beside the files that
    it has just kept, it must give the same tables."""
    looks_back: bool = False
    """Of those folders, only what is dated before the valuation bears on it."""
    sees_fits_in_use: bool = False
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
