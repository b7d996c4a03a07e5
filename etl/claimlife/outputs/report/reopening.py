"""The chance that a closed claim reopens, and the reserve for it."""

from matplotlib.axes import Axes

from claimlife.outputs.report import charts
from claimlife.outputs.report.blocks import Blocks, Source

TITLE = "Reopened claims"
ANALYSES = ("reopening",)


def blocks(source: Source) -> Blocks:
    pattern = source.frame("from results.reopening_pattern order by years_after_closing")

    def draw(axes: Axes) -> None:
        years = pattern["years_after_closing"]
        axes.vlines(years, pattern["observed_lower"], pattern["observed_upper"], color=charts.GREY)
        axes.plot(
            years, pattern["probability"], label=f"Used: {charts.label(pattern['pattern'][0])}"
        )
        axes.plot(years, pattern["observed"], "o", color="#333", label="Observed")
        axes.set(xlabel="Years after the year of closing", ylabel="Chance of reopening")
        axes.set_ylim(bottom=0)
        axes.yaxis.set_major_formatter(charts.percent)
        axes.legend()

    if len(pattern):
        yield charts.chart("The reopening curve", "With exact 95% intervals.", draw, height=2.8)
    yield source.grid(
        "Reserve by closing year",
        "Undiscounted, and the same on every basis.",
        "results.reopening_reserve order by closing_year",
        ("Closing year", "closing_year", "text"),
        ("Claims closed", "closed_claims", "whole"),
        ("Chance remaining", "remaining_probability", "small_percent"),
        ("Expected reopenings", "expected_reopenings", "tenths"),
        ("Paid per claim closed", "paid_per_closed", "whole"),
        ("Cost ratio", "cost_ratio", "fraction"),
        ("Reserve", "reserve", "whole"),
    )
