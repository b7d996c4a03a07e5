"""Which claims erode one retention together, what it is, and how much of it has been paid.

A claim's own retention comes first, then the retentions file. A basis's serves if there is no file.
"""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from claimlife.actuarial.arrays import FloatArray, IntArray
from claimlife.actuarial.excess.ceded import Layers
from claimlife.analyses.inputs import Inputs, Warehouse
from claimlife.analyses.links.lineage import holders
from claimlife.analyses.valuation.adjustments import stated_retentions
from claimlife.analyses.valuation.side_files import read_once
from claimlife.errors import ClaimlifeError
from claimlife.ingest.retentions import in_sequence, read_retentions

# What was paid before a count restarted has eroded the retention all the same.
_FACTS = """
    select
        claim_id, injury_date, coalesce(restarted, 0)::double as restarted,
        coalesce(occurrence_id, claim_id) as occurrence_id
    from intermediate.int_claims
    left join (from intermediate.int_occurrences where doubt is null) using (claim_id)
    left join (
        select claim_id, sum(paid_before) as restarted from intermediate.int_paid_falls
        where part = 'total' and kind = 'restart' and evaluation_date <= :day
            and coalesce(restored_date > :day, true)
        group by claim_id
    ) using (claim_id)
    order by claim_id
"""
_LATEST = """
    select
        claim_id, source, valuation_date as evaluation_date, total_paid::double as paid,
        is_non_claim
    from intermediate.int_claims order by claim_id
"""
_read_retentions = read_once(read_retentions)


def read_facts(warehouse: Warehouse, day: date | None = None) -> pd.DataFrame:
    """Each claim's injury date and occurrence, and what it had paid in earlier counts by `day`."""
    return warehouse.read(_FACTS, day=day or date.max)


@dataclass(frozen=True, eq=False)
class Policies:
    """The retention and limit for any injury. Infinity stands for none."""

    periods: pd.DataFrame | None
    """The retentions file, if there is one."""
    retention: float
    """For every injury, if there is no file."""
    widened: Mapping[str, str] = field(default_factory=dict)
    """Sources that have lines of their own, each with the one that took it over among others."""

    @classmethod
    def of(cls, inputs: Inputs, present: Collection[str], retention: float | None = None) -> Self:
        """`present` are the sources that the claims now belong to."""
        name, sources = inputs.settings.valuation.retentions, inputs.settings.sources
        if name is None:
            return cls(None, np.inf if retention is None else retention)
        names = [*(source.name for source in sources), *inputs.former_names]
        books = {each: holders(inputs, each, present, or_merged=True) for each in names}
        lines = _read_retentions(inputs, name)
        periods = in_sequence(lines, name, books)
        named = lines["source"].dropna().unique()
        widened = {x: books[x][0] for x in named if books[x] != holders(inputs, x, present)}
        return cls(periods, np.inf, widened)

    def terms(self, injuries: pd.DataFrame) -> tuple[FloatArray, FloatArray]:
        """By `source` and `injury_date`. The retention is NaN for an injury in no period."""
        size = len(injuries)
        if self.periods is None:
            return np.full(size, self.retention), np.full(size, np.inf)
        retention, limit = np.full(size, np.nan), np.full(size, np.inf)
        days = injuries["injury_date"].to_numpy("datetime64[D]")
        is_general = self.periods["source"].isna()
        # A source's own lines come last, and so stand.
        for source, lines in [(None, self.periods[is_general]), *self.periods.groupby("source")]:
            if lines.empty:
                continue
            starts, ends = (lines[x].to_numpy("datetime64[D]") for x in ("start_date", "end_date"))
            line = np.searchsorted(starts, days, side="right") - 1
            is_in = (line >= 0) & (days <= ends[line])
            if source is not None:
                is_in &= (injuries["source"] == source).to_numpy()
            retention[is_in] = lines["retention"].to_numpy()[line[is_in]]
            limit[is_in] = lines["limit"].to_numpy()[line[is_in]]
        return retention, limit


