"""How one book's claims run off: next year claim by claim, and later years by case development."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from claimlife.actuarial.arrays import BoolArray, FloatArray, IntArray
from claimlife.actuarial.contingencies.annuities import YEARS
from claimlife.actuarial.unpaid.bands import CLAIMS_IN_BAND, share_of
from claimlife.actuarial.unpaid.case_development import CaseDevelopment
from claimlife.actuarial.unpaid.cash_flows import KINDS, UNSPLIT, CashFlows, delayed
from claimlife.actuarial.unpaid.large_losses import spread_over_closed, spread_over_open
from claimlife.actuarial.unpaid.late_payments import LatePayments
from claimlife.actuarial.unpaid.next_year import Regression
from claimlife.actuarial.unpaid.size_effect import STEPS, SizeEffect
from claimlife.actuarial.unpaid.unreserved import RESERVED, UNRESERVED, Unreserved, token_limit

LEAST_FOR_DEVELOPMENT = 50
LEAST_FOR_REGRESSION = 200
"""Years of open claims."""
HALF_CREDIBLE = 500
"""The years of open claims at which the book's own choice between the two counts for half."""


@dataclass(frozen=True, eq=False)
class RunOff:
    development: CaseDevelopment
    token: float
    """A claim with a smaller case reserve is unreserved."""
    unreserved: Unreserved
    late_payments: LatePayments
    kind_factors: FloatArray
    """For each of KINDS and each row of `development`: paid in the end for a unit of case."""
    kind_shares: FloatArray
    """Each of KINDS' share of payments, for a claim with no case reserve to split by."""
    regression: Regression | None = None
    regression_weight: float = 0.0
    """In next year's payments. In what is left after that year, the two methods count equally."""
    size_effect: SizeEffect | None = None
    """It goes with the regression, and bears on the years after the first."""

    @classmethod
    def fit(
        cls, years: pd.DataFrame, tail_factor: float | None = None, *, is_counted: bool = False
    ) -> "RunOff | None":
        """None if the history is too thin. Amounts by kind are in columns such as medical_case.

        With `is_counted`, or if too few claims had a case reserve, each open claim counts as a
        reserve of 1.
        """
        opened, closed = years[years["is_open"]], years[~years["is_open"]]
        evidence = opened["share"].sum()
        if evidence < LEAST_FOR_DEVELOPMENT or (opened["weight"] @ opened["paid_next"]) <= 0:
            return None
        token = token_limit(opened)
        is_counted |= opened.loc[opened["case"] >= token, "share"].sum() < CLAIMS_IN_BAND
        if is_counted:
            opened, closed = (x.assign(case=0.0, case_next=0.0) for x in (opened, closed))
        opened, closed = spread_over_open(opened), spread_over_closed(closed)
        if is_counted:
            token = 0.0
            opened, closed = (
                x.assign(case=1.0 * x["is_open"], case_next=1.0 * x["is_open_next"])
                for x in (opened, closed)
            )
        keeps = opened["is_open_next"] & (opened["case_next"] >= token)
        opened = opened.assign(
            is_reserved=opened["case"] >= token,
            is_reserved_next=keeps,
            case_next=opened["case_next"].where(opened["case_next"] >= token, 0),
        )
        development = CaseDevelopment.fit(
            opened, tail_factor, is_counted=is_counted, is_measured=opened["is_reserved"].to_numpy()
        )
        paid = np.maximum(opened["weight"].to_numpy() @ by_kind(opened, "paid_next"), 0)
        model = cls(
            development,
            token,
            Unreserved.fit(opened, development),
            LatePayments.fit(closed, development),
            _kind_factors(opened, development),
            paid / paid.sum(),
        )
        if evidence < LEAST_FOR_REGRESSION:
            return model
        regression = Regression.fit(opened)
        weight = _regression_weight(opened, model.next_year(opened)[0], regression)
        model = replace(model, regression=regression, regression_weight=weight)
        if is_counted:
            return model
        first_year, case_left, *_ = model.next_year(opened)
        effect = SizeEffect.fit(opened, first_year, case_left, development)
        return replace(model, size_effect=effect)

    @property
    def is_counted(self) -> bool:
        return self.development.tail_factor is None

    def next_year(self, claims: pd.DataFrame, *, use_regression: bool = True) -> FloatArray:
        """Open claims' payments in the year, and at its end their case reserves and their chances
        of being open with a reserve and without one."""
        model, bare = self.development, self.unreserved
        claims = claims.assign(case=1.0) if self.is_counted else claims
        row, case = model.row(claims["duration"].to_numpy()), claims["case"].to_numpy()
        is_bare = case < self.token
        amounts = np.where(
            is_bare,
            [bare.paid[row], bare.case[row]],
            [case * model.paid_ratio[row], case * model.case_ratio[row]],
        )
        chances = bare.moves[np.where(is_bare, UNRESERVED, RESERVED), :, row].T
        if self.regression and use_regression:
            forecast = self.regression.predict(claims).T
            amounts += np.array([[self.regression_weight], [0.5]]) * (forecast[:2] - amounts)
            chances = share_of(chances, chances.sum(axis=0) * np.ones((2, 1))) * forecast[2]
        return np.vstack([amounts, chances])

    def split(self, claims: pd.DataFrame) -> FloatArray:
        """Each kind's share of a claim's future payments: that of its developed case reserves."""
        row = self.development.row(claims["duration"].to_numpy())
        developed = np.maximum(by_kind(claims, "case"), 0) * self.kind_factors[:, row].T
        is_known = (
            has_split(claims) & developed.any(axis=1) & (claims["case"] > self.token).to_numpy()
        )
        shares = np.where(is_known[:, None], developed, self.kind_shares)
        return np.asarray(shares / shares.sum(axis=1, keepdims=True))

    def pay_open(
        self,
        payments: CashFlows,
        rows: IntArray,
        claims: pd.DataFrame,
        shares: FloatArray,
        *,
        use_regression: bool = True,
    ) -> FloatArray:
        """Add those `shares`, by kind, of the claims' payments. Gives their years left open."""
        model, late = self.development, self.late_payments
        duration = claims["duration"].to_numpy()
        paid, case, *chances = self.next_year(claims, use_regression=use_regression)
        stays = np.sum(chances, axis=0)
        at_once = np.tile(np.eye(1, YEARS), (model.observed + 1, 1))
        payments.add(rows, paid[:, None] * shares, at_once, model.row(duration), model.is_beyond)
        rated = np.where(claims["case"] < self.token, 0, claims["case"])
        rated *= model.life_ratio[model.row(duration)]
        payments.add(rows, rated[:, None] * shares, model.for_life_pattern[None], 0 * rows)
        row, is_beyond = model.row(duration + 1), delayed(model.is_beyond)
        if self.size_effect and use_regression:
            sized = np.where(claims["case"] < self.token, 0, case)
            _pay_by_size(self.size_effect, payments, rows, claims, sized[:, None] * shares)
            case = case - sized
        for amount, patterns in (
            (case, model.payments),
            *zip(chances, self.unreserved.payments, strict=True),
            (stays, late.after_closing),
            ((1 - stays) * late.level_at(duration + 1), late.payments[0]),
        ):
            payments.add(rows, amount[:, None] * shares, delayed(patterns), row, is_beyond)
        # A claim that closes within a year was open for half of it.
        return np.asarray(0.5 + stays * model.still_open.sum(axis=1)[row])

    def pay_closed(
        self, payments: CashFlows, rows: IntArray, claims: pd.DataFrame, shares: FloatArray
    ) -> None:
        model, patterns = self.development, self.late_payments.payments
        level, lag = self.late_payments.of(claims)
        pattern = lag * (model.observed + 1) + model.row(claims["duration"].to_numpy())
        is_beyond = np.tile(model.is_beyond, (len(patterns), 1))
        payments.add(rows, level[:, None] * shares, patterns.reshape(-1, YEARS), pattern, is_beyond)

    def estimates(self, claims: pd.DataFrame) -> FloatArray:
        """All that each will pay, whether it `is_open` or `may_reopen`."""
        size = len(claims)
        payments = CashFlows.empty(np.zeros(size, dtype=np.int64), np.ones(size), 0.0, 0.0)
        for pay, column in ((self.pay_open, "is_open"), (self.pay_closed, "may_reopen")):
            if len(rows := np.flatnonzero(claims[column])):
                pay(payments, rows, claims.iloc[rows], np.tile(self.kind_shares, (len(rows), 1)))
        return payments.unpaid


