"""Each claim's expected excess and its timing, where an occurrence's claims erode one retention.

In any year, an occurrence's claims share the excess in proportion to what each is paid.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import sparse

from claimlife.actuarial.arrays import BoolArray, FloatArray, IntArray, divide_or
from claimlife.actuarial.contingencies.annuities import YEARS
from claimlife.actuarial.contingencies.lives import distinct
from claimlife.actuarial.contingencies.projection import chunks, claim_flows
from claimlife.actuarial.excess.layers import UncertainCosts
from claimlife.actuarial.excess.simulated_lives import Annuities, ceded_shares, futures
from claimlife.actuarial.unpaid.cash_flows import BenefitEntry, CashFlows, PatternEntry

FOR_ONE_LIFE, FOR_SEVERAL, FEWEST_FUTURES = 256, 1024, 16
ALL_FUTURES = 2**19
"""In a larger book each occurrence has fewer futures, of its own, so that their errors offset."""
FUTURES_AT_ONCE = 2048
ALWAYS_TIMED, UNTIMED_SHARE = 20_000, 0.01
"""In a larger book, the occurrences that make the last of the excess cede evenly over time."""


class Layers(NamedTuple):
    """The excess layer of each occurrence, in money still to be paid. Infinite for none."""

    start: FloatArray
    end: FloatArray


@dataclass(frozen=True, eq=False)
class Ceded:
    excess: FloatArray
    discounted: FloatArray
    """Of each claim's excess."""
    flows: FloatArray
    """By group and future year, as in `CashFlows`."""
    costs: UncertainCosts
    """Each occurrence's whole remaining cost. With lives in it, only roughly of that shape."""


def cede(
    payments: CashFlows,
    occurrence: IntArray,
    layers: Layers,
    spread: Callable[[FloatArray], UncertainCosts],
    is_certain: BoolArray,
    most_futures: int = FOR_SEVERAL,
) -> Ceded:
    """Each claim's expected payments within its occurrence's layer.

    `payments` must have kept its entries.

    `spread` gives each claim's uncertain cost from its mean, apart from its benefits for life. A
    claim that `is_certain` pays just its estimate, and has a group to itself.
    """
    book = _ClaimPayments(payments, occurrence, len(layers.start), is_certain)
    own = spread(book.other_costs)
    own = UncertainCosts(
        own.mean, np.where(is_certain, 1, own.chance), np.where(is_certain, 0, own.sigma)
    )
    others = own.summed(occurrence, len(layers.start))
    mean, variance = book.members @ payments.unpaid, others.variance

    is_spent = (layers.start <= 0) & np.isinf(layers.end)
    is_live = (layers.start < layers.end) & ~is_spent
    plain = np.flatnonzero(is_live & (book.lives == 0) & (others.mean > 0))
    excess = others[plain].between(layers.start[plain], layers.end[plain])
    is_timed = _are_material(excess)
    level = is_spent.astype(float)
    level[plain[~is_timed]] = (excess / others.mean[plain])[~is_timed]
    book.cede_evenly(level)

    for some in chunks(plain[is_timed], 2048):
        rows, place = book.claims_of(some)
        flows = book.other_flows(rows)
        above, beyond = (others[some].above(point[some]) for point in layers)
        summed = _sums(place, len(some)) @ flows
        share = yearly_shares(summed, others.mean[some] - above, np.maximum(above - beyond, 0))
        book.cede_others(rows, flows, share[place])

    with_lives = np.flatnonzero(is_live & (book.lives > 0))
    for some, chances in _with_futures(with_lives, book.lives, most_futures):
        rows, place = book.claims_of(some)
        flows, benefits = book.other_flows(rows), list(book.annuities(rows, place))
        shares = ceded_shares(
            [annuities for _, annuities in benefits],
            others[some],
            _pattern(flows, place, len(some)),
            layers.start[some],
            layers.end[some],
            chances,
        )
        book.cede_others(rows, flows, shares.others[place])
        for (paid_to, annuities), share in zip(benefits, shares.annuities, strict=True):
            book.cede(paid_to, claim_flows(annuities.benefit), share)
        variance[some] = shares.variance

    costs = UncertainCosts.matching(mean, variance, np.where(book.lives > 0, 1, others.chance))
    return Ceded(*book.results(), costs)


