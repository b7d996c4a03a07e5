"""The life tables that the studies fit: kept exactly for later analyses, and who uses them."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

import pandas as pd

from claimlife.actuarial.mortality.life_table import LifeTable, Origin, kind_of
from claimlife.analyses.packing import pack, unpack
from claimlife.analyses.results import Rows
from claimlife.errors import NotEstimable
from claimlife.tables import Library

HOMES = {"fitted": "raw.mortality_tables", "termination": "raw.termination_tables"}


class NotFitted(NotEstimable):
    def __init__(self, table: str) -> None:
        super().__init__(f'The table "{table}" was not fitted in this refresh.')
        self.table = table


class FitInUse(NamedTuple):
    fit: str
    basis: str
    is_first_basis: bool
    setting: str
    """Which of the basis's tables rests on the fit."""


@dataclass(frozen=True)
class StoredFits:
    read: Callable[..., pd.DataFrame]

    def table(self, name: str) -> LifeTable:
        query = f"select packed from {HOMES[kind_of(name)]} where life_table = :name"
        for packed in self.read(query, name=name)["packed"]:
            return _unpacked(packed)
        raise NotFitted(name)


class NoFits(StoredFits):
    """For a stored valuation, which has its own copy of every table that was fitted at the time."""

    def table(self, name: str) -> LifeTable:
        raise NotFitted(name)


@lru_cache(maxsize=8)
def _unpacked(packed: str) -> LifeTable:
    """One object for one table, since annuities are cached by table."""
    return unpack(LifeTable, packed)


def fitted(kind: str, tables: Iterable[LifeTable]) -> Rows:
    rows = [(t.name, pack(replace(t, origin=Origin(kind, (t.name,))))) for t in tables]
    return Rows(HOMES[kind], pd.DataFrame(rows, columns=["life_table", "packed"]))


def fits_in_use(library: Library) -> tuple[FitInUse, ...]:
    return tuple(
        FitInUse(fit, basis.name, position == 0, setting)
        for position, basis in enumerate(library.settings.bases)
        for setting, name in dict.fromkeys(
            t for each in basis.variants for t in each.tables.items()
        )
        for fit in library.origin(name).fits
    )