def by_kind(claims: pd.DataFrame, amount: str) -> FloatArray:
    """The amount in KINDS. What the file does not split is unsplit."""
    parts = claims[[f"{kind}_{amount}" for kind in KINDS[:UNSPLIT]]].to_numpy(dtype=float)
    parts, total = np.nan_to_num(parts), np.nan_to_num(claims[amount].to_numpy(dtype=float))
    return np.column_stack([parts, np.round(total - parts.sum(axis=1), 4)])


def has_split(claims: pd.DataFrame) -> BoolArray:
    """True where the file tells a claim's medical case reserve or its indemnity from the whole."""
    return claims[["medical_case", "indemnity_case"]].notna().any(axis="columns").to_numpy()


def _pay_by_size(
    effect: SizeEffect, payments: CashFlows, rows: IntArray, claims: pd.DataFrame, left: FloatArray
) -> None:
    """Add what is paid of the reserves `left`, by kind, after the first year."""
    model, (step, part) = effect.development, effect.place(claims["case"].to_numpy())
    patterns = delayed(effect.payments.reshape(-1, YEARS))
    is_beyond = model.is_beyond.repeat(STEPS, axis=0)
    below = model.row(claims["duration"].to_numpy()) * STEPS + step
    for pattern, share in ((below, 1 - part), (below + 1, part)):
        payments.add(rows, left * share[:, None], patterns, pattern, is_beyond)


