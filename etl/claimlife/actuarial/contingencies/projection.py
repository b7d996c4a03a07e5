"""Expected payments and present values of benefits that last while a claim does."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from claimlife.actuarial.arrays import FloatArray, IntArray
from claimlife.actuarial.contingencies.annuities import CONTINUOUS, YEARS, Instalments
from claimlife.actuarial.contingencies.by_claim import ByClaim
from claimlife.actuarial.contingencies.lives import FOREVER, Lives, distinct
from claimlife.actuarial.discounting import NO_DISCOUNT, Interest, YieldCurve, curves_of

YEAR_ENDS = np.append(np.arange(YEARS, dtype=float), FOREVER)[None]
# Small enough that a chunk's years stay in the processor's cache.
CHUNK = 512


@dataclass(frozen=True, eq=False)
class Stream:
    """A yearly amount for each claim, at today's level, payable from `start` until `end`."""

    name: str
    amount: FloatArray
    start: FloatArray
    end: FloatArray

    @classmethod
    def lifelong(cls, name: str, amount: FloatArray) -> Self:
        start, end = (np.broadcast_to(time, amount.shape) for time in (0.0, FOREVER))
        return cls(name, amount, start, end)

    def take(self, rows: IntArray) -> Self:
        return replace(self, amount=self.amount[rows], start=self.start[rows], end=self.end[rows])

    def between(self, start: FloatArray | float, end: FloatArray | float) -> Self:
        end = np.minimum(self.end, end)
        return replace(self, start=np.minimum(np.maximum(self.start, start), end), end=end)


@dataclass(frozen=True, eq=False)
class BenefitStreams:
    """Streams paid on the same lives. Each rises by `growth` at every anniversary of today."""

    lives: Lives
    streams: tuple[Stream, ...]
    growth: FloatArray
    interest: Interest = 0.0
    payments: Instalments | ByClaim[Instalments] = CONTINUOUS

    def __len__(self) -> int:
        return len(self.growth)

    @cached_property
    def curves(self) -> ByClaim[YieldCurve]:
        """Each claim's interest, however it was given."""
        return curves_of(self.interest, len(self))

    @cached_property
    def timings(self) -> ByClaim[Instalments]:
        """Each claim's payments, however they were given."""
        given = self.payments
        return given if isinstance(given, ByClaim) else ByClaim.same(given, len(self))

    def take(self, rows: IntArray) -> Self:
        return replace(
            self,
            lives=self.lives.take(rows),
            streams=tuple(stream.take(rows) for stream in self.streams),
            growth=self.growth[rows],
            interest=self.curves.take(rows),
            payments=self.timings.take(rows),
        )

    def alike(self) -> Iterator[tuple[IntArray | slice, Self, YieldCurve, Instalments]]:
        """The claims in groups of one interest and timing: their rows, benefit and those two."""
        terms = self.curves.beside(self.timings)
        if len(terms.values) == 1:
            yield slice(None), self, *terms.values[0]
        else:
            yield from ((rows, self.take(rows), *pair) for pair, rows in terms.groups())

    def discount(self, time: FloatArray) -> FloatArray:
        """The value today of 1 at each time, in a row for each claim."""
        time = np.broadcast_to(time, (len(self), time.shape[1]))
        factors = np.empty(time.shape)
        for curve, rows in self.curves.groups():
            factors[rows] = curve.factor(time[rows])
        return factors

    def paid_through(self, lifetime: FloatArray) -> FloatArray:
        """The end of the last period that is paid for, if life ends after `lifetime` years."""
        if len(self.timings.values) == 1:
            return self.timings.values[0].paid_through(lifetime)
        time = np.empty(lifetime.shape)
        for payments, rows in self.timings.groups():
            time[rows] = payments.paid_through(lifetime[rows])
        return time

    def between(self, start: FloatArray | float, end: FloatArray | float) -> Self:
        """Only what is payable for the time from `start` to `end`."""
        return replace(self, streams=tuple(stream.between(start, end) for stream in self.streams))

    def aged(self, years: FloatArray) -> Self:
        """The benefit as it will stand after `years`, if nothing has ended or changed."""

        def sooner(time: FloatArray) -> FloatArray:
            return np.where(time < FOREVER, np.maximum(time - years, 0), FOREVER)

        rise = (1 + self.growth) ** np.floor(years)
        streams = (
            Stream(stream.name, stream.amount * rise, sooner(stream.start), sooner(stream.end))
            for stream in self.streams
        )
        return replace(self, lives=self.lives.aged(years), streams=tuple(streams))

    def accrued(self, time: FloatArray, *, is_discounted: bool = False) -> FloatArray:
        """All that is payable for the period up to each time, if nothing ends before then."""
        if not is_discounted:
            return self._accrued(time, NO_DISCOUNT, CONTINUOUS)
        total = np.empty((len(self), time.shape[1]))
        for rows, some, curve, payments in self.alike():
            total[rows] = some._accrued(time if len(time) == 1 else time[rows], curve, payments)
        return total

    def _accrued(self, time: FloatArray, curve: YieldCurve, payments: Instalments) -> FloatArray:
        terms = (payments, self.growth[:, None])
        total = np.zeros((len(self), time.shape[1]))
        for stream in self.streams:
            start, end = stream.start[:, None], stream.end[:, None]
            paid = curve.annuity_certain(np.clip(time, start, end), *terms)
            total += stream.amount[:, None] * (paid - curve.annuity_certain(start, *terms))
        return total


