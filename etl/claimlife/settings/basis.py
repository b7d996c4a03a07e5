"""The `[[basis]]` sections: the assumptions on which claims are valued."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, PositiveFloat, model_validator

from claimlife.errors import suggestion
from claimlife.settings.base import InputFile, Section


def _is_a_fraction(rate: float) -> float:
    if not -0.05 <= rate <= 0.3:
        raise ValueError(f"{rate:g} is not between -0.05 and 0.3. Write 3.5% as 0.035.")
    return rate


Rate = Annotated[float, AfterValidator(_is_a_fraction)]
Share = Annotated[float, Field(ge=0, le=1)]
Age = Annotated[float, Field(gt=0, le=130)]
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


class ClaimTerms(Section):
    """What a basis sets for every claim, and the adjustments file may set for one."""

    cost_of_living: Rate = 0.0
    start_age: Age | None = None
    end_age: Age | None = None
    term_years: PositiveFloat | None = None
    cap: PositiveFloat | None = None
    step_down_age: Age | None = None
    step_down_share: Share | None = None
    closure_rate: float = Field(default=0.0, ge=0, lt=1)
    spouse_share: Share = 0.0
    married_share: Share = 1.0
    medical_trend: Rate = 0.0
    retention: float | None = Field(default=None, ge=0)


class Basis(ClaimTerms):
    name: str = Field(default="standard", min_length=1)
    table: InputFile = "us_1979_81"
    unisex: bool = False
    interest: Rate = 0.035
    payments: PaymentTiming = "continuous"

    spouse_table: InputFile | None = None
    spouse_age_gap: float = Field(default=3.0, ge=-30, le=30)
    """How many years older a husband is than his wife, where the spouse's age is not given."""
    remarriage: InputFile | None = None

    medical_method: Literal["medical_projected", "medical_formula"] = "medical_projected"
    """The one that counts in the basis's total."""
    medical_table: InputFile | None = None
    """What weights projected medical costs: a table or "cox". By default, `table`."""
    medical_interest: Rate = 0.0
    trend_past_payments: bool = False
    """Whether to bring the three years' payments up to next year's prices before projecting."""

    @model_validator(mode="after")
    def _terms_agree(self) -> Self:
        if (self.step_down_age is None) != (self.step_down_share is None):
            raise ValueError("step_down_age and step_down_share go together. Give both or neither.")
        if self.start_age and self.end_age and self.start_age >= self.end_age:
            raise ValueError("start_age must be below end_age.")
        if self.table == "cox":
            raise ValueError('a Cox curve weights medical costs only. Set medical_table = "cox".')
        return self

    def is_in_total(self, method: str) -> bool:
        return method in ("pension", self.medical_method)


def _inherited(given: object) -> object:
    """Gives a basis with `base = "NAME"` every key of that earlier one which it does not set."""
    if not isinstance(given, list):
        return given
    earlier: dict[str, dict[str, object]] = {}
    bases = []
    for basis in given:
        if isinstance(basis, dict):
            keys = {key: value for key, value in basis.items() if key != "base"}
            name = str(keys.get("name", "standard"))
            if "base" in basis:
                if (base := str(basis["base"])) not in earlier:
                    raise ValueError(
                        f'"{name}" has base = "{base}", but no [[basis]] above it has that name. '
                        f"{suggestion(base, earlier) if earlier else 'Put that one first.'}"
                    )
                keys = earlier[base] | keys
            earlier[name] = {key: value for key, value in keys.items() if key != "name"}
            bases.append(keys)
        else:
            bases.append(basis)
    return bases


Bases = Annotated[tuple[Basis, ...], BeforeValidator(_inherited)]

DEFAULT_BASES = (Basis(),)
