"""When the estimate is expected to be paid."""

from claimlife.analyses.unpaid.components import COMPONENTS
from claimlife.outputs.charts import COLOURS, Axis, Mark, Plot, money
from claimlife.outputs.report.blocks import Blocks, Chart
from claimlife.outputs.report.report_data import Column, ReportData, combined
from claimlife.outputs.report.section import ReportSection

YEARS_DRAWN = 40

_BY_PERIOD = """(
    select
        case when future_year <= 10 then future_year when future_year <= 50
            then (future_year - 1) // 10 * 10 + 1 else 51 end as first,
        sum(amount) as amount, sum(retained) as retained
    from results.unpaid_payments group by first
) order by first"""
_PERIOD = """
    case when first <= 10 then first::text when first <= 50 then first || ' to ' || (first + 9)
        else 'After 50' end
"""


def _blocks(source: ReportData) -> Blocks:
    yield _chart(source)
    has_cover = source.summary.has_cover
    net: list[Column] = [
        ("Excess insurers' share", combined(["Gross"], ["Net"]), "whole"),
        ("Net", "retained", "sum"),
    ]
    yield source.grid(
        "Expected payments by year",
        "Undiscounted. Year 1 is the twelve months after the valuation date. Injuries after that "
        "date are not included.",
        _BY_PERIOD,
        ("Future year", _PERIOD, "text"),
        ("Gross" if has_cover else "Payments", "amount", "sum"),
        *(net if has_cover else []),
        (
            "Share paid by then" + (", gross" if has_cover else ""),
            "sum(amount) over (order by first) / nullif(sum(amount) over (), 0)",
            "whole_percent",
        ),
    )


def _chart(source: ReportData) -> Chart | None:
    paid = source.frame(
        "select future_year, component, sum(amount)::double as amount "
        "from results.unpaid_payments group by all"
    )
    if paid.empty:
        return None
    flows = paid.pivot(index="future_year", columns="component", values="amount").fillna(0)
    size = flows.abs().sum(axis=1).cumsum()
    last = min(size.index[size >= 0.999 * size.max()][0], YEARS_DRAWN)
    drawn, later = flows.loc[:last], flows.loc[last + 1 :].to_numpy().sum()
    above = below = 0.0 * drawn.sum(axis=1)
    marks = []
    for place, (component, name) in enumerate(COMPONENTS.items()):
        if component in drawn:
            amount = drawn[component]
            start = above.where(amount >= 0, below)
            colour = COLOURS[place % len(COLOURS)]
            marks.append(Mark("bars", drawn.index, start, start + amount, name, colour))
            above, below = above + amount.clip(lower=0), below + amount.clip(upper=0)
    rest = f" Another {later:,.0f} falls after year {last}." if abs(later) >= 0.5 else ""
    plot = Plot(marks, Axis("Future year", low=0.3, unit=1), Axis(format=money, low=below.min()))
    return Chart("Expected payments by component", f"{source.gross}{rest}", [plot])


SECTION = ReportSection("payments", "Payments by year", _blocks)
