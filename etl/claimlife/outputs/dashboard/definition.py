"""The dashboard as dashboard.yml and the queries in sql/dashboard/ describe it."""

import re
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

from claimlife.analyses.booking.step_names import STEPS
from claimlife.analyses.unpaid.components import COMPONENTS
from claimlife.dbt_home import DASHBOARD_QUERIES
from claimlife.duck import literal
from claimlife.outputs.names import LIFE_TABLES, name_of
from claimlife.warehouse.catalog import read_yaml

NAME_LISTS = {"component_names": COMPONENTS, "step_names": STEPS, "table_names": LIFE_TABLES}
"""What a query may join to, for each `code`'s `name` and its `place` in the order shown."""


@dataclass(frozen=True)
class DashboardChart:
    title: str
    kind: str
    width: int
    dataset: str
    columns: list[str] = field(default_factory=list)
    """What it groups by. In a graph, the axis and then any series."""
    metrics: list[str] = field(default_factory=list)
    order: str | None = None
    """The metric that it is sorted by."""
    where: str | None = None

    @property
    def all_metrics(self) -> list[str]:
        return list(dict.fromkeys(filter(None, [*self.metrics, self.order])))


@dataclass(frozen=True)
class Row:
    height: int
    charts: list[DashboardChart]


@dataclass(frozen=True)
class Filter:
    column: str
    label: str
    kind: str


@dataclass(frozen=True)
class Dashboard:
    filters: list[Filter]
    metrics: dict[str, str]
    formats: dict[str, str]
    labels: dict[str, str]
    rows: list[Row]

    @property
    def charts(self) -> list[DashboardChart]:
        return [chart for row in self.rows for chart in row.charts]

    def expression(self, metric: str) -> str:
        return self.metrics.get(metric, f"sum({metric})")

    def format(self, metric: str) -> str:
        return self.formats.get(metric, ",.0f")

    def label(self, name: str) -> str:
        return name_of(name, self.labels)


@cache
def design() -> Dashboard:
    given: dict[str, Any] = read_yaml(
        Path(__file__).with_name("dashboard.yml").read_text(encoding="utf-8")
    )
    given["filters"] = [Filter(**each) for each in given["filters"]]
    given["rows"] = [
        Row(row["height"], [DashboardChart(**chart) for chart in row["charts"]])
        for row in given["rows"]
    ]
    return Dashboard(**given)


def dataset_query(name: str, prefix: str = "") -> tuple[str, str]:
    """A dataset's description, and its SQL on the schemas that have `prefix`."""
    comment, query = (DASHBOARD_QUERIES / f"{name}.sql").read_text("utf-8").split("\n", 1)
    query = re.sub(r"\b(?=(marts|results|audit)\.)", prefix, query)
    for relation, names in NAME_LISTS.items():
        rows = ",\n".join(
            f"    ({literal(code)}, {literal(words)}, {place})"
            for place, (code, words) in enumerate(names.items(), 1)
        )
        listed = f"join (values\n{rows}\n) as {relation} (code, name, place)"
        query = query.replace(f"join {relation}", listed)
    return comment.removeprefix("-- "), query
