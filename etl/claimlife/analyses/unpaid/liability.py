"""The estimate as frames, in cents, and the components that belong to a year and not to a claim."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pandas as pd

from claimlife.actuarial.annuities import YEARS
from claimlife.actuarial.arrays import FloatArray
from claimlife.actuarial.unpaid.payments import USUAL_PAYOUT, declining, discount_factors
from claimlife.analyses.inputs import Inputs

MEASURES = ["unpaid", "discounted", "retained"]
YEAR = ["source", "injury_year"]

_BEFORE_SELECTION = "where component not in ('selection', 'unallocated_expense')"


@dataclass(frozen=True, eq=False)
class Liability:
    """Each frame has the columns of the results table of its name, less the claims' labels."""

    claims: pd.DataFrame
    """At a past date each stands for `weight` of them, which the other frames allow for."""
    by_year: pd.DataFrame
    payments: pd.DataFrame
    overrides: pd.DataFrame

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
        self, component: str, amounts: pd.DataFrame, interest: float, *, is_ceded: bool = True
    ) -> Self:
        """Add `amounts`, of source, injury_year and unpaid, paid as the rest of that year is."""
        amounts = amounts[[*YEAR, "unpaid"]].round({"unpaid": 2})
        rows = amounts[amounts["unpaid"] != 0].reset_index(drop=True)
        if rows.empty:
            return self
        year = rows[YEAR].merge(self.years, how="left")
        so_far = year["unpaid"].where(year["unpaid"] != 0)
        patterns = self._patterns(rows["injury_year"])
        present = patterns @ discount_factors(np.array([interest]))[0]
        rows = rows.assign(
            component=component,
            discounted=rows["unpaid"] * (year["discounted"] / so_far).fillna(pd.Series(present)),
            retained=rows["unpaid"] * ((year["retained"] / so_far).fillna(1.0) if is_ceded else 1),
        )
        return self.with_rows(rows, patterns * rows[["unpaid"]].to_numpy())

    def with_rows(self, rows: pd.DataFrame, flows: FloatArray) -> Self:
        """Add rows of `by_year` that have no claims behind them, and their payments."""
        if rows.empty:
            return self
        rows = rows.round(dict.fromkeys(MEASURES, 2)).assign(paid=0.0, case_reserve=0.0)
        return replace(
            self,
            by_year=pd.concat([self.by_year, rows], ignore_index=True),
            payments=pd.concat([self.payments, payments_in_cents(rows, flows)], ignore_index=True),
        )

    def with_unallocated_expense(self, ratio: float, interest: float) -> Self:
        """Half a known claim's handling is done when its reserve is set, and none of the rest."""
        if not ratio:
            return self
        years = self.years
        unpaid = years["unpaid"].clip(lower=0)
        expense = years.assign(unpaid=ratio * (unpaid - years["case_reserve"].clip(0, unpaid) / 2))
        return self.with_component("unallocated_expense", expense, interest, is_ceded=False)

    def _patterns(self, injury_years: "pd.Series[int]") -> FloatArray:
        """How each year's estimate so far is paid. One with none follows a usual case reserve."""
        paid = self.payments.groupby(["injury_year", "future_year"])["amount"].sum().round(2)
        cells = pd.MultiIndex.from_product([injury_years.tolist(), range(1, YEARS + 1)])
        flows = np.fmax(paid.reindex(cells).to_numpy(dtype=float).reshape(-1, YEARS), 0)
        usual, which = declining(np.array([USUAL_PAYOUT]))
        flows = np.where(flows.any(axis=1, keepdims=True), flows, usual[which])
        return np.asarray(flows / flows.sum(axis=1, keepdims=True))


def payments_in_cents(rows: pd.DataFrame, flows: FloatArray) -> pd.DataFrame:
    """`flows` for each of `rows`, in cents that sum to its `unpaid`. Rounding falls in the peak."""
    keys = [rows["injury_year"].to_numpy(), rows["component"].to_numpy()]
    summed = pd.DataFrame(flows).groupby(keys).sum()
    cents = np.rint(100 * summed.to_numpy())
    total = np.rint(100 * rows["unpaid"].groupby(keys).sum().to_numpy())
    cents[np.arange(len(cents)), np.abs(cents).argmax(axis=1)] += total - cents.sum(axis=1)
    row, year = np.nonzero(cents)
    payments = summed.index[row].set_names(["injury_year", "component"]).to_frame(index=False)
    return payments.assign(future_year=year + 1, amount=cents[row, year] / 100)
