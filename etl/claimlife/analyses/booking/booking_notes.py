"""What is said of the roll-forward, and of an estimate that has left its booking."""

import pandas as pd

from claimlife import __version__
from claimlife.analyses.booking import provenance
from claimlife.analyses.booking.dated_estimate import DatedEstimate
from claimlife.analyses.booking.opening import Opening
from claimlife.analyses.booking.step_names import STEPS
from claimlife.analyses.booking.stored import Stored
from claimlife.analyses.inputs import Inputs
from claimlife.analyses.results import Note, Results
from claimlife.analyses.unpaid.components import MEASURES

_IN_WORDS = dict(
    zip(MEASURES, ("", " discounted", " retained", " retained and discounted"), strict=True)
)


def describe_roll_forward(
    inputs: Inputs, opening: Opening, by_year: pd.DataFrame, closing: DatedEstimate
) -> Results:
    amounts = by_year.groupby("step")["unpaid"].sum().reindex(list(STEPS), fill_value=0.0)
    moves = amounts.drop("opening").round()
    largest = moves[moves != 0].sort_values(key=abs, ascending=False).head(3)
    causes = ", ".join(f"{STEPS[str(step)].lower()} {gap:+,.0f}" for step, gap in largest.items())
    yield Note.finding(
        f"The estimate went from {amounts['opening']:,.0f} {_standing(opening)} to "
        f"{closing.totals['unpaid']:,.0f}{f'; the largest moves are {causes}' if causes else ''}."
    )
    day, stored = opening.day, opening.stored
    if stored is None:
        yield Note.finding(
            f"No whole estimate was kept at {day}, so the opening is recalculated on today's files "
            f"and settings. Fix it with `claimlife book --as-of {day}`."
        )
        return
    if abs(corrected := amounts["corrected_files"]) >= 0.005:
        yield Note.finding(
            f"On today's files the estimate at {day} would have been "
            f"{amounts['opening'] + corrected:,.0f}, which is {_gap(corrected)} than the opening."
        )
    if max(provenance.evaluated(inputs, day).values(), default="") != day.isoformat():
        yield Note.warning(
            f"The roll-forward opens at {day}, but no evaluation of that date is in force now, so "
            "its corrected files include the move to an earlier one. Restore that day's file.",
            corrected,
        )
    if (wanted := inputs.settings.valuation.roll_forward_from) not in (None, day):
        yield Note.finding(f"roll_forward_from is passed over, since {wanted} is not booked.")
    if (version := stored.record["version"]) != __version__:
        yield Note.finding(
            f"Release {version} made the opening estimate. Any change of method since is in "
            "development, or in corrected files if there are some."
        )


def warn_of_gap(booking: Stored, totals: dict[str, float]) -> Results:
    """In the first measure that differs."""
    booked = booking.record["totals"]
    for measure in differing(booking, totals)[:1]:
        gap = totals[measure] - booked[measure]
        yield Note.warning(
            f"This estimate at {booking.valuation_date} is {_gap(gap)}{_IN_WORDS[measure]} than "
            f"the {booked[measure]:,.0f} that was booked. The booking stands. Run `claimlife book "
            "--replace` only if this is to take its place.",
            gap,
        )


def differing(stored: Stored, totals: dict[str, float]) -> list[str]:
    return [name for name in MEASURES if abs(totals[name] - stored.record["totals"][name]) >= 0.005]


def _standing(opening: Opening) -> str:
    return f"booked at {opening.day}" if opening.is_booked else f"at {opening.day} (not booked)"


def _gap(amount: float) -> str:
    return f"{abs(amount):,.{2 if abs(amount) < 100 else 0}f} {'higher' if amount > 0 else 'lower'}"
