"""The baseline hazard and the residuals of a Cox fit, with Efron's ties, as R defines them.

Claims end on a few thousand distinct days, so each sum over a risk set is a tally by day and a
running total. The survival library returns these as Python lists with a row for each claim,
which at millions of claims costs more than the fit.
"""

from functools import cached_property

import numpy as np
import pandas as pd

from claimlife.actuarial.arrays import FloatArray, IntArray
from claimlife.actuarial.survival.kaplan_meier import ChiSquare
from claimlife.actuarial.survival.library import kaplan_meier
from claimlife.actuarial.survival.spells import RiskTable, Spells


class RiskSets:
    """One risk set for each stratum and day on which a claim ends, in that order."""

    def __init__(self, spells: Spells, risk_score: FloatArray) -> None:
        self.spells = spells
        self.risk = np.exp(risk_score)
        span = int(spells.exit.max()) + 1
        origin = spells.stratum * span
        keys, self.ties = np.unique((origin + spells.exit)[spells.ended], return_counts=True)
        self.stratum, self.days = np.divmod(keys, span)
        # A claim belongs to the sets from `_first` up to, but not including, `_last`.
        self._first = _count_up_to(keys, origin + spells.entry)
        self._last = _count_up_to(keys, origin + spells.exit)
        self.ended = np.flatnonzero(spells.ended)
        self.own = self._last[self.ended] - 1
        """The set in which each terminated claim ends."""

        # Efron takes a day's d terminations in turn, the kth with k/d of them already gone.
        tied = np.repeat(np.arange(len(keys)), self.ties)
        gone = (np.arange(len(tied)) - (np.cumsum(self.ties) - self.ties)[tied]) / self.ties[tied]
        inverse = 1 / (self.total(self.risk)[tied] - gone * self.ending(self.risk)[tied])
        self.hazard = np.bincount(tied, inverse)
        self.hazard_missed = np.bincount(tied, gone * inverse)
        """The part of a day's hazard that a claim ending on that day does not meet."""
        self.squares = [np.bincount(tied, gone**power * inverse**2) for power in range(3)]

    def total(self, values: FloatArray | None = None) -> FloatArray:
        """The sum of `values` over each risk set, or its count of claims."""
        size = len(self.days) + 1
        change = np.bincount(self._first, values, size) - np.bincount(self._last, values, size)
        return np.cumsum(change[:-1], dtype=float)

    def baseline(self) -> pd.DataFrame:
        """The hazard, on each day of each stratum, of a claim whose risk score is 0."""
        return pd.DataFrame(
            {
                "stratum": self.stratum,
                "days": self.days,
                "at_risk": self.total().astype(np.int64),
                "hazard": self.hazard,
            }
        )

    @cached_property
    def cox_snell(self) -> FloatArray:
        """Each claim's fitted hazard, summed over the days on which it was observed."""
        return self.accumulate(self.hazard.astype(float), self.hazard_missed.astype(float))

    @cached_property
    def martingale(self) -> FloatArray:
        return self.spells.ended - self.cox_snell

    @cached_property
    def deviance(self) -> FloatArray:
        logs = np.log(np.where(self.spells.ended, self.cox_snell, 1))
        size = np.sqrt(np.maximum(-2 * (self.martingale + logs), 0))
        return np.asarray(np.sign(self.martingale) * size)

    def accumulate(self, steps: FloatArray, missed: FloatArray) -> FloatArray:
        """Each claim's risk times the `steps` of its sets, less `missed` where it ends."""
        running = np.append(0, np.cumsum(steps))
        total = running[self._last] - running[self._first]
        total[self.ended] -= missed[self.own]
        return np.asarray(total * self.risk)

    def ending(self, values: FloatArray) -> FloatArray:
        """The sum of `values` over the claims that end in each set."""
        return np.asarray(np.bincount(self.own, values[self.ended], len(self.days)), float)


