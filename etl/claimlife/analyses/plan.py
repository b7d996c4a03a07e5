"""Which analyses a refresh runs, in what order, and what they need of dbt."""

from claimlife.analyses import (
    development,
    expected_rates,
    links,
    mortality,
    quality,
    reopening,
    tables,
    termination,
    unpaid,
    valuation,
)
from claimlife.analyses.context import Step
from claimlife.analyses.mortality import sensitivity
from claimlife.settings import Settings
from claimlife.settings.base import slug

BEFORE_DBT: tuple[Step, ...] = (links.stage, expected_rates.stage, termination.stage)

STEPS: tuple[Step, ...] = (
    *quality.STEPS,
    *mortality.STEPS,
    *termination.STEPS,
    *valuation.STEPS,
    *reopening.STEPS,
    *unpaid.ESTIMATE,
    development.compare_with_triangles,
    *unpaid.SUMMARY,
    development.write_range,
    sensitivity.run,
    *tables.STEPS,
)


def dbt_variables(settings: Settings) -> dict[str, object]:
    study = settings.mortality
    return {
        "attributes": settings.raw_attribute_columns,
        "mortality_cohort": study.cohort,
        "exposure": study.exposure,
        "year_end_month": settings.fiscal_year_end_month,
        "study_start": study.study_start,
        "study_end": study.study_end,
        "claim_limit": settings.development.claim_limit,
        "tables": [slug(name) for name in study.tables],
        **termination.dbt_vars(settings),
    }
