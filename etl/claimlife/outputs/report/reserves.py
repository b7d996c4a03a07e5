"""Permanent-disability claims by the papers' methods, on each basis."""

from functools import partial

from matplotlib.axes import Axes

from claimlife.outputs.report import charts
from claimlife.outputs.report.blocks import Absent, Blocks, Chart, Source, words

TITLE = "Permanent disability by the papers' methods"
ANALYSES = ("valuation",)

_BY_BASIS = "join (select basis, basis_order from results.basis_totals) using (basis)"


def blocks(source: Source) -> Blocks:
    is_valued = bool(source.rows("from results.reserve_totals limit 1"))
    yield source.grid(
        "Reserves by basis",
        "These are not the estimate. They hold pensions, and medical care for life on every "
        "permanent-disability claim. They omit permanent-partial and survivors' indemnity, "
        "expense, all other open claims, closed claims and those not yet reported.",
        "results.basis_totals where reserve is not null order by basis_order",
        ("Basis", "basis", "text"),
        ("Claims", "claims", "whole"),
        *(
            (column.capitalize(), column, "whole")
            for column in ("pension", "medical", "reserve", "undiscounted", "retained", "excess")
        ),
    )
    yield source.grid(
        "By method, beside the adjusters' case reserves",
        "The two medical methods are alternatives. Differences are taken on the claims that have "
        "both figures.",
        f"results.reserve_totals {_BY_BASIS} order by method desc, basis_order",
        ("Method", words("method"), "text"),
        ("Basis", "basis", "text"),
        ("Claims", "claims", "whole"),
        ("Reserve", "reserve", "whole"),
        ("Against first basis", "difference_share", "change"),
        ("Case reserves", "case_reserve", "whole"),
        ("Reserve less case", "case_difference", "whole"),
    )
    yield source.grid(
        "Claims that could not be valued",
        "These methods' totals leave them out, but the estimate does not. "
        "results.unvalued_claims names each one.",
        """
        (
            select distinct claim_id, method, reason, case_reserve from results.unvalued_claims
        ) group by method, reason order by count(*) desc, method, reason
        """,
        ("Method", words("method"), "text"),
        ("Reason", "reason", "text"),
        ("Claims", "count(*)", "whole"),
        ("Case reserves", "sum(case_reserve)", "whole"),
    )
    yield source.grid(
        "From the California formula to the projection",
        "Each effect is measured after those to its left.",
        f"results.medical_differences {_BY_BASIS} order by basis_order",
        ("Basis", "basis", "text"),
        ("Formula", "medical_formula", "whole"),
        *((column.capitalize(), column, "whole") for column in ("survival", "trend", "discount")),
        ("Projected", "medical_projected", "whole"),
    )
    if not is_valued:
        return
    yield _cash_flows(source)
    yield _range(source)
    yield _roll_forward(source) or Absent(
        "Roll-forward",
        "No earlier valuation is kept yet. "
        "To start from an earlier evaluation, set roll_forward_from = DATE under [valuation].",
    )
    yield source.grid(
        "Backtest",
        "What a valuation at the earlier date expected, from what was known then, against what "
        "followed. A z beyond 2 in size is more than chance.",
        "results.backtest order by basis, measure",
        ("Basis", "basis", "text"),
        ("Measure", words("measure"), "text"),
        ("From", "start_date", "text"),
        ("Expected", "expected", "whole"),
        ("Actual", "actual", "whole"),
        ("Ratio", "ratio", "percent"),
        ("z", "z", "tenths"),
    ) or Absent(
        "Backtest", "None was made. Ask for one with backtest_from = DATE under [valuation]."
    )


def _cash_flows(source: Source) -> Chart | None:
    flows = source.frame(
        f"""
        select basis, future_year, sum(undiscounted) as undiscounted, sum(discounted) as discounted
        from results.cash_flows {_BY_BASIS}
        where is_in_total and future_year <= 60 and basis_order <= 6
        group by basis, basis_order, future_year order by basis_order, future_year
        """
    )
    if flows.empty:
        return None

    def draw(measure: str, axes: Axes) -> None:
        for basis, years in flows.groupby("basis", sort=False):
            axes.plot(years["future_year"], years[measure], label=charts.label(basis))
        axes.set(xlabel="Future year", ylim=(0, 1.05 * flows["undiscounted"].max()))
        axes.set_title(measure.capitalize())
        axes.yaxis.set_major_formatter(charts.money)
        axes.legend()

    return charts.panels(
        "Payments on each basis",
        "The first 60 years, gross. results.cash_flows has them all.",
        [partial(draw, "undiscounted"), partial(draw, "discounted")],
    )


def _range(source: Source) -> Chart | None:
    ranges = source.frame(
        f"from results.reserve_ranges {_BY_BASIS} where measure = 'reserve' order by basis_order"
    )
    if ranges.empty:
        return None

    def draw(axes: Axes) -> None:
        charts.intervals(
            axes, ranges["basis"].tolist(), ranges["expected"], ranges["p05"], ranges["p95"]
        )
        axes.hlines(ranges.index, ranges["p25"], ranges["p75"], linewidth=9, alpha=0.35)
        axes.xaxis.set_major_formatter(charts.money)

    return charts.chart(
        "Variation from lifetimes alone",
        "Over simulated lifetimes: the reserve, the middle half, and the 5th to 95th percentiles. "
        "Amounts, trend and tables are held fixed, so this is not the range of the estimate.",
        draw,
        height=0.7 + 0.35 * len(ranges),
    )


def _roll_forward(source: Source) -> Chart | None:
    steps = source.frame(
        f"""
        select basis, opening_date, closing_date, step, sum(amount)::double as amount
        from results.roll_forward {_BY_BASIS} where is_in_total
        group by basis, basis_order, opening_date, closing_date, step, step_order
        qualify basis_order = min(basis_order) over () order by step_order
        """
    )
    if steps.empty:
        return None
    totals = steps.set_index("step")["amount"]
    moves = totals.drop(["opening", "closing"], errors="ignore")
    first = steps.iloc[0]

    def draw(axes: Axes) -> None:
        names = [charts.label(step).capitalize() for step in moves.index]
        colours = [charts.BLUE if amount >= 0 else charts.RED for amount in moves]
        axes.barh(names, moves, left=moves.cumsum() - moves, color=colours, height=0.6)
        figures = axes.secondary_yaxis("right")
        figures.set_yticks(range(len(moves)), [f"{round(amount):+,}" for amount in moves])
        axes.invert_yaxis()
        axes.use_sticky_edges = False
        axes.set_xlabel("Change from the opening reserve")
        axes.xaxis.set_major_formatter(charts.money)
        axes.grid(axis="y", visible=False)

    return charts.chart(
        f"Roll-forward on {first['basis']}",
        f"From {totals.get('opening', 0):,.0f} at {first['opening_date']:%Y-%m-%d} to "
        f"{totals.get('closing', 0):,.0f} at {first['closing_date']:%Y-%m-%d}. "
        "results.roll_forward has every basis and method.",
        draw,
    )