@dataclass(frozen=True, eq=False)
class Occurrences:
    policies: Policies
    of_claim: IntArray
    claim_paid: FloatArray
    first: IntArray
    """The row of each one's first injury. This and the rest have a value for each occurrence."""
    injury_date: NDArray[np.datetime64]
    retention: FloatArray
    """Infinite where there is no cover, and NaN where the file has no period."""
    limit: FloatArray

    @classmethod
    def read(
        cls,
        inputs: Inputs,
        claims: pd.DataFrame,
        retention: float | None,
        facts_of_all: Callable[[], pd.DataFrame],
    ) -> Self | None:
        """The claims' occurrences, each with its retention and what is paid of it.

        None if no retention is given anywhere. `retention` is the basis's.

        `claims` are in order of claim_id, with source, evaluation_date, paid and is_non_claim.
        """
        own = stated_retentions(inputs, claims[["claim_id", "evaluation_date"]])
        is_given = inputs.settings.valuation.retentions or retention is not None or len(own)
        if not is_given or claims.empty:
            return None
        policies = Policies.of(inputs, set(claims["source"].unique()), retention)
        ids, facts = claims["claim_id"].to_numpy(), facts_of_all()
        facts = facts.iloc[np.searchsorted(facts["claim_id"].to_numpy(), ids)]
        of_claim, days = pd.factorize(facts["occurrence_id"])[0], facts["injury_date"].to_numpy()
        first, latest_first = np.zeros(of_claim.max() + 1, dtype=np.int64), _latest_first(days)
        first[of_claim[latest_first]] = latest_first

        injuries = claims[["source"]].iloc[first].assign(injury_date=days[first])
        retentions, limits = policies.terms(injuries)
        own = own.assign(occurrence=of_claim[np.searchsorted(ids, own["claim_id"].to_numpy())])
        _refuse_rivals(inputs, own)
        retentions[own["occurrence"]] = own["retention"]
        paid = np.nan_to_num(claims["paid"].to_numpy()) + facts["restarted"].to_numpy()
        paid = np.where(claims["is_non_claim"], 0, paid)
        return cls(policies, of_claim, paid, first, days[first], retentions, limits)

    @property
    def paid(self) -> FloatArray:
        return np.bincount(self.of_claim, self.claim_paid).astype(float)

    @property
    def layers(self) -> Layers:
        start = np.where(np.isnan(self.retention), np.inf, self.retention) - self.paid
        return Layers(np.maximum(start, 0), np.maximum(start + self.limit, 0))

    @property
    def excess_paid(self) -> FloatArray:
        """What each occurrence has paid within its layer, shared as its claims were paid."""
        above = np.minimum(np.fmax(self.paid - self.retention, 0), self.limit)
        paid = np.maximum(self.claim_paid, 0)
        share = above / np.maximum(np.bincount(self.of_claim, paid), 1e-9)
        return np.asarray(paid * share[self.of_claim])

    def retention_left(self, paying: FloatArray) -> FloatArray:
        """What is left of each retention, shared as its claims are `paying`. NaN for none."""
        paying = np.maximum(paying, 0) + 1e-9
        share = paying / np.bincount(self.of_claim, paying)[self.of_claim]
        left = self.layers.start
        return np.asarray(np.where(np.isinf(left), np.nan, left)[self.of_claim] * share)


def with_policy_terms(inputs: Inputs, claims: pd.DataFrame) -> pd.DataFrame:
    """The papers' claims with the file's terms. Others' payments erode a shared retention too."""
    if inputs.settings.valuation.retentions is None:
        return claims
    everyone = inputs.read(_LATEST)
    if not (
        found := Occurrences.read(inputs, everyone, None, lambda: read_facts(inputs.warehouse))
    ):
        return claims
    rows = np.searchsorted(everyone["claim_id"].to_numpy(), claims["claim_id"].to_numpy())
    occurrence = found.of_claim[rows]
    retention = found.retention[occurrence] - (found.paid[occurrence] - found.claim_paid[rows])
    return claims.assign(
        retention=np.where(np.isnan(retention), np.inf, retention),
        cover_limit=found.limit[occurrence],
    )


def _latest_first(days: NDArray[np.datetime64]) -> IntArray:
    return np.argsort(days.astype("datetime64[D]").astype(np.int32), kind="stable")[::-1]


def _refuse_rivals(inputs: Inputs, own: pd.DataFrame) -> None:
    stated = own.drop_duplicates(["occurrence", "retention"])
    if len(rivals := stated[stated.duplicated("occurrence", keep=False)]):
        lines = rivals.loc[
            rivals["occurrence"] == rivals["occurrence"].iloc[0], "line"
        ].sort_values()
        raise ClaimlifeError(
            f"{inputs.settings.valuation.adjustments}, line {lines.iloc[1]}: line {lines.iloc[0]}"
            " gives another claim of this occurrence a different retention.\n"
            "An occurrence has one retention. Remove one, or make them agree."
        )
