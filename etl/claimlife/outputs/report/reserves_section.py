"""Permanent-disability claims by the papers' methods, on each basis."""

from claimlife.outputs.charts import COLOURS, Axis, Mark, Plot, label, money
from claimlife.outputs.figures import medical_interest_in_words
from claimlife.outputs.names import long_date, name_of
from claimlife.outputs.report.blocks import Absent, Blocks, Chart, Exhibit, grid_of
from claimlife.outputs.report.report_data import ReportData, combined
from claimlife.outputs.report.section import ReportSection
from claimlife.outputs.rounding import footed
from claimlife.phrases import quoted

_BY_BASIS = "join (select basis, basis_order from results.basis_totals) using (basis)"


def _mixed(source: ReportData) -> list[str]:
    """The bases whose totals add discounted pensions to undiscounted medical costs."""
    return [
        basis["name"]
        for basis in source.summary.settings["basis"]
        if basis["medical_method"] == "medical_formula" or not medical_interest_in_words(basis)
    ]


def _mixing(source: ReportData) -> str:
    mixed = _mixed(source)
    if not mixed:
        return "Each reserve is discounted, for pensions and medical costs alike."
    where = "" if len(mixed) == len(source.summary.settings["basis"]) else f" on {quoted(mixed)}"
    return f"Each reserve{where} adds discounted pensions to undiscounted medical costs."


def _lead(source: ReportData) -> str:
    return (
        "These figures are not the estimate. They follow Gillam's method for pensions, and that of "
        "Duncan and others for medical care, which they hold for life on every "
        f"permanent-disability claim. {_mixing(source)}"
    )


def _blocks(source: ReportData) -> Blocks:
    yield source.grid(
        "Reserves by basis",
        _mixing(source),
        "results.basis_totals where reserve is not null order by basis_order",
        ("Basis", "basis", "text"),
        ("Claims", "claims", "whole"),
        ("Pensions, discounted", "pension", "whole"),
        ("Medical", "if(pension is null, medical, round(reserve) - round(pension))", "whole"),
        ("Reserve", "reserve", "whole"),
        (
            ("Of the reserve", "Retained"),
            "if(bool_or(excess > 0) over (), retained, null)",
            "whole",
        ),
        (
            ("Of the reserve", "Excess"),
            combined(["Reserve"], [("Of the reserve", "Retained")]),
            "whole",
        ),
        ("All undiscounted", "undiscounted", "whole"),
    )
    yield source.grid(
        "By method, beside the adjusters' case reserves",
        "The two medical methods are alternatives. Pensions are discounted and the formula is not; "
        "projected medical is discounted only where its basis says so. Case reserves are as "
        "reported. Differences are taken on the claims that have both figures.",
        f"results.reserve_totals {_BY_BASIS} order by method desc, basis_order",
        ("Method", "method", "code"),
        ("Basis", "basis", "text"),
        ("Claims", "claims", "whole"),
        ("Reserve", "reserve", "whole"),
        ("Against first basis", "difference_share", "change"),
        ("Case reserves", "case_reserve", "whole"),
        ("Reserve less case", "case_difference", "whole"),
    )
    yield source.grid(
        "Claims that could not be valued",
        "These methods' totals leave them out. The estimate values each that it counts as open.",
        """
        (
            select distinct claim_id, method, reason, case_reserve from results.unvalued_claims
        ) group by method, reason order by count(*) desc, method, reason
        """,
        ("Method", "method", "code"),
        ("Reason", "reason", "phrase"),
        ("Claims", "count(*)", "whole"),
        ("Case reserves", "sum(case_reserve)", "whole"),
    )
    yield source.grid(
        "From the California formula to the projection",
        "The formula is undiscounted. Each effect is measured after those to its left.",
        f"results.medical_differences {_BY_BASIS} order by basis_order",
        ("Basis", "basis", "text"),
        ("Formula", "medical_formula", "whole"),
        *((column.capitalize(), column, "whole") for column in ("survival", "trend", "discount")),
        ("Projected", "medical_projected", "whole"),
    )
    if not source.has("results.reserve_totals"):
        return
    yield _cash_flows(source)
    yield source.grid(
        "Variation from lifetimes alone",
        "The reserve over simulated lifetimes. Amounts, trend and tables are held fixed, so this "
        f"is not the range of the estimate. {_mixing(source)}",
        f"results.reserve_ranges {_BY_BASIS} where measure = 'reserve' order by basis_order",
        ("Basis", "basis", "text"),
        ("Reserve", "expected", "whole"),
        *((("Percentile", f"{int(p)}th"), f"p{p}", "whole") for p in ("05", "25", "75", "95")),
    )
    yield _roll_forward(source)
    yield source.grid(
        "Backtest of these methods",
        "What a valuation at the earlier date expected, from what was known then, against what "
        "followed. Payments are undiscounted. A z beyond 2 in size is more than chance.",
        "results.backtest order by basis, measure",
        ("Basis", "basis", "text"),
        ("Measure", "measure", "code"),
        ("From", "start_date", "date"),
        ("Expected", "expected", "whole"),
        ("Actual", "actual", "whole"),
        ("Ratio", "ratio", "percent"),
        ("z", "z", "tenths"),
    ) or Absent(
        "These methods have not been backtested. To do so, set backtest_from = DATE under "
        "[valuation]."
    )


def _cash_flows(source: ReportData) -> Chart | None:
    flows = source.frame(
        f"""
        select basis, future_year, sum(undiscounted) as amount
        from results.cash_flows {_BY_BASIS}
        where is_in_total and future_year <= 60 and basis_order <= 6
        group by basis, basis_order, future_year order by basis_order, future_year
        """
    )
    if flows.empty:
        return None
    marks = [
        Mark("line", years["future_year"], years["amount"], name=label(basis), colour=colour)
        for (basis, years), colour in zip(flows.groupby("basis", sort=False), COLOURS, strict=False)
    ]
    plot = Plot(marks, Axis("Future year", low=0, unit=1), Axis(format=money, low=0))
    return Chart("Payments on each basis", f"The first 60 years. {source.gross}", [plot])


def _roll_forward(source: ReportData) -> Exhibit | None:
    steps = source.rows(
        f"""
        select basis, opening_date, closing_date, step, sum(amount)::double as amount
        from results.roll_forward {_BY_BASIS} where is_in_total
        group by basis, basis_order, opening_date, closing_date, step, step_order
        qualify basis_order = min(basis_order) over () order by step_order
        """
    )
    if not steps:
        return None
    basis, opening_date, closing_date, *_ = steps[0]
    moves = {step: amount for *_, step, amount in steps}
    opening, closing = (round(moves.pop(step, 0)) for step in ("opening", "closing"))
    return grid_of(
        f"Roll-forward of the reserve on {quoted([basis])}",
        _mixing(source),
        [("Step", "text"), ("Amount", "whole")],
        [
            (f"Reserve at {long_date(opening_date)}", opening),
            *zip(map(name_of, moves), footed(list(moves.values()), closing - opening), strict=True),
            (f"Reserve at {long_date(closing_date)}", closing),
        ],
        totals=[0, -1],
    )


SECTION = ReportSection(
    "disability", "Permanent disability by published methods", _blocks, ("valuation",), lead=_lead
)
