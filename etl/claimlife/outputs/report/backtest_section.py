"""How the estimate would have fared at past year-ends."""

from claimlife.outputs.report.blocks import Absent, Blocks
from claimlife.outputs.report.report_data import ReportData
from claimlife.outputs.report.section import ReportSection

_TOTALS = """(
    select
        valuation_date, sum(actual) as actual, sum(expected) as expected,
        if(count(chain_ladder) = count(*), sum(chain_ladder), null) as chain_ladder,
        sum(chain_ladder) / nullif(sum(actual) filter (chain_ladder is not null), 0) - 1 as miss,
        sum(case_reserve) as case_reserve, sum(unpaid) as unpaid,
        if(count(hindsight) = count(*), sum(hindsight), null) as hindsight
    from results.unpaid_backtest_totals where years = 1 group by valuation_date
) order by valuation_date desc"""


def _blocks(source: ReportData) -> Blocks:
    yield source.grid(
        "The next year's payments, forecast and actual",
        "Each row is the estimate as it would have been made at that date, from the files up to "
        "then. The chain ladder's error is on the sources that it can forecast. The averages above "
        f"weigh each year by its payments, and leave out a source held at case. {source.gross}",
        _TOTALS,
        ("Year-end", "valuation_date", "date"),
        ("Paid in the next year", "actual", "whole"),
        (("This estimate's methods", "Forecast"), "expected", "whole"),
        (("This estimate's methods", "Error"), "expected / nullif(actual, 0) - 1", "change"),
        (("Paid chain ladder", "Forecast"), "chain_ladder", "whole"),
        (("Paid chain ladder", "Error"), "miss", "change"),
    ) or Absent(
        "No backtest was made. One needs evaluations at two year-ends in a row."
        if source.summary.settings["unpaid"]["backtest"]
        else "The backtest is switched off. To make one, set backtest = true under [unpaid]."
    )
    yield source.grid(
        "Each past estimate, with hindsight",
        "Hindsight is what has been paid since on those injuries, plus today's estimate for them, "
        "so it is a weak test of the latest years. These estimates are made again today, before "
        f"overrides and unallocated expense: they are not the booked figures. {source.gross}",
        _TOTALS,
        ("Year-end", "valuation_date", "date"),
        ("Case reserves", "case_reserve", "whole"),
        ("Estimate", "unpaid", "whole"),
        ("Hindsight", "hindsight", "whole"),
        ("Estimate against hindsight", "unpaid / nullif(hindsight, 0) - 1", "change"),
    )


SECTION = ReportSection("backtest", "Backtest", _blocks, (), ("Backtested at",))
