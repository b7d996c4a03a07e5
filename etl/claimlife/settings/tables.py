"""The `[[table]]` sections: a project's own life tables."""

from typing import Annotated, Literal, Self, TypeVar

from pydantic import BeforeValidator, Field, model_validator

from claimlife.settings.base import InputFile, Section

Value = TypeVar("Value")
Per = Literal[1, 100, 1_000, 100_000]


def _by_sex(value: object) -> object:
    """One value for everybody is the value for U, on which both sexes fall back."""
    if not isinstance(value, dict):
        return {"U": value}
    if set(value) not in ({"U"}, {"M", "F"}, {"M", "F", "U"}):
        raise ValueError("give one value, or one for each sex, as in { M = ..., F = ... }.")
    return value


BySex = Annotated[dict[str, Value], BeforeValidator(_by_sex)]


def for_sex(setting: dict[str, Value] | None, sex: str) -> Value | None:
    return None if setting is None else setting.get(sex, setting.get("U"))


class RatesFile(Section):
    """Where rates are, and in what unit. Each sex may have its own file, sheet or sub-table."""

    file: BySex[InputFile] | None = None
    sheet: BySex[str] | None = None
    sub_table: BySex[Annotated[int, Field(ge=1)]] | None = None
    per: Per | None = None

    @model_validator(mode="after")
    def _describes_a_file(self) -> Self:
        if self.file is None and (self.sheet or self.sub_table or self.per):
            raise ValueError("sheet, sub_table and per describe a file. Set file, or remove them.")
        return self

    @property
    def sexes(self) -> tuple[str, ...]:
        """The sexes that are read from places of their own; none if one place holds everything."""
        split = [
            set(each) for each in (self.file, self.sheet, self.sub_table) if each and "M" in each
        ]
        return tuple(sex for sex in "MFU" if split and all(sex in each for each in split))


class ImprovementSpec(RatesFile):
    base_year: int = Field(ge=1800, le=2200)
    rate: BySex[Annotated[float, Field(gt=-0.2, lt=0.2)]] | None = None

    @model_validator(mode="after")
    def _has_one_scale(self) -> Self:
        if (self.file is None) == (self.rate is None):
            raise ValueError("set either file (a scale) or rate (0.01 for 1% a year at every age).")
        return self


class TableSpec(RatesFile):
    name: str = Field(min_length=1)
    base: InputFile | None = None
    all_cause: bool | None = None
    extend_with: InputFile | None = None
    multiplier: BySex[Annotated[float, Field(gt=0, le=20)]] | None = None
    set_back: BySex[Annotated[int, Field(ge=-40, le=40)]] | None = None
    improvement: ImprovementSpec | None = None

    @model_validator(mode="after")
    def _has_one_origin(self) -> Self:
        if (self.file is None) == (self.base is None):
            raise ValueError(
                f'"{self.name}" needs either file or base (the name of another table).'
            )
        return self
