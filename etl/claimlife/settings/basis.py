"""The `[[basis]]` sections: the assumptions on which claims are valued."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    PositiveFloat,
    SerializerFunctionWrapHandler,
    ValidationError,
    model_serializer,
    model_validator,
)

from claimlife.errors import suggestion
from claimlife.settings.base import InputFile, Section
from claimlife.settings.conditions import Conditions, in_words


def _is_a_fraction(rate: float) -> float:
    lowest, highest = RATE_LIMITS
    if not lowest <= rate <= highest:
        raise ValueError(f"{rate:g} is not between {lowest} and {highest}. Write 3.5% as 0.035.")
    return rate


RATE_LIMITS = (-0.05, 0.3)
CHILD_END_AGE = 18.0
LONGEST_LUMP = 10
_RIVALS = {
    "interest": "yield_curve",
    "medical_interest": "discount_medical",
    "discount_medical": "medical_interest",
}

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


class Assumptions(ClaimTerms):
    """What may differ from one segment of a book to another."""

    table: InputFile = "us_1979_81"
    unisex: bool = False
    interest: Rate = 0.035
    yield_curve: InputFile | None = None
    """A file of spot rates by term, used in place of `interest`."""
    payments: PaymentTiming = "continuous"
    cost_of_living_month: int | None = Field(default=None, ge=1, le=12)
    """Benefits rise on its first day. Without it, they rise a year after the valuation date."""

    spouse_table: InputFile | None = None
    spouse_age_gap: float = Field(default=3.0, ge=-30, le=30)
    """How many years older a husband is than his wife, where the spouse's age is not given."""
    remarriage: InputFile | None = None
    remarriage_years: float | None = Field(default=None, ge=0, le=LONGEST_LUMP)
    """The lump sum that a spouse in payment gets on remarrying, in years of benefit."""
    child_end_age: Age | None = None
    """Where the survivors file gives none. By default, CHILD_END_AGE."""

    medical_table: InputFile | None = None
    """What weights projected medical costs: a table or "cox". By default, `table`."""
    medical_interest: Rate = 0.0
    discount_medical: bool | None = None
    """Whether medical costs are discounted as the rest is, in place of `medical_interest`."""
    trend_past_payments: bool = False
    """Whether to bring the three years' payments up to next year's prices before projecting."""

    @model_validator(mode="after")
    def _terms_agree(self) -> Self:
        if self.start_age and self.end_age and self.start_age >= self.end_age:
            raise ValueError("start_age must be below end_age.")
        if self.table == "cox":
            raise ValueError('a Cox curve weights medical costs only. Set medical_table = "cox".')
        if self.discount_medical and self.medical_interest:
            raise ValueError(
                "discount_medical discounts medical costs as the rest, so medical_interest would"
                " not be used. Remove one."
            )
        return self

    @property
    def tables(self) -> dict[str, str]:
        """The name of each life table that it uses, by its setting."""
        names = {key: getattr(self, key) for key in ("table", "spouse_table", "medical_table")}
        return {key: name for key, name in names.items() if name}


class Segment(Assumptions):
    """Only the keys that it states count."""

    name: str | None = Field(default=None, min_length=1)
    where: Conditions

    @model_validator(mode="after")
    def _states_what_it_may(self) -> Self:
        if not self.stated:
            raise ValueError("it sets nothing. Add a key of the basis, such as cost_of_living.")
        if self.retention is not None:
            raise ValueError("it cannot set retention. List them in [valuation] retentions.")
        return self

    @model_serializer(mode="wrap")
    def _without_defaults(self, handler: SerializerFunctionWrapHandler) -> dict[str, Any]:
        """Read back, a default would count as stated."""
        return {key: value for key, value in handler(self).items() if key in self.model_fields_set}

    def __hash__(self) -> int:
        return hash(self.label)

    @property
    def label(self) -> str:
        return self.name or in_words(self.where)

    @property
    def stated(self) -> dict[str, Any]:
        return {key: value for key, value in _stated(self).items() if key not in ("name", "where")}


class Basis(Assumptions):
    name: str = Field(default="standard", min_length=1)
    medical_method: Literal["medical_projected", "medical_formula"] = "medical_projected"
    """The one that counts in the basis's total."""
    segment: tuple[Segment, ...] | None = None

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if (self.step_down_age is None) != (self.step_down_share is None):
            raise ValueError("step_down_age and step_down_share go together. Give both or neither.")
        labels = [segment.label for segment in self.segments]
        for segment in self.segments:
            if labels.count(segment.label) > 1:
                raise ValueError(f'two segments are "{segment.label}". Join them, or rename one.')
            if segment.medical_table and "cox" in (segment.medical_table, self.medical_table):
                raise ValueError(
                    f'Cox curves serve a whole basis. Remove medical_table from "{segment.label}".'
                )
            try:
                self.within(segment)
            except ValidationError as error:
                raise ValueError(f'in segment "{segment.label}", {first_problem(error)}') from None
        return self

    @property
    def segments(self) -> tuple[Segment, ...]:
        return self.segment or ()

    @property
    def variants(self) -> tuple["Basis", ...]:
        """The basis itself, and then as each segment alone changes it."""
        return (self, *map(self.within, self.segments))

    def changed(self, **keys: object) -> "Basis":
        """With other values of some keys. A new `interest` takes the place of a yield curve."""
        return Basis.model_validate(_over(_stated(self), keys))

    def within(self, *segments: Segment) -> "Basis":
        """The basis of a claim in all these segments. The first to state a key decides it."""
        keys = _stated(self) | {"segment": None}
        for segment in reversed(segments):
            keys = _over(keys, segment.stated)
        return Basis.model_validate(keys)

    def is_in_total(self, method: str) -> bool:
        return method in ("pension", self.medical_method)


def first_problem(error: ValidationError) -> str:
    return error.errors()[0]["msg"].removeprefix("Value error, ")


def _stated(section: Section) -> dict[str, Any]:
    return {key: value for key, value in section if key in section.model_fields_set}


def _over(earlier: Mapping[str, object], later: Mapping[str, object]) -> dict[str, object]:
    """`later`'s keys, and those of `earlier` that they neither repeat nor stand in place of."""
    replaced = {_RIVALS[key] for key in later if key in _RIVALS}
    return {key: value for key, value in earlier.items() if key not in replaced} | dict(later)


def _with_segments_of(base: Mapping[str, object], keys: dict[str, object]) -> dict[str, object]:
    """A basis's own segments come before its base's. `segment = []` drops those."""
    own, inherited = keys.get("segment"), base.get("segment")
    if not (own and isinstance(own, list) and isinstance(inherited, list)):
        return keys

    def identity(segment: object) -> object:
        return segment.get("name") or segment.get("where") if isinstance(segment, dict) else None

    before = {repr(identity(each)): each for each in inherited if isinstance(each, dict)}
    own = [
        _over(before.pop(repr(identity(each)), {}), each) if isinstance(each, dict) else each
        for each in own
    ]
    return keys | {"segment": [*own, *before.values()]}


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
                keys = _over(earlier[base], _with_segments_of(earlier[base], keys))
            earlier[name] = {key: value for key, value in keys.items() if key != "name"}
            bases.append(keys)
        else:
            bases.append(basis)
    return bases


Bases = Annotated[tuple[Basis, ...], BeforeValidator(_inherited)]

DEFAULT_BASES = (Basis(),)
