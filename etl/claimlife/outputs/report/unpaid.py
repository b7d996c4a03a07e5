"""The estimate: its parts, its bridge from case, when it is paid and how it has held up."""

from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from claimlife.analyses.unpaid.components import COMPONENTS, METHODS
from claimlife.outputs.headline import basis_in_words, headline
from claimlife.outputs.report import charts
from claimlife.outputs.report.blocks import (
    Absent,
    Blocks,
    Chart,
    Grid,
    Source,
    by_injury_year,
    grid_of,
    named,
    words,
)

TITLE = "The estimate"
ANALYSES = ("unpaid",)

_YEARS_DRAWN = 40
_COMPONENT = named("component", COMPONENTS)
_STEPS = {
    "in_latest_files": "Case reserves in the latest files",
    "in_earlier_files": "Case reserves in earlier files",
    **{method: f"Change: {title[0].lower()}{title[1:]}" for method, title in METHODS.items()},
}

_BY_YEAR = by_injury_year(
    "results.unpaid_by_year", "sum(columns('^(paid|case_reserve|unpaid|discounted)$'))"
)
_BACKTEST = """(
    select
        valuation_date, sum(actual) as actual, sum(expected) as expected,
        if(count(chain_ladder) = count(*), sum(chain_ladder), null) as chain_ladder,
        sum(case_reserve) as case_reserve, sum(unpaid) as unpaid, sum(hindsight) as hindsight
    from results.unpaid_backtest_totals where years = 1 group by valuation_date
) order by valuation_date desc"""


def blocks(source: Source) -> Blocks:
    if not source.rows("from results.unpaid_by_year limit 1"):
        return
    yield _by_component(source)
    yield source.grid(
        "By year of injury",
        "Gross of any excess cover. Only the last column is discounted.",
        _BY_YEAR,
        ("Injury year", "label", "text"),
        ("Paid", "paid", "whole"),
        ("Case reserves", "case_reserve", "whole"),
        ("Beyond case", "unpaid - case_reserve", "whole"),
        ("Unpaid", "unpaid", "whole"),
        ("Ultimate", "paid + unpaid", "whole"),
        ("Unpaid, discounted", "discounted", "whole"),
    )
    yield source.grid(
        "From the case reserves to the estimate",
        "Undiscounted. The steps add up to the estimate, to the cent.",
        "(select *, sum(amount) over (order by step_order) as so_far from results.unpaid_bridge) "
        "where amount != 0 order by step_order",
        ("Component", _COMPONENT, "text"),
        ("Step", named("step", _STEPS, otherwise="Added"), "text"),
        ("Claims", "claims", "whole"),
        ("Amount", "amount", "whole"),
        ("So far", "so_far", "whole"),
    )
    yield _payments(source)
    yield source.grid(
        "Backtest of the estimate",
        "Each row is the estimate as it would have been made at that date. Hindsight is what has "
        "been paid since on those injuries, plus today's estimate for them. Undiscounted.",
        _BACKTEST,
        ("Year-end", "valuation_date", "text"),
        ("Paid in the next year", "actual", "whole"),
        ("Our forecast", "expected", "whole"),
        ("Paid chain ladder's", "chain_ladder", "whole"),
        ("Case reserves", "case_reserve", "whole"),
        ("Estimate", "unpaid", "whole"),
        ("Hindsight", "hindsight", "whole"),
    ) or Absent("Backtest of the estimate", "None was made. One needs two year-ends in a row.")
    yield source.grid(
        "The largest claims",
        "Only the last column is discounted.",
        "(from results.unpaid_claims where unpaid > 0 order by unpaid desc, claim_key limit 15) "
        "order by unpaid desc, claim_key",
        ("Claim", "claim_number", "text"),
        ("Injury year", "injury_year", "text"),
        ("Method", named("method", METHODS), "text"),
        ("Paid", "paid", "whole"),
        ("Case reserve", "case_reserve", "whole"),
        ("Unpaid", "unpaid", "whole"),
        ("Discounted", "discounted", "whole"),
    )
    yield source.grid(
        "The actuary's overrides",
        "",
        "results.unpaid_overrides where is_applied order by position",
        ("For", "applies_to", "text"),
        ("Method", words("method"), "text"),
        ("Unpaid", "unpaid", "whole"),
        ("Change", "change", "whole"),
        ("Reason", "reason", "text"),
    )


def _by_component(source: Source) -> Grid:
    header, rows = headline(source.connection)
    columns = [(header[0], "text"), *((heading, "whole") for heading in header[1:])]
    return grid_of("By component", basis_in_words(source.connection), columns, rows)


def _payments(source: Source) -> Chart | None:
    paid = source.frame(
        "select future_year, component, sum(amount)::double as amount "
        "from results.unpaid_payments group by all"
    )
    if paid.empty:
        return None
    flows = paid.pivot(index="future_year", columns="component", values="amount").fillna(0)
    size = flows.abs().sum(axis=1).cumsum()
    last = min(size.index[size >= 0.999 * size.max()][0], _YEARS_DRAWN)
    drawn, later = flows.loc[:last], flows.loc[last + 1 :].to_numpy().sum()

    def draw(axes: Axes) -> None:
        above = below = 0.0 * drawn.sum(axis=1)
        for component in (name for name in COMPONENTS if name in drawn):
            amount = drawn[component]
            start = above.where(amount >= 0, below)
            axes.bar(drawn.index, amount, bottom=start, label=COMPONENTS[component])
            above, below = above + amount.clip(lower=0), below + amount.clip(upper=0)
        axes.set(xlabel="Future year", ylim=(1.05 * below.min(), 1.05 * above.max()))
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
        axes.yaxis.set_major_formatter(charts.money)
        axes.grid(axis="x", visible=False)
        axes.legend()

    rest = f" Another {later:,.0f} falls after year {last}." if abs(later) >= 0.5 else ""
    return charts.chart("Expected payments", f"Undiscounted and gross.{rest}", draw)
