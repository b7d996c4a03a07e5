"""Booking the served valuation, so that nothing later alters it."""

from datetime import UTC, date, datetime

from claimlife.analyses.booking import keeping, layout
from claimlife.analyses.booking.dated_estimate import DatedEstimate
from claimlife.analyses.booking.stored import Stored, standing, stored_in
from claimlife.analyses.inputs import Inputs
from claimlife.analyses.valuation import kept_valuations
from claimlife.analyses.valuation.reserve_movement import reserves_of
from claimlife.errors import ClaimlifeError
from claimlife.pipeline import integrity, kept_files
from claimlife.pipeline.refresh import refresh
from claimlife.pipeline.staleness import reason_to_refresh
from claimlife.project import Project
from claimlife.settings import load_settings
from claimlife.warehouse.connection import engine
from claimlife.warehouse.lock import exclusive
from claimlife.warehouse.served import ask_served, served_as_of
from claimlife.warehouse.valuation_date import VALUATION_DATE


def book(
    project: Project, note: str, *, as_of: date | None = None, replace: bool = False
) -> Stored:
    """Book the warehouse's valuation, or that as of a date, and refresh so that it shows.

    The warehouse is left at the date that it had.
    """
    if not note.strip():
        raise ClaimlifeError("The note is blank.\nSay what the booking is for, or who approved it.")
    served = served_as_of(project)
    try:
        if as_of:
            _refuse_booked(project, as_of, replace)
            # If it is the warehouse's own date, one build does in place of two. One of release
            # 1.0.0 gives no date until it is refreshed.
            if project.warehouse.exists() and _served_date(project) in (as_of, None):
                refresh(project, as_of=served)
            if _served_date(project) != as_of:
                refresh(project, as_of=as_of)
        booking = write_booking(project, note, day=as_of, replace=replace)
    except ClaimlifeError:
        if served_as_of(project) != served:
            refresh(project, as_of=served)
        raise
    try:
        refresh(project, as_of=served)
    except ClaimlifeError as error:
        raise ClaimlifeError(
            f"The booking is made, in {booking.name}, but the refresh after it failed.\n{error}"
        ) from error
    return booking


def write_booking(
    project: Project, note: str, *, day: date | None = None, replace: bool = False
) -> Stored:
    """Book the warehouse's valuation, which must be at `day`. It shows after the next refresh."""
    with exclusive(project):
        return _write(project, note.strip(), day, replace)


def _write(project: Project, note: str, wanted: date | None, replace: bool) -> Stored:
    as_of, settings = served_as_of(project), load_settings(project)
    integrity.refuse_losses(project)
    if reason := reason_to_refresh(project, settings, as_of):
        raise ClaimlifeError(
            f"{reason}, so nothing was booked.\nRun `claimlife refresh"
            f"{f' --as-of {as_of}' if as_of else ''}`, look over the figures, and book again."
        )
    served = engine(project.warehouse, read_only=True, resources=settings.resources)
    with served.connect() as connection:
        inputs = Inputs.of(project, settings, connection, as_of)
        figures = DatedEstimate.served(inputs)
        if figures.by_year.empty:
            raise ClaimlifeError(
                "The warehouse has no estimate to book.\n`claimlife sql notes` says why not."
            )
        _refuse_other_date(figures.day, wanted)
        _refuse_booked(project, figures.day, replace)
        folder = keeping.next_folder(project.history / layout.BOOKINGS, figures.day)
        booked_at = datetime.now(UTC).isoformat(timespec="seconds")
        booking, files = keeping.encode(inputs, figures, folder, note=note, booked_at=booked_at)
        reserves = kept_valuations.encode(reserves_of(inputs), is_as_of=as_of is not None)
    settings_text = project.settings_file.read_bytes()
    files = [
        (folder / layout.RESERVES, reserves),
        (folder / layout.SETTINGS, settings_text),
        *files,
    ]
    kept_files.keep(project, files)
    kept_files.record_hashes(project)
    return booking


def _refuse_other_date(day: date, wanted: date | None) -> None:
    if wanted and day != wanted:
        raise ClaimlifeError(
            f"No evaluation is dated {wanted}, so nothing was booked.\nAdd that day's file, or "
            f"book the last before it with --as-of {day}."
        )


def _refuse_booked(project: Project, day: date, replace: bool) -> None:
    first = standing(stored_in(project.history / layout.BOOKINGS)).get(day)
    if first and not replace:
        raise ClaimlifeError(
            f"{day} is already booked, at {first.record['totals']['unpaid']:,.0f}.\nTo book it "
            "again, add --replace. The first booking is kept, and marked as replaced."
        )


def _served_date(project: Project) -> date | None:
    return next((day for (day,) in ask_served(project, VALUATION_DATE)), None)
