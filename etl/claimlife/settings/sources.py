"""The `[[source]]` sections: where claim files arrive and how to read them."""

import re
from datetime import date
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, field_validator, model_validator

from claimlife.errors import suggestion
from claimlife.settings.base import InputFile, Section, slug
from claimlife.settings.claim_columns import CODE_VALUES, COLUMNS, MAPPABLE, RESERVED, SHARED_NAMES

DateOrder = Literal["mdy", "dmy", "ymd"]
DecimalMark = Literal[".", ","]
RowKind = Literal["claim", "reserve_line", "transaction"]
Reserve = Literal["outstanding", "incurred"]

LINK_KEYS = frozenset({"continues", "renumbered", "renamed_carriers", "ended"})
"""The keys that join histories together. They have no bearing on how a file is read."""


def _words(value: object) -> object:
    """One word stands for a list of one, and a number for its digits."""
    items = value if isinstance(value, list | tuple) else [value]
    return tuple(str(item) if isinstance(item, int) else item for item in items)


Words = Annotated[tuple[str, ...], BeforeValidator(_words)]


class Mapped(Section):
    """Where a column comes from. With neither key, it is not read."""

    any: tuple[Words, ...] = ()
    """Choices, of which a file must have one. Several headers in a choice are a key or a sum."""
    value: str | None = None
    """The same value for every row."""

    @model_validator(mode="before")
    @classmethod
    def _short_forms(cls, given: object) -> object:
        if given is False:
            return {}
        if isinstance(given, dict | Mapped):
            return given
        if not given or not isinstance(given, str | list):
            raise ValueError("give a header in quotes, a list of headers, or false.")
        return {"any": [given]}


