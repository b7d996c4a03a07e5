"""Each kind of chart, as Superset's settings for it."""

from collections.abc import Callable
from typing import Any

from claimlife.outputs.dashboard.definition import DashboardChart, design

Form = dict[str, Any]


def form(chart: DashboardChart) -> Form:
    where = {"expressionType": "SQL", "clause": "WHERE", "sqlExpression": chart.where}
    return _KINDS[chart.kind](chart) | {"adhoc_filters": [where] if chart.where else []}


def _number(chart: DashboardChart) -> Form:
    [metric] = chart.metrics
    return {
        "viz_type": "big_number_total",
        "metric": metric,
        "y_axis_format": design().format(metric),
        "header_font_size": 0.5,
    }


def _facts(chart: DashboardChart) -> Form:
    return {"viz_type": "table", "query_mode": "raw", "all_columns": chart.columns}


def _table(chart: DashboardChart) -> Form:
    return {
        "viz_type": "table",
        "query_mode": "aggregate",
        "groupby": chart.columns,
        "metrics": chart.metrics,
        "timeseries_limit_metric": chart.order,
        "order_desc": False,
        "show_totals": True,
        "show_cell_bars": False,
        "color_pn": False,
        "column_config": {"injury_year": {"d3NumberFormat": "d"}},
    }


def _ranking(chart: DashboardChart) -> Form:
    pages = {"server_pagination": True, "server_page_length": 10, "include_search": True}
    return _table(chart) | pages | {"order_desc": True, "show_totals": False}


def _bars(chart: DashboardChart) -> Form:
    (axis, *series), [metric] = chart.columns, chart.metrics
    return {
        "viz_type": "echarts_timeseries_bar",
        "x_axis": axis,
        "xAxisForceCategorical": True,
        # Superset closes up any gap in the years, so each one is named.
        "xAxisLabelInterval": "0",
        "xAxisLabelRotation": 90 if axis == "injury_year" else 0,
        "x_axis_number_format": "d",
        "x_axis_sort": "name",
        "x_axis_sort_asc": True,
        "x_axis_title": design().label(axis),
        "x_axis_title_margin": 40 if axis == "injury_year" else 30,
        "groupby": series,
        "metrics": [metric],
        "truncate_metric": True,
        "sort_series_type": "name",
        "sort_series_ascending": True,
        "y_axis_format": design().format(metric),
        "show_legend": bool(series),
        "legendType": "plain",
        "rich_tooltip": True,
        # Series that are alternatives have no total.
        "showTooltipTotal": False,
        "row_limit": 10_000,
    }


def _stacked_bars(chart: DashboardChart) -> Form:
    return _bars(chart) | {
        "stack": "Stack",
        "showTooltipTotal": True,
        "sort_series_type": "sum",
        "sort_series_ascending": False,
    }


def _lying_bars(chart: DashboardChart) -> Form:
    return _bars(chart) | {
        "orientation": "horizontal",
        # Or room would be left for the hidden bars that these are sorted by.
        "stack": "Stack",
        "timeseries_limit_metric": chart.order,
        "x_axis_sort": chart.order,
        "x_axis_sort_asc": False,
        "x_axis_title": "",
        "x_axis_title_margin": 0,
        "y_axis_format": "SMART_NUMBER",
    }


def _lines(chart: DashboardChart) -> Form:
    return _bars(chart) | {"viz_type": "echarts_timeseries_line", "markerEnabled": True}


_KINDS: dict[str, Callable[[DashboardChart], Form]] = {
    "number": _number,
    "facts": _facts,
    "table": _table,
    "ranking": _ranking,
    "bars": _bars,
    "stacked_bars": _stacked_bars,
    "lying_bars": _lying_bars,
    "lines": _lines,
}