@dataclass(frozen=True, eq=False)
class Projection:
    reserve: FloatArray
    """Present value, by claim."""
    undiscounted: FloatArray
    untrended: FloatArray
    """By claim, with neither growth nor discount."""
    flows: FloatArray
    """All the claims' expected payments in each future year: discounted, then undiscounted."""

    @classmethod
    def empty(cls, claims: int) -> Self:
        return cls(np.zeros(claims), np.zeros(claims), np.zeros(claims), np.zeros((2, YEARS)))

    def __add__(self, other: "Projection") -> "Projection":
        return Projection(
            self.reserve + other.reserve,
            self.undiscounted + other.undiscounted,
            self.untrended + other.untrended,
            self.flows + other.flows,
        )


def project(benefit: BenefitStreams) -> Projection:
    first, *others = (project_stream(benefit, stream) for stream in benefit.streams)
    return sum(others, first)


def project_stream(benefit: BenefitStreams, stream: Stream) -> Projection:
    """Value one stream, once for each distinct life and terms however many claims share them."""
    profile, example, pieces = profile_flows(benefit, stream)
    amounts = np.bincount(profile, stream.amount, len(example))
    factors, flows = np.zeros((3, len(example))), np.zeros((2, YEARS))
    for chunk, level, grown in pieces:
        factors[:2, chunk], factors[2, chunk] = grown.sum(axis=2), level[1].sum(axis=1)
        flows += amounts[chunk] @ grown
    reserve, undiscounted, untrended = (factor[profile] * stream.amount for factor in factors)
    return Projection(reserve, undiscounted, untrended, flows)


def profile_flows(
    benefit: BenefitStreams, stream: Stream
) -> tuple[IntArray, IntArray, Iterator[tuple[IntArray, FloatArray, FloatArray]]]:
    """Each claim's profile of life and terms, a claim of each profile, and their flows in chunks.

    A chunk is some profiles, and their expected payments of 1 a year without and with growth.
    """
    varying = (each.index for each in (benefit.curves, benefit.timings) if len(each.values) > 1)
    profile, example = distinct(
        *varying, *benefit.lives.keys, benefit.growth, stream.start, stream.end
    )

    def flows(chunk: IntArray) -> tuple[IntArray, FloatArray, FloatArray]:
        some = benefit.take(example[chunk])
        level = _level_flows(some, stream.take(example[chunk]))
        return chunk, level, level * _growth_by_year(some.growth) if some.growth.any() else level

    is_payable = stream.start[example] < stream.end[example]
    return profile, example, map(flows, chunks(np.flatnonzero(is_payable)))


def claim_flows(benefit: BenefitStreams) -> FloatArray:
    """Expected payments by claim and future year, discounted then undiscounted. For one chunk."""
    level = sum(s.amount[:, None] * _level_flows(benefit, s) for s in benefit.streams)
    return np.asarray(level * _growth_by_year(benefit.growth))


def time_to_pay(benefits: Sequence[BenefitStreams], amount: FloatArray) -> FloatArray:
    """When the benefits together will have paid `amount`, if none ends. FOREVER if never."""
    low, high = np.zeros((len(amount), 1)), np.full((len(amount), 1), FOREVER)
    for _ in range(54):
        middle = (low + high) / 2
        is_past = sum(benefit.accrued(middle) for benefit in benefits) > amount[:, None]
        low, high = np.where(is_past, low, middle), np.where(is_past, middle, high)
    return np.where(amount <= 0, 0, high[:, 0])


def chunks(rows: IntArray, size: int = CHUNK) -> Iterator[IntArray]:
    return (rows[start : start + size] for start in range(0, len(rows), size))


def _level_flows(benefit: BenefitStreams, stream: Stream) -> FloatArray:
    """Expected payments in each year of 1 a year, without growth, between the stream's limits."""
    flows = np.empty((2, len(benefit), YEARS))
    for rows, some, curve, payments in benefit.alike():
        terms, start, end = (curve.working_rate, payments), stream.start[rows], stream.end[rows]
        left = some.lives.deferred(YEAR_ENDS, *terms)
        if start.any() or (end < FOREVER).any():
            limits = some.lives.deferred(np.stack([start, end], axis=1), *terms)
            left = np.clip(left, limits[..., 1:], limits[..., :1])
        paid = left[..., :-1] - left[..., 1:]
        if curve.rate is None:
            paid[0] = curve.revalue(paid, payments)
        if isinstance(rows, slice):
            return paid
        flows[:, rows] = paid
    return flows


def _growth_by_year(growth: FloatArray) -> FloatArray:
    rates = growth[:1] if (growth == growth[0]).all() else growth
    return np.exp(np.log1p(rates)[:, None] * np.arange(YEARS))
