"""The part of the estimate that excess cover is expected to pay."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from claimlife.actuarial.arrays import BoolArray, FloatArray, IntArray
from claimlife.actuarial.excess.ceded import FOR_SEVERAL, Ceded, Layers, cede, yearly_shares
from claimlife.actuarial.excess.dispersion import Spreads
from claimlife.actuarial.excess.layers import UncertainCosts
from claimlife.actuarial.excess.new_claims import Severity
from claimlife.actuarial.unpaid.cash_flows import CashFlows
from claimlife.analyses.cover.growth import Growth
from claimlife.analyses.cover.occurrences import Occurrences
from claimlife.analyses.cover.spreads import spreads_of
from claimlife.analyses.inputs import Inputs
from claimlife.analyses.unpaid.estimate import ClaimEstimates
from claimlife.analyses.unpaid.known_book import KnownBook
from claimlife.analyses.unpaid.liability import YEAR
from claimlife.analyses.unpaid.worksheet import ROUNDING


@dataclass(frozen=True, eq=False)
class Cover:
    """All that the excess of a book's claims rests on, apart from their expected payments."""

    occurrences: Occurrences
    spreads: dict[str, Spreads]
    source: IntArray
    """Each claim's place in `spreads`."""
    is_reserved: BoolArray
    """True of the claims that vary as open ones do."""
    futures: int = FOR_SEVERAL

    @classmethod
    def of(cls, inputs: Inputs, book: KnownBook) -> Self | None:
        """The book's excess cover. None if no retention is given anywhere."""
        claims, retention = book.claims, inputs.settings.bases[0].retention
        occurrences = Occurrences.read(inputs, claims, retention, lambda: book.history.cover_facts)
        if occurrences is None:
            return None
        spreads = spreads_of(inputs, claims, book.history)
        source = pd.Index(list(spreads)).get_indexer(pd.Index(claims["source"]))
        is_reserved = (claims["is_open"] | (claims["case_reserve"] > ROUNDING)).to_numpy()
        return cls(occurrences, spreads, source, is_reserved)

    def cede(self, payments: CashFlows, is_overridden: BoolArray) -> Ceded:
        """The part of each claim's payments that is ceded.

        `payments` must have kept its entries. An overridden amount is taken as certain.
        """
        found = self.occurrences
        return cede(payments, found.of_claim, found.layers, self.costs, is_overridden, self.futures)

    def costs(self, mean: FloatArray) -> UncertainCosts:
        chance, sigma = np.empty((2, len(mean)))
        for source, spreads in enumerate(self.spreads.values()):
            rows = np.flatnonzero(self.source == source)
            costs = spreads.of(mean[rows], self.is_reserved[rows])
            chance[rows], sigma[rows] = costs.chance, costs.sigma
        return UncertainCosts(mean, chance, sigma)


@dataclass(frozen=True, eq=False)
class Excess:
    cover: Cover
    claims: Ceded
    unreported: FloatArray
    """The ceded part of the unreported claims' `flows`."""
    uncovered: FloatArray
    """For each of their groups, the share that is in no period of the retentions file."""
    growth: Growth

    @classmethod
    def of(cls, found: ClaimEstimates, cover: Cover) -> Self:
        is_overridden = (found.claims["method"] == "override").to_numpy()
        ceded = cover.cede(found.payments, is_overridden)
        unreported, uncovered = _of_unreported(found, cover)
        growth = _growth(found, cover.occurrences, ceded, unreported, is_overridden)
        return cls(cover, ceded, unreported, uncovered, growth)


def _of_unreported(found: ClaimEstimates, cover: Cover) -> tuple[FloatArray, FloatArray]:
    """Each month's injuries take that month's terms, and the sizes of recent claims."""
    late = found.unreported
    if late.groups.empty:
        return late.flows, np.zeros(0)
    retention, limit = cover.occurrences.policies.terms(late.months)
    start = np.where(np.isnan(retention), np.inf, retention)
    costs, paid = cover.costs(found.payments.unpaid), np.nan_to_num(found.claims["paid"].to_numpy())
    above = np.zeros((2, len(start)))
    for source, rows in late.recent.items():
        is_own = (late.months["source"] == source).to_numpy()
        points, point = np.unique(np.stack([start, start + limit])[:, is_own], return_inverse=True)
        severity = Severity.of(paid[rows], costs[rows], found.payments.weight[rows])
        above[:, is_own] = severity.share_above(points)[point.reshape(2, -1)]
    group, claims = late.months["group"].to_numpy(), late.months["claims"].to_numpy()
    past_retention, past_limit, uncovered = (
        np.bincount(group, claims * each) / np.bincount(group, claims)
        for each in (*np.clip(above, 0, 1), np.isnan(retention))
    )
    total = late.flows.sum(axis=1)
    parts = (total * (1 - past_retention), total * (past_retention - past_limit))
    return late.flows * yearly_shares(late.flows, *parts), uncovered


def _growth(
    found: ClaimEstimates,
    occurrences: Occurrences,
    ceded: Ceded,
    unreported: FloatArray,
    is_overridden: BoolArray,
) -> Growth:
    """An occurrence with an overridden claim stays as it is."""
    late, count = found.unreported, len(occurrences.first)
    is_fixed = np.bincount(occurrences.of_claim, is_overridden, count) > 0
    moving = np.flatnonzero(~is_fixed & (ceded.costs.mean > 0))
    first = occurrences.first[moving]
    group, weight = found.payments.group[first], found.payments.weight[first]
    unpaid = np.bincount(group, weight * ceded.costs.mean[moving], len(found.groups))
    parts = [found.groups[YEAR].assign(unpaid=unpaid, late_excess=0.0)]
    if len(late.groups):
        amounts = {"unpaid": late.flows.sum(axis=1), "late_excess": unreported.sum(axis=1)}
        parts.append(late.groups[YEAR].assign(**amounts))
    years = pd.concat(parts, ignore_index=True).groupby(YEAR, as_index=False)
    return Growth(
        years.sum(),
        np.asarray(years.ngroup(), dtype=np.int64)[group],
        weight,
        occurrences.paid[moving],
        ceded.costs[moving],
        Layers(*(point[moving] for point in occurrences.layers)),
        np.bincount(occurrences.of_claim, ceded.excess, count)[moving].astype(float),
    )
