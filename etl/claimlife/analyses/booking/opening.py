"""Which valuation the roll-forward opens with."""

from dataclasses import dataclass
from datetime import date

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
    booked = standing(stored_in(inputs.history(layout.BOOKINGS)))
    earlier = [each for each in booked if each < day]
    wanted = inputs.settings.valuation.roll_forward_from
    return booked[wanted if wanted in earlier else earlier[-1]] if earlier else None


def choose_opening(inputs: Inputs) -> Opening | None:
    today = valuation_date(inputs).date()
    if booking := opening_booking(inputs, today):
        return Opening(booking.valuation_date, booking)
    kept = standing(stored_in(inputs.history(layout.ESTIMATES)))
    reserves = (
        file.valuation_date
        for file in kept_valuations.kept_files(inputs.history(kept_valuations.FOLDER))
    )
    day = inputs.settings.valuation.roll_forward_from or max(
        (each for each in (*kept, *reserves) if each < today), default=None
    )
    return Opening(day, kept.get(day)) if day and day < today else None
