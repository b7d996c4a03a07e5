"""The `[development]` section: the triangle methods that stand beside the estimate."""

from pydantic import Field

from claimlife.settings.base import InputFile, Section


class DevelopmentSettings(Section):
    exposure: InputFile | None = None
    """A table of `injury_year` and `payroll` or `premium`."""
    selections: InputFile | None = None
    """The actuary's factors, tail, loss ratios and weights."""
    claim_limit: int | None = Field(None, gt=0, lt=10**14)
    """The triangles count no more than this of any one claim."""
