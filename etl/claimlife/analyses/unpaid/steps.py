"""What a refresh does for the estimate."""

from dataclasses import replace

from claimlife.analyses.context import Context
from claimlife.analyses.unpaid import coverage, findings, rejection, warnings
from claimlife.analyses.unpaid.backtest import run_backtests
from claimlife.analyses.unpaid.book import Book, History
from claimlife.analyses.unpaid.bridge import write_bridge
from claimlife.analyses.unpaid.estimate import estimate
from claimlife.analyses.unpaid.results import write_estimate
from claimlife.analyses.unpaid.retention import excess


def estimate_unpaid(context: Context) -> None:
    history, said = History.read(context), len(context.notes)
    book = Book.now(context, history)
    found = estimate(context, book)
    # The papers' valuation has already said what valuing claims for life has to say.
    del context.notes[said:]
    above_retention = excess(found, book, context.settings.bases[0])
    # A large book's inputs take much memory, and the writing needs it.
    found = replace(found, for_life=())
    del book
    write_estimate(context, found, above_retention)
    findings.state_omissions(context, found)
    warnings.warn_of_fallbacks(context, found)
    warnings.warn_of_gaps_from_case(context, found)
    warnings.warn_of_tail(context, found)
    warnings.warn_of_lapsed_overrides(context, found)
    coverage.warn_of_old_evaluations(context)
    coverage.warn_of_disappearances(context, found)
    if context.settings.unpaid.backtest and (tested := run_backtests(context, history, found)):
        context.write("results.unpaid_backtest", tested.payments)
        context.write("results.unpaid_backtest_totals", tested.totals)
        findings.state_backtest(context, tested)
        rejection.warn_of_rejections(context, found, tested)
        coverage.warn_of_arrivals(context, found, tested)


def summarise(context: Context) -> None:
    write_bridge(context)
    coverage.warn_of_carried_amounts(context)
    findings.state_estimate(context)
