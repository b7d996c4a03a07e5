"""The only module that imports the `survival` library.

The library hands back Python lists, so only calls whose answers are small are made here.
Times are whole days, so its search for near ties (`timefix`) is turned off.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from survival import core, regression, surv_analysis

from claimlife.actuarial.arrays import BoolArray, FloatArray
from claimlife.actuarial.survival.spells import RiskTable, Spells

MAX_ITERATIONS = 30
# R's `toler.inf`: a coefficient that one more step would move by this share is running away.
RUNAWAY_TOLERANCE = 1e-9**0.5


@dataclass(frozen=True)
class PartialLikelihoodFit:
    coefficients: FloatArray
    """NaN for a column that the others, or the strata, already determine."""
    covariance: FloatArray
    log_likelihood: float
    starting_log_likelihood: float
    starting_score_test: float
    is_infinite: BoolArray
    """Marks a coefficient along which the likelihood rises without end."""


def maximise_partial_likelihood(
    spells: Spells, x: FloatArray, start: FloatArray | None = None
) -> PartialLikelihoodFit:
    """Cox regression with Efron's ties, strata and late entry, from `start` or from zero."""
    fit = regression.coxph_fit_raw(
        spells.exit.astype(float),
        spells.ended.astype(np.int32),
        x,
        entry=spells.entry.astype(float),
        strata=spells.stratum.astype(np.int32),
        method="efron",
        init=None if start is None else start.tolist(),
        iter_max=MAX_ITERATIONS,
        resid=False,
    )
    coefficients, covariance = np.array(fit.coefficients), np.array(fit.var)
    is_aliased = np.diag(covariance) == 0
    next_step = np.abs(np.array(fit.first) @ covariance)
    has_settled = next_step <= RUNAWAY_TOLERANCE * (1 + np.abs(coefficients))
    return PartialLikelihoodFit(
        np.where(is_aliased, np.nan, coefficients),
        covariance,
        log_likelihood=fit.loglik[1],
        starting_log_likelihood=fit.loglik[0],
        starting_score_test=fit.score,
        is_infinite=~has_settled & ~is_aliased,
    )


def concordance(spells: Spells, risk_score: FloatArray) -> tuple[float, float]:
    """Harrell's concordance within strata, and its standard error; NaN with no pair to compare."""
    if not spells.ended.any():
        return np.nan, np.nan
    fit = core.concordancefit_counting(
        core.CountingProcessData(
            spells.entry.astype(float).tolist(),
            spells.exit.astype(float).tolist(),
            spells.ended.astype(np.int32).tolist(),
        ),
        core.CovariateMatrix(risk_score.tolist(), len(spells), 1),
        strata=spells.stratum.astype(np.int32),
        reverse=True,
        timefix=False,
    )
    return float(fit.concordance[0]), float(np.sqrt(fit.var[0][0]))


def kaplan_meier(table: RiskTable) -> pd.DataFrame:
    """The curve on each day that a claim exits, with Greenwood's error and a 95% log interval."""
    days = np.flatnonzero(table.exits)
    at_risk, terminations = table.at_risk[days], table.terminations[days]
    # Two weighted rows a day stand for all the claims at risk on it.
    weights = np.concatenate([terminations, at_risk - terminations]).astype(float)
    used = weights > 0
    exit_ = np.tile(days, 2)[used].astype(float)
    fit = surv_analysis.survfitkm(
        exit_,
        np.repeat(np.array([1, 0], np.int32), len(days))[used],
        start=exit_ - 1,
        weights=weights[used],
        robust=False,
        timefix=False,
    )
    survival = np.array(fit.surv)
    with np.errstate(invalid="ignore"):
        # The library's error is that of the logarithm, and is infinite once the curve is 0.
        std_error = survival * np.array(fit.std_err)
    return pd.DataFrame(
        {
            "days": days,
            "at_risk": at_risk,
            "terminations": terminations,
            "censored": table.exits[days] - terminations,
            "survival": survival,
            "std_error": std_error,
            "survival_lower": np.array(fit.lower),
            "survival_upper": np.array(fit.upper),
        }
    )
