"""What the opening estimate foresaw for the period: its payments, and the unwinding of discount."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from claimlife.actuarial.arrays import FloatArray, IntArray
from claimlife.actuarial.contingencies.annuities import YEARS
from claimlife.actuarial.unpaid.expected_payments import unwinding, within, yearly_shares
from claimlife.analyses.booking.dated_estimate import DatedEstimate
from claimlife.analyses.valuation.claims import numbers

_GROUP = ["injury_year", "component"]


@dataclass(frozen=True, eq=False)
class Expectation:
    """By row and measure, in cents."""

    payments: FloatArray
    interest: FloatArray


def for_claims(opening: DatedEstimate, years: FloatArray) -> Expectation:
    """A claim pays what is left of its retention, then its excess, then what passes the limit."""
    claims = opening.claims
    unpaid, retained = (claims[name].to_numpy(dtype=float) for name in ("unpaid", "retained"))
    group, flows = _flows(opening, claims)
    first = claims["next_year"].to_numpy(dtype=float)
    gross = within(yearly_shares(unpaid, first, group, flows), years)
    so_far = np.cumsum(gross, axis=0)
    below = np.fmin(retained, numbers(claims, "retention_left"))
    net = so_far - np.clip(so_far - below, 0, unpaid - retained)
    rate = claims["interest_rate"].fillna(0).to_numpy(dtype=float)
    return _expectation(claims, rate, gross, np.diff(net, axis=0, prepend=0), years)


def for_years(opening: DatedEstimate, years: FloatArray) -> Expectation:
    """For `opening.of_years`, each of which earns the mean rate of its injury year's claims."""
    rows = opening.of_years
    group, flows = _flows(opening, rows)
    total = flows.sum(axis=1, keepdims=True)
    shares = within((flows / np.where(total == 0, np.inf, total))[group].T, years)
    gross, net = (shares * rows[name].to_numpy() for name in ("unpaid", "retained"))

    claims = opening.claims
    sums = claims[["discounted"]].assign(earned=claims["discounted"] * claims["interest_rate"])
    sums = sums.groupby(claims["injury_year"]).sum()
    overall = sums["earned"].sum() / (sums["discounted"].sum() or np.inf)
    rate = rows["injury_year"].map(sums["earned"] / sums["discounted"]).fillna(overall)
    return _expectation(rows, rate.to_numpy(dtype=float), gross, net, years)


def _flows(opening: DatedEstimate, rows: pd.DataFrame) -> tuple[IntArray, FloatArray]:
    """Each row's group, and each group's payments by year. The last group has none."""
    payments = opening.payments
    groups = pd.MultiIndex.from_frame(payments[_GROUP].drop_duplicates())
    own, group = (groups.get_indexer(pd.MultiIndex.from_frame(f[_GROUP])) for f in (payments, rows))
    flows = np.zeros((len(groups) + 1, YEARS))
    np.add.at(flows, (own, payments["future_year"].to_numpy(dtype=int) - 1), payments["amount"])
    return np.asarray(group % len(flows), dtype=np.int64), flows


def _expectation(
    rows: pd.DataFrame, rate: FloatArray, gross: FloatArray, net: FloatArray, years: FloatArray
) -> Expectation:
    none = np.zeros(len(rows))
    earned = [
        unwinding(rows[measure].to_numpy(dtype=float), rate, paid, years)
        for measure, paid in (("discounted", gross), ("retained_discounted", net))
    ]
    return Expectation(
        in_each_measure(gross.sum(axis=0), net.sum(axis=0)).round(2),
        np.column_stack([none, earned[0], none, earned[1]]).round(2),
    )


def in_each_measure(gross: FloatArray, net: FloatArray) -> FloatArray:
    """A payment is the same amount whether or not the estimate is discounted."""
    return np.column_stack([gross, gross, net, net])
