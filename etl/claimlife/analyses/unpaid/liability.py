"""The estimate as frames, in cents, and the components that belong to a year and not to a claim."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pandas as pd

from claimlife.actuarial.arrays import FloatArray, divide_or
from claimlife.actuarial.contingencies.annuities import YEARS
from claimlife.actuarial.discounting import YieldCurve
from claimlife.actuarial.unpaid.cash_flows import USUAL_PAYOUT, declining
from claimlife.analyses.cover.growth import Growth
from claimlife.analyses.inputs import Inputs
from claimlife.analyses.unpaid.components import MEASURES

YEAR = ["source", "injury_year"]

_BEFORE_SELECTION = "where component not in ('selection', 'unallocated_expense')"


@dataclass(frozen=True, eq=False)
class Liability:
    """The whole estimate: by claim, by injury year and by future year of payment.

    Each frame has the columns of the results table of its name, less the claims' labels.
    """

    claims: pd.DataFrame
    """At a past date each stands for `weight` of them, which the other frames allow for."""
    by_year: pd.DataFrame
    payments: pd.DataFrame
    overrides: pd.DataFrame
    growth: Growth | None = None
    """How a change in a year's amount moves its excess. None without cover."""

    @classmethod
    def before_selection(cls, inputs: Inputs) -> Self:
        """The stored estimate as the triangle methods meet it.

        Of its claims, they need only those that are overridden or above the limit.
        """
        columns = "claim_id, source, injury_year, component, paid, unpaid"
        limit = inputs.settings.development.claim_limit or np.inf
        claims = f"""
            select {columns}, 1.0::double as weight from results.unpaid_claims
            where method = 'override'
                or greatest(coalesce(paid, 0) + unpaid, paid) > cast(:limit as double)
        """
        return cls(
            inputs.read(claims, limit=limit),
            inputs.read(f"from results.unpaid_by_year {_BEFORE_SELECTION}"),
            inputs.read(f"from results.unpaid_payments {_BEFORE_SELECTION}"),
            inputs.read("from results.unpaid_overrides"),
        )

    @property
    def totals(self) -> "pd.Series[float]":
        """Each of MEASURES, for the whole book."""
        return self.by_year[MEASURES].sum().round(2)

    @property
    def years(self) -> pd.DataFrame:
        """By source and injury year, over the components."""
        return (
            self.by_year.groupby(YEAR, as_index=False)[["case_reserve", *MEASURES]].sum().round(2)
        )

    def with_component(
        self, component: str, amounts: pd.DataFrame, interest: YieldCurve, *, within: float = np.inf
    ) -> Self:
        """Add `amounts`, of source, injury_year and unpaid, paid as the rest of that year is.

        They are ceded as a change in that year's claims would be, `within` a limit on each claim.
        """
        amounts = amounts[[*YEAR, "unpaid"]].round({"unpaid": 2})
        rows = amounts[amounts["unpaid"] != 0].reset_index(drop=True)
        if rows.empty:
            return self
        year, unpaid = rows[YEAR].merge(self.years, how="left").fillna(0.0), rows["unpaid"]
        patterns, shares = self._patterns(rows["injury_year"])
        present = pd.Series(patterns @ interest.mid_years)
        discount = _ratio(year["discounted"], year["unpaid"], present)
        share = self.growth.ceded_share(rows, within) if self.growth and within else 0.0
        year_excess = year["unpaid"] - year["retained"]
        excess = (unpaid * share).clip(lower=-year_excess.clip(lower=0))
        # Whichever part is a smaller share than in the rest of the year is paid as that year's is.
        excess_discount = _ratio(
            year["discounted"] - year["retained_discounted"], year_excess, discount
        )
        retained_discounted = np.where(
            excess / unpaid <= _ratio(year_excess, year["unpaid"], 0.0),
            unpaid * discount - excess * excess_discount,
            (unpaid - excess) * _ratio(year["retained_discounted"], year["retained"], discount),
        )
        rows = rows.assign(
            component=component,
            discounted=unpaid * discount,
            retained=unpaid - excess,
            retained_discounted=retained_discounted,
        )
        flows = patterns * rows[["unpaid"]].to_numpy()
        return self.with_rows(rows, flows, flows * _moved(shares, patterns, excess / unpaid))

    def with_rows(self, rows: pd.DataFrame, flows: FloatArray, ceded: FloatArray) -> Self:
        """Add rows of `by_year` that have no claims behind them, with their payments and excess."""
        if rows.empty:
            return self
        rows = rows.round(dict.fromkeys(MEASURES, 2)).assign(paid=0.0, case_reserve=0.0)
        payments = payments_in_cents(rows, flows, ceded)
        return replace(
            self,
            by_year=pd.concat([self.by_year, with_excess(rows)], ignore_index=True),
            payments=pd.concat([self.payments, payments], ignore_index=True),
        )

    def with_unallocated_expense(self, ratio: float, interest: YieldCurve) -> Self:
        """Half a known claim's handling is done when its reserve is set, and none of the rest."""
        if not ratio:
            return self
        years = self.years
        unpaid = years["unpaid"].clip(lower=0)
        expense = years.assign(unpaid=ratio * (unpaid - years["case_reserve"].clip(0, unpaid) / 2))
        return self.with_component("unallocated_expense", expense, interest, within=0)

    def _patterns(self, injury_years: "pd.Series[int]") -> tuple[FloatArray, FloatArray]:
        """How each year's estimate so far is paid, and the ceded share of each payment.

        A year with none follows a usual case reserve.
        """
        paid = self.payments.groupby(["injury_year", "future_year"])[["amount", "retained"]].sum()
        cells = pd.MultiIndex.from_product([injury_years.tolist(), range(1, YEARS + 1)])
        amounts = paid.round(2).reindex(cells).to_numpy(dtype=float).T.reshape(2, -1, YEARS)
        flows, retained = np.fmax(amounts, 0)
        shares = np.clip(_share(flows - retained, flows), 0, 1)
        usual, which = declining(np.array([USUAL_PAYOUT]))
        flows = np.where(flows.any(axis=1, keepdims=True), flows, usual[which])
        return flows / flows.sum(axis=1, keepdims=True), shares


