"""The range of the estimate, and what other assumptions would make of it."""

from claimlife.outputs.figures import Measures
from claimlife.outputs.names import ASSUMPTIONS, name_of
from claimlife.outputs.report.blocks import Absent, Blocks, Exhibit, grid_of
from claimlife.outputs.report.report_data import Column, ReportData
from claimlife.outputs.report.section import ReportSection
from claimlife.outputs.rewording import without_codes

_PARTS = {
    "for_life": "Valued on a life table",
    "running_off": "Claims that run off",
    "beyond_observed": "Beyond the durations observed",
    "at_case": "Held at case reserves",
}


def changes(source: ReportData) -> list[tuple[str, str, Measures]]:
    """Each assumption, its change, and what that adds to the estimate."""
    estimate = source.summary.estimate
    return [
        (name_of(each.assumption, ASSUMPTIONS), each.change, each.amounts.less(estimate))
        for each in source.summary.sensitivities
        if estimate
    ]


def _blocks(source: ReportData) -> Blocks:
    net: list[Column] = [("Net, undiscounted", "retained", "whole")]
    scaled = (
        " The net amount is what would be kept if every claim moved in proportion: its confidence "
        "is not measured."
    )
    yield source.grid(
        "Amount needed at each level of confidence",
        "Gross unless marked net. The confidence is the chance that the amount proves enough. It "
        "allows for chance, for error in the parameters and for error in the methods, but not for "
        f"changes in interest rates. {source.summary.discounting}"
        + scaled
        * source.summary.has_cover,
        "results.unpaid_range order by confidence",
        ("Confidence", "format('{:.0f}%', 100 * confidence)", "text"),
        ("Undiscounted", "unpaid", "whole"),
        ("Over the estimate", "round(unpaid) - round(unpaid - margin)", "move"),
        (source.summary.discounted_label, "discounted", "whole"),
        *(net if source.summary.has_cover else []),
    ) or Absent("No range is given, since nothing is estimated to be unpaid.")
    yield source.grid(
        "What the range is made of",
        f"{source.gross} An error is about half the distance to either end of a 90% range. "
        "Errors do not add up. These parts are not the components: what belongs to no claim, such "
        "as the unreported, is with the claims that run off.",
        "results.unpaid_range_parts order by unpaid desc",
        ("Part", "part", _PARTS),
        ("Unpaid", "unpaid", "whole"),
        (("Error from", "Chance"), "chance", "whole"),
        (("Error from", "Parameters"), "parameters", "whole"),
        (("Error from", "Methods"), "model", "whole"),
    )
    yield _sensitivity(source)


def _sensitivity(source: ReportData) -> Exhibit | None:
    rows = [
        [f"{assumption} {change}", *amounts[: len(source.measures("Change"))]]
        for assumption, change, amounts in changes(source)
    ]
    if not rows:
        return None
    notes = source.rows("select assumption, note from results.unpaid_sensitivity order by position")
    reach = dict.fromkeys(
        f"{name_of(assumption, ASSUMPTIONS)}: {without_codes(note[0].lower() + note[1:])}"
        for assumption, note in notes
        if note
    )
    discounting = source.summary.discounting
    return grid_of(
        "Sensitivity to the assumptions",
        " ".join(["What each change alone would add to the estimate.", *reach, discounting]),
        [
            ("Assumption", "text"),
            *((heading, "move") for heading in source.measures("Change").values()),
        ],
        rows,
    )


SECTION = ReportSection(
    "range", "Range and sensitivity", _blocks, (), ("The estimate's 90% range",)
)
