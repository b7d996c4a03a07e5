"""The Cox regression from end to end: which models are fitted, and which one forecasts."""

from concurrent.futures import Executor

import numpy as np
import pandas as pd

from claimlife.actuarial.arrays import BoolArray
from claimlife.analyses.inputs import Inputs
from claimlife.analyses.results import Note, Results, ResultsThen, Rows
from claimlife.analyses.termination.background import Background
from claimlife.analyses.termination.cohort import require_terminations, some_of
from claimlife.analyses.termination.cox_diagnostics import diagnose
from claimlife.analyses.termination.cox_models import (
    Model,
    count_exclusions,
    describe_exclusions,
    fit_complete_case,
    fit_imputed,
)
from claimlife.analyses.termination.forecasts import forecast_claims
from claimlife.analyses.termination.missing_sex import MissingSex, can_impute
from claimlife.analyses.termination.model_tables import Validation, model_results, validate
from claimlife.analyses.termination.sample import CoxSample, draw_sample
from claimlife.analyses.termination.specification import specification
from claimlife.errors import NotEstimable
from claimlife.phrases import counted

SHARE_WORTH_A_WARNING = 0.01
TERMINATIONS_PER_COEFFICIENT = 10


def regress_and_forecast(inputs: Inputs) -> Results:
    require_terminations(inputs)
    with Background(inputs.settings) as background:
        try:
            sample, models = yield from _fit_models(inputs, background)
        except NotEstimable as reason:
            raise NotEstimable(f"The Cox model was not fitted. {reason}") from None
        complete, forecasting = models[0], models[-1]
        validations = [background.submit(validate, model, sample) for model in models]
        flagged = yield from diagnose(complete, sample)
        refit = background.submit(_refit, complete, sample, flagged) if flagged.any() else None

        for model, validation in zip(models, validations, strict=True):
            yield from model_results(model, sample, validation.result(), model is forecasting)
        yield from forecast_claims(inputs, forecasting, sample)
        yield from _imputed_sex(models, sample)
        if refit:
            try:
                model, checked = refit.result()
            except NotEstimable as reason:
                yield _not_fitted("without_outliers", reason)
            else:
                yield from model_results(model, sample, checked, is_used_for_forecasts=False)


def _fit_models(inputs: Inputs, background: Executor) -> ResultsThen[tuple[CoxSample, list[Model]]]:
    """The complete-case model comes first, and the one to forecast with last."""
    wanted = specification(inputs)
    sample = yield from draw_sample(inputs, wanted)
    models = [fit_complete_case("complete_case", wanted, sample, sample.is_training)]
    if imputed := (yield from _impute(inputs, "imputed", models[0], sample, background)):
        models.append(imputed)
    yield from _warn_of_gaps(models[-1], sample)
    if (unleaked := wanted.without("severity")) != wanted:
        yield Note.warning(
            "severity is incurred medical over duration, so it contains the outcome and "
            "flatters the Cox model. Forecasts come from the model without_severity."
        )
        plain = fit_complete_case("without_severity", unleaked, sample, sample.is_training)
        models.append((yield from _impute(inputs, plain.name, plain, sample, background)) or plain)
    return sample, models


def _refit(complete: Model, sample: CoxSample, outliers: BoolArray) -> tuple[Model, Validation]:
    rest = sample.is_training & ~outliers
    model = fit_complete_case(
        "without_outliers", complete.specification, sample, rest, complete.fit
    )
    return model, validate(model, sample)


def _impute(
    inputs: Inputs, name: str, complete: Model, sample: CoxSample, background: Executor
) -> ResultsThen[Model | None]:
    """The model with missing sex imputed, if any is missing and it can be done."""
    study = inputs.settings.termination
    if not can_impute(complete.specification, sample):
        return None
    try:
        sex = MissingSex.impute(complete.specification, sample, study.imputations, study.seed)
        return fit_imputed(name, complete.specification, sample, sex, complete.fit, background)
    except NotEstimable as reason:
        yield _not_fitted("with sex imputed", reason)
        return None


def _imputed_sex(models: list[Model], sample: CoxSample) -> Results:
    """Of the last model to be imputed, which is the one that forecasts."""
    for model in reversed(models):
        if sex := model.missing_sex:
            share = np.where(model.is_fitted[sex.rows], sex.draws.mean(axis=0), np.nan)
            claims = pd.DataFrame({"claim_id": sample.claim_id[sex.rows]})
            yield Rows(
                "results.imputed_sex",
                claims.assign(chance_male=sex.chance_male, share_imputed_male=share),
            )
            return


def _not_fitted(name: str, reason: NotEstimable) -> Note:
    return Note.warning(f"The Cox model {name} was not fitted. {reason}")


def _warn_of_gaps(model: Model, sample: CoxSample) -> Results:
    is_observed = sample.is_training | sample.is_held_out
    if model.pooled:
        missing = sample.values["sex"].isna()
        yield Note.warning(
            f"Sex is missing for {missing.sum():,} of the termination study's claims "
            f"({missing.mean():.0%}). One Cox model imputes it, and another leaves them out."
        )
    if len(excluded := count_exclusions(model.exclusions[is_observed])):
        is_few = excluded.sum() < SHARE_WORTH_A_WARNING * is_observed.sum()
        yield (Note.finding if is_few else Note.warning)(
            f"The Cox model leaves out {excluded.sum():,} of {is_observed.sum():,} claims: "
            f"{describe_exclusions(excluded)}."
        )
    if model.fit.dropped:
        dropped = some_of(f"{term} {why}" for term, why in model.fit.dropped.items())
        yield Note.warning(f"The Cox model drops the terms that it cannot estimate: {dropped}.")
    terminations, terms = sample.spells.ended[model.is_fitted].sum(), model.fit.kept.sum()
    if terminations < TERMINATIONS_PER_COEFFICIENT * terms:
        yield Note.warning(
            f"The Cox model has {counted(terms, 'coefficient')} and only "
            f"{counted(terminations, 'termination')}, so it may fit noise. Give it a shorter "
            "formula."
        )
