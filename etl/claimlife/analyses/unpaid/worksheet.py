"""Keeps track, while the methods take their turns, of which part of which claim is provided for."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from claimlife.actuarial.arrays import BoolArray, FloatArray, IntArray, divide_or
from claimlife.actuarial.unpaid.bands import CLAIMS_IN_BAND
from claimlife.actuarial.unpaid.cash_flows import (
    INDEMNITY,
    KINDS,
    LIFETIME_PAYOUT,
    MEDICAL,
    UNSPLIT,
    USUAL_PAYOUT,
    CashFlows,
)
from claimlife.actuarial.unpaid.run_off import RunOff, by_kind, has_split
from claimlife.analyses.unpaid.at_case import floored, hold_at_case
from claimlife.analyses.unpaid.death_claims import DeathClaims
from claimlife.analyses.unpaid.known_book import KnownBook
from claimlife.analyses.unpaid.lifetime import ForLife
from claimlife.analyses.unpaid.overrides import Matched
from claimlife.analyses.unpaid.run_off_fitting import RunOffFit
from claimlife.analyses.valuation.claims import flags

NOT_OWED = {
    "ended": "its source has ended",
    "lapsed": "its file stops following it before the evaluation",
    "non_claim": "its file marks it as a duplicate or for information only",
}
SETTLED = "a part of it looks settled, and nothing is held for that part"
CLOSED_WITH_RESERVE = "it is closed and still has a case reserve"
NO_CASE_RESERVE = "its file leaves its case reserve blank, so it is counted as one open claim"
ROUNDING = 1
"""A case reserve of no more than this, on a closed claim, is none."""
NO_RECURRING_COST = "no year of its medical payments is known after the acute first two"
_REWORDED = {"its medical payments are not known for a whole year": NO_RECURRING_COST}


class Worksheet:
    """Each step pays some of what `is_owed`, and a claim keeps its first method and reason."""

    def __init__(self, book: KnownBook, payments: CashFlows) -> None:
        self.book, self.claims, self.payments = book, book.claims, payments
        size = len(self.claims)
        self.is_owed = np.ones((size, len(KINDS)), dtype=bool)
        self.method, self.reason = np.full((2, size), "", dtype=object)
        self.at_case, self.years_open = np.zeros(size), np.full(size, np.nan)

    def label(self, rows: IntArray, method: str = "", reason: str = "") -> None:
        for labels, text in ((self.method, method), (self.reason, reason)):
            if text:
                labels[rows[labels[rows] == ""]] = text

    def leave_out(self) -> None:
        standing = self.claims["standing"].mask(self.claims["is_non_claim"], "non_claim")
        for name, reason in NOT_OWED.items():
            rows = np.flatnonzero(standing == name)
            self.is_owed[rows] = False
            self.label(rows, "none", reason)

    def release_settled(self, is_chosen: BoolArray) -> None:
        rows, inputs = self.book.inputs_of(is_chosen)
        for kind in (MEDICAL, INDEMNITY):
            settled = rows[flags(inputs, f"is_{KINDS[kind]}_settled")]
            self.is_owed[settled, kind] = False
            self.label(settled, reason=SETTLED)

    def take_death_claims(self, deaths: DeathClaims) -> None:
        deaths.pay(self.payments)
        rows = deaths.rows[deaths.survivors.is_valued]
        # A single case reserve was for the benefit. One for medical care or expense is still owed.
        self.is_owed[rows, INDEMNITY] = False
        self.is_owed[rows[~has_split(self.claims.iloc[rows])], MEDICAL] = False
        self.label(rows, "lifetime")
        self._give_reasons(deaths.rows, deaths.survivors.reasons, INDEMNITY)

    def take_for_life(self, for_life: ForLife, method: str) -> None:
        for_life.pay(self.payments)
        for kind, valued in zip((INDEMNITY, MEDICAL), for_life.valuation.counted, strict=True):
            self.is_owed[for_life.rows[valued.is_valued], kind] = False
            self.label(for_life.rows[valued.is_valued], method)
            self._give_reasons(for_life.rows, valued.reasons, kind)

    def _give_reasons(self, claims: IntArray, reasons: "pd.Categorical[str]", kind: int) -> None:
        for code, reason in enumerate(reasons.categories):
            rows = claims[reasons.codes == code]
            rows = rows[self.is_owed[rows, kind]]
            # A part that could not be valued matters more than one that is settled.
            self.reason[rows[self.reason[rows] == SETTLED]] = ""
            self.label(rows, reason=_REWORDED.get(reason, reason))

    @property
    def is_blank(self) -> BoolArray:
        """True of an open claim whose case reserve is not given."""
        return flags(self.claims, "is_open") & self.claims["case_reserve"].isna().to_numpy()

    def run_off_blanks(
        self, usual: RunOff, counted: RunOffFit, is_chosen: BoolArray, is_plain: BoolArray
    ) -> None:
        """They are counted, at the level that is right for the others, if there are enough."""
        others = self.claims[is_chosen & flags(self.claims, "is_open") & ~self.is_blank]
        level = 1.0
        if counted.run_off and len(others) >= CLAIMS_IN_BAND:
            wanted, found = (
                others["weight"] @ x.estimates(others) for x in (usual, counted.run_off)
            )
            level = float(divide_or(wanted, found, 1))
        self.label(np.flatnonzero(is_chosen & self.is_blank), reason=NO_CASE_RESERVE)
        self.run_off(counted, is_chosen & self.is_blank, is_plain, level)

    def run_off(
        self, learned: RunOffFit, is_chosen: BoolArray, is_plain: BoolArray, level: float = 1.0
    ) -> None:
        """`is_plain` marks the claims that are to go without the regression."""
        is_open = flags(self.claims, "is_open")
        has_reserve_left = (
            is_chosen & ~is_open & (self.claims["case_reserve"] > ROUNDING).to_numpy()
        )
        self.label(np.flatnonzero(has_reserve_left), reason=CLOSED_WITH_RESERVE)
        is_chosen = is_chosen & ~has_reserve_left
        if not (model := learned.run_off):
            rows = np.flatnonzero(is_chosen)
            self.reason[rows] = learned.reason
            return
        plain = "payments_per_claim" if model.is_counted else "case_development"
        for method, is_covered in (
            ("late_payments", ~is_open & flags(self.claims, "may_reopen")),
            (plain, is_open & is_plain),
            ("regression" if model.regression else plain, is_open & ~is_plain),
        ):
            rows = np.flatnonzero(is_chosen & is_covered)
            claims = self.claims.iloc[rows]
            shares = level * model.split(claims) * self.is_owed[rows]
            if method == "late_payments":
                model.pay_closed(self.payments, rows, claims, shares)
            else:
                self.years_open[rows] = model.pay_open(
                    self.payments, rows, claims, shares, use_regression=method == "regression"
                )
            self.is_owed[rows] = False
            self.label(rows, method)

    def hold_the_rest(self, is_for_life: BoolArray, factors: FloatArray) -> None:
        """At case. An ordinary open claim's is scaled by the factor for its years since injury."""
        rows = np.flatnonzero(self.is_owed.any(axis=1))
        claims = self.claims.filter(regex="_case$|^(case_reserve|is_open|duration)$").iloc[rows]
        is_owed = self.is_owed[rows]
        is_open, is_for_life = flags(claims, "is_open"), is_for_life[rows]
        case = floored(by_kind(claims.assign(case=claims["case_reserve"]), "case"))
        # A single case reserve is also for any benefit just valued, so only what is left is held.
        has_rest = is_owed[:, MEDICAL] | is_owed[:, INDEMNITY]
        rest = np.maximum(case[:, UNSPLIT] - self.payments.by_kind[rows].sum(axis=1), 0) * has_rest
        case[:, UNSPLIT] = np.where(has_split(claims), case[:, UNSPLIT], rest)
        factor = factors[np.minimum(claims["duration"].to_numpy(dtype=int), len(factors) - 1)]
        amounts = case * is_owed * np.where(is_open & ~is_for_life, factor, 1)[:, None]
        hold_at_case(
            self.payments, rows, amounts, np.where(is_for_life, LIFETIME_PAYOUT, USUAL_PAYOUT)
        )
        self.at_case[rows] = amounts.sum(axis=1)
        self.label(rows[is_open | (self.at_case[rows] > 0)], "case_reserve")
        self.label(np.flatnonzero(self.method == ""), "none")

    def override(self, overrides: Sequence[Matched]) -> dict[int, float]:
        """Give claims the actuary's reasons and amounts. Returns what each amount adds."""
        changes = {}
        for each in overrides:
            rows, amount = np.flatnonzero(each.covers), each.override.unpaid
            if amount is None:
                self.reason[rows[self.method[rows] == each.override.method]] = each.override.reason
            elif each.is_for_claim and len(rows):
                before = float(self.payments.by_kind[rows].sum())
                if before <= 0:
                    hold_at_case(self.payments, rows, np.eye(len(KINDS))[[UNSPLIT]], USUAL_PAYOUT)
                self.payments.scale(rows, amount / self.payments.by_kind[rows].sum(axis=1))
                self.method[rows], self.reason[rows] = "override", each.override.reason
                self.at_case[rows], changes[each.position] = 0, amount - round(before, 2)
        return changes

    def columns(self) -> dict[str, Any]:
        reason = pd.Categorical(self.reason)
        return {
            "method": pd.Categorical(self.method),
            "reason": reason.remove_categories([""] if "" in reason.categories else []),
            "unpaid": self.payments.unpaid,
            "next_year": self.payments.next_year,
            "at_case": self.at_case,
            "years_open": self.years_open,
        }