def yearly_shares(flows: FloatArray, retained: FloatArray, excess: FloatArray) -> FloatArray:
    """The ceded share of each year's `flows`, of which `retained` comes first and then `excess`.

    A claim passes its retention mostly by staying open, so its excess is among its last payments.

    >>> yearly_shares(np.array([[60.0, 30.0, 10.0]]), np.array([75.0]), np.array([20.0])).tolist()
    [[0.0, 0.5, 0.5]]
    """
    so_far = np.clip(np.cumsum(flows, axis=1) - retained[:, None], 0, excess[:, None])
    ceded = np.diff(so_far, prepend=0)
    return np.clip(divide_or(ceded, flows, 0), 0, 1)


def _are_material(excess: FloatArray) -> BoolArray:
    if len(excess) <= ALWAYS_TIMED:
        return np.asarray(excess > 0)
    ordered = np.sort(excess)
    untimed = np.searchsorted(np.cumsum(ordered), UNTIMED_SHARE * ordered.sum())
    return np.asarray(excess > ordered[min(int(untimed), len(excess) - ALWAYS_TIMED)])


def _pattern(flows: FloatArray, place: IntArray, occurrences: int) -> FloatArray:
    summed = _sums(place, occurrences) @ flows
    return np.asarray(summed / np.maximum(summed.sum(axis=1, keepdims=True), 1e-300))


def _sums(group: IntArray, groups: int, weight: FloatArray | None = None) -> sparse.csr_array:
    """The matrix that adds up rows by group."""
    weight = np.ones(len(group)) if weight is None else weight
    return sparse.csr_array((weight, (group, np.arange(len(group)))), (groups, len(group)))


