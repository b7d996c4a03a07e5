"""The components that belong to a year and not to a claim, and the writing of any payments."""

import numpy as np
import pandas as pd

from claimlife.actuarial.annuities import YEARS
from claimlife.actuarial.arrays import FloatArray
from claimlife.actuarial.unpaid.payments import USUAL_PAYOUT, declining, discount_factors
from claimlife.analyses.context import Context

CLAIM_COMPONENTS = ("lifetime", "future_medical", "open", "closed")
COMPONENTS = {
    "lifetime": "Claims for life",
    "future_medical": "Future-medical awards",
    "open": "Other open claims",
    "closed": "Closed claims",
    "unreported": "Not yet reported",
    "override": "Overrides of a year",
    "selection": "Selected over claim level",
    "unallocated_expense": "Unallocated expense",
}
"""In the order shown, each with its name for a reader."""

METHODS = {
    "lifetime": "Valued for life",
    "weighted_lifetime": "Valued while the award stays open",
    "regression": "Regression with case development",
    "case_development": "Case development",
    "payments_per_claim": "Payments per open claim",
    "late_payments": "Reopenings and late payments",
    "balcarek": "Balcarek's reopening reserve",
    "case_reserve": "Held at case",
    "override": "Overridden",
    "none": "Nothing held",
}
"""Those of results.unpaid_claims, each with its name for a reader."""

YEARS_SO_FAR = """
    select
        source, injury_year, sum(case_reserve) as case_reserve, sum(unpaid) as unpaid,
        sum(discounted) / nullif(sum(unpaid), 0) as discount,
        sum(retained) / nullif(sum(unpaid), 0) as retained_share
    from results.unpaid_by_year group by all
"""


def add_component(
    context: Context, component: str, amounts: pd.DataFrame, *, is_ceded: bool = True
) -> None:
    """Add `amounts`, of source, injury_year and unpaid, to be paid as the rest of that year is."""
    amounts = amounts[["source", "injury_year", "unpaid"]].round({"unpaid": 2})
    years = context.read(YEARS_SO_FAR).drop(columns=["unpaid", "case_reserve"])
    rows = amounts[amounts["unpaid"] != 0].merge(years, how="left")
    patterns = _patterns(context, rows["injury_year"])
    present = patterns @ discount_factors(np.array([context.settings.bases[0].interest]))[0]
    discount = rows.pop("discount").fillna(pd.Series(present))
    retained = rows.pop("retained_share").fillna(1.0)
    rows = rows.assign(
        component=component,
        discounted=rows["unpaid"] * discount,
        retained=rows["unpaid"] * (retained if is_ceded else 1),
    )
    write_component(context, rows, patterns * rows[["unpaid"]].to_numpy())


def write_component(context: Context, rows: pd.DataFrame, flows: FloatArray) -> None:
    """Rows for results.unpaid_by_year that have no claims behind them, and their payments."""
    rows = rows.round(dict.fromkeys(("unpaid", "discounted", "retained"), 2))
    context.write("results.unpaid_by_year", rows.assign(paid=0.0, case_reserve=0.0))
    write_payments(context, rows, flows)


def write_payments(context: Context, rows: pd.DataFrame, flows: FloatArray) -> None:
    """`flows` for each of `rows`, in cents that sum to its `unpaid`. Rounding falls in the peak."""
    keys = [rows["injury_year"].to_numpy(), rows["component"].to_numpy()]
    summed = pd.DataFrame(flows).groupby(keys).sum()
    cents = np.rint(100 * summed.to_numpy())
    total = np.rint(100 * rows["unpaid"].groupby(keys).sum().to_numpy())
    cents[np.arange(len(cents)), np.abs(cents).argmax(axis=1)] += total - cents.sum(axis=1)
    row, year = np.nonzero(cents)
    payments = summed.index[row].set_names(["injury_year", "component"]).to_frame(index=False)
    context.write(
        "results.unpaid_payments",
        payments.assign(future_year=year + 1, amount=cents[row, year] / 100),
    )


def add_unallocated_expense(context: Context) -> None:
    """Half the handling of a known claim is done when its reserve is set, and none of the rest."""
    if ratio := context.settings.unpaid.unallocated_expense:
        years = context.read(YEARS_SO_FAR)
        unpaid = years["unpaid"].clip(lower=0)
        known = years["case_reserve"].fillna(0).clip(0, unpaid)
        expense = years.assign(unpaid=ratio * (unpaid - known / 2))
        add_component(context, "unallocated_expense", expense, is_ceded=False)


def _patterns(context: Context, injury_years: "pd.Series[int]") -> FloatArray:
    """How each year's estimate so far is paid. A year with none follows a usual case reserve."""
    paid = context.read(
        "select injury_year, future_year, sum(amount) as amount from results.unpaid_payments "
        "group by all"
    ).pivot(index="injury_year", columns="future_year", values="amount")
    flows = paid.reindex(index=injury_years, columns=range(1, YEARS + 1)).to_numpy(dtype=float)
    flows = np.fmax(flows, 0)
    usual, which = declining(np.array([USUAL_PAYOUT]))
    flows = np.where(flows.any(axis=1, keepdims=True), flows, usual[which])
    return np.asarray(flows / flows.sum(axis=1, keepdims=True))
