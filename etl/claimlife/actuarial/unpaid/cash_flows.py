"""Adds up claims' expected payments: for each claim in total, and for groups of them by year."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse

from claimlife.actuarial.arrays import FloatArray, IntArray
from claimlife.actuarial.contingencies.annuities import YEARS
from claimlife.actuarial.contingencies.by_claim import ByClaim
from claimlife.actuarial.contingencies.projection import BenefitStreams, profile_flows
from claimlife.actuarial.discounting import Interest, YieldCurve, curves_of

KINDS = ("medical", "indemnity", "expense", "unsplit")
MEDICAL, INDEMNITY, EXPENSE, UNSPLIT = range(len(KINDS))
PERCENTS = np.arange(1, 101) / 100
_MID_YEARS = np.arange(YEARS) + 0.5
USUAL_PAYOUT = 0.3
LIFETIME_PAYOUT = 0.06
"""Of a case reserve: the share of what is left that is paid each year. It sets only the timing."""


class PatternEntry(NamedTuple):
    rows: IntArray
    amounts: FloatArray
    patterns: FloatArray
    pattern: IntArray


class BenefitEntry(NamedTuple):
    rows: IntArray
    benefit: BenefitStreams
    life: int
    """A claim's benefits on one life end together. The worker's is 0."""


@dataclass(frozen=True, eq=False)
class CashFlows:
    """Starts empty, and each method adds its claims' payments. `rows` never names a claim twice."""

    group: IntArray
    weight: FloatArray
    """The claims that each stands for in `flows`: 1, except in a sample."""
    curves: ByClaim[tuple[YieldCurve, ...]]
    """Each claim's interest on each of KINDS."""
    by_kind: FloatArray
    discounted: FloatArray
    unwinding: FloatArray
    """What `discounted` would gain if every payment came a year nearer."""
    next_year: FloatArray
    beyond_observed: FloatArray
    flows: FloatArray
    """By group and future year."""
    entries: list[PatternEntry | BenefitEntry] | None = None
    """If a list, it keeps all that is added, for excess cover to be worked out claim by claim."""
    inflating: FloatArray | None = None
    """To test sensitivity: the share of each of KINDS that rises by a further `extra_trend`."""
    extra_trend: float = 0.0

    @classmethod
    def empty(
        cls, group: IntArray, weight: FloatArray, interest: Interest, medical_interest: Interest
    ) -> "CashFlows":
        size = len(group)
        pairs = curves_of(interest, size).beside(curves_of(medical_interest, size))
        curves = pairs.map(lambda pair: tuple(pair[kind == "medical"] for kind in KINDS))
        flows = np.zeros((group.max(initial=0) + 1, YEARS))
        discounted, unwinding, first, beyond = np.zeros((4, size))
        by_kind = np.zeros((size, len(KINDS)))
        return cls(group, weight, curves, by_kind, discounted, unwinding, first, beyond, flows)

    @property
    def unpaid(self) -> FloatArray:
        return np.asarray(self.by_kind.sum(axis=1))

    @property
    def interest_rate(self) -> FloatArray:
        """The rate at which each claim's `discounted` grows in the first year."""
        return np.asarray(self.unwinding / np.where(self.discounted != 0, self.discounted, np.inf))

    @cached_property
    def factors(self) -> FloatArray:
        """The value today of 1 in mid-year: by `curves.index`, each of KINDS and future year."""
        return np.array([[curve.mid_years for curve in each] for each in self.curves.values])

    def add(
        self,
        rows: IntArray,
        amounts: FloatArray,
        patterns: FloatArray,
        pattern: IntArray,
        is_beyond: FloatArray | float = 0.0,
    ) -> None:
        """Each row pays its `amounts`, by kind, times its row of `patterns`, in mid-year."""
        if self.inflating is not None:
            level, rise = replace(self, inflating=None), (1 + self.extra_trend) ** _MID_YEARS
            level.add(rows, amounts * self.inflating, patterns * rise, pattern, is_beyond)
            level.add(rows, amounts * (1 - self.inflating), patterns, pattern, is_beyond)
            return
        if self.entries is not None:
            self.entries.append(PatternEntry(rows, amounts, patterns, pattern))
        total = amounts.sum(axis=1)
        self.by_kind[rows] += amounts * patterns.sum(axis=1)[pattern, None]
        rates = np.array([[curve.unwinding for curve in each] for each in self.curves.values])
        places = (self.curves.index[rows], pattern)
        for totals, by_year in ((self.discounted, 1), (self.unwinding, rates)):
            values = patterns @ (self.factors * by_year).transpose(0, 2, 1)
            totals[rows] += np.einsum("ck,ck->c", amounts, values[places])
        self.next_year[rows] += total * patterns[pattern, 0]
        self.beyond_observed[rows] += total * (patterns * is_beyond).sum(axis=1)[pattern]
        self.flows[:] += self._by_group(rows, total, pattern, len(patterns)) @ patterns

    def add_benefit(
        self, rows: IntArray, kind: int, benefit: BenefitStreams, life: int = 0
    ) -> None:
        """A benefit with a life for each row, discounted on its own terms."""
        if self.entries is not None:
            self.entries.append(BenefitEntry(rows, benefit, life))
        for stream in benefit.streams:
            profile, example, chunks = profile_flows(benefit, stream)
            amounts = self._by_group(rows, stream.amount, profile, len(example)).tocsc()
            factors = np.zeros((4, len(example)))
            for chunk, _, flows in chunks:
                factors[:2, chunk], factors[2, chunk] = flows.sum(axis=2), flows[1, :, 0]
                rates = benefit.curves.take(example[chunk]).array(lambda curve: curve.unwinding)
                factors[3, chunk] = np.einsum("py,py->p", flows[0], rates)
                self.flows[:] += amounts[:, chunk] @ flows[1]
            self.discounted[rows] += stream.amount * factors[0, profile]
            self.by_kind[rows, kind] += stream.amount * factors[1, profile]
            self.next_year[rows] += stream.amount * factors[2, profile]
            self.unwinding[rows] += stream.amount * factors[3, profile]

    def unsplit(self, rows: IntArray) -> None:
        self.by_kind[rows] = self.by_kind[rows].sum(axis=1)[:, None] * np.eye(len(KINDS))[UNSPLIT]

    def scale(self, rows: IntArray, factor: FloatArray) -> None:
        """Scale claims that each have a group to themselves."""
        self.by_kind[rows] *= factor[:, None]
        self.flows[self.group[rows]] *= factor[:, None]
        for amounts in (self.discounted, self.unwinding, self.next_year, self.beyond_observed):
            amounts[rows] *= factor

    def _by_group(
        self, rows: IntArray, amount: FloatArray, column: IntArray, columns: int
    ) -> sparse.coo_array:
        places = (self.group[rows], column)
        return sparse.coo_array((amount * self.weight[rows], places), (len(self.flows), columns))


def declining(share: FloatArray) -> tuple[FloatArray, IntArray]:
    """Patterns that pay a share of what is left each year, and the one nearest to each `share`.

    >>> patterns, nearest = declining(np.array([0.5]))
    >>> patterns[nearest, :3].round(3)
    array([[0.5  , 0.25 , 0.125]])
    """
    patterns = (1 - PERCENTS[:, None]) ** np.arange(YEARS)
    nearest = np.clip(np.rint(100 * share), 1, 100).astype(np.int64) - 1
    return patterns / patterns.sum(axis=1, keepdims=True), nearest


def delayed(patterns: FloatArray, years: int = 1) -> FloatArray:
    """The same payments, each that many years later."""
    return np.pad(patterns[:, :-years], ((0, 0), (years, 0)))
