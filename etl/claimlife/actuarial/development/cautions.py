"""What a reviewer should know before relying on a developed triangle."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from claimlife.actuarial.development.chain_ladder import paired_sums
from claimlife.actuarial.development.diagnostic_ratios import changes, diagnostics
from claimlife.actuarial.development.inverse_power import LAST_LAG, SLOWEST_DECAY
from claimlife.actuarial.development.outliers import WildCell
from claimlife.actuarial.development.ultimates import Projections, Tail
from claimlife.phrases import listed

MATERIAL = 0.05
"""A doubt over less than this share of the estimate is not raised."""
FAR_APART = 1.5
THIN = 0.1
NOTABLE_CHANGE = 0.05
DOUBLING = 2.0

_RATIO_NAMES = {
    "paid_to_incurred": "paid over incurred",
    "closure_rate": "the closure rate",
    "average_case_reserve": "the average case reserve",
}


class TriangleCaution(NamedTuple):
    kind: str
    message: str
    amount: float


def find_cautions(
    projections: Projections, tail: Tail, unpaid: pd.DataFrame, wild: WildCell | None
) -> list[TriangleCaution]:
    """Those that are material: faults in the data, and then the rest with the most money first."""
    least = MATERIAL * abs(unpaid["blend"].sum())
    faults = [each for each in _incurred_below_paid(projections) if each.amount > least]
    if wild:
        cure = (
            f"Check those amounts. If they are right and will not recur, select a "
            f"{wild.measure}_factor for lag {wild.lag}."
        )
        if "incurred" in projections.patterns:
            cure += " Case development takes no selected factor, so give it no weight."
        faults.append(TriangleCaution("wild_cell", f"{wild.description} {cure}", abs(wild.effect)))
    found = [
        *_methods_apart(projections, unpaid),
        *_methods_lacking(projections, unpaid),
        *_weak_factors(projections, tail),
        *_weak_tail(projections, tail),
        *_odd_selections(projections, tail),
    ]
    material = [caution for caution in found if caution.amount > least]
    material += _exposure_set_aside(projections, unpaid)
    if not faults:
        material += _negative_total(unpaid)
    return faults + sorted(material, key=lambda caution: -caution.amount)


def what_changed(projections: Projections) -> str:
    """A sentence on how the latest diagonal differs from earlier ones, or nothing."""
    found = changes(diagnostics(projections.triangle))
    moved = [
        f"{words} is {abs(found[name]):.0%} {'higher' if found[name] > 0 else 'lower'}"
        for name, words in _RATIO_NAMES.items()
        if abs(found.get(name, 0)) >= NOTABLE_CHANGE
    ]
    return f" Against earlier years at the same age, {listed(moved)}." if moved else ""


def _incurred_below_paid(projections: Projections) -> Iterator[TriangleCaution]:
    triangle = projections.triangle
    if triangle.has("incurred"):
        short = (triangle.latest("paid") - triangle.latest("incurred")).clip(min=0)
        yield TriangleCaution(
            "incurred_below_paid",
            f"Incurred is {short.sum():,.0f} below paid in "
            f"{listed(triangle.origins[short > 0].unique())}, which the methods read as recoveries "
            "to come. Check that incurred is paid plus case reserves, in the same unit.",
            float(short.sum()),
        )


def _methods_apart(projections: Projections, unpaid: pd.DataFrame) -> Iterator[TriangleCaution]:
    if "incurred_chain_ladder" not in unpaid:
        return
    paid, incurred = unpaid[["paid_chain_ladder", "incurred_chain_ladder"]].dropna().sum()
    if max(paid, incurred) > FAR_APART * min(paid, incurred):
        yield TriangleCaution(
            "methods_apart",
            f"The paid chain ladder gives {paid:,.0f} unpaid, and the incurred {incurred:,.0f}."
            f"{what_changed(projections)} Select weights that favour the one you trust.",
            abs(paid - incurred),
        )


def _methods_lacking(projections: Projections, unpaid: pd.DataFrame) -> Iterator[TriangleCaution]:
    is_lacking = unpaid["paid_chain_ladder"].isna()
    if is_lacking.any():
        amount = float(unpaid["blend"][is_lacking].sum())
        yield TriangleCaution(
            "methods_lacking",
            f"The paid chain ladder cannot develop "
            f"{listed(projections.triangle.origins[is_lacking].unique())}: no older origin was "
            f"seen with payments at that age. The other methods give {amount:,.0f}, which may be "
            "low. Select factors for the early lags.",
            abs(amount),
        )


def _weak_factors(projections: Projections, tail: Tail) -> Iterator[TriangleCaution]:
    pattern = projections.patterns["paid"]
    sources, lags = np.array(pattern.sources), np.arange(1, len(pattern.months))
    added = projections.developing * (pattern.factors - 1) * pattern.to_last_lag[1:] * tail.factor
    unseen = np.isin(sources, ["curve", "assumed"]) & (projections.developing > 0)
    if unseen.any():
        amount = float(added[unseen].sum())
        how = f"The fitted curve gives {amount:,.0f}" if pattern.curve else "None is assumed"
        yield TriangleCaution(
            "unseen_lags",
            f"No payments were seen to develop from lag {listed(lags[unseen])}. {how} there. "
            "Select those factors if you know better.",
            abs(amount) if pattern.curve else float(projections.developing[unseen].max()),
        )
    volume = paired_sums(pattern.ladder.cumulative)[0]
    typical = projections.developing / lags.clip(max=projections.triangle.origins.nunique())
    thin = (sources == "observed") & (volume < THIN * typical)
    if thin.any():
        amount = float(added[thin].sum())
        yield TriangleCaution(
            "thin_lags",
            f"The paid factors from lag {listed(lags[thin])} rest on less than a tenth of a usual "
            f"year's payments, and add {amount:,.0f}. Select factors for those lags.",
            abs(amount),
        )


def _weak_tail(projections: Projections, tail: Tail) -> Iterator[TriangleCaution]:
    curve = projections.patterns["paid"].curve
    at_last_lag = float(np.nansum(projections.chain_ladder("paid")))
    amount = at_last_lag * (tail.factor - 1)
    if tail.source == "curve" and curve and curve.decay < SLOWEST_DECAY + 0.01:
        yield TriangleCaution(
            "steady_payments",
            f"Payments are hardly falling off at the last lags, so the tail of {amount:,.0f} "
            f"rests on the slowest curve allowed, to lag {LAST_LAG}. Select a tail.",
            amount,
        )
    if tail.source == "unmeasured":
        yield TriangleCaution(
            "no_tail",
            "No curve fits the last factors, so nothing is held for payments after its "
            "last lag. Select a tail.",
            at_last_lag,
        )
    short = at_last_lag / projections.paid_share - at_last_lag * tail.factor
    if tail.source == "selected" and short > 0:
        yield TriangleCaution(
            "tail_below_case",
            f"The selected tail of {tail.factor:.3f} is {short:,.0f} short of the case reserves "
            f"held at the last lag, which alone need {1 / projections.paid_share:.3f}. "
            "Check that it is a factor on paid, not on incurred.",
            short,
        )


def _odd_selections(projections: Projections, tail: Tail) -> Iterator[TriangleCaution]:
    """A tail or factor that looks like a percentage, or like the growth without its 1."""
    at_last_lag = float(np.nansum(projections.chain_ladder("paid")))
    fitted = projections.fitted_tail.factor
    if tail.source == "selected" and tail.factor >= max(DOUBLING, FAR_APART * fitted):
        amount = at_last_lag * (tail.factor - 1)
        yield TriangleCaution(
            "large_tail",
            f"The selected tail of {tail.factor:g} adds {amount:,.0f}, where the triangle suggests "
            f"{fitted:.3f}. If you meant {tail.factor:g}%, give {1 + tail.factor / 100:g}.",
            amount,
        )
    for measure, pattern in projections.patterns.items():
        for lag, factor in projections.selections.factors(measure).items():
            seen = float(np.nan_to_num(pattern.ladder.factors[lag - 1], nan=factor))
            if not min(seen, 1) / DOUBLING < factor < max(seen, 1) * DOUBLING:
                is_ahead = projections.triangle.ages < pattern.months[lag]
                projected = np.nansum(projections.chain_ladder(measure)[is_ahead])
                amount = float(projected * (1 - seen / factor) * tail.factor)
                yield TriangleCaution(
                    "odd_factor",
                    f"The {measure}_factor selected for lag {lag} is {factor:g}, against "
                    f"{seen:.3f} observed, and moves that chain ladder by {amount:+,.0f}. Check "
                    "that it is a factor to the next lag, such as 1.05 to add 5%.",
                    abs(amount),
                )


def _exposure_set_aside(
    projections: Projections, unpaid: pd.DataFrame
) -> Iterator[TriangleCaution]:
    doubtful = projections.doubtful_exposure.index
    if len(doubtful):
        yield TriangleCaution(
            "exposure",
            f"The premium or payroll of {listed(doubtful)} is not positive, or is far out of line "
            "with both the other years' and its own losses. Bornhuetter-Ferguson and Cape Cod "
            "give nothing there until it is corrected.",
            abs(float(unpaid["blend"][projections.triangle.origins.isin(doubtful)].sum())),
        )


def _negative_total(unpaid: pd.DataFrame) -> Iterator[TriangleCaution]:
    if (total := float(unpaid["blend"].sum())) < 0:
        yield TriangleCaution(
            "negative",
            f"The methods expect a net recovery of {-total:,.0f}, because amounts fell in the "
            "past. Select factors if those falls will not recur.",
            -total,
        )
