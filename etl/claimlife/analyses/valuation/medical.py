"""Future medical costs of each permanent-disability claim: by formula, and projected."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from claimlife.actuarial.arrays import BoolArray, FloatArray
from claimlife.actuarial.contingencies.annuities import TICKS
from claimlife.actuarial.contingencies.by_claim import ByClaim
from claimlife.actuarial.contingencies.lives import CurveLives, ExpectedLives, Lives
from claimlife.actuarial.contingencies.projection import BenefitStreams, Stream
from claimlife.actuarial.mortality.life_table import LifeTable
from claimlife.analyses.fitted_tables import NotFitted
from claimlife.analyses.inputs import Inputs
from claimlife.analyses.termination.forecasts import claim_curves
from claimlife.analyses.valuation.claim_terms import Terms
from claimlife.analyses.valuation.claims import flags, numbers, years_until
from claimlife.analyses.valuation.method import Method, apply_exclusions, claimant_faults
from claimlife.errors import NotEstimable
from claimlife.settings.basis import Basis


def medical_formula(inputs: Inputs, basis: Basis, claims: pd.DataFrame) -> Method:
    """The mean yearly cost times life expectancy, plus known procedures at their face value."""
    terms = Terms.of(inputs, basis, claims)
    try:
        table = terms.tables(lambda each: each.table)
    except NotFitted as missing:
        return Method.without_table("medical_formula", _is_owed(claims), missing.table)
    method = _amounts("medical_formula", claims, table)
    if not method.is_valued.any():
        return method
    lives = ExpectedLives(terms.claimants(table))
    streams = [Stream.lifelong("care", method.annual_amount)]
    for name, cost, wait in _procedures(claims, method.is_valued):
        # The formula takes no account of dying first, so a procedure falls within the expectancy.
        streams.append(_lump(name, cost, np.minimum(wait, lives.expectancy[:, 0] - 1 / TICKS)))
    # The formula has no trend of its own.
    trend = np.broadcast_to(inputs.shift.medical_trend, len(claims))
    return replace(method, benefits=(BenefitStreams(lives, tuple(streams), trend),))


def medical_projected(inputs: Inputs, basis: Basis, claims: pd.DataFrame) -> Method:
    """Each future year's cost: trended, weighted by survival, then discounted."""
    is_cox = basis.medical_table == "cox"
    terms = Terms.of(inputs, basis, claims)
    try:
        table = terms.tables(
            lambda each: each.table if is_cox else each.medical_table or each.table
        )
    except NotFitted as missing:
        return Method.without_table("medical_projected", _is_owed(claims), missing.table)
    method = _amounts("medical_projected", claims, table)
    if not method.is_valued.any():
        return method
    on_table = terms.claimants(table, terms.closure_rates(table))
    lives: Lives = on_table
    if is_cox:
        try:
            curves = claim_curves(inputs)
        except NotEstimable:
            return Method.without_table("medical_projected", _is_owed(claims), "cox")
        ids = claims["claim_id"].to_numpy()
        lives = CurveLives(curves, ids, on_table)
        if lacking := np.isnan(curves(ids[method.is_valued], np.zeros(1))).sum():
            method = replace(
                method,
                warning=f'On basis "{basis.name}", {lacking:,} claims have no Cox curve, so'
                f' "{basis.table}" weights their medical costs.',
            )
    trend = terms.medical_trend
    if (is_behind := terms.flag("trend_past_payments")).any():
        catch_up = _catch_up(claims, trend * is_behind)
        method = replace(method, annual_amount=method.annual_amount * catch_up)
    streams = [Stream.lifelong("care", method.annual_amount)]
    streams += [_lump(*procedure) for procedure in _procedures(claims, method.is_valued)]
    return replace(
        method, benefits=(BenefitStreams(lives, tuple(streams), trend, terms.medical_interest),)
    )


def _amounts(name: str, claims: pd.DataFrame, table: ByClaim[LifeTable]) -> Method:
    amount = numbers(claims, "annual_medical")
    faults = {
        **claimant_faults(claims, table),
        "its medical care looks settled": flags(claims, "is_medical_settled"),
        "its medical payments are not known for a whole year": np.isnan(amount),
    }
    is_valued, reasons = apply_exclusions(_is_owed(claims), faults)
    return Method(name, is_valued, reasons, np.where(is_valued, amount, 0), table=table)


def _catch_up(claims: pd.DataFrame, trend: FloatArray) -> FloatArray:
    """Next year's cost over the mean of past years', had costs risen at `trend` all along."""
    years, force = numbers(claims, "years_counted"), np.log1p(trend)
    is_behind = (force != 0) & ~np.isnan(years)
    past = np.where(is_behind, -np.expm1(-force * years) / years, 1)
    return np.where(is_behind, trend / past, 1)


def _procedures(
    claims: pd.DataFrame, is_valued: BoolArray
) -> Iterator[tuple[str, FloatArray, FloatArray]]:
    """Name, cost and years to wait for each claim's first procedure, then its second, and so on."""
    for number in range(1, claims.columns.str.startswith("procedure_cost_").sum() + 1):
        cost = numbers(claims, f"procedure_cost_{number}", 0.0) * is_valued
        yield (
            f"procedure_{number}",
            cost,
            np.nan_to_num(years_until(claims, f"procedure_date_{number}")),
        )


def _lump(name: str, cost: FloatArray, wait: FloatArray) -> Stream:
    """One cost, as a stream that runs for the last tick of its day, or the first from now."""
    start = np.maximum(wait - 1 / TICKS, 0)
    return Stream(name, cost * TICKS, start, np.where(cost > 0, start + 1 / TICKS, start))


def _is_owed(claims: pd.DataFrame) -> BoolArray:
    return ~flags(claims, "is_survivors")
