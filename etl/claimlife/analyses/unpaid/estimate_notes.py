"""What the estimate says in words."""

import pandas as pd

from claimlife.analyses.inputs import Inputs
from claimlife.analyses.results import Note, Results
from claimlife.analyses.unpaid.backtest import Backtest
from claimlife.analyses.unpaid.components import NO_AMOUNTS, has_amounts
from claimlife.analyses.unpaid.estimate import ClaimEstimates
from claimlife.phrases import counted, listed, quoted
from claimlife.settings.basis import Basis

_TOTALS = """
    select
        sum(unpaid) as unpaid, sum(discounted) as discounted, sum(retained) as retained,
        sum(retained_discounted) as retained_discounted, sum(paid) as paid,
        sum(case_reserve) as case_reserve,
        (select coalesce(sum(medical_unpaid), 0) from results.unpaid_claims) as medical,
        (select max(valuation_date) from intermediate.int_books) as day
    from results.unpaid_by_year
"""


def state_estimate(inputs: Inputs) -> Results:
    words = _in_words(inputs.read(_TOTALS).iloc[0], inputs.settings.bases[0])
    yield Note("finding", words, is_headline=True)


def _in_words(total: pd.Series, basis: Basis) -> str:
    known = total.dropna()
    if not has_amounts(known.get("paid"), known.get("case_reserve"), known.get("unpaid")):
        return NO_AMOUNTS
    is_mixed = total["medical"] > 0 and total["discounted"] != total["unpaid"]
    is_mixed &= not any(each.discount_medical or each.medical_interest for each in basis.variants)
    exception = ", apart from medical costs" if is_mixed else ""
    words = (
        f"The estimate of everything unpaid at {total['day']:%Y-%m-%d} is {total['unpaid']:,.0f}"
        f" ({total['discounted']:,.0f} discounted{exception})"
    )
    if total["case_reserve"] > 0:
        words += f", against case reserves of {total['case_reserve']:,.0f}"
    if (above := total["unpaid"] - total["retained"]) >= 0.5:
        words += (
            f". Excess cover is expected to pay {above:,.0f} of it, which leaves"
            f" {total['retained']:,.0f} retained ({total['retained_discounted']:,.0f} discounted)"
        )
    return f"{words}."


def state_omissions(inputs: Inputs, found: ClaimEstimates) -> Results:
    """What lies beyond the history, and what is not in the estimate at all."""
    if beyond := tail_in_words(inputs, found):
        yield Note.finding(beyond)
    claims, sources = found.claims, len(found.learned)
    live = claims.loc[claims["standing"] != "ended", ["source", "method"]]
    is_held = live["method"].isin(["late_payments", "balcarek"]).groupby(live["source"]).any()
    missing = {
        "closed claims": list(is_held.index[~is_held]),
        "claims not yet reported": list(found.unreported.unmeasured),
    }
    sentences = [
        f"Nothing is held for {what}{'' if len(names) == sources else f' in {quoted(names)}'},"
        " for want of history."
        for what, names in missing.items()
        if names
    ]
    if all(len(names) == sources for names in missing.values()):
        sentences = [f"Nothing is held for {listed(missing, 'or')}, for want of history."]
    if not inputs.settings.unpaid.unallocated_expense:
        sentences.append("No unallocated expense is held: see unallocated_expense under [unpaid].")
    if sentences:
        yield Note.finding(" ".join(sentences))


def tail_in_words(inputs: Inputs, found: ClaimEstimates) -> str:
    beyond = found.claims[["source"]].assign(amount=found.payments.beyond_observed)
    amounts = beyond.groupby("source")["amount"].sum()
    if amounts.sum() < 0.5 or not (run_off := found.learned[str(amounts.idxmax())].run_off):
        return ""
    model = run_off.development
    whose = f'for the {amounts.max():,.0f} in "{amounts.idxmax()}", ' * int((amounts > 0).sum() > 1)
    if model.tail_factor is None:
        ground = "claims go on paying and closing as the oldest observed have"
    elif inputs.settings.unpaid.tail_factor:
        ground = f"case reserves then pay {model.tail_factor:.2f} times over, as tail_factor says"
    else:
        ground = (
            f"case reserves then pay {model.tail_factor:.2f} times over, as"
            f" the oldest open claims suggest ({model.claims[-1]:,.0f} claim-years)"
        )
    return (
        f"{amounts.sum():,.0f} falls later than any claim has been followed"
        f" ({whose}{counted(model.observed, 'year')} from injury). That assumes that {ground}."
    )


def state_backtest(tested: Backtest) -> Results:
    first = tested.totals[(tested.totals["years"] == 1) & (tested.totals["actual"] > 0)]
    first = first.merge(tested.modelled(["source", "valuation_date"]))
    if len(first):
        yield Note.finding(backtest_in_words(first))


def backtest_in_words(forecasts: pd.DataFrame) -> str:
    """The error over every forecast comes first. Chain ladder often cannot make the hardest."""
    compared = forecasts.dropna(subset="chain_ladder")
    said = (
        f"Backtested at {counted(forecasts['valuation_date'].nunique(), 'year-end')}, it missed the"
        f" next year's payments by {_miss(forecasts, 'expected'):.0%} on average"
    )
    if compared.empty:
        return f"{said}."
    theirs = _miss(compared, "chain_ladder")
    if len(compared) == len(forecasts):
        return f"{said} (paid chain ladder {theirs:.0%})."
    ours = _miss(compared, "expected")
    return (
        f"{said}. At those where paid chain ladder could forecast, it missed by {ours:.0%} and "
        f"chain ladder by {theirs:.0%}."
    )


def _miss(forecasts: pd.DataFrame, method: str) -> float:
    sums = forecasts.groupby("valuation_date")[["actual", method]].sum()
    return float((sums[method] - sums["actual"]).abs().sum() / sums["actual"].sum())
