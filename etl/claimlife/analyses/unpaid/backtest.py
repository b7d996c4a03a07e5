"""The estimate as it would have been made at each past year-end, beside what was then paid."""

from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd

from claimlife.actuarial.arrays import FloatArray
from claimlife.actuarial.contingencies.annuities import YEARS
from claimlife.actuarial.development.chain_ladder import ChainLadder
from claimlife.analyses.inputs import Inputs
from claimlife.analyses.unpaid.estimate import estimate
from claimlife.analyses.unpaid.known_book import History, KnownBook
from claimlife.progress import detail

_PAID = "select * replace (paid::double as paid) from intermediate.int_paid_as_known"
_LATER = """
    select source, carrier, claim_id, was_reported, future_year, paid::double as paid
    from intermediate.int_later_payments where valuation_date = :day
"""
_BOOK = ["source", "carrier"]
_ROW = ["source", "component", "future_year"]


@dataclass(frozen=True, eq=False)
class Backtest:
    payments: pd.DataFrame
    totals: pd.DataFrame
    claims: pd.DataFrame
    """Each claim's expected and actual payments in the year after each date, if it has any."""

    def modelled(self, keys: list[str]) -> pd.DataFrame:
        """The groups that were not mostly held at case, whose timing is only a convention."""
        claims = self.claims.astype({"component": str})
        size = claims["weight"] * (claims["expected"] + claims["actual"].abs())
        sign = np.where(claims["method"].isin(["case_reserve", "none"]), -1, 1)
        balance = claims[keys].assign(balance=sign * size).groupby(keys, as_index=False).sum()
        return balance.loc[balance["balance"] > 0, keys]


def run_backtests(inputs: Inputs, history: History, today: pd.DataFrame) -> Backtest | None:
    """Estimate the book at each past year-end, and set what was paid beside it.

    `today` is the present estimate, undiscounted. None if no source with amounts paid has a
    year-end with another after it.
    """
    with_paid = today.loc[today["paid"].notna(), "source"].unique()
    year_ends = history.evaluations.dropna(subset="fiscal_year")
    year_ends = year_ends[year_ends["source"].isin(with_paid)]
    year_ends = _with_years_followed(year_ends, history.fits.breaks)
    paid, cost = inputs.read(_PAID), today.assign(cost=today["paid"].fillna(0) + today["unpaid"])
    tests = []
    for day, books in year_ends[year_ends["years_followed"] > 0].groupby("evaluation_date"):
        when = pd.Timestamp(str(day)).date()
        detail(f"Backtesting the estimate at {when}")
        tests.append(_test(inputs, history, when, books, paid, cost))
    if not tests:
        return None
    frames = zip(*((test.payments, test.totals, test.claims) for test in tests), strict=True)
    return Backtest(*(pd.concat(each, ignore_index=True) for each in frames))


def _with_years_followed(year_ends: pd.DataFrame, breaks: pd.DataFrame) -> pd.DataFrame:
    """How many year-ends follow each without a gap, or a break in the paid amounts."""
    run = year_ends["fiscal_year"] - year_ends.groupby(_BOOK).cumcount()
    for *book, day in breaks[[*_BOOK, "evaluation_date"]].to_numpy():
        run += (year_ends[_BOOK] == book).all(axis=1) & (year_ends["evaluation_date"] >= day)
    last = year_ends.groupby([*_BOOK, run.rename("run")])["fiscal_year"].transform("max")
    return year_ends.assign(years_followed=last - year_ends["fiscal_year"])


def _test(
    inputs: Inputs,
    history: History,
    day: date,
    books: pd.DataFrame,
    paid: pd.DataFrame,
    cost: pd.DataFrame,
) -> Backtest:
    found = estimate(inputs, KnownBook.at_year_end(inputs, history, day))
    books = books[[*_BOOK, "fiscal_year", "years_followed"]]
    claims = found.claims.assign(expected=found.payments.next_year).merge(books, on=_BOOK)
    later = inputs.read(_LATER, day=day).merge(
        claims[["claim_id", "component", "weight"]].astype({"component": str}), how="left"
    )
    next_year = later[later["future_year"] == 1].set_index("claim_id")["paid"]
    claims["actual"] = claims["claim_id"].map(next_year).fillna(0.0)
    later = later.assign(
        actual=later["paid"] * later["weight"].fillna(1),
        component=later["component"].fillna("unreported"),
    )
    late = found.unreported
    expected = pd.concat(
        [
            _by_year(found.groups, found.payments.flows, "expected"),
            _by_year(late.groups.assign(component="unreported"), late.flows, "expected"),
        ]
    )
    paid = paid.merge(books, on=_BOOK, suffixes=("", "_then"))
    # Paid amounts either side of a break cannot be compared.
    breaks = history.fits.breaks
    is_past = breaks["evaluation_date"] <= pd.Timestamp(day)
    is_unbroken = ~paid["source"].isin(breaks.loc[is_past, "source"])
    ladder, factors = _chain_ladder(paid[paid["lists_closed_claims"] & is_unbroken])
    lag = claims[["source"]].assign(lag=claims["fiscal_year"] - claims["injury_year"])
    claims["developed"] = claims["paid"] * (lag.merge(factors, how="left")["factor"].to_numpy() - 1)

    rows = pd.concat([expected, later.drop(columns="paid"), ladder]).merge(books, on=_BOOK)
    seen = rows[rows["future_year"] <= rows["years_followed"]]
    payments = seen.groupby(_ROW)[["expected", "actual"]].sum(min_count=1).dropna(how="all")
    measures = ["actual", "expected", "chain_ladder"]
    yearly = seen.groupby(["source", "future_year"])[measures].sum()
    totals = yearly.groupby("source").cumsum().reset_index(names=["source", "years"])
    totals = totals.merge(
        _whole(rows, claims).assign(hindsight=_hindsight(paid, cost, books)), on="source"
    )
    totals.loc[totals["source"].isin(breaks.loc[~is_past, "source"]), "hindsight"] = np.nan
    totals.loc[totals["years"] > 1, ["open_claim_rmse", "chain_ladder_rmse"]] = np.nan
    totals["chain_ladder"] = totals["chain_ladder"].where(totals["chain_ladder_unpaid"].notna())
    moved = claims[(claims["expected"] != 0) | (claims["actual"] != 0)].astype({"method": str})
    is_new = ~later["was_reported"] & (later["future_year"] == 1)
    new = later[is_new & later["source"].isin(late.groups["source"])]
    kept = ["claim_id", "source", "component", "method", "weight", "expected", "actual"]
    each = pd.concat([moved, new.assign(method="unreported", weight=1.0, expected=0.0)])[kept]
    dated = {"valuation_date": pd.Timestamp(day)}
    return Backtest(
        payments.fillna(0).reset_index().assign(**dated),
        totals.assign(**dated),
        each.assign(**dated),
    )


