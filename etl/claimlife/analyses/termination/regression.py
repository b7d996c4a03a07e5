"""The Cox regression from end to end: which models are fitted, and which one forecasts."""

from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager

import numpy as np
import pandas as pd

from claimlife.actuarial.arrays import BoolArray
from claimlife.actuarial.survival.spells import NotEstimable
from claimlife.analyses.context import Context, Unsupported
from claimlife.analyses.termination.background import Background
from claimlife.analyses.termination.claims import require_terminations, some_of
from claimlife.analyses.termination.diagnostics import diagnose
from claimlife.analyses.termination.forecasts import write_forecasts
from claimlife.analyses.termination.missing_sex import MissingSex, can_impute
from claimlife.analyses.termination.model_tables import Validation, validate, write_model
from claimlife.analyses.termination.models import (
    Model,
    count_obstacles,
    describe_obstacles,
    fit_complete_case,
    fit_imputed,
)
from claimlife.analyses.termination.sample import Sample, draw_sample
from claimlife.analyses.termination.specification import specification
from claimlife.phrases import counted

SHARE_WORTH_A_WARNING = 0.01
TERMINATIONS_PER_COEFFICIENT = 10


def regress_and_forecast(context: Context) -> None:
    require_terminations(context)
    with Background(context.settings) as background:
        try:
            sample, models = _fit_models(context, background)
        except NotEstimable as reason:
            raise Unsupported(f"The Cox model was not fitted. {reason}") from None
        complete, forecasting = models[0], models[-1]
        validations = [background.submit(validate, model, sample) for model in models]
        flagged = diagnose(context, complete, sample)
        refit = background.submit(_refit, complete, sample, flagged) if flagged.any() else None

        for model, validation in zip(models, validations, strict=True):
            write_model(context, model, sample, validation.result(), model is forecasting)
        write_forecasts(context, forecasting, sample)
        if refit:
            with _optional(context, "without_outliers"):
                model, checked = refit.result()
                write_model(context, model, sample, checked, is_used_for_forecasts=False)


def _fit_models(context: Context, background: Executor) -> tuple[Sample, list[Model]]:
    """The complete-case model comes first, and the one to forecast with last."""
    wanted = specification(context)
    sample = draw_sample(context, wanted)
    models = [fit_complete_case("complete_case", wanted, sample, sample.is_training)]
    if imputed := _impute(context, "imputed", models[0], sample, background):
        models.append(imputed)
    _warn_of_gaps(context, models[-1], sample)
    if (unleaked := wanted.without("severity")) != wanted:
        context.warn(
            "severity is incurred medical over duration, so it contains the outcome and "
            "flatters the Cox model. Forecasts come from the model without_severity."
        )
        plain = fit_complete_case("without_severity", unleaked, sample, sample.is_training)
        models.append(_impute(context, plain.name, plain, sample, background) or plain)
    return sample, models


def _refit(complete: Model, sample: Sample, outliers: BoolArray) -> tuple[Model, Validation]:
    rest = sample.is_training & ~outliers
    model = fit_complete_case(
        "without_outliers", complete.specification, sample, rest, complete.fit
    )
    return model, validate(model, sample)


def _impute(
    context: Context, name: str, complete: Model, sample: Sample, background: Executor
) -> Model | None:
    """The model with missing sex imputed, if any is missing and it can be done."""
    study = context.settings.termination
    if can_impute(complete.specification, sample):
        with _optional(context, "with sex imputed"):
            sex = MissingSex.impute(complete.specification, sample, study.imputations, study.seed)
            model = fit_imputed(name, complete.specification, sample, sex, complete.fit, background)
            flags = {
                "claim_id": sample.claim_id[sex.rows],
                "chance_male": sex.chance_male,
                "share_imputed_male": np.where(
                    model.is_fitted[sex.rows], sex.draws.mean(axis=0), np.nan
                ),
            }
            # The last model to be imputed is the one that forecasts.
            context.execute("delete from results.imputed_sex")
            context.write("results.imputed_sex", pd.DataFrame(flags))
            return model
    return None


@contextmanager
def _optional(context: Context, name: str) -> Iterator[None]:
    try:
        yield
    except NotEstimable as reason:
        context.warn(f"The Cox model {name} was not fitted. {reason}")


def _warn_of_gaps(context: Context, model: Model, sample: Sample) -> None:
    is_observed = sample.is_training | sample.is_held_out
    if model.pooled:
        missing = sample.values["sex"].isna()
        context.warn(
            f"sex is missing for {missing.sum():,} of the termination study's claims "
            f"({missing.mean():.0%}), and is imputed. The model complete_case leaves them out."
        )
    if len(excluded := count_obstacles(model.obstacles[is_observed])):
        is_few = excluded.sum() < SHARE_WORTH_A_WARNING * is_observed.sum()
        (context.finding if is_few else context.warn)(
            f"The Cox model leaves out {excluded.sum():,} of {is_observed.sum():,} claims: "
            f"{describe_obstacles(excluded)}."
        )
    if model.fit.dropped:
        dropped = some_of(f"{term} {why}" for term, why in model.fit.dropped.items())
        context.warn(f"The Cox model drops the terms that it cannot estimate: {dropped}.")
    terminations, terms = sample.spells.ended[model.is_fitted].sum(), model.fit.kept.sum()
    if terminations < TERMINATIONS_PER_COEFFICIENT * terms:
        context.warn(
            f"The Cox model has {counted(terms, 'coefficient')} and only "
            f"{counted(terminations, 'termination')}, so it may fit noise. Give it a shorter "
            "formula."
        )
