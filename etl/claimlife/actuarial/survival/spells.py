"""Observed spells, and the counts by day that every curve and rank test is made from."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pandas as pd

from claimlife.actuarial.arrays import BoolArray, IntArray


@dataclass(frozen=True)
class Spells:
    """Each claim is at risk on the days after `entry`, up to and including `exit`."""

    entry: IntArray
    exit: IntArray
    ended: BoolArray
    stratum: IntArray
    """Numbered from 0. Claims are compared only with others in their stratum."""

    @classmethod
    def of(cls, claims: pd.DataFrame) -> Self:
        """From columns entry_days, exit_days and is_terminated, all in one stratum."""
        return cls(
            claims["entry_days"].to_numpy(np.int64),
            claims["exit_days"].to_numpy(np.int64),
            claims["is_terminated"].to_numpy(bool),
            np.zeros(len(claims), np.int64),
        )

    def within(self, stratum: IntArray) -> Self:
        return replace(self, stratum=stratum)

    def __len__(self) -> int:
        return len(self.exit)

    def __getitem__(self, rows: BoolArray | IntArray) -> Self:
        return type(self)(self.entry[rows], self.exit[rows], self.ended[rows], self.stratum[rows])


@dataclass(frozen=True)
class RiskTable:
    """Counts on each day since injury, indexed by the day. Day 0 is empty."""

    at_risk: IntArray
    exits: IntArray
    terminations: IntArray

    @classmethod
    def of(cls, spells: Spells) -> Self:
        """Tally `spells`, whatever their strata."""
        exits = np.bincount(spells.exit)
        entries = np.bincount(spells.entry, minlength=len(exits))
        change = entries - exits
        terminations = np.bincount(spells.exit[spells.ended], minlength=len(exits))
        return cls(np.cumsum(change) - change, exits, terminations)


def rows_by_level(codes: IntArray) -> dict[int, IntArray]:
    """The rows that hold each code. A negative code is a missing value, and is left out."""
    # NumPy sorts narrow integers by radix, several times as fast.
    shifted = (codes + 1).astype(np.min_scalar_type(int(codes.max(initial=0)) + 1))
    blocks = np.split(np.argsort(shifted, kind="stable"), np.cumsum(np.bincount(shifted))[:-1])
    return {code: rows for code, rows in enumerate(blocks[1:]) if len(rows)}
