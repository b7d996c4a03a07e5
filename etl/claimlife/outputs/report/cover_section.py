"""Excess cover: its terms, what it is expected to pay, and the claims that are nearing it."""

from claimlife.outputs.report.blocks import Absent, Blocks, Text
from claimlife.outputs.report.report_data import ReportData, combined
from claimlife.outputs.report.section import ReportSection

MOST_OCCURRENCES = 15

_OCCURRENCES = """
    results.occurrences left join (
        select claim_key as occurrence_key, claim_number as first_claim from results.unpaid_claims
    ) using (occurrence_key)
"""
_COVER = "case when retention is null then 'None' when cover_limit is null then 'Unlimited' end"


def _blocks(source: ReportData) -> Blocks:
    if not (source.summary.has_cover and (estimate := source.summary.estimate)):
        yield Absent(
            "No excess cover is set, so the net estimate is the gross one. If there is cover, "
            'set retentions = "FILE" under [valuation].'
        )
        return
    yield Text(
        f"Excess insurers are expected to pay "
        f"{round(estimate.unpaid) - round(estimate.retained):,} of what is unpaid, undiscounted. "
        "The net figures assume that they pay in full."
    )
    yield source.grid(
        "Retentions and limits",
        "For each occurrence, by its date of injury. The limit is the most paid above the "
        "retention.",
        "results.retentions order by source nulls first, start_date",
        ("Source", "source", "text"),
        ("Injuries from", "start_date", "date"),
        ("To", "end_date", "date"),
        ("Retention", "retention", "whole"),
        ("Limit", "cover_limit", "whole"),
        ("Cover", _COVER, "text"),
    )
    for title, caption, which, order in (
        (
            "Occurrences above their retention",
            "Paid and case reserves together have reached the retention. Only those with "
            "something unpaid are listed.",
            "unpaid != 0 and coalesce(share_of_retention, 1) >= 1",
            "excess",
        ),
        (
            "Occurrences nearing their retention",
            "Paid and case reserves together are half the retention or more, at which excess "
            "policies commonly ask for notice. Only open ones are listed.",
            "is_open and is_near_retention and share_of_retention < 1",
            "share_of_retention",
        ),
    ):
        yield source.grid(
            title,
            f"{caption} Undiscounted.",
            f"{_OCCURRENCES} where {which} order by {order} desc, occurrence_key",
            (
                "Claim or occurrence",
                "coalesce(if(claims > 1, occurrence_number, null), first_claim)",
                "text",
            ),
            ("Injury year", "injury_year", "text"),
            ("Retention", "retention", "whole"),
            ("Share reached", "share_of_retention", "whole_percent"),
            ("Paid to date", "paid", "sum"),
            ("Case reserves", "case_reserve", "sum"),
            (("Unpaid", "Gross"), "unpaid", "sum"),
            (("Unpaid", "Excess"), combined([("Unpaid", "Gross")], [("Unpaid", "Net")]), "whole"),
            (("Unpaid", "Net"), "retained", "sum"),
            most=MOST_OCCURRENCES,
        )


SECTION = ReportSection(
    "cover", "Excess cover", _blocks, ("cover",), ("paid above the retention",), blocks_first=1
)