class Source(Section):
    name: str = Field(min_length=1)
    files: str = Field(min_length=1)
    layout: Literal["loss_run", "ncci_call"] = "loss_run"
    where: dict[str, Words] = Field(default_factory=dict)
    attributes: tuple[str, ...] = ()
    max_rejected: float = Field(0.01, ge=0, le=1)
    open_only: bool = False
    evaluation_date: date | None = None
    number_by_row: bool = False
    date_order: DateOrder | None = None
    decimal_mark: DecimalMark | None = None
    encoding: str | None = None
    sheet: str | tuple[str, ...] | None = None
    """The sheets of a workbook to read, or the files of a zip."""
    header_lines: tuple[Annotated[int, Field(ge=1, le=100)], ...] = ()
    rows: RowKind | None = None
    """What one row stands for."""
    skip: Words = ()
    """A row that begins with one of these is no claim."""
    reserve: Reserve | None = None
    """What a column that says only "reserve" holds."""
    reserve_changes: Reserve | None = None
    """What a ledger's changes in reserve add up to."""
    totals: Literal["gross", "net"] | None = None
    """Whether recoveries have been taken off the file's totals."""
    ignore: Words = ()
    """Headers that are not to be read, or warned of."""
    may_lack: Words = ()
    """Money columns that later files may stop giving."""
    period: Literal["month", "quarter", "year"] = "quarter"
    """How often a ledger is evaluated."""
    columns: dict[str, Mapped] = Field(default_factory=dict)
    codes: dict[str, dict[str, Words]] = Field(default_factory=dict)
    continues: Words = ()
    """The sources whose claims this one took over."""
    renumbered: InputFile | None = None
    """A file of `old_number` and `new_number`."""
    renamed_carriers: dict[str, str] = Field(default_factory=dict)
    """Each carrier's old name, with its new one."""
    ended: date | None = None
    """The day on which the claims that no other source took over left the book."""

    @property
    def has_links(self) -> bool:
        """Whether its claims may have had another source, carrier or number."""
        return bool(self.continues or self.renamed_carriers or self.renumbered)

    @field_validator("evaluation_date", "ended", mode="before")
    @classmethod
    def _a_whole_date(cls, given: object) -> object:
        if given is None or re.fullmatch(r"\d{4}-\d\d-\d\d", str(given)):
            return given
        raise ValueError("give the year, month and day, as in 2008-12-31.")

    @field_validator("header_lines", mode="before")
    @classmethod
    def _one_line_or_several(cls, given: object) -> object:
        return [given] if isinstance(given, int) else given

    @field_validator("may_lack")
    @classmethod
    def _lacking_columns_are_money(cls, columns: tuple[str, ...]) -> tuple[str, ...]:
        money = [name for name, kind in COLUMNS.items() if kind == "money"]
        for column in set(columns).difference(money):
            raise ValueError(f'"{column}" is not a column of money. {suggestion(column, money)}')
        return columns

    @field_validator("encoding")
    @classmethod
    def _a_known_encoding(cls, name: str | None) -> str | None:
        try:
            "a".encode(name or "utf-8")
        except (LookupError, ValueError):
            raise ValueError(f'"{name}" is not an encoding. Try "cp1252" or "utf-8".') from None
        return name

    @field_validator("attributes")
    @classmethod
    def _attributes_make_columns(cls, headers: tuple[str, ...]) -> tuple[str, ...]:
        names = [slug(header) for header in headers]
        for header, name in zip(headers, names, strict=True):
            if not name[:1].isalpha():
                raise ValueError(f'"{header}" must start with a letter to name a column.')
            if name in COLUMNS.keys() - SHARED_NAMES:
                raise ValueError(f'"{header}" is a standard column, so it needs no listing.')
            if name in RESERVED - SHARED_NAMES or names.count(name) > 1:
                raise ValueError(
                    f'the column name "{name}" is taken. List another name, and map it to '
                    f'"{header}" under [source.columns].'
                )
        return headers

    @field_validator("codes")
    @classmethod
    def _codes_are_known(cls, codes: dict[str, dict[str, Words]]) -> dict[str, dict[str, Words]]:
        for column, meanings in codes.items():
            if column not in (coded := [*CODE_VALUES, "carrier"]):
                raise ValueError(f'"{column}" takes no codes. {suggestion(column, coded)}')
            seen: dict[str, str] = {}
            for value, words in meanings.items():
                if column != "carrier" and value not in CODE_VALUES[column]:
                    choices = suggestion(value, CODE_VALUES[column])
                    raise ValueError(f'"{value}" is not a value of {column}. {choices}')
                for word in words:
                    if seen.setdefault(word.strip().casefold(), value) != value:
                        raise ValueError(f'{column} code "{word}" has two meanings. Keep one.')
        return codes

    @model_validator(mode="after")
    def _columns_are_known(self) -> Self:
        known = {**MAPPABLE, **{slug(header): "text" for header in self.attributes}}
        for column, mapped in self.columns.items():
            if column not in known and column in Source.model_fields:
                raise ValueError(f"{column} is not a column. Move it to just below [[source]].")
            if column not in known:
                raise ValueError(f'"{column}" is not a column. {suggestion(column, known)}')
            takes_several = column == "claim_number" or known[column] == "money"
            if not takes_several and any(len(choice) != 1 for choice in mapped.any):
                raise ValueError(
                    f"{column} takes one header. If its header differs between files, "
                    f'write {column} = {{ any = ["one", "another"] }}.'
                )
        if self.number_by_row and "claim_number" in self.columns:
            raise ValueError("set number_by_row or map claim_number, not both.")
        return self

    @model_validator(mode="after")
    def _the_call_is_fixed(self) -> Self:
        if self.layout == "ncci_call":
            allowed = {"name", "files", "layout", "max_rejected", "open_only", "encoding", "where"}
            for key in sorted(set(self.model_dump(exclude_defaults=True)) - allowed - LINK_KEYS):
                raise ValueError(f'{key} does not apply to layout "ncci_call". Remove it.')
            for key in self.where.keys() - {"carrier", "state"}:
                raise ValueError(f'the call can be filtered by carrier or state, not "{key}".')
        return self
