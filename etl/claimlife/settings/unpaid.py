"""The `[unpaid]` and `[[override]]` sections: how the whole book's estimate is made."""

from datetime import date
from typing import Literal, Self

from pydantic import Field, PositiveFloat, field_validator, model_validator

from claimlife.errors import suggestion
from claimlife.settings.base import Section
from claimlife.settings.claim_columns import CODE_VALUES


class ReserveChange(Section):
    """A change in what a source's case reserves mean, such as a new administrator may bring."""

    source: str
    carrier: str | None = Field(None, coerce_numbers_to_str=True)
    between: tuple[date, date]
    """The last evaluation on the old practice, and the first on the new."""
    factor: float = Field(ge=0.1, le=10)
    """The new reserves over what the old practice would have set."""

    @field_validator("between")
    @classmethod
    def _are_in_order(cls, dates: tuple[date, date]) -> tuple[date, date]:
        if dates[0] >= dates[1]:
            raise ValueError("give the last evaluation before the change, then the first after it.")
        return dates


class Unpaid(Section):
    for_life: tuple[str, ...] = ()
    """Benefit types that are paid for life, besides permanent total and survivors'."""
    case_factors: tuple[PositiveFloat, ...] = Field((1.0,), min_length=1)
    """On case reserves where history is thin, by whole years since injury. The last holds on."""
    tail_factor: PositiveFloat | None = None
    """On case reserves older than the durations observed. By default, from the oldest of those."""
    claim_variation: float | None = Field(default=None, ge=0, le=10)
    """Of a claim's remaining cost, for excess cover. By default it is learnt from the book."""
    history_years: int = Field(10, ge=1)
    reserve_changes: tuple[ReserveChange, ...] = ()
    closed_claims: Literal["history", "balcarek"] = "history"
    unallocated_expense: float = Field(0.0, ge=0)
    """The cost of handling claims, as a share of what is paid on them."""
    backtest: bool = True

    @field_validator("for_life")
    @classmethod
    def _are_benefit_types(cls, names: tuple[str, ...]) -> tuple[str, ...]:
        for name in names:
            if name not in (known := CODE_VALUES["benefit_type"]):
                raise ValueError(f'"{name}" is not a benefit type. {suggestion(name, known)}')
        return names

    @field_validator("case_factors", mode="before")
    @classmethod
    def _one_stands_for_a_list(cls, given: object) -> object:
        return given if isinstance(given, list | tuple) else [given]

    @field_validator("unallocated_expense")
    @classmethod
    def _is_a_fraction(cls, ratio: float) -> float:
        if ratio >= 1:
            raise ValueError(f"{ratio:g} is not below 1. Write 7% as 0.07.")
        return ratio


class Override(Section):
    """An actuary's own amount or method, for a claim, an injury year, a source or the book."""

    reason: str = Field(pattern=r"\S")
    claim_number: str | None = Field(None, coerce_numbers_to_str=True)
    carrier: str | None = Field(None, coerce_numbers_to_str=True)
    source: str | None = None
    injury_year: int | None = None
    method: Literal["lifetime", "regression", "case_development", "case_reserve"] | None = None
    unpaid: float | None = Field(None, ge=0)
    valuation_date: date | None = None
    """The one valuation that it holds for. Without it, a method holds until it is removed."""

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if (self.method is None) == (self.unpaid is None):
            raise ValueError("give either an amount as unpaid, or a method.")
        if self.claim_number and self.injury_year:
            raise ValueError("give claim_number or injury_year, not both.")
        if self.carrier and not self.claim_number:
            raise ValueError("carrier only tells two claims of one number apart. Use source.")
        if self.method == "lifetime" and not self.claim_number:
            raise ValueError("name a claim, or list benefit types as for_life under [unpaid].")
        if self.unpaid is not None and not (self.claim_number or self.injury_year):
            raise ValueError("an amount is for one claim_number or one injury_year. Add it.")
        if self.unpaid is not None and self.valuation_date is None:
            raise ValueError(
                "an amount goes out of date as claims are paid. Add the date that it is for, as in "
                "valuation_date = 2024-12-31."
            )
        return self
