"""What a refresh does for the estimate."""

from dataclasses import replace

from claimlife.analyses.cover.cover_tables import comment_on_cover, covered_tables
from claimlife.analyses.inputs import Inputs
from claimlife.analyses.results import Results, Rows
from claimlife.analyses.unpaid import coverage, estimate_notes, rejection, warnings
from claimlife.analyses.unpaid.annuity_listing import list_annuities
from claimlife.analyses.unpaid.backtest import run_backtests
from claimlife.analyses.unpaid.bridge import tied_bridge
from claimlife.analyses.unpaid.estimate_tables import run_off_ratios
from claimlife.analyses.unpaid.known_book import History, KnownBook
from claimlife.analyses.unpaid.undiscounted import read_undiscounted, undiscounted_rows
from claimlife.analyses.unpaid.whole import whole_estimate

NO_INTEREST = {"interest": 0.0, "medical_interest": 0.0} | dict.fromkeys(
    ("yield_curve", "discount_medical")
)


def estimate_unpaid(inputs: Inputs) -> Results:
    whole = whole_estimate(inputs, KnownBook.now(inputs))
    yield from list_annuities(whole.workings)
    # A large book's valuations take much memory, and storing its claims needs it.
    liability, found = whole.liability, replace(whole.workings, for_life=())
    found, excess = replace(found, payments=replace(found.payments, entries=None)), whole.excess
    del whole
    if excess:
        yield from covered_tables(liability.claims, excess)
        yield from comment_on_cover(inputs, found, excess)
    else:
        yield Rows("results.unpaid_claims", liability.claims.drop(columns="weight"))
    yield Rows("results.unpaid_by_year", liability.by_year)
    yield Rows("results.unpaid_payments", liability.payments)
    yield Rows("results.unpaid_overrides", liability.overrides)
    yield undiscounted_rows(found)
    for source, learned in found.learned.items():
        if learned.run_off:
            yield Rows("results.unpaid_development", run_off_ratios(learned.run_off, source))
    yield from estimate_notes.state_omissions(inputs, found)
    yield from warnings.warn_of_fallbacks(inputs, found)
    yield from warnings.warn_of_death_claims(inputs, found)
    yield from warnings.warn_of_gaps_from_case(inputs, found)
    yield from warnings.warn_of_tail(inputs, found)
    yield from warnings.warn_of_lapsed_overrides(inputs, found)


def summarise(inputs: Inputs) -> Results:
    bridge = tied_bridge(inputs)
    yield Rows("results.unpaid_bridge", bridge)
    yield from coverage.warn_of_old_evaluations(inputs)
    yield from coverage.warn_of_disappearances(inputs)
    yield from coverage.warn_of_carried_amounts(bridge)
    yield from estimate_notes.state_estimate(inputs)


def backtest_estimate(inputs: Inputs) -> Results:
    """Nothing here is discounted, so a change of interest leaves it standing."""
    if not inputs.settings.unpaid.backtest:
        return
    inputs = inputs.on_basis(inputs.settings.bases[0].model_copy(update=NO_INTEREST))
    today = read_undiscounted(inputs)
    if tested := run_backtests(inputs, History.read(inputs), today):
        yield Rows("results.unpaid_backtest", tested.payments)
        yield Rows("results.unpaid_backtest_totals", tested.totals)
        yield from estimate_notes.state_backtest(tested)
        yield from rejection.warn_of_rejections(inputs, today, tested)
        yield from coverage.warn_of_arrivals(today, tested)
