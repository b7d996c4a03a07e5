"""The warehouse's tables and columns, as the YAML beside the models describes them."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

import duckdb
import yaml

from claimlife.dbt_home import MODELS, SEEDS
from claimlife.duck import compressed, identifier, literal, unoptimised
from claimlife.settings import Settings
from claimlife.settings.base import slug

OUR_SCHEMAS = ("raw", "reference", "staging", "intermediate", "marts", "audit", "results")

_ATTRIBUTE = "An attribute that the settings ask for, as the file gives it."
_TABLE_MEASURES = {
    "expected_deaths": "Deaths expected on the table {}. Null at ages that it does not cover.",
    "variance": "The variance of the number of deaths on the table {}.",
    "expected_benefit": "The annual benefit expected to end by death on the table {}.",
    "benefit_variance": "The variance of the benefit that ends by death on the table {}.",
}


@dataclass(frozen=True)
class Column:
    name: str
    data_type: str
    description: str


LABELS = (
    Column("claim_key", "string", "Unique, readable text for the claim."),
    Column(
        "injury_year",
        "integer",
        "The fiscal year of the injury, named for the calendar year in which it ends.",
    ),
    Column("is_open", "boolean", "True if the claim is open at its carrier's latest evaluation."),
)
"""What stands beside every claim_id in marts, audit and results."""


@dataclass(frozen=True)
class Table:
    schema: str
    name: str
    description: str
    columns: tuple[Column, ...]
    key: tuple[str, ...]
    extra_columns: tuple[str, ...]
    """The kinds of column that settings add: "attributes", "tables"."""
    is_source: bool
    """True if Python writes the table, and false if dbt does."""
    added_labels: tuple[str, ...] = ()
    """The `LABELS` that an analysis leaves out, and that are filled in as its rows are stored."""
    sums: str = ""
    """How the table may be summed, if not freely. It ends the description."""

    @property
    def full_name(self) -> str:
        return f"{self.schema}.{self.name}"

    def comment_on(self, column: Column) -> str:
        """Some BI tools show no table's comment, so each amount repeats any warning about sums."""
        is_number = re.match("integer|bigint|double|decimal", column.data_type)
        is_label = column.name in self.key or column.name.endswith(("_id", "injury_year", "line"))
        if self.sums and is_number and not is_label:
            return f"{column.description} {self.sums}"
        return column.description


def read_yaml(text: str) -> dict[str, Any]:
    return yaml.load(text, Loader=getattr(yaml, "CSafeLoader", yaml.SafeLoader)) or {}


@cache
def declared_tables() -> tuple[Table, ...]:
    """Every table that we make, with the columns that it has under any settings."""
    return tuple(_read_declarations())


def catalog(settings: Settings) -> dict[str, Table]:
    """The declared tables by full name, with the columns that `settings` add."""
    tables = {}
    for table in declared_tables():
        extra = extra_columns(table.extra_columns, settings)
        own = tuple(replace(c, name=name_beside(c.name, extra)) for c in table.columns)
        tables[table.full_name] = replace(table, columns=own + extra)
    return tables


def name_beside(name: str, extra: tuple[Column, ...]) -> str:
    """A standard column gives way to an attribute, which had its name first."""
    return f"standard_{name}" if name in (column.name for column in extra) else name


def extra_columns(kinds: tuple[str, ...], settings: Settings) -> tuple[Column, ...]:
    columns = {
        "attributes": [Column(name, "string", _ATTRIBUTE) for name in settings.attribute_columns],
        "raw_attributes": [
            Column(name, "string", _ATTRIBUTE) for name in settings.raw_attribute_columns
        ],
        "tables": [
            Column(f"{measure}_{slug(table)}", "double", description.format(slug(table)))
            for table in settings.mortality.tables
            for measure, description in _TABLE_MEASURES.items()
        ],
    }
    return tuple(column for kind in kinds for column in columns[kind])


def create_empty(
    connection: duckdb.DuckDBPyConnection, table: Table, *, is_large: bool = False
) -> None:
    """In a large book, a table of claims is told how to compress each column."""
    is_large = is_large and any(column.name == "claim_id" for column in table.columns)
    columns = ", ".join(
        compressed(c.name, c.data_type) if is_large else f"{identifier(c.name)} {c.data_type}"
        for c in table.columns
    )
    connection.execute(f"create schema if not exists {table.schema}")
    connection.execute(f"create table if not exists {table.full_name} ({columns})")


def write_comments(connection: duckdb.DuckDBPyConnection, settings: Settings) -> None:
    """Put each description into the file, where BI tools show it.

    A quantity has one name throughout, so a working table's column that its YAML passes over
    takes the description of its namesake.
    """
    tables = catalog(settings)
    by_layer = sorted(tables.values(), key=lambda table: -OUR_SCHEMAS.index(table.schema))
    namesakes = {column.name: column.description for table in by_layer for column in table.columns}
    namesakes |= {f"{name}__listed": _ATTRIBUTE for name in settings.raw_attribute_columns}
    present = connection.execute(
        """
        select table_schema || '.' || table_name, table_type = 'VIEW', list(column_name)
        from information_schema.tables
        join information_schema.columns using (table_catalog, table_schema, table_name)
        where table_catalog = current_database()
        group by all
        """
    ).fetchall()
    statements = []
    for name, is_view, columns in present:
        if name not in tables:
            continue
        described = namesakes | {c.name: tables[name].comment_on(c) for c in tables[name].columns}
        kind = "view" if is_view else "table"
        statements.append(f"comment on {kind} {name} is {literal(tables[name].description)}")
        statements += [
            f"comment on column {name}.{identifier(column)} is {literal(described[column])}"
            for column in columns
            if column in described
        ]
    with unoptimised(connection):
        connection.execute(";".join(["begin", *statements, "commit"]))


def _read_declarations() -> Iterator[Table]:
    for path in sorted([*MODELS.rglob("*.yml"), *SEEDS.rglob("*.yml")]):
        document = read_yaml(path.read_text(encoding="utf-8"))
        for model in document.get("models", []):
            yield _table(path.relative_to(MODELS).parts[0], model)
        for seed in document.get("seeds", []):
            if seed.get("config", {}).get("enabled"):
                yield _table("reference", seed)
        for source in document.get("sources", []):
            yield from (_table(source["name"], table, True) for table in source["tables"])


def _table(schema: str, entry: Mapping[str, Any], is_source: bool = False) -> Table:
    config = entry.get("config", {})
    meta = config.get("meta", {})
    columns = [
        Column(c["name"], c.get("data_type", ""), " ".join(c.get("description", "").split()))
        for c in entry.get("columns", [])
    ]
    names, added = [column.name for column in columns], []
    if is_source and schema != "raw" and "claim_id" in names:
        added = [label for label in LABELS if label.name not in names]
        place = names.index("claim_id") + 1
        columns[place:place] = added
    sums = " ".join(meta.get("sums", "").split())
    return Table(
        schema=schema,
        name=config.get("alias", entry["name"]),
        description=" ".join(f"{entry.get('description', '')} {sums}".split()),
        columns=tuple(columns),
        key=tuple(meta.get("key", ())),
        extra_columns=tuple(meta.get("extra_columns", ())),
        is_source=is_source,
        added_labels=tuple(label.name for label in added),
        sums=sums,
    )
