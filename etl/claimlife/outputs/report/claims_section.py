"""The claims that matter most to the estimate."""

from claimlife.analyses.unpaid.components import METHODS
from claimlife.outputs.report.blocks import Blocks
from claimlife.outputs.report.report_data import Column, ReportData
from claimlife.outputs.report.section import ReportSection

MOST_CLAIMS = 15


def _blocks(source: ReportData) -> Blocks:
    summary = source.summary
    net: list[Column] = [(("Unpaid", "Net, undiscounted"), "retained", "sum")]
    yield source.grid(
        "The largest claims",
        "The total is that of all reported claims. Amounts are gross of any excess cover unless "
        f"marked net. {summary.discounting}",
        "results.unpaid_claims where unpaid != 0 order by unpaid desc, claim_key",
        ("Claim", "claim_number", "text"),
        ("Injury year", "injury_year", "text"),
        ("Method", "method", METHODS),
        ("Paid to date", "paid", "whole"),
        ("Case reserve", "case_reserve", "whole"),
        (("Unpaid", "Undiscounted"), "unpaid", "sum"),
        (("Unpaid", summary.discounted_label), "discounted", "sum"),
        *(net if summary.has_cover else []),
        most=MOST_CLAIMS,
    )


SECTION = ReportSection("claims", "The largest claims", _blocks)
