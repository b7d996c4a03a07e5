"""Every method's projection of a triangle, before and after the tail."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from claimlife.actuarial.arrays import BoolArray, FloatArray
from claimlife.actuarial.development import methods
from claimlife.actuarial.development.patterns import DevelopmentPattern
from claimlife.actuarial.development.selections import Selections
from claimlife.actuarial.development.triangle import Triangle, elapsed
from claimlife.errors import ClaimlifeError

MATURE_SHARE = 1 / 3
WRONG_UNIT = 5.0
TAIL_SOURCES = {
    "none": "as asked",
    "selected": "as selected",
    "lifetime_claims": "from the claims held for life",
    "curve": "from a curve fitted to the last factors",
    "case_reserves": "from the case reserves at the last lag",
    "unmeasured": "since no curve fits",
}


class Tail(NamedTuple):
    factor: float
    """Ultimate over paid at the last lag."""
    source: str
    """One of the TAIL_SOURCES."""


NO_TAIL = Tail(1.0, "none")


class Projected(NamedTuple):
    paid_by_last_lag: FloatArray
    ultimate: FloatArray


@dataclass(frozen=True, eq=False)
class Projections:
    triangle: Triangle
    selections: Selections
    exposure: "pd.Series[float] | None" = None
    """Premium or payroll for the whole of each origin."""

    @cached_property
    def patterns(self) -> dict[str, DevelopmentPattern]:
        return {
            measure: DevelopmentPattern.of(self.triangle, measure, self.selections.factors(measure))
            for measure in ("paid", "incurred", "reported_claims")
            if self.triangle.has(measure)
        }

    def chain_ladder(self, measure: str, tail: float = 1.0) -> FloatArray:
        """Each cohort's amount at the last lag. One that has never had any stays at nothing."""
        developed = self.patterns[measure].developed(self.triangle.ages, tail)
        return np.where(self.is_empty, 0.0, self.triangle.latest(measure) / developed)

    @cached_property
    def developing(self) -> FloatArray:
        """The payments to which each paid factor is applied. Part of a year counts in part."""
        ahead = np.clip((self.triangle.months[1:] - self.triangle.ages[:, None]) / 12, 0, 1)
        at_last_lag = np.nan_to_num(np.abs(self.chain_ladder("paid")))
        return np.nan_to_num(at_last_lag @ ahead / self.patterns["paid"].to_last_lag[:-1])

    @cached_property
    def last_mature_origin(self) -> int:
        """The oldest origins that hold a third of the payments end with this one."""
        paid = self.triangle.by_origin(self.triangle.latest("paid")).abs().cumsum()
        origin: int = paid.index[paid >= MATURE_SHARE * paid.max()][0]
        return origin

    @cached_property
    def paid_share(self) -> float:
        """Paid over incurred at the last lag, in the mature origins.

        The oldest origin alone would rest every year's tail on a few open claims.
        """
        if "incurred" not in self.patterns:
            return 1.0
        paid, incurred = self.mature.sum()
        return min(float(paid / incurred), 1.0) if len(self.mature) else 1.0

    @cached_property
    def mature(self) -> pd.DataFrame:
        """Paid and incurred at the last lag, for the mature origins and on until both add up."""
        both = {m: self.triangle.by_origin(self.chain_ladder(m)) for m in ("paid", "incurred")}
        known = pd.DataFrame(both).dropna()
        is_enough = (known.index >= self.last_mature_origin) & (known.cumsum() > 0).all(axis=1)
        return known.iloc[: int(is_enough.argmax()) + 1 if is_enough.any() else 0]

    @property
    def fitted_tail(self) -> Tail:
        """The curve's, but at least enough to pay the case reserves still held at the last lag."""
        curve = self.patterns["paid"].curve
        fitted = (
            Tail(curve.tail(len(self.triangle.months)), "curve")
            if curve
            else Tail(1.0, "unmeasured")
        )
        return (
            Tail(1 / self.paid_share, "case_reserves")
            if fitted.factor * self.paid_share < 1
            else fitted
        )

    @cached_property
    def doubtful_exposure(self) -> "pd.Series[float]":
        """The origins' premium or payroll that is set aside."""
        if self.exposure is None:
            return pd.Series(dtype=float)
        losses = self.triangle.by_origin(self._size / elapsed(self.triangle.ages))
        exposure = self.exposure.reindex(losses.index)
        return exposure[methods.is_doubtful(exposure, losses) & ((exposure != 0) | (losses > 0))]

    def unpaid(self, tail: Tail) -> tuple[pd.DataFrame, pd.DataFrame]:
        """By cohort and method: all that is unpaid, and the part that falls by the last lag."""
        by_paid = self.chain_ladder("paid", tail.factor)
        found = {"paid_chain_ladder": Projected(by_paid, by_paid * tail.factor)}
        if "incurred" in self.patterns:
            by_incurred = self.chain_ladder("incurred") * self.paid_share
            found["incurred_chain_ladder"] = Projected(by_incurred, by_incurred * tail.factor)
            paid, incurred = methods.case_development(self.triangle)
            found["case_development"] = Projected(paid, incurred * self.paid_share * tail.factor)
        found |= self._from_exposure(tail)
        names = [method for method in methods.METHODS if method in found]
        within, whole = (
            np.stack([found[name] for name in names], -1) - self.triangle.latest("paid")[:, None]
        )
        within[self.triangle.is_at_last_lag] *= 0
        return _blended(within if tail.factor == 1 else whole, names), _blended(within, names)

    @cached_property
    def is_empty(self) -> BoolArray:
        latest = self.triangle.cohorts.filter(["paid", "incurred", "reported_claims"])
        return np.asarray(latest.fillna(0).eq(0).all(axis=1))

    @cached_property
    def _size(self) -> FloatArray:
        """Each cohort's losses, roughly."""
        measure = "incurred" if "incurred" in self.patterns else "paid"
        projected = self.chain_ladder(measure)
        return np.maximum(
            np.where(np.isnan(projected), self.triangle.latest(measure), projected), 0
        )

    def _from_exposure(self, tail: Tail) -> dict[str, Projected]:
        if self.exposure is None:
            return {}
        origins = self.triangle.origins
        believed = self.exposure.drop(self.doubtful_exposure.index)
        # An origin's exposure is shared among its cohorts as its losses are.
        size = pd.Series(self._size + 1e-9)
        share = size / size.groupby(origins).transform("sum")
        exposure = (origins.map(believed) * share).to_numpy(float) * elapsed(self.triangle.ages)
        selected = np.asarray(self.selections.loss_ratios(origins), dtype=np.float64)
        # Old years' exposure is often not to be had, and matters least: they take the chain ladder.
        is_before_exposure = (origins < self.exposure.dropna().index.min()).to_numpy()
        found = {}
        for measure, to_paid in (("paid", 1.0), ("incurred", self.paid_share)):
            if measure not in self.patterns:
                continue
            latest, to_ultimate = self.triangle.latest(measure), to_paid * tail.factor
            by_last_lag = self.patterns[measure].developed(self.triangle.ages, tail.factor)
            developed = by_last_lag / to_ultimate
            own = methods.cape_cod_ratio(latest, developed, exposure)
            self._refuse_wrong_unit(selected, own)
            earlier = _earlier_ratio(latest / developed, exposure, origins)
            priors = np.where(np.isnan(selected), earlier, selected)
            for method, loss_ratio in (("bornhuetter_ferguson", priors), ("cape_cod", own)):
                expected = np.where(is_before_exposure, latest / developed, exposure * loss_ratio)
                found[f"{measure}_{method}"] = Projected(
                    methods.bornhuetter_ferguson(
                        latest * to_paid, by_last_lag, expected / tail.factor
                    ),
                    methods.bornhuetter_ferguson(latest, developed, expected),
                )
        return found

    def _refuse_wrong_unit(self, selected: FloatArray, own: float) -> None:
        wrong = selected[(selected > own * WRONG_UNIT) | (selected < own / WRONG_UNIT)]
        if own > 0 and len(wrong):
            raise ClaimlifeError(
                f"{self.selections.name}: an expected_loss_ratio is {wrong[0]:g}, but the "
                f"triangle's own is {own:.3g}. Give it for each 1 of premium or payroll, "
                "not for each 100."
            )


def _blended(amounts: FloatArray, names: list[str]) -> pd.DataFrame:
    unpaid = pd.DataFrame(amounts, columns=names)
    return unpaid.assign(blend=unpaid.filter(methods.BLENDED).mean(axis=1))


def _earlier_ratio(
    projected: FloatArray, exposure: FloatArray, origins: "pd.Series[int]"
) -> FloatArray:
    """The chain ladder's loss ratio over the three origins before each; the oldest has its own."""
    totals = (
        pd.DataFrame({"losses": projected, "exposure": exposure}).dropna().groupby(origins).sum()
    )
    totals = totals[totals["exposure"] > 0]
    earlier = totals.rolling(3, min_periods=1).sum().shift(1).fillna(totals)
    ratios = origins.map(earlier["losses"] / earlier["exposure"]).to_numpy(float)
    return np.where(exposure == 0, 0.0, ratios)
