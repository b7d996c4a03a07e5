"""The `[mortality]` section: who is studied, how exposure is counted, and against what."""

from datetime import date
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from claimlife.settings.base import InputFile, Section, slug


def _rising(edges: tuple[int, ...]) -> tuple[int, ...]:
    if list(edges) != sorted(set(edges)):
        raise ValueError("give the start of each band once, in rising order.")
    return edges


Bands = Annotated[
    tuple[Annotated[int, Field(gt=0)], ...], Field(min_length=1), AfterValidator(_rising)
]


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
    min_deaths: int = Field(50, ge=1)
    centre_ages: bool = False
    """Read an annual exposure at age x last birthday as starting at x + 1/2, which on average it
    does. Gillam read it as starting at x."""
    age_bands: Bands = (60, 75)
    duration_bands: Bands = (5, 10, 20)
    group_by: tuple[str | tuple[str, ...], ...] = ()
    """Further groupings for actual against expected. A list of names is their combination."""
    confidence: float = Field(0.95, gt=0, lt=1)
    full_credibility_deaths: float = Field(1082, gt=0)
    blend_years: int | None = Field(None, ge=0, le=50)
    """Beyond the ages observed, a fit passes to the first of `tables` over this many years."""
    sensitivity: bool = False
    """Rerun the study and the pension reserves under each cleaning rule's alternative."""

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if self.study_start and self.study_end and self.study_start > self.study_end:
            raise ValueError("study_start is after study_end. Swap them.")
        if len({slug(name) for name in self.tables}) < len(self.tables):
            raise ValueError("two tables have the same letters and digits. Rename or remove one.")
        return self

    @property
    def has_half_year_bias(self) -> bool:
        return self.exposure == "annual" and not self.centre_ages

    @property
    def age_offset(self) -> float:
        return 0.5 if self.centre_ages and self.exposure == "annual" else 0.0
