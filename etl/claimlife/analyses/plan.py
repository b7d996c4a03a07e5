"""Which analyses a refresh runs, in what order, and what they need of dbt."""

from claimlife.analyses import (
    development,
    expected_rates,
    links,
    mortality,
    quality,
    reopening,
    review,
    tables,
    termination,
    unpaid,
    valuation,
)
from claimlife.analyses.context import Step
from claimlife.analyses.mortality import biases, sensitivity
from claimlife.settings import Settings
from claimlife.settings.base import slug
from claimlife.warehouse.catalog import declared_tables

BEFORE_DBT: tuple[Step, ...] = (links.stage, expected_rates.stage, termination.stage)

STEPS: tuple[Step, ...] = (
    *quality.STEPS,
    biases.warn_of_biases,
    *mortality.STEPS,
    *termination.STEPS,
    *valuation.STEPS,
    *reopening.STEPS,
    *unpaid.ESTIMATE,
    development.compare_with_triangles,
    *unpaid.SUMMARY,
    development.write_range,
    *review.STEPS,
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
        "keys": _keys(),
        **termination.dbt_vars(settings),
    }


def _keys() -> dict[str, tuple[str, ...]]:
    """The key of each public model. That of fct_evaluations has a test of its own."""
    return {
        table.name: table.key
        for table in declared_tables()
        if table.key and table.schema in ("marts", "audit") and not table.is_source
        if table.name != "fct_evaluations"
    }
