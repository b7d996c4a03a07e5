"""The `[reopening]` section: the reserve for closed claims that will reopen."""

from typing import Literal

from pydantic import Field

from claimlife.settings.base import InputFile, Section


class Reopening(Section):
    pattern: Literal["auto", "observed", "published"] = "auto"
    """By default a power curve, or the nearest to it that the history allows."""
    horizon_years: int = Field(8, ge=1, le=50)
    """No claim is expected to reopen later than this after its year of closing."""
    cost_years: int = Field(5, ge=1)
    """The closing years in the moving cost ratio."""
    cost_ratio: float | None = Field(None, gt=0)
    development_factor: float | None = Field(None, ge=0)
    """On the case reserves of reopened claims. By default, from their run-off."""
    economic_series: InputFile | None = None
    """A table of `year` and `value`, to correlate with the first-year reopening rate."""