def _by_year(labels: pd.DataFrame, flows: FloatArray, name: str) -> pd.DataFrame:
    keys = [labels[key] for key in labels.columns.intersection([*_BOOK, "component"])]
    wide = pd.DataFrame(flows, columns=pd.RangeIndex(1, YEARS + 1, name="future_year"))
    return wide.groupby(keys).sum().stack().rename(name).reset_index()  # type: ignore[call-overload]


def _chain_ladder(paid: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Each carrier's payments by future year, and each source's factors by lag."""
    known = paid[paid["fiscal_year"] <= paid["fiscal_year_then"]]
    known = known.assign(lag=known["fiscal_year"] - known["injury_year"])
    flows = [pd.DataFrame(columns=[*_BOOK, "future_year", "chain_ladder"], dtype=float)]
    factors = [pd.DataFrame({"source": pd.array([], "str"), "lag": 0, "factor": 0.0})]
    for source, cells in known.groupby("source"):
        triangle = cells.pivot_table("paid", [*_BOOK, "injury_year"], "lag", aggfunc="sum")
        triangle = triangle.reindex(columns=range(cells["lag"].max() + 1))
        measured = ChainLadder.fit(triangle.to_numpy(dtype=float)).factors
        if np.isnan(measured).all():
            continue
        factor = np.append(np.nan_to_num(measured, nan=1), np.ones(YEARS + 1))
        latest = cells[cells["fiscal_year"] == cells["fiscal_year_then"]].reset_index(drop=True)
        growth = np.cumprod(factor[latest[["lag"]].to_numpy() + np.arange(YEARS)], axis=1)
        ahead = latest[["paid"]].fillna(0).to_numpy() * np.diff(growth, axis=1, prepend=1)
        flows.append(_by_year(latest, ahead, "chain_ladder"))
        factors.append(
            pd.DataFrame({"source": source, "lag": range(len(factor)), "factor": factor})
        )
    return pd.concat(flows[1:] or flows), pd.concat(factors)


def _hindsight(paid: pd.DataFrame, cost: pd.DataFrame, books: pd.DataFrame) -> "pd.Series[float]":
    cost = cost.merge(books, on=_BOOK)
    total = cost[cost["injury_year"] <= cost["fiscal_year"]].groupby("source")["cost"].sum()
    return (
        total
        - paid[paid["fiscal_year"] == paid["fiscal_year_then"]].groupby("source")["paid"].sum()
    )


def _whole(rows: pd.DataFrame, claims: pd.DataFrame) -> pd.DataFrame:
    """For each source: the reserves that were held, and how its open claims' first year went."""
    forecast = rows.groupby("source")[["expected", "chain_ladder"]].sum(min_count=1)
    opened = claims[claims["is_open"]]
    squares = opened[["expected", "developed"]].sub(opened["actual"], axis=0) ** 2
    weights = opened["weight"].groupby(opened["source"]).sum()
    means = squares.mul(opened["weight"], axis=0).groupby(opened["source"]).sum(min_count=1)
    rmse = means.div(weights, axis=0) ** 0.5
    return pd.DataFrame(
        {
            "unpaid": forecast["expected"],
            "chain_ladder_unpaid": forecast["chain_ladder"],
            "case_reserve": (claims["case_reserve"] * claims["weight"])
            .groupby(claims["source"])
            .sum(min_count=1),
            "open_claims": weights,
            "open_claim_rmse": rmse["expected"],
            "chain_ladder_rmse": rmse["developed"],
            "is_sampled": claims.groupby("source")["weight"].max() > 1,
        }
    ).rename_axis("source")
