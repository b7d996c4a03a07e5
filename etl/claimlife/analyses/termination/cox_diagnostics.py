"""The checks on a Cox model: residuals, proportional hazards, outliers and influence."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from claimlife.actuarial.arrays import BoolArray, FloatArray
from claimlife.actuarial.survival.binning import nelson_aalen, quantile_bins, summarise
from claimlife.actuarial.survival.risk_sets import CovariateResiduals, RiskSets
from claimlife.analyses.results import Note, Query, Results, ResultsThen, Rows
from claimlife.analyses.termination.cohort import some_of
from claimlife.analyses.termination.cox_models import Model
from claimlife.analyses.termination.sample import CoxSample

BINS = 30
OUTLYING_DEVIANCE = 3.0
INFLUENTIAL_SCALED_SCORE = 0.25
# A large book fails the test of proportional hazards on drifts too small to matter.
DRIFT_P_VALUE = 0.001

_OUTLIER_COLUMNS = ["claim_id", "risk_score", "deviance", "scaled_score", "term"]
_OUTLIERS = f"""
    select
        outliers.*, carrier, claim_number,
        abs(deviance) > {OUTLYING_DEVIANCE} as is_outlier,
        coalesce(abs(scaled_score) > {INFLUENTIAL_SCALED_SCORE}, false) as is_influential
    from outliers left join (select claim_id, carrier, claim_number from marts.dim_claims)
        using (claim_id)
    order by claim_id
"""

Plot = tuple[str, str, pd.DataFrame]


def diagnose(model: Model, sample: CoxSample) -> ResultsThen[BoolArray]:
    """The diagnostics, and then a mask of the sample's outlying and influential claims."""
    rows, kept = model.is_fitted, model.fit.kept
    risk_score = model.risk_score[rows]
    sets = RiskSets(model.spells(sample, rows), risk_score)
    residuals = pd.DataFrame(
        {
            "claim_id": sample.claim_id[rows],
            "risk_score": risk_score,
            "cox_snell": sets.cox_snell,
            "martingale": sets.martingale,
            "deviance": sets.deviance,
        },
        copy=False,
    )
    plots: list[Plot] = [
        ("cox_snell", "all", nelson_aalen(sets.cox_snell, sets.spells.ended, BINS)),
        ("deviance", "all", summarise(quantile_bins(risk_score, BINS), risk_score, sets.deviance)),
    ]
    is_flagged = np.abs(sets.deviance) > OUTLYING_DEVIANCE
    if kept.any():
        names = np.array(model.fit.names)[kept].tolist()
        x = model.design.matrix(sample.values[rows])[:, kept]
        x -= model.centre[kept]
        by_term = CovariateResiduals(sets, x)
        yield from _test_proportional_hazards(model.name, names, by_term)
        scaled = by_term.scaled_score(model.fit.covariance[np.ix_(kept, kept)])
        plots += _schoenfeld_plots(model, names, sets, by_term.schoenfeld)
        for name, values, centre, scores in zip(
            names, x.T, model.centre[kept], scaled.T, strict=True
        ):
            bins = quantile_bins(values, BINS)
            plots.append(("martingale", name, summarise(bins, values + centre, sets.martingale)))
            plots.append(("scaled_score", name, summarise(bins, values + centre, scores)))
        largest = np.abs(scaled).argmax(axis=1)
        residuals["scaled_score"] = scaled[np.arange(len(scaled)), largest]
        residuals["term"] = pd.Categorical.from_codes(largest, pd.Index(names))
        is_flagged |= residuals["scaled_score"].abs().to_numpy() > INFLUENTIAL_SCALED_SCORE

    points = (p.assign(diagnostic=kind, term=term, bin=p.index + 1) for kind, term, p in plots)
    yield Rows("results.cox_diagnostics", pd.concat(points))
    yield Rows("results.cox_residuals", residuals)
    outliers = residuals[is_flagged].reindex(columns=_OUTLIER_COLUMNS)
    yield Query("results.cox_outliers", _OUTLIERS, {"outliers": outliers})
    flagged = np.zeros(len(rows), bool)
    flagged[rows] = is_flagged
    return flagged


def _schoenfeld_plots(
    model: Model, names: list[str], sets: RiskSets, schoenfeld: FloatArray
) -> Iterator[Plot]:
    """Scaled so that the residuals at each time estimate the coefficient at that time."""
    kept = model.fit.kept
    days = sets.days[sets.own].astype(float)
    bins = quantile_bins(days, BINS)
    scales = len(days) * model.fit.covariance[np.ix_(kept, kept)]
    for name, estimate, scale in zip(names, model.fit.coefficients[kept], scales, strict=True):
        yield "schoenfeld", name, summarise(bins, days, estimate + schoenfeld @ scale)


def _test_proportional_hazards(
    model: str, names: list[str], residuals: CovariateResiduals
) -> Results:
    each, overall = residuals.proportional_hazards_tests()
    tests = pd.DataFrame(test.row for test in [*each, overall]).assign(
        model=model, test="proportional_hazards", term=[*names, "all"]
    )
    yield Rows("results.cox_tests", tests)
    if overall.p_value < DRIFT_P_VALUE:
        worst = tests[:-1].sort_values("chi_square", ascending=False)
        drifting = worst["term"][worst["p_value"] <= max(DRIFT_P_VALUE, worst["p_value"].min())]
        yield Note.warning(
            f"The Cox model's hazards are not proportional: these effects change with time open: "
            f"{some_of(drifting, 3)}. See results.cox_diagnostics, and consider strata."
        )
