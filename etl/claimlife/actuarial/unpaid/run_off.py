"""How one book's claims run off: next year claim by claim, and later years by case development."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from claimlife.actuarial.annuities import YEARS
from claimlife.actuarial.arrays import BoolArray, FloatArray, IntArray
from claimlife.actuarial.unpaid.case_development import CASE, CLOSED, OPEN, CaseDevelopment
from claimlife.actuarial.unpaid.payments import KINDS, UNSPLIT, Payments
from claimlife.actuarial.unpaid.regression import Regression

LEAST_FOR_DEVELOPMENT = 50
LEAST_FOR_REGRESSION = 200
"""Years of open claims."""
HALF_CREDIBLE = 500
"""The years of open claims at which the book's own choice between the two counts for half."""


@dataclass(frozen=True, eq=False)
class RunOff:
    development: CaseDevelopment
    regression: Regression | None
    regression_weight: float
    """In next year's payments. In what is left after that year, the two methods count equally."""
    kind_factors: FloatArray
    """For each of KINDS and each row of `development`: paid in the end for a unit of case."""
    kind_shares: FloatArray
    """Each of KINDS' share of payments, for a claim with no case reserve to split by."""

    @classmethod
    def fit(cls, years: pd.DataFrame, tail_factor: float | None = None) -> "RunOff | None":
        """None if the history is too thin. Amounts by kind are in columns such as medical_case."""
        opened = years[years["is_open"]]
        evidence = opened["share"].sum()
        if evidence < LEAST_FOR_DEVELOPMENT or (opened["weight"] @ opened["paid_next"]) <= 0:
            return None
        development = CaseDevelopment.fit(years, tail_factor)
        regression, weight = None, 0.0
        if evidence >= LEAST_FOR_REGRESSION:
            regression = Regression.fit(opened)
            weight = _regression_weight(opened, development, regression)
        paid = np.maximum(opened["weight"].to_numpy() @ by_kind(opened, "paid_next"), 0)
        return cls(
            development, regression, weight, _kind_factors(opened, development), paid / paid.sum()
        )

    def next_year(
        self, claims: pd.DataFrame, *, use_regression: bool = True
    ) -> tuple[FloatArray, FloatArray]:
        """Each claim's payments in the year, and its CASE, OPEN and CLOSED at the end."""
        row, is_open = self.development.row(claims["duration"].to_numpy()), _is_open(claims)
        now = np.column_stack([claims["case"], is_open, ~is_open]).astype(float)
        paid = np.einsum("cs,cs->c", now, self.development.pays[row])
        then = sum(now[:, [s]] * self.development.becomes[row, s] for s in (CASE, OPEN, CLOSED))
        state = np.asarray(then)
        if self.regression and use_regression and is_open.any():
            own_paid, own_case, own_chance = self.regression.predict(claims[is_open]).T
            paid[is_open] += self.regression_weight * (own_paid - paid[is_open])
            state[is_open, CASE] = (state[is_open, CASE] + own_case) / 2
            state[is_open, OPEN] = own_chance
        return paid, state

    def split(self, claims: pd.DataFrame) -> FloatArray:
        """Each kind's share of a claim's future payments: that of its developed case reserves."""
        row = self.development.row(claims["duration"].to_numpy())
        developed = np.maximum(by_kind(claims, "case"), 0) * self.kind_factors[:, row].T
        is_known = has_split(claims) & developed.any(axis=1) & (claims["case"] > 0).to_numpy()
        shares = np.where(is_known[:, None], developed, self.kind_shares)
        return np.asarray(shares / shares.sum(axis=1, keepdims=True))

    def pay(
        self,
        payments: Payments,
        rows: IntArray,
        claims: pd.DataFrame,
        shares: FloatArray,
        *,
        use_regression: bool = True,
    ) -> FloatArray:
        """Add those `shares`, by kind, of the claims' payments. Gives their years left open."""
        model = self.development
        duration = claims["duration"].to_numpy()
        row, next_row = model.row(duration), model.row(duration + 1)
        paid, state = self.next_year(claims, use_regression=use_regression)
        at_once = np.tile(np.eye(1, YEARS), (model.observed + 1, 1))
        payments.add(rows, paid[:, None] * shares, at_once, row, model.is_beyond)
        is_beyond = _a_year_later(model.is_beyond)
        for unit in (CASE, OPEN, CLOSED):
            patterns = _a_year_later(model.payments[:, unit])
            payments.add(rows, state[:, [unit]] * shares, patterns, next_row, is_beyond)
        # A claim that closes within a year was open for half of it.
        years_open = 0.5 + state[:, OPEN] * model.still_open.sum(axis=1)[next_row]
        return np.where(_is_open(claims), years_open, np.nan)


def by_kind(claims: pd.DataFrame, amount: str) -> FloatArray:
    """The amount in KINDS. What the file does not split is unsplit."""
    parts = claims[[f"{kind}_{amount}" for kind in KINDS[:UNSPLIT]]].to_numpy(dtype=float)
    parts, total = np.nan_to_num(parts), np.nan_to_num(claims[amount].to_numpy(dtype=float))
    return np.column_stack([parts, np.round(total - parts.sum(axis=1), 4)])


def has_split(claims: pd.DataFrame) -> BoolArray:
    """True where the file tells a claim's medical case reserve or its indemnity from the whole."""
    return claims[["medical_case", "indemnity_case"]].notna().any(axis="columns").to_numpy()


def _is_open(claims: pd.DataFrame) -> BoolArray:
    return claims["is_open"].to_numpy(dtype=bool)


def _a_year_later(patterns: FloatArray) -> FloatArray:
    return np.pad(patterns[:, :-1], ((0, 0), (1, 0)))


def _regression_weight(
    opened: pd.DataFrame, development: CaseDevelopment, regression: Regression
) -> float:
    """The mix that best fits the book's own payments, drawn towards a half in a small book."""
    pays = development.pays[development.row(opened["duration"].to_numpy())]
    developed = opened["case"].to_numpy() * pays[:, CASE] + pays[:, OPEN]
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
    amounts = {name: by_kind(opened, name) for name in ("case", "paid_next", "case_next")}
    common = opened[["duration", "is_open", "is_open_next", "weight", "share"]]
    factors = np.tile(whole.payments[:, CASE].sum(axis=1), (len(KINDS), 1))
    for kind in np.flatnonzero((amounts["case"] > 0).sum(axis=0) >= LEAST_FOR_DEVELOPMENT):
        years = common.assign(**{name: values[:, kind] for name, values in amounts.items()})
        factors[kind] = CaseDevelopment.fit(years).payments[:, CASE].sum(axis=1)
    return factors
