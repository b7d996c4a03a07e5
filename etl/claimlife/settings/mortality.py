"""The `[mortality]` section: who is studied, how exposure is counted, and against what."""

from datetime import date
from typing import Literal

from pydantic import Field

from claimlife.settings.base import InputFile, Section


class Mortality(Section):
    cohort: Literal["permanent_total", "permanent_disability", "all"] = "permanent_total"
    exposure: Literal["annual", "exact"] = "annual"
    year_end_month: int | None = Field(None, ge=1, le=12)
    """The month whose last day ends a study year. By default, taken from the evaluations."""
    study_start: date | None = None
    study_end: date | None = None
    tables: tuple[InputFile, ...] = Field(("us_1979_81",), min_length=1)
    unisex: bool = False
    min_lives: float = Field(30, ge=0)