class CovariateResiduals:
    """The residuals that have a column for each term. Centre `x`, for the sake of precision."""

    def __init__(self, sets: RiskSets, x: FloatArray) -> None:
        self._sets, self._x = sets, x
        self._at_risk = np.column_stack([sets.total(sets.risk * column) for column in x.T])
        self._ending = np.column_stack([sets.ending(sets.risk * column) for column in x.T])
        weighted = self._at_risk.T * sets.hazard - self._ending.T * sets.hazard_missed
        self._means = (weighted / sets.ties).T

    @cached_property
    def schoenfeld(self) -> FloatArray:
        """For each terminated claim, its covariates less their mean over those at risk."""
        return np.asarray(self._x[self._sets.spells.ended] - self._means[self._sets.own])

    def scaled_score(self, covariance: FloatArray) -> FloatArray:
        """About how many standard errors each claim adds to each coefficient (R's dfbetas)."""
        sets = self._sets
        plain, once, twice = sets.squares
        score = np.empty_like(self._x)
        for column, (at_risk, ending) in enumerate(
            zip(self._at_risk.T, self._ending.T, strict=True)
        ):
            score[:, column] = sets.accumulate(
                at_risk * plain - ending * once, at_risk * once - ending * twice
            )
            score[:, column] -= self._x[:, column] * sets.cox_snell
            score[sets.ended, column] += self.schoenfeld[:, column]
        return np.asarray(((covariance / np.sqrt(np.diag(covariance))).T @ score.T).T)

    def proportional_hazards_tests(self) -> tuple[list[ChiSquare], ChiSquare]:
        """Grambsch and Therneau's score test, for each term and for all together.

        It asks whether a coefficient drifts with time, measured as 1 less the Kaplan-Meier curve.
        """
        sets, terms = self._sets, self._x.shape[1]
        curve = kaplan_meier(RiskTable.of(sets.spells))
        before = np.append(1, curve["survival"])[np.searchsorted(curve["days"], sets.days)]
        time = np.average(before, weights=sets.ties) - before
        score = time[sets.own] @ self.schoenfeld
        level, cross, drift = (self._information(time**power) for power in range(3))
        variance = drift - cross @ np.linalg.solve(level, cross)
        spread = np.sqrt(np.diag(level))
        score, variance = score / spread, variance / np.outer(spread, spread)
        each = [_score_test(score[[term]], variance[[term]][:, [term]]) for term in range(terms)]
        return each, _score_test(score, variance)

    def _information(self, weight: FloatArray) -> FloatArray:
        """The covariance of the covariates within each risk set, summed with `weight`."""
        sets, at_risk, ending = self._sets, self._at_risk, self._ending
        exposure = sets.accumulate(weight * sets.hazard, weight * sets.hazard_missed)
        plain, once, twice = (weight * squares for squares in sets.squares)
        mixed = (at_risk.T * once) @ ending
        means = (at_risk.T * plain) @ at_risk - mixed - mixed.T + (ending.T * twice) @ ending
        return np.asarray((self._x.T * exposure) @ self._x - means)


def cumulative_hazard_between(baseline: pd.DataFrame, spells: Spells) -> FloatArray:
    """The `baseline` hazard over each of `spells`, which need not be those it was fitted to."""
    span = int(max(baseline["days"].max(), spells.exit.max())) + 1
    keys = (baseline["stratum"] * span + baseline["days"]).to_numpy()
    running = np.append(0, np.cumsum(baseline["hazard"]))
    origin = spells.stratum * span
    first, last = (_count_up_to(keys, origin + days) for days in (spells.entry, spells.exit))
    return np.asarray(running[last] - running[first])


def _count_up_to(keys: IntArray, values: IntArray) -> IntArray:
    """How many of the sorted `keys` are at most each value."""
    if values.max() > 4 * len(values):
        return np.searchsorted(keys, values, side="right")
    return np.cumsum(np.bincount(keys, minlength=int(values.max()) + 1))[values]


def _score_test(score: FloatArray, variance: FloatArray) -> ChiSquare:
    variances, directions = np.linalg.eigh(variance)
    informative = variances > 1e-12
    if not informative.any():
        return ChiSquare(np.nan, 0)
    statistic = np.sum((score @ directions)[informative] ** 2 / variances[informative])
    return ChiSquare(float(statistic), int(informative.sum()))
