"""How long claims stay open: the study of Duncan, Huynh, Duncan and Molinari."""

from claimlife.analyses.context import Step
from claimlife.analyses.termination.curves import draw_survival_curves
from claimlife.analyses.termination.forecasts import claim_curves
from claimlife.analyses.termination.inputs import dbt_vars, stage
from claimlife.analyses.termination.rates import compare_with_life_table, fit_termination_table
from claimlife.analyses.termination.regression import regress_and_forecast

STEPS: tuple[Step, ...] = (
    draw_survival_curves,
    compare_with_life_table,
    fit_termination_table,
    regress_and_forecast,
)

__all__ = ["STEPS", "claim_curves", "dbt_vars", "stage"]
