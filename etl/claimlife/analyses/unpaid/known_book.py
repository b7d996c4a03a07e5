"""The book as it was known at one date: its claims, and the years that they had been followed."""

from collections.abc import Hashable
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property

import numpy as np
import pandas as pd

from claimlife.actuarial.arrays import BoolArray, IntArray
from claimlife.analyses.cover.occurrences import read_facts
from claimlife.analyses.inputs import Inputs
from claimlife.analyses.unpaid.run_off_fits import AT_START, RunOffFits
from claimlife.analyses.valuation.claims import flags, read_open_claims
from claimlife.analyses.valuation.segments import fact_column, keys_of, with_facts
from claimlife.settings.basis import Basis
from claimlife.warehouse.connection import offering

_CLAIMS = f"""
    select {AT_START}, step::double as weight, standing
    from intermediate.int_claim_years
    semi join (from intermediate.int_unpaid_dates where {{condition}})
        using (source, carrier, evaluation_date)
    where {{among}}
    order by claim_id
"""
_ARRIVALS = "from intermediate.int_arrivals order by all"
_EVALUATIONS = """
    select source, carrier, evaluation_date, lists_closed_claims, fiscal_year, is_latest
    from intermediate.int_unpaid_dates order by all
"""


def read_latest_claims(inputs: Inputs) -> pd.DataFrame:
    return inputs.read(_CLAIMS.format(condition="is_latest", among="true"))


@dataclass(frozen=True, eq=False)
class History:
    """What a book has to learn from, and what it has taught. Rows say when they became known."""

    arrivals: pd.DataFrame
    evaluations: pd.DataFrame
    fits: RunOffFits
    day: date | None = None
    """Nothing later is used."""
    expected_claims: dict[Hashable, pd.DataFrame | None] = field(default_factory=dict)
    """Those not yet reported, kept once counted, since no basis bears on them."""

    @classmethod
    def read(cls, inputs: Inputs) -> "History":
        frames = inputs.read(_ARRIVALS), inputs.read(_EVALUATIONS)
        return cls(*frames, RunOffFits(inputs.warehouse, are_stored=True))

    @cached_property
    def cover_facts(self) -> pd.DataFrame:
        """Read only where there is a retention, and then once for every estimate of the book."""
        return read_facts(self.fits.warehouse, self.day)

    def until(self, day: date) -> "History":
        end = pd.Timestamp(day)
        return History(
            self.arrivals[self.arrivals["evaluation_date"] <= end],
            self.evaluations[self.evaluations["evaluation_date"] <= end],
            self.fits,
            day,
        )


@dataclass(frozen=True, eq=False)
class KnownBook:
    claims: pd.DataFrame
    """Every claim reported, by claim_id. At a past date, each stands for `weight` of them."""
    reserve_inputs: pd.DataFrame
    """What valuing the open ones for life would take."""
    history: History
    is_past: bool = False

    @classmethod
    def now(cls, inputs: Inputs) -> "KnownBook":
        claims = read_latest_claims(inputs)
        return cls(claims, read_open_claims(inputs), History.read(inputs))

    @classmethod
    def sample(cls, inputs: Inputs, weights: "pd.Series[float]") -> "KnownBook":
        """Only the claims in the index of `weights`, each standing for that many."""
        among = "claim_id in (from drawn)"
        with offering(inputs.warehouse.connection, {"drawn": weights.index.to_frame()}):
            claims = inputs.read(_CLAIMS.format(condition="is_latest", among=among))
            opened = read_open_claims(inputs, among=among)
        claims["weight"] = weights.reindex(claims["claim_id"]).to_numpy()
        return cls(claims, opened, History.read(inputs))

    @classmethod
    def at_year_end(cls, inputs: Inputs, history: History, day: date) -> "KnownBook":
        """The carriers that were evaluated that day and since, with nothing that came after it."""
        condition = "evaluation_date = :day and fiscal_year is not null and not is_latest"
        claims = inputs.read(_CLAIMS.format(condition=condition, among="true"), day=day)
        return cls(claims, read_open_claims(inputs, day), history.until(day), is_past=True)

    @property
    def is_survivors(self) -> BoolArray:
        """For each claim, whether it is open as a benefit to survivors."""
        ids = self.reserve_inputs["claim_id"][flags(self.reserve_inputs, "is_survivors")]
        return self.claims["claim_id"].isin(ids).to_numpy()

    def with_facts(self, inputs: Inputs, basis: Basis) -> "KnownBook":
        """With all that the basis's segments choose by."""
        columns = [fact_column(key) for key in keys_of([basis])]
        if all(name in frame for name in columns for frame in (self.claims, self.reserve_inputs)):
            return self
        claims = with_facts(inputs, basis, self.claims.assign(is_survivors=self.is_survivors))
        facts = claims.set_index("claim_id")[columns].reindex(self.reserve_inputs["claim_id"])
        opened = self.reserve_inputs.assign(**{name: facts[name].array for name in columns})
        return replace(self, claims=claims, reserve_inputs=opened)

    def inputs_of(self, is_chosen: BoolArray) -> tuple[IntArray, pd.DataFrame]:
        """The rows of the chosen claims that have reserve inputs, and those inputs."""
        ids, inputs = self.claims["claim_id"].to_numpy(), self.reserve_inputs
        wanted = inputs["claim_id"].to_numpy()
        rows = np.minimum(np.searchsorted(ids, wanted), len(ids) - 1)
        is_wanted = (ids[rows] == wanted) & is_chosen[rows]
        return rows[is_wanted], inputs[is_wanted].reset_index(drop=True)
