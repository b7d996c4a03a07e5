"""Which valuation the roll-forward opens with."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from claimlife.analyses.booking import layout
from claimlife.analyses.booking.stored import Stored, standing, stored_in
from claimlife.analyses.inputs import Inputs
from claimlife.analyses.valuation import kept_valuations
from claimlife.analyses.valuation.claims import valuation_date

HISTORY = (layout.BOOKINGS, layout.ESTIMATES, kept_valuations.FOLDER)


@dataclass(frozen=True)
class Opening:
    day: date
    stored: Stored | None
    """None if no whole estimate was kept for that day."""

    @property
    def is_booked(self) -> bool:
        return self.stored is not None and self.stored.is_booked


def opening_booking(inputs: Inputs, day: date) -> Stored | None:
    """The latest before `day`, unless roll_forward_from names another."""
    return _booking(inputs.history, inputs.settings.valuation.roll_forward_from, day)


def choose_opening(inputs: Inputs) -> Opening | None:
    today = valuation_date(inputs).date()
    return opening_at(inputs.history, inputs.settings.valuation.roll_forward_from, today)


def opening_at(history: Callable[[str], Path], wanted: date | None, today: date) -> Opening | None:
    """`history` gives the path of each of its folders, and `wanted` is roll_forward_from."""
    if booking := _booking(history, wanted, today):
        return Opening(booking.valuation_date, booking)
    kept = standing(stored_in(history(layout.ESTIMATES)))
    reserves = (
        file.valuation_date for file in kept_valuations.kept_files(history(kept_valuations.FOLDER))
    )
    day = wanted or max((each for each in (*kept, *reserves) if each < today), default=None)
    return Opening(day, kept.get(day)) if day and day < today else None


def _booking(history: Callable[[str], Path], wanted: date | None, today: date) -> Stored | None:
    booked = standing(stored_in(history(layout.BOOKINGS)))
    earlier = [each for each in booked if each < today]
    return booked[wanted if wanted in earlier else earlier[-1]] if earlier else None
