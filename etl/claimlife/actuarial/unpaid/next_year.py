"""One open claim's next year, from its case reserve, its recent payments and what it is."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from claimlife.actuarial.arrays import BoolArray, FloatArray

AMOUNTS = ("case", "paid", "paid_last_year", "paid_lately")
TRAITS = (
    *("is_lost_time", "is_permanent_disability", "is_future_medical", "is_reopened"),
    *("has_payment_history", "age_at_injury"),
)
TWEEDIE_POWER = 1.5
MOST_ROWS = 40_000


@dataclass(frozen=True, eq=False)
class Regression:
    """Generalised linear models of a year's payments, the case reserve left and staying open."""

    unit: float
    """Amounts enter as log(1 + amount / unit), so that the currency does not matter."""
    centre: FloatArray
    spread: FloatArray
    limits: FloatArray
    """The range of each predictor. No claim is forecast from outside it."""
    coefficients: FloatArray
    """For paid, case and open in turn: an intercept, then one for each predictor."""
    largest_case: float

    @classmethod
    def fit(cls, years: pd.DataFrame) -> "Regression":
        """`years` holds open claims, as for `CaseDevelopment.fit`, with AMOUNTS and TRAITS."""
        if len(years) > MOST_ROWS:
            years = years.sample(MOST_ROWS, random_state=0)
        weight, paid = years["weight"].to_numpy(), years["paid_next"].to_numpy()
        unit = float(np.average(np.abs(paid), weights=weight)) / 100 or 1.0
        raw = _predictors(years, unit)
        known = np.ma.masked_invalid(raw)
        centre, spread = known.mean(axis=0).filled(0), known.std(axis=0).filled(0)
        spread = np.where(spread > 1e-9, spread, np.inf)
        x = np.nan_to_num((raw - centre) / spread)
        # Scaled to the evidence, against which a ridge of 1 is a standard normal prior.
        weight = weight * years["share"].sum() / weight.sum()
        coefficients = [
            _amount(x, paid, weight),
            _amount(x, years["case_next"].to_numpy(), weight),
            _chance(x, years["is_open_next"].to_numpy(), weight),
        ]
        limits = np.array([x.min(axis=0), x.max(axis=0)])
        return cls(unit, centre, spread, limits, np.array(coefficients), years["case"].max())

    def predict(self, claims: pd.DataFrame) -> FloatArray:
        """For each claim: paid in the next year, case at its end, and the chance of being open.

        A claim with a larger case reserve than any seen is a multiple of the largest.
        """
        x = np.nan_to_num((_predictors(claims, self.unit) - self.centre) / self.spread)
        linear = self.coefficients[:, 0] + np.clip(x, *self.limits) @ self.coefficients[:, 1:].T
        paid, case, odds = np.exp(np.minimum(linear, 100)).T
        multiple = np.maximum(claims["case"].to_numpy() / (self.largest_case or np.inf), 1)
        return np.stack([paid * multiple, case * multiple, odds / (1 + odds)], axis=1)


def _predictors(claims: pd.DataFrame, unit: float) -> FloatArray:
    amounts = np.log1p(np.maximum(claims[list(AMOUNTS)].to_numpy(dtype=float), 0) / unit)
    traits = claims[list(TRAITS)].to_numpy(dtype=float, na_value=np.nan)
    return np.column_stack([amounts, np.log1p(claims["duration"].to_numpy()), traits])


def _amount(x: FloatArray, amount: FloatArray, weight: FloatArray) -> FloatArray:
    """Tweedie with a log link, scaled to give back the total, refunds included."""
    from sklearn.linear_model import TweedieRegressor

    if (total := weight @ amount) <= 0:
        return np.append(-np.inf, np.zeros(x.shape[1]))
    model = TweedieRegressor(
        power=TWEEDIE_POWER, link="log", alpha=1 / weight.sum(), solver="newton-cholesky"
    ).fit(x, np.maximum(amount, 0) * weight.sum() / total, weight)
    return np.append(np.log(total / (weight @ np.exp(x @ model.coef_))), model.coef_)


def _chance(x: FloatArray, happened: BoolArray, weight: FloatArray) -> FloatArray:
    from sklearn.linear_model import LogisticRegression

    if happened.all() or not happened.any():
        return np.append(np.inf if happened.any() else -np.inf, np.zeros(x.shape[1]))
    model = LogisticRegression(solver="newton-cholesky").fit(x, happened, weight)
    return np.append(model.intercept_, model.coef_)