def _with_futures(
    chosen: IntArray, lives: IntArray, most: int
) -> Iterator[tuple[IntArray, FloatArray]]:
    """Occurrences of one number of lives, a few at a time, with the chances of their futures."""
    most = min(most, 2 ** int(np.log2(max(ALL_FUTURES / max(len(chosen), 1), FEWEST_FUTURES))))
    for number in np.unique(lives[chosen]):
        size = min(most, FOR_ONE_LIFE if number == 1 else FOR_SEVERAL)
        same = futures(size, number, seed=0)
        for at, some in enumerate(chunks(chosen[lives[chosen] == number], FUTURES_AT_ONCE // size)):
            yield some, same if size >= FOR_ONE_LIFE else futures(size, number, seed=at)


class _ClaimPayments:
    """Looks up claims' expected payments by year, and adds up what is ceded of them."""

    def __init__(
        self, payments: CashFlows, occurrence: IntArray, occurrences: int, is_certain: BoolArray
    ) -> None:
        self.payments, self.occurrence = payments, occurrence
        self.members = _sums(occurrence, occurrences)
        entries, size = payments.entries or [], len(occurrence)
        self.amounts, self.patterns = _stacked(
            [each for each in entries if isinstance(each, PatternEntry)], payments, is_certain
        )
        self.other_costs = np.maximum(self.amounts @ self.patterns.sum(axis=1), 0)
        self.benefits = [
            _payable(each, is_certain) for each in entries if isinstance(each, BenefitEntry)
        ]
        self.life, self.lives = _numbered(self.benefits, occurrence, occurrences)
        self.level = np.zeros(size)
        self.gross, self.ceded = np.zeros((2, 2, size))
        self.flows = np.zeros(payments.flows.shape)

    def claims_of(self, occurrences: IntArray) -> tuple[IntArray, IntArray]:
        """Their claims' rows, and the place of each one's occurrence among them."""
        members = self.members[occurrences]
        place = np.repeat(np.arange(len(occurrences)), np.diff(members.indptr))
        return members.indices.astype(np.int64), place

    def other_flows(self, rows: IntArray) -> FloatArray:
        return np.asarray(np.maximum(self.amounts[rows] @ self.patterns, 0))

    def annuities(self, rows: IntArray, place: IntArray) -> Iterator[tuple[IntArray, Annuities]]:
        """Each benefit that some of these claims have, with their rows."""
        for entry, life in zip(self.benefits, self.life, strict=True):
            if len(entry.rows):
                at = np.minimum(np.searchsorted(entry.rows, rows), len(entry.rows) - 1)
                if (has := entry.rows[at] == rows).any():
                    at = at[has]
                    yield rows[has], Annuities(entry.benefit.take(at), place[has], life[at])

    def cede_evenly(self, share: FloatArray) -> None:
        """The same share of every year's payments, for each occurrence."""
        self.level = share[self.occurrence]
        by_group = _sums(self.payments.group, len(self.flows), self.level * self.payments.weight)
        self.flows += (by_group @ self.amounts) @ self.patterns
        for entry in self.benefits:
            for some in chunks(np.flatnonzero(self.level[entry.rows])):
                rows = entry.rows[some]
                self._add_flows(
                    rows, self.level[rows, None] * claim_flows(entry.benefit.take(some))[1]
                )

    def cede_others(self, rows: IntArray, flows: FloatArray, share: FloatArray) -> None:
        kinds = self.payments.by_kind[rows]
        kinds = kinds / np.maximum(kinds.sum(axis=1, keepdims=True), 1e-300)
        factors = np.einsum(
            "ck,cky->cy", kinds, self.payments.factors[self.payments.curves.index[rows]]
        )
        self.cede(rows, np.stack([flows * factors, flows]), share)

    def cede(self, rows: IntArray, flows: FloatArray, share: FloatArray) -> None:
        """`flows` are discounted and then undiscounted, by claim and year."""
        ceded = flows * share
        self.gross[:, rows] += flows.sum(axis=2)
        self.ceded[:, rows] += ceded.sum(axis=2)
        self._add_flows(rows, ceded[1])

    def results(self) -> tuple[FloatArray, FloatArray, FloatArray]:
        shares = np.tile(self.level, (2, 1))
        np.divide(self.ceded, self.gross, out=shares, where=self.gross > 0)
        return shares[1] * self.payments.unpaid, shares[0] * self.payments.discounted, self.flows

    def _add_flows(self, rows: IntArray, flows: FloatArray) -> None:
        groups, place = np.unique(self.payments.group[rows], return_inverse=True)
        self.flows[groups] += _sums(place, len(groups), self.payments.weight[rows]) @ flows


def _stacked(
    entries: list[PatternEntry], payments: CashFlows, is_certain: BoolArray
) -> tuple[sparse.csr_array, FloatArray]:
    """Each claim's amount of each pattern, and the patterns. A certain claim has its own."""
    certain = np.flatnonzero(is_certain)
    rows, amounts, columns = [certain], [np.ones(len(certain))], [np.arange(len(certain))]
    patterns = [payments.flows[payments.group[certain]].reshape(-1, YEARS)]
    for entry in entries:
        rows.append(entry.rows)
        amounts.append(entry.amounts.sum(axis=1) * ~is_certain[entry.rows])
        columns.append(entry.pattern + sum(map(len, patterns)))
        patterns.append(entry.patterns)
    places = (np.concatenate(rows), np.concatenate(columns))
    shape = (len(is_certain), sum(map(len, patterns)))
    return sparse.csr_array((np.concatenate(amounts), places), shape), np.vstack(patterns)


def _payable(entry: BenefitEntry, is_certain: BoolArray) -> BenefitEntry:
    """The entry's claims that are paid anything, in order of row."""
    is_paid = np.any([stream.amount > 0 for stream in entry.benefit.streams], axis=0)
    kept = np.flatnonzero(is_paid & ~is_certain[entry.rows])
    kept = kept[np.argsort(entry.rows[kept], kind="stable")]
    return BenefitEntry(entry.rows[kept], entry.benefit.take(kept), entry.life)


def _numbered(
    entries: list[BenefitEntry], occurrence: IntArray, occurrences: int
) -> tuple[list[IntArray], IntArray]:
    """For each entry, its lives' numbers within their occurrences; and how many each one has."""
    if not entries:
        return [], np.zeros(occurrences, dtype=np.int64)
    rows = np.concatenate([entry.rows for entry in entries])
    whose = np.concatenate([np.full(len(entry.rows), entry.life) for entry in entries])
    life, example = distinct(occurrence[rows], rows, whose)
    lives = np.bincount(occurrence[rows[example]], minlength=occurrences)
    number = life - (np.cumsum(lives) - lives)[occurrence[rows]]
    return np.split(number, np.cumsum([len(entry.rows) for entry in entries])[:-1]), lives
