"""The whole of claimlife.toml."""

from typing import Literal, Self

from pydantic import Field, model_validator

from claimlife.errors import suggestion
from claimlife.settings.base import Section, slug
from claimlife.settings.basis import DEFAULT_BASES, Bases
from claimlife.settings.claim_columns import attribute_column
from claimlife.settings.conditions import check_names
from claimlife.settings.development import DevelopmentSettings
from claimlife.settings.mortality import Mortality
from claimlife.settings.publish import Publish
from claimlife.settings.reopening import Reopening
from claimlife.settings.resources import Resources
from claimlife.settings.sources import Source
from claimlife.settings.spark import Spark
from claimlife.settings.tables import TableSpec
from claimlife.settings.termination import Termination
from claimlife.settings.unpaid import Override, Unpaid
from claimlife.settings.valuation import Valuation


class Settings(Section):
    title: str | None = None
    """Whose claims these are, for the head of the report and the workbook."""
    currency: str | None = Field(None, pattern=r"\S", max_length=20)
    """What the files' amounts are in, such as "USD". Nothing is converted."""
    made_up: bool = False
    """Whether every output must say that the claims are made up."""
    engine: Literal["duckdb", "spark"] = "duckdb"
    year_end_month: int | None = Field(None, ge=1, le=12)
    """The month whose last day ends the fiscal year. By default, taken from the evaluations."""
    sources: tuple[Source, ...] = Field((), alias="source")
    tables: tuple[TableSpec, ...] = Field((), alias="table")
    bases: Bases = Field(DEFAULT_BASES, alias="basis")
    unpaid: Unpaid = Unpaid()
    overrides: tuple[Override, ...] = Field((), alias="override")
    mortality: Mortality = Mortality()
    termination: Termination = Termination()
    valuation: Valuation = Valuation()
    reopening: Reopening = Reopening()
    development: DevelopmentSettings = DevelopmentSettings()
    publish: Publish = Publish()
    resources: Resources = Resources()
    spark: Spark = Spark()

    @model_validator(mode="after")
    def _names_are_distinct(self) -> Self:
        for section, names in {
            "source": [source.name for source in self.sources],
            "table": [table.name for table in self.tables],
            "basis": [basis.name for basis in self.bases],
        }.items():
            for name in names:
                if names.count(name) > 1:
                    raise ValueError(f'two [[{section}]] sections are named "{name}". Rename one.')
        return self

    @model_validator(mode="after")
    def _there_is_one_year_end(self) -> Self:
        if len({self.year_end_month, self.mortality.year_end_month} - {None}) > 1:
            raise ValueError(
                "year_end_month has one value at the top and another under [mortality]. "
                "Remove the one under [mortality]."
            )
        return self

    @model_validator(mode="after")
    def _each_source_has_one_successor(self) -> Self:
        names = [source.name for source in self.sources]
        successors: dict[str, str] = {}
        for source in self.sources:
            for name in source.continues:
                if name not in names:
                    raise ValueError(
                        f'source "{source.name}" continues "{name}", which is not a source. '
                        f"{suggestion(name, names)}"
                    )
                if successors.setdefault(name, source.name) != source.name:
                    raise ValueError(
                        f'"{successors[name]}" and "{source.name}" both continue "{name}". Split '
                        f'"{name}" in two with `where`, and let each continue its own part.'
                    )
        for name in list(successors):
            later = successors.pop(name)
            if later == name:
                raise ValueError(f'source "{name}" ends up continuing itself. Remove a continues.')
            successors = {old: later if new == name else new for old, new in successors.items()}
        return self

    @model_validator(mode="after")
    def _segments_name_what_exists(self) -> Self:
        for segment in (segment for basis in self.bases for segment in basis.segments):
            check_names(segment.where, self.attribute_columns, [s.name for s in self.sources])
        return self

    @property
    def fiscal_year_end_month(self) -> int | None:
        """None if each carrier's evaluations are to decide."""
        return self.year_end_month or self.mortality.year_end_month

    @property
    def attribute_columns(self) -> tuple[str, ...]:
        """The warehouse's name for each attribute of any source."""
        names = (slug(name) for source in self.sources for name in source.attributes)
        return tuple(dict.fromkeys(names))

    @property
    def raw_attribute_columns(self) -> tuple[str, ...]:
        """Their names before the marts."""
        return tuple(map(attribute_column, self.attribute_columns))
