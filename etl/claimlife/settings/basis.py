"""The `[[basis]]` sections: the assumptions on which claims are valued."""

from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from claimlife.settings.base import InputFile, Section


def _is_a_fraction(rate: float) -> float:
    if not -0.05 <= rate <= 0.3:
        raise ValueError(f"{rate:g} is not between -0.05 and 0.3. Write 3.5% as 0.035.")
    return rate


Rate = Annotated[float, AfterValidator(_is_a_fraction)]
PaymentTiming = Literal[
    "continuous",
    "weekly",
    "weekly_due",
    "weekly_immediate",
    "monthly",
    "monthly_due",
    "monthly_immediate",
    "annual_due",
    "annual_immediate",
]


class Basis(Section):
    name: str = Field("standard", min_length=1)
    table: InputFile = "us_1979_81"
    unisex: bool = False
    interest: Rate = 0.035
    payments: PaymentTiming = "continuous"


DEFAULT_BASES = (Basis(),)
