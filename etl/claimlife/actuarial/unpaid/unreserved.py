"""Open claims whose case reserve is spent or only a token, and so says nothing of their cost."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from claimlife.actuarial.arrays import FloatArray
from claimlife.actuarial.contingencies.annuities import YEARS
from claimlife.actuarial.unpaid.bands import CLAIMS_IN_BAND, Bands
from claimlife.actuarial.unpaid.case_development import SLOWEST_RUN_OFF, CaseDevelopment

TOKEN = 0.1
"""A case reserve is a token if it is under this share of what an open claim pays in a mean year."""
RESERVED, UNRESERVED = 0, 1


def token_limit(opened: pd.DataFrame) -> float:
    """The least case reserve that counts as one. Zero if few claims have had less."""
    limit = TOKEN * float(np.average(opened["paid_next"], weights=opened["weight"]))
    return limit if opened.loc[opened["case"] < limit, "share"].sum() >= CLAIMS_IN_BAND else 0.0


@dataclass(frozen=True, eq=False)
class Unreserved:
    """Such claims are counted. Any open claim may become one, and one may be reserved again.

    The rows are those of `development`.
    """

    paid: FloatArray
    """In the year, for each claim that is unreserved at its start."""
    case: FloatArray
    """The reserves that those claims have by its end."""
    moves: FloatArray
    """By state at the start, state at the end and row: the chance of being open in that state."""
    development: CaseDevelopment

    @classmethod
    def fit(cls, opened: pd.DataFrame, development: CaseDevelopment) -> "Unreserved":
        """Measure what unreserved claims pay, and how claims pass in and out of that state.

        `opened` is as for `CaseDevelopment.fit`, with `is_reserved` and `is_reserved_next`.
        """
        is_reserved, keeps = (opened[x].to_numpy() for x in ("is_reserved", "is_reserved_next"))
        ends = (keeps, opened["is_open_next"].to_numpy(dtype=bool) & ~keeps)
        starts = [Bands.of(opened, is_reserved), Bands.of(opened, ~is_reserved)]
        moves = np.array([[bands.ratio(end) for end in ends] for bands in starts])
        moves[..., -1] /= np.maximum(moves[..., -1].sum(axis=1, keepdims=True) / SLOWEST_RUN_OFF, 1)
        paid, case = (starts[UNRESERVED].ratio(opened[x]) for x in ("paid_next", "case_next"))
        return cls(paid, case, moves, development)

    @cached_property
    def payments(self) -> FloatArray:
        """By state, row and future year: what one open claim pays, other than from its reserve."""
        model = self.development
        then = model.later_rows[:, 1]
        flows = np.zeros((2, len(then), YEARS))
        flows[UNRESERVED, :, 0] = self.paid
        flows[UNRESERVED, :, 1:] = self.case[:, None] * model.payments[then, :-1]
        for year in range(1, YEARS):
            flows[..., year] += np.einsum("ser,er->sr", self.moves, flows[:, then, year - 1])
        return flows
