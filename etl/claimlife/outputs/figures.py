"""The figures that head the report, the workbook and the terminal, read in one place.

It needs only a connection, so that `claimlife status` can afford it.
"""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any, NamedTuple, Self

import duckdb

from claimlife.analyses.unpaid.components import has_amounts
from claimlife.outputs.names import long_date, percent

MADE_UP = "These claims are made up"
NO_CURRENCY = "No currency is stated: amounts are as in the claim files"


class Measures(NamedTuple):
    """An amount, gross and net of excess cover, each undiscounted and discounted."""

    unpaid: float
    discounted: float
    retained: float
    retained_discounted: float

    @classmethod
    def of(cls, amounts: Any) -> Self:
        return cls(*(float(amount or 0) for amount in amounts))

    @property
    def excess(self) -> float:
        return self.unpaid - self.retained

    def less(self, other: "Measures") -> "Measures":
        return Measures.of(mine - theirs for mine, theirs in zip(self, other, strict=True))


SUMS = ", ".join(f"sum({measure})" for measure in Measures._fields)
"""SQL for the four measures of a group of rows."""


class Booking(NamedTuple):
    valuation_date: date
    revision: int
    booked_at: datetime
    note: str | None
    is_current: bool
    is_served: bool
    amounts: Measures


class OpeningDate(NamedTuple):
    """Where the roll-forward starts."""

    valuation_date: date
    is_booked: bool
    amounts: Measures


class Sensitivity(NamedTuple):
    assumption: str
    change: str
    amounts: Measures


@dataclass(frozen=True)
class Summary:
    title: str
    settings: Mapping[str, Any]
    """As they were for the build, defaults included."""
    version: str
    built_at: datetime
    fingerprint: str
    as_of: date | None
    valuation_date: date | None
    estimate: Measures | None
    """None if the files give no amounts, or an earlier release built the warehouse."""
    paid: float | None
    case_reserve: float | None
    medical_share: float | None
    """Of the unpaid, what is valued as medical costs. None if the files leave that unclear."""
    needed: Mapping[float, tuple[float, float]]
    """At each level of confidence, the gross amount: undiscounted, and discounted."""
    bookings: tuple[Booking, ...]
    """Oldest first."""
    opening: OpeningDate | None
    sensitivities: tuple[Sensitivity, ...]

    @property
    def currency(self) -> str | None:
        return self.settings.get("currency")

    @property
    def made_up(self) -> bool:
        return bool(self.settings.get("made_up"))

    @property
    def basis(self) -> Mapping[str, Any]:
        """The one that the estimate is on."""
        return next(iter(self.settings["basis"]), {})

    @property
    def has_cover(self) -> bool:
        """Whether any excess cover is set, even if nothing is expected from it."""
        terms = (self.basis, *(self.basis.get("segment") or ()))
        return (
            bool(self.estimate and abs(self.estimate.excess) >= 0.5)
            or bool(self.settings["valuation"].get("retentions"))
            or any(each.get("retention") is not None for each in terms)
        )

    @property
    def booking(self) -> Booking | None:
        """The booking in force for this valuation date, whether or not it is this estimate."""
        own = (b for b in self.bookings if b.is_current and b.valuation_date == self.valuation_date)
        return next(own, None)

    @property
    def is_booked(self) -> bool:
        return bool(self.booking and self.booking.is_served)

    @property
    def last_booking(self) -> Booking | None:
        """The latest one in force up to the valuation date, other than this estimate's own."""
        day = self.valuation_date or date.min
        others = (b for b in self.bookings[::-1] if b.is_current and not b.is_served)
        return next((each for each in others if each.valuation_date <= day), None)

    @property
    def earlier_booking(self) -> Booking | None:
        """The latest one in force for a date before the valuation date."""
        day = self.valuation_date or date.min
        return next(
            (b for b in self.bookings[::-1] if b.is_current and b.valuation_date < day), None
        )

    @property
    def standing(self) -> str:
        """Whether this is a booked figure, in a sentence or two."""
        look = (
            f"A look back, using no evaluation after {long_date(self.as_of)}. "
            if self.as_of
            else ""
        )
        if not (booking := self.booking) or not self.estimate:
            return f"{look}This figure has not been booked, and may change."
        day = long_date(booking.booked_at)
        if booking.is_served:
            again = any(
                b.valuation_date == booking.valuation_date for b in self.bookings if b != booking
            )
            return f"{look}This figure was booked on {day}{', in place of an earlier one' * again}."
        change = self.estimate.unpaid - booking.amounts.unpaid
        gap = f"{abs(change):,.0f} {'higher' if change > 0 else 'lower'}"
        return (
            f"{look}This is not the booked figure. On {day}, {booking.amounts.unpaid:,.0f} was "
            "booked for this date, gross and undiscounted. This estimate is "
            f"{gap if abs(change) >= 0.5 else 'the same, but on other inputs or assumptions'}."
        )

    @property
    def units(self) -> str:
        return f"Amounts are in {self.currency}" if self.currency else NO_CURRENCY

    @property
    def stamp(self) -> str:
        """Which build an output is of. Reports are recognised by "UTC by claimlife"."""
        return (
            f"build {self.fingerprint[:8]}, made {self.built_at:%Y-%m-%d %H:%M} "
            f"UTC by claimlife {self.version}"
        )

    @property
    def is_partly_discounted(self) -> bool:
        """Whether the discounted measures hold medical costs at their full amount."""
        # A segment's own rate for medical costs takes the place of its basis's rule.
        variants = [
            {**self.basis, **({"discount_medical": None} if "medical_interest" in s else {}), **s}
            for s in ({}, *(self.basis.get("segment") or ()))
        ]
        return self.medical_share != 0 and not all(map(medical_interest_in_words, variants))

    @property
    def discounted_label(self) -> str:
        return "Partly discounted" if self.is_partly_discounted else "Discounted"

    @property
    def discounting(self) -> str:
        """What the discounted measures discount, and at what rate, in a sentence or two."""
        rate = interest_in_words(self.basis)
        varies = " Some segments have rates of their own." * any(
            segment.get(key) is not None
            for segment in self.basis.get("segment") or ()
            for key in ("interest", "medical_interest", "yield_curve", "discount_medical")
        )
        medical = medical_interest_in_words(self.basis)
        if self.medical_share == 0 or medical == rate:
            return f"All payments are discounted {rate}.{varies}"
        what = "any medical costs are"
        if self.medical_share:
            what = f"medical costs, about {self.medical_share:.0%} of the estimate, are"
        return f"Payments are discounted {rate}, but {what} {_discounted(medical)}.{varies}"


