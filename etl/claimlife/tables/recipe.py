"""What a recipe says: the settings in its TOML file."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import Field, field_validator, model_validator

from claimlife.dbt_home import SEEDS
from claimlife.settings import load_toml
from claimlife.settings.base import Section
from claimlife.settings.tables import Per

Amount = Annotated[float, Field(ge=0)]
Age = Annotated[int, Field(ge=0, le=150)]
Decimals = Annotated[int, Field(ge=0, le=12)]


def _number_or_column(value: object) -> object:
    if isinstance(value, bool) or not isinstance(value, int | float | str):
        raise ValueError("give a number, or the header of a column that has one for each group.")
    if not isinstance(value, str) and not 0 <= value < float("inf"):
        raise ValueError("give a number that is not negative.")
    return value


class Rates(Section):
    """The grouped population rates, or the deaths and population from which they follow."""

    file: str
    sheet: str | None = None
    causes: tuple[str, ...] = Field(min_length=1)
    population: str | None = None
    central: bool | None = None
    ages: tuple[Age, Age] | None = None

    @field_validator("causes")
    @classmethod
    def _are_distinct(cls, causes: tuple[str, ...]) -> tuple[str, ...]:
        if len({cause.lower() for cause in causes}) < len(causes):
            raise ValueError("a cause is named twice, so it would count twice. Remove one.")
        return causes


class ExperienceSettings(Section):
    """Where the deaths come from that move the percentages, and how far they are believed."""

    file: str | None = None
    relative_to: str | None = None
    credibility: Literal["limited_fluctuation", "buhlmann_straub"] = "limited_fluctuation"
    full_credibility_deaths: float = Field(1082, gt=0)


class Basic(Section):
    percent: float | str = 100
    decimals: Decimals | None = None

    _check = field_validator("percent", mode="before")(_number_or_column)


class Loading(Section):
    flat: float | str | None = None
    percent: float | str | None = None
    floor: Amount | None = None
    cap: Amount | None = None

    _check = field_validator("flat", "percent", mode="before")(_number_or_column)

    @model_validator(mode="after")
    def _is_flat_or_a_percentage(self) -> Self:
        if (self.flat is None) == (self.percent is None):
            raise ValueError("set either flat or percent.")
        if self.flat is not None and (self.floor, self.cap) != (None, None):
            raise ValueError("floor and cap limit a percent. Remove them from a flat loading.")
        if self.floor is not None and self.cap is not None and self.floor > self.cap:
            raise ValueError("floor is above cap. Swap them.")
        return self


class SingleAges(Section):
    interpolation: Literal["jenkins", "none"]
    decimals: Decimals | None = None
    overrides: dict[Literal["M", "F", "U"], dict[Age, Amount]] = Field(default_factory=dict)


class Recipe(Section):
    source: str = ""
    all_cause: bool
    per: Per
    """The unit of every rate, loading and override, and the one in which rates are rounded."""
    rates: Rates
    experience: ExperienceSettings | None = None
    basic: Basic = Basic()
    loading: Loading = Loading(flat=0)
    single_ages: SingleAges

    @property
    def files(self) -> list[str]:
        """The data files that it reads, named relative to the recipe. The rates come first."""
        own = self.experience
        return [self.rates.file, *([own.file] if own and own.file else [])]

    @model_validator(mode="after")
    def _compares_like_with_like(self) -> Self:
        if self.all_cause and self.rates.population and self.rates.central is None:
            raise ValueError(
                "say what the population counts, under [rates]: central = true for a mid-year "
                "population or years lived, central = false for lives at the start of the year."
            )
        own = self.experience
        if own and not self.all_cause and own.file is None and own.relative_to is None:
            raise ValueError(
                "the warehouse counts deaths of every cause, which cannot be set against rates for "
                "some causes.\nUnder [experience], give a file of deaths from those causes, or "
                'relative_to = "us_2024" to assume that they share the all-cause ratio to it.'
            )
        return self


@dataclass(frozen=True)
class RecipeFile:
    path: Path
    recipe: Recipe

    @classmethod
    def at(cls, path: Path) -> Self:
        return cls(path, load_toml(path, Recipe))

    @property
    def text(self) -> str:
        content = self.path.read_bytes()
        return content.decode("utf-16" if content[0] >= 0xFE else "utf-8-sig")

    @property
    def inputs(self) -> list[Path]:
        return [self.path.parent / name for name in self.recipe.files]


def is_recipe(name: str) -> bool:
    return name.lower().endswith(".toml")


def shipped_recipes() -> dict[str, Path]:
    return {path.stem: path for path in sorted((SEEDS / "recipes").glob("*.toml"))}
