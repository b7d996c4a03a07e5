"""What the report is for, the words that it uses, and what it cannot be relied on for."""

from claimlife.outputs.names import long_date
from claimlife.outputs.report.blocks import Blocks, Text
from claimlife.outputs.report.report_data import ReportData
from claimlife.outputs.report.section import ReportSection
from claimlife.phrases import listed


def preface(source: ReportData) -> Text:
    summary = source.summary
    day = long_date(summary.valuation_date) if summary.valuation_date else "the valuation date"
    terms = {
        "Unpaid": "All that is still to be paid on injuries up to the valuation date.",
        "Case reserves": "What the claim adjusters expect to pay on the claims that they know of.",
        "Claims for life": "Pensions and other claims that are paid until the claimant dies.",
        "Unallocated expense": "The cost of handling claims that is charged to no one claim.",
        "Gross and net": "Before and after what excess insurers are expected to pay.",
        "Undiscounted": "Future payments, simply added up.",
        summary.discounted_label: f"Their value at the valuation date. {summary.discounting}",
        "Injury year": "The fiscal year of an injury, named for the calendar year in which it "
        "ends.",
    }
    purpose = (
        f"This report estimates what remains to be paid on injuries up to {day}. It is meant to "
        "support the reserve in the accounts and decisions on funding, and to let an auditor or an "
        "actuary review them. The estimate holds no margin for adverse outcomes. "
        "It is calculated from the claim files, and is not a signed actuarial opinion."
    )
    rounding = "Amounts are rounded so that they add up, so one may differ by 1 between exhibits."
    if not summary.estimate:
        return Text("This report gives the data and the studies that the claim files allow.")
    return Text(f"{purpose} {summary.units}. {rounding}", terms=terms)


def omissions(source: ReportData) -> str:
    """What the estimate holds nothing for, as a list in a sentence."""
    methods = source.rows(
        "select distinct method from results.unpaid_claims "
        "union select component from results.unpaid_by_year where unpaid != 0"
    )
    held = {name for (name,) in methods}
    parts = {
        "claims not yet reported": {"unreported"},
        "closed claims that reopen": {"late_payments", "balcarek"},
        "the cost of handling claims": {"unallocated_expense"},
    }
    return listed((part for part, signs in parts.items() if held.isdisjoint(signs)), "or")


def _blocks(source: ReportData) -> Blocks:
    summary = source.summary
    limits = {
        "Data": "The claim files are relied on as they were supplied. They were checked for "
        "consistency and reconciled to the figures here, but were not audited or agreed to a "
        "ledger.",
    }
    if summary.estimate:
        missing = omissions(source)
        limits |= {
            "Uncertainty": "Actual payments will differ from the estimate, perhaps by more than "
            "its range. Neither has been tested beyond ten years of development.",
            "Past and future": "The methods take the book's past as a guide. They allow for no "
            "change in the law, in benefits or in how claims are settled.",
            "Case reserves": "The estimate trusts that case reserves mean what they have meant. It "
            "is too low if they have weakened, and too high if they have just been strengthened.",
            "Not included": (f"Nothing is held for {missing}. " if missing else "")
            + "Assessments, and injuries after the valuation date, are outside the estimate. "
            "Events after that date count only if the actuary has allowed for them.",
            "Discounting": "Whether a reserve may be discounted, and at what rate, depends on the "
            "accounting rules that apply. The rates here are assumptions, not earned returns.",
        }
    if summary.has_cover:
        limits["Excess cover"] = (
            "The net figures assume that every excess insurer pays in full and without delay. "
            "No aggregate cover is allowed for."
        )
    yield Text(title="Limits", terms=limits)


SECTION = ReportSection("limits", "Warnings and limits", _blocks)
