"""The zip that Superset imports: a database, datasets, charts and their dashboard."""

import json
import re
import uuid
import zipfile
from pathlib import Path
from typing import Any

import yaml

from claimlife import duck
from claimlife.outputs.dashboard.charts import form
from claimlife.outputs.dashboard.definition import DashboardChart, Filter, dataset_query, design
from claimlife.outputs.dashboard.server import Server
from claimlife.settings import Settings
from claimlife.settings.base import slug
from claimlife.warehouse.catalog import create_empty, declared_tables

Asset = dict[str, Any]

_FORMAT = {"version": "1.0.0"}


def write_dashboard(path: Path, settings: Settings, name: str, server: Server) -> None:
    """`name` stands in for the `title` where the settings give none."""
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as packed:
        for file, asset in assets(settings, name, server).items():
            packed.writestr(f"claimlife/{file}.yaml", yaml.safe_dump(asset | _FORMAT))


def assets(settings: Settings, name: str, server: Server) -> dict[str, Asset]:
    prefix = settings.publish.schema_prefix
    database = _identified(
        database_name=f"claimlife: {server.name}",
        sqlalchemy_uri=server.uri,
        expose_in_sqllab=True,
        allow_csv_upload=False,
        extra={},
    )
    datasets = {
        dataset: _dataset(dataset, columns, prefix, database)
        for dataset, columns in _dataset_columns().items()
    }
    charts = {chart.title: _chart(chart, datasets[chart.dataset]) for chart in design().charts}
    dashboard = {
        "uuid": _uuid([database["uuid"], prefix]),
        "dashboard_title": _title(settings.title or name, settings.made_up),
        "position": _position(charts),
        "metadata": {
            "native_filter_configuration": [_filter(each, datasets) for each in design().filters],
            "filter_bar_orientation": "HORIZONTAL",
            # A click on a bar would narrow only some charts, and none would say so.
            "cross_filters_enabled": False,
            "color_scheme": "supersetColors",
        },
        "published": True,
    }
    return {
        "metadata": {"type": "Dashboard"},
        "databases/claimlife": database,
        **{f"datasets/claimlife/{key}": dataset for key, dataset in datasets.items()},
        **{f"charts/{slug(title)}": chart for title, chart in charts.items()},
        "dashboards/claimlife": dashboard,
    }


def _title(title: str, made_up: bool) -> str:
    is_unsaid = made_up and not re.search("made.up", title, re.IGNORECASE)
    return f"{title} (made-up claims)" if is_unsaid else title


def _identified(**asset: Any) -> Asset:
    """Superset keeps any chart or dataset whose id it knows, so a changed one needs a new id."""
    return asset | {"uuid": _uuid(asset)}


def _uuid(content: object) -> str:
    return str(uuid.uuid5(uuid.NAMESPACE_URL, json.dumps(content, sort_keys=True)))


def _dataset_columns() -> dict[str, dict[str, str]]:
    """The type of each dataset's columns, found by running it on empty tables."""
    with duck.connect() as connection:
        for table in declared_tables():
            if table.schema in ("marts", "results", "audit"):
                create_empty(connection, table)
        return {
            name: {
                column: kind.replace("DOUBLE", "DOUBLE PRECISION")
                for column, kind, *_ in connection.execute(f"describe {query}").fetchall()
            }
            for name in dict.fromkeys(chart.dataset for chart in design().charts)
            for _, query in [dataset_query(name)]
        }


def _dataset(name: str, columns: dict[str, str], prefix: str, database: Asset) -> Asset:
    description, query = dataset_query(name, prefix)
    used = (chart.all_metrics for chart in design().charts if chart.dataset == name)
    dataset = _identified(
        description=description,
        schema=f"{prefix}results",
        sql=query,
        database_uuid=database["uuid"],
        columns=[
            {
                "column_name": column,
                "verbose_name": design().label(column),
                "type": kind,
                "description": description,
            }
            for column, kind in columns.items()
        ],
        metrics=[
            {
                "metric_name": metric,
                "verbose_name": design().label(metric),
                "expression": design().expression(metric),
                "d3format": design().format(metric),
            }
            for metric in dict.fromkeys(metric for metrics in used for metric in metrics)
        ],
    )
    # Superset on SQLite refuses two datasets of one name, even in different databases.
    return dataset | {"table_name": f"claimlife_{name}_{dataset['uuid'][:6]}"}


def _chart(chart: DashboardChart, dataset: Asset) -> Asset:
    params = form(chart)
    return _identified(
        slice_name=chart.title,
        viz_type=params["viz_type"],
        params=params,
        dataset_uuid=dataset["uuid"],
    )


def _filter(given: Filter, datasets: dict[str, Asset]) -> Asset:
    having = [
        name
        for name, dataset in datasets.items()
        if any(column["column_name"] == given.column for column in dataset["columns"])
    ]
    beyond = [n for n, chart in enumerate(design().charts) if chart.dataset not in having]
    return {
        "id": f"NATIVE_FILTER-{given.column}",
        "type": "NATIVE_FILTER",
        "name": given.label,
        "filterType": f"filter_{given.kind}",
        "targets": [{"datasetUuid": datasets[having[0]]["uuid"], "column": {"name": given.column}}],
        "controlValues": {"multiSelect": True} if given.kind == "select" else {},
        "defaultDataMask": {"extraFormData": {}, "filterState": {}},
        "cascadeParentIds": [],
        "scope": {"rootPath": ["ROOT_ID"], "excluded": beyond},
    }


def _position(charts: dict[str, Asset]) -> Asset:
    """The tree of rows and charts. A chart's number is its place in the design."""
    tree: Asset = {"DASHBOARD_VERSION_KEY": "v2"}

    def add(kind: str, name: str, parents: list[str], **meta: Any) -> list[str]:
        tree[name] = {"type": kind, "id": name, "parents": parents, "children": [], "meta": meta}
        if parents:
            tree[parents[-1]]["children"].append(name)
        return [*parents, name]

    grid = add("GRID", "GRID_ID", add("ROOT", "ROOT_ID", []))
    for place, row in enumerate(design().rows):
        parents = add("ROW", f"ROW-{place}", grid, background="BACKGROUND_TRANSPARENT")
        for chart in row.charts:
            number = design().charts.index(chart)
            meta = {
                "chartId": number,
                "uuid": charts[chart.title]["uuid"],
                "sliceName": chart.title,
            }
            add("CHART", f"CHART-{number}", parents, width=chart.width, height=row.height, **meta)
    return tree
