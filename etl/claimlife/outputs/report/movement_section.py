"""How the estimate has moved since the last booked figure, and which claims moved it."""

import json

from claimlife.analyses.booking.step_names import OUTCOMES, STEPS
from claimlife.outputs.assumptions import changed_rows
from claimlife.outputs.figures import SUMS, Measures
from claimlife.outputs.names import long_date, name_of
from claimlife.outputs.report.blocks import Absent, Blocks, Exhibit, Heading, grid_of
from claimlife.outputs.report.report_data import ReportData, by_injury_year, combined
from claimlife.outputs.report.section import ReportSection
from claimlife.outputs.rounding import footed

MOST_MOVERS = 10

_PAYMENTS = "step in ('payments', 'assumed_payments')"
_ASSUMPTIONS = "step in ('changed_assumptions', 'refitted_tables')"
_BY_YEAR = by_injury_year(
    "results.unpaid_roll_forward",
    "coalesce(sum(unpaid) filter (step = 'opening'), 0) as opening",
    f"coalesce(sum(unpaid) filter ({_PAYMENTS}), 0) as payments",
    "coalesce(sum(unpaid) filter (step = 'new_injuries'), 0) as new_injuries",
    f"coalesce(sum(unpaid) filter ({_ASSUMPTIONS}), 0) as assumptions",
    "sum(unpaid) as closing",
)


def steps(source: ReportData) -> list[tuple[str, Measures]]:
    """Each step after the opening, under its name for a reader."""
    rows = source.rows(
        f"select step, {SUMS} from results.unpaid_roll_forward where step != 'opening' "
        "group by step order by min(step_order)"
    )
    return [(name_of(step, STEPS), Measures.of(amounts)) for step, *amounts in rows]


def changed_assumptions(source: ReportData) -> list[tuple[str, str, str]]:
    """Since the booking that the roll-forward opens with: each one's name, and both its values."""
    booked = source.rows("select settings from results.bookings where is_opening")
    return changed_rows(json.loads(booked[0][0]), source.summary.settings) if booked else []


def _blocks(source: ReportData) -> Blocks:
    if source.summary.opening:
        yield from _movements(source)
    elif not source.summary.earlier_booking:
        yield Absent(
            "No earlier valuation has been booked or kept, so there is nothing to roll forward "
            "from."
            + " Run `claimlife book` to make this figure the opening of the next one."
            * (not source.summary.is_booked)
        )
    yield source.grid(
        "Every booked figure",
        "Each is on the assumptions of its day. Where those leave medical costs undiscounted, so "
        "does the discounted figure.",
        "results.bookings order by valuation_date desc, revision desc",
        ("Valued at", "valuation_date", "date"),
        ("Booked on", "booked_at", "date"),
        ("Standing", "if(is_current, 'In force', 'Replaced')", "text"),
        *((heading, name, "whole") for name, heading in _booked_measures(source).items()),
        ("Note", "note", "text"),
    )


def _booked_measures(source: ReportData) -> dict[str, Heading]:
    """Today's headings will not do, since the cover and the discounting may have changed."""
    parts = {"Unpaid": ("unpaid", "discounted")}
    if source.has("results.bookings where retained != unpaid"):
        parts = {"Gross": ("unpaid", "discounted"), "Net": ("retained", "retained_discounted")}
    return {
        name: (part, heading)
        for part, names in parts.items()
        for name, heading in zip(names, ("Undiscounted", "Discounted"), strict=True)
    }


def _movements(source: ReportData) -> Blocks:
    yield _roll_forward(source)
    if changed := changed_assumptions(source):
        yield grid_of(
            "Assumptions changed since the booked figure",
            "A change within a file that keeps its name is not listed.",
            [(heading, "text") for heading in ("Assumption", "As booked", "Now")],
            changed,
        )
    others = ("Opening", "New injuries", "Assumptions", "Change in cost")
    yield source.grid(
        "Roll-forward by year of injury",
        f"{source.gross} Payments include any that are not in the files. The change in cost is "
        "every other step: positive where a year now looks dearer than it did.",
        _BY_YEAR,
        ("Injury year", "label", "text"),
        ("Opening", "opening", "sum"),
        ("Payments", combined(["Closing"], others), "whole"),
        ("New injuries", "new_injuries", "sum"),
        ("Assumptions", "assumptions", "sum"),
        ("Change in cost", "closing - opening - payments - new_injuries - assumptions", "sum"),
        ("Closing", "closing", "sum"),
    )
    for title, caption, which in (
        (
            "The claims that moved most",
            " New injuries are left out, and so is what belongs to no claim, such as the "
            "unreported.",
            "change_in_cost != 0 and outcome != 'new'",
        ),
        ("Settlements", " A negative change is a saving.", "outcome = 'settled'"),
    ):
        yield source.grid(
            title,
            f"{source.gross} The change in cost is what was paid, plus the closing estimate, less "
            f"the opening one.{caption}",
            f"results.claim_movements where {which} order by abs(change_in_cost) desc, claim_key",
            ("Claim", "claim_number", "text"),
            ("Injury year", "injury_year", "text"),
            ("Outcome", "null" if title == "Settlements" else "outcome", OUTCOMES),
            ("Opening", "opening", "sum"),
            ("Paid since", "change_in_cost + opening - closing", "sum"),
            ("Closing", "closing", "sum"),
            ("Change in cost", combined(["Paid since", "Closing"], ["Opening"]), "move"),
            most=MOST_MOVERS,
        )


def _roll_forward(source: ReportData) -> Exhibit | None:
    summary, moves = source.summary, steps(source)
    if not (summary.opening and summary.estimate and summary.valuation_date):
        return None
    columns = []
    for measure in source.measures("Unpaid"):
        start, end = (
            round(getattr(m, measure)) for m in (summary.opening.amounts, summary.estimate)
        )
        between = footed([getattr(amounts, measure) for _, amounts in moves], end - start)
        columns.append([start, *between, end])
    opening = "Booked at" if summary.opening.is_booked else "Estimate at"
    names = [
        f"{opening} {long_date(summary.opening.valuation_date)}",
        *(name for name, _ in moves),
        f"Estimate at {long_date(summary.valuation_date)}",
    ]
    return grid_of(
        "Roll-forward of the estimate",
        ("" if summary.opening.is_booked else "The opening estimate was never booked. ")
        + f"At the closing date: {summary.discounting[0].lower()}{summary.discounting[1:]}",
        [("Step", "text"), *((heading, "whole") for heading in source.measures("Unpaid").values())],
        list(zip(names, *columns, strict=True)),
        totals=[0, -1],
    )


SECTION = ReportSection("movement", "Change since the last valuation", _blocks, ("booking",))
