"""What dbt is told of the settings."""

from claimlife.settings import Settings
from claimlife.settings.base import slug
from claimlife.warehouse.catalog import declared_tables

MODEL_SETTINGS = (
    *("sources", "engine", "spark", "year_end_month", "development.claim_limit"),
    *(f"mortality.{key}" for key in ("cohort", "exposure", "year_end_month", "tables")),
    *("mortality.study_start", "mortality.study_end"),
    *("termination.cohort", "termination.estimator"),
)
"""All that loading and dbt may see. A change to any of them rebuilds the whole warehouse."""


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
        "termination_cohort": settings.termination.cohort,
        "termination_estimator": settings.termination.estimator,
    }


def _keys() -> dict[str, tuple[str, ...]]:
    """The key of each public model. That of fct_evaluations has a test of its own."""
    return {
        table.name: table.key
        for table in declared_tables()
        if table.key and table.schema in ("marts", "audit") and not table.is_source
        if table.name != "fct_evaluations"
    }
