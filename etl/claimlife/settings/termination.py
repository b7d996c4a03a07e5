"""The `[termination]` section: the study of how long claims stay open."""

from typing import Literal

from pydantic import Field

from claimlife.settings.base import InputFile, Section


class Keywords(Section):
    """A project's own keyword maps. Their rows are tried before the shipped ones."""

    occupation: InputFile | None = None
    body_part: InputFile | None = None
    cause: InputFile | None = None


class Termination(Section):
    cohort: Literal["permanent_disability", "all"] = "permanent_disability"
    table: InputFile = Field("us_2011", validate_default=True)
    """The life table that rates are compared with, and that no forecast may outlast."""
    estimator: Literal["late_entry", "as_published"] = "late_entry"
    formula: str | None = None
    """By default, the covariates that the data has."""
    strata: tuple[str, ...] = ()
    holdout: float = Field(0.3, ge=0, lt=1)
    imputations: int = Field(5, ge=2, le=200)
    seed: int = Field(1, ge=0, lt=2**63)
    keywords: Keywords = Keywords()