def interest_in_words(basis: Mapping[str, Any]) -> str:
    if basis.get("yield_curve"):
        return "on the yield curve"
    return f"at {percent(basis['interest'])} a year"


def medical_interest_in_words(basis: Mapping[str, Any]) -> str:
    """Empty if they are not discounted."""
    if basis.get("discount_medical"):
        return interest_in_words(basis)
    rate = basis["medical_interest"]
    return f"at {percent(rate)} a year" if rate else ""


def _discounted(how: str) -> str:
    return f"discounted {how}" if how else "not discounted"


def read_summary(connection: duckdb.DuckDBPyConnection, name: str) -> Summary:
    """`name` stands in for the `title` where the settings give none."""

    def rows(sql: str) -> list[Any]:
        return connection.execute(sql).fetchall()

    ((text, version, built_at, fingerprint, as_of, day),) = rows("""
        select settings, version, built_at, fingerprint, as_of,
            (select max(valuation_date) from marts.dim_claims)
        from audit.build
    """)
    settings = json.loads(text)
    ((paid, case_reserve, *amounts),) = rows(
        f"select sum(paid), sum(case_reserve), {SUMS} from results.unpaid_by_year"
    )
    # A claim for life may be valued partly as medical care, though its file gives only totals.
    ((medical_share,),) = rows("""
        select if(
            bool_or(medical_unpaid is null and method in ('lifetime', 'weighted_lifetime')),
            null,
            coalesce(sum(medical_unpaid) / nullif(sum(unpaid), 0), 0)
        )
        from results.unpaid_claims
    """)
    measures = ", ".join(Measures._fields)
    bookings = rows(
        f"select valuation_date, revision, booked_at, note, is_current, is_served, {measures} "
        "from results.bookings order by valuation_date, revision"
    )
    opened = ", ".join(f"sum({m}) filter (step = 'opening')" for m in Measures._fields)
    openings = rows(
        f"select opening_date, is_opening_booked, {opened} from results.unpaid_roll_forward "
        "group by all order by opening_date desc limit 1"
    )
    changes = rows(
        f"select assumption, change, {measures} from results.unpaid_sensitivity order by position"
    )
    levels = rows("select confidence, unpaid, discounted from results.unpaid_range order by 1")
    return Summary(
        title=settings.get("title") or name,
        settings=settings,
        version=version,
        built_at=built_at,
        fingerprint=fingerprint,
        as_of=as_of,
        valuation_date=day,
        estimate=Measures.of(amounts) if has_amounts(paid, case_reserve, amounts[0]) else None,
        paid=None if paid is None else float(paid),
        case_reserve=None if case_reserve is None else float(case_reserve),
        medical_share=medical_share,
        needed={level: (float(unpaid), float(present)) for level, unpaid, present in levels},
        bookings=tuple(Booking._make((*row[:6], Measures.of(row[6:]))) for row in bookings),
        opening=next((OpeningDate(row[0], row[1], Measures.of(row[2:])) for row in openings), None),
        sensitivities=tuple(Sensitivity(row[0], row[1], Measures.of(row[2:])) for row in changes),
    )
