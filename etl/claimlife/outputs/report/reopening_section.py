"""The chance that a closed claim reopens, and the reserve for it."""

from claimlife.outputs.charts import GREY, INK, Axis, Mark, Plot
from claimlife.outputs.names import in_words, percent
from claimlife.outputs.note_list import is_held_by_balcarek
from claimlife.outputs.report.blocks import Blocks, Chart
from claimlife.outputs.report.report_data import ReportData
from claimlife.outputs.report.section import ReportSection


def _lead(source: ReportData) -> str:
    if is_held_by_balcarek(source.summary.settings):
        return "The estimate holds closed claims by this method, which is Balcarek's."
    return "This reserve, by Balcarek's method, stands beside the estimate and is no part of it."


def _blocks(source: ReportData) -> Blocks:
    pattern = source.frame("from results.reopening_pattern order by years_after_closing")
    if len(pattern):
        years, used = pattern["years_after_closing"], in_words(pattern["pattern"][0])
        marks = [
            Mark("whiskers", years, pattern["observed_lower"], pattern["observed_upper"], "", GREY),
            Mark("line", years, pattern["probability"], name=f"Used: {used}"),
            Mark("dots", years, pattern["observed"], name="Observed", colour=INK),
        ]
        after = Axis("Years after the year of closing", unit=1)
        plot = Plot(marks, after, Axis("Chance of reopening", percent, low=0))
        yield Chart("The reopening curve", "With exact 95% intervals.", [plot])
    yield source.grid(
        "Reserve by closing year",
        "Undiscounted, and the same on every basis.",
        "results.reopening_reserve order by closing_year",
        ("Closing year", "closing_year", "text"),
        ("Claims closed", "closed_claims", "sum"),
        ("Chance remaining", "remaining_probability", "small_percent"),
        ("Expected reopenings", "expected_reopenings", "tenths"),
        ("Paid per claim closed", "paid_per_closed", "whole"),
        ("Cost ratio", "cost_ratio", "fraction"),
        ("Reserve", "reserve", "sum"),
    )


SECTION = ReportSection("reopening", "Reopened claims", _blocks, ("reopening",), lead=_lead)