def _regression_weight(
    opened: pd.DataFrame, developed: FloatArray, regression: Regression
) -> float:
    """The mix that best fits the book's own payments, drawn towards a half in a small book."""
    gap = regression.predict(opened)[:, 0] - developed
    # Least squares, with a variance that grows as the amount does.
    weight = opened["weight"].to_numpy() / np.maximum(developed + gap / 2, regression.unit)
    if not (spread := weight @ gap**2):
        return 0.5
    best = np.clip(weight @ (gap * (opened["paid_next"].to_numpy() - developed)) / spread, 0, 1)
    evidence = opened["share"].sum()
    return float(0.5 + (best - 0.5) * evidence / (evidence + HALF_CREDIBLE))


def _kind_factors(opened: pd.DataFrame, whole: CaseDevelopment) -> FloatArray:
    """Case development of each kind alone, on the same bands of duration."""
    if whole.tail_factor is None:
        return np.ones((len(KINDS), whole.observed + 1))
    amounts = {name: by_kind(opened, name) for name in ("case", "paid_next", "case_next")}
    common = opened[["duration", "is_open_next", "weight", "share"]]
    is_reserved = opened["is_reserved"].to_numpy()
    factors = np.tile(whole.payments.sum(axis=1), (len(KINDS), 1))
    for kind in np.flatnonzero((amounts["case"] > 0).sum(axis=0) >= LEAST_FOR_DEVELOPMENT):
        years = common.assign(**{name: values[:, kind] for name, values in amounts.items()})
        factors[kind] = CaseDevelopment.fit(years, is_measured=is_reserved).payments.sum(axis=1)
    return factors