def with_excess(rows: pd.DataFrame) -> pd.DataFrame:
    return rows.assign(excess=(rows["unpaid"] - rows["retained"]).round(2))


def payments_in_cents(
    rows: pd.DataFrame, flows: FloatArray, ceded: FloatArray | None = None
) -> pd.DataFrame:
    """`flows` for each of `rows`, in cents that sum to its `unpaid` and `retained`."""
    keys = [rows["injury_year"].to_numpy(), rows["component"].to_numpy()]
    summed = pd.DataFrame(flows).groupby(keys).sum()
    cents = np.rint(100 * summed.to_numpy())
    total, kept = np.rint(100 * rows[["unpaid", "retained"]].groupby(keys).sum().to_numpy()).T
    each = np.arange(len(cents))
    # Rounding falls in the peak, and that of the retained part where there is most room for it.
    cents[each, np.abs(cents).argmax(axis=1)] += total - cents.sum(axis=1)
    retained = cents
    if ceded is not None:
        share = _share(pd.DataFrame(ceded).groupby(keys).sum().to_numpy(), summed.to_numpy())
        retained = np.rint(cents * (1 - share))
        gap = kept - retained.sum(axis=1)
        room = np.where((gap * total > 0)[:, None], cents - retained, retained)
        retained[each, np.abs(room).argmax(axis=1)] += gap
    row, year = np.nonzero((cents != 0) | (retained != 0))
    payments = summed.index[row].set_names(["injury_year", "component"]).to_frame(index=False)
    return payments.assign(
        future_year=year + 1, amount=cents[row, year] / 100, retained=retained[row, year] / 100
    )


def _moved(shares: FloatArray, patterns: FloatArray, wanted: "pd.Series[float]") -> FloatArray:
    """Yearly `shares`, drawn towards 0 or 1 until they make up the `wanted` share of `patterns`."""
    now: FloatArray = (shares * patterns).sum(axis=1, keepdims=True)
    then: FloatArray = np.asarray(wanted, dtype=np.float64)[:, None]
    raised = 1 - (1 - shares) * _share(1 - then, 1 - now)
    return np.where(then <= now, shares * _share(then, now), raised)


def _share(part: FloatArray, whole: FloatArray) -> FloatArray:
    return divide_or(part, whole, 0, where=whole != 0)


def _ratio(
    part: "pd.Series[float]", whole: "pd.Series[float]", otherwise: "pd.Series[float] | float"
) -> "pd.Series[float]":
    return (part / whole.where(whole.abs() >= 0.005)).fillna(otherwise)
