"""The dashboard's queries and its file. `make test-dashboard` tries it in Superset."""

import zipfile
from dataclasses import replace

import pytest
import yaml

from claimlife import duck
from claimlife.outputs.dashboard.definition import dataset_query, design
from claimlife.warehouse.catalog import create_empty, declared_tables
from claimlife.warehouse.served import open_served
from support.command import refusal, succeed
from support.dashboard import NO_OPENING, cells, expected_cells

READER = "postgresql://reader@127.0.0.1:5432/claims?sslmode=require"
CHARTS = {chart.title: chart for chart in design().charts}


def rows_of(warehouse, chart, query=None):
    """What Superset would ask, in DuckDB."""
    selected = ", ".join([*chart.columns, *map(design().expression, chart.metrics)])
    order = f"order by {design().expression(chart.order)} desc" if chart.order else ""
    return warehouse.sql(f"""
        select {selected} from ({query or dataset_query(chart.dataset)[1]})
        where {chart.where or "true"} group by all {order}
        {"limit 10" if chart.kind == "ranking" else ""}
    """).fetchall()


def written(folder, settings="", server=READER):
    (folder / "claimlife.toml").write_text(settings)
    succeed(folder, "dashboard", server)
    with zipfile.ZipFile(folder / "dashboard.zip") as packed:
        return {name: yaml.safe_load(packed.read(name)) for name in packed.namelist()}


def of_kind(assets, kind):
    return [asset for name, asset in assets.items() if name.startswith(f"claimlife/{kind}/")]


@pytest.mark.parametrize("title", [title for title in CHARTS if CHARTS[title].metrics])
def test_each_chart_is_right_with_no_filter(demo_project, title):
    chart = CHARTS[title]
    with open_served(demo_project.project) as warehouse:
        expected = expected_cells(warehouse, chart)
        assert cells(chart, rows_of(warehouse, chart)) == pytest.approx(expected)
    assert expected


def test_a_book_with_no_opening_or_booking_says_so(small):
    with open_served(small.project) as warehouse:
        [facts] = rows_of(warehouse, CHARTS["The whole book"])
        moved = rows_of(warehouse, CHARTS["What moved the undiscounted estimate"])
    assert moved == [(NO_OPENING, None)]
    assert facts[:-1] == (
        *("As reported", "2021-12-31", "As in the claim files", "No: it may change"),
        *("At 3.5%, but not medical costs", "Nothing yet"),
    )


def test_every_chart_finds_its_columns_under_a_schema_prefix(tmp_path):
    assets = written(tmp_path, '[publish]\nschema_prefix = "wc_"')
    with duck.connect() as server:
        for table in declared_tables():
            if table.schema in ("marts", "results", "audit"):
                create_empty(server, replace(table, schema=f"wc_{table.schema}"))
        for chart in CHARTS.values():
            query = assets[f"claimlife/datasets/claimlife/{chart.dataset}.yaml"]["sql"]
            assert len(rows_of(server, chart, query)) <= 1


def test_a_chart_that_a_filter_does_not_reach_says_so(tmp_path):
    [dashboard] = of_kind(written(tmp_path), "dashboards")
    sources, years = (
        [list(CHARTS)[number] for number in each["scope"]["excluded"]]
        for each in dashboard["metadata"]["native_filter_configuration"]
    )
    assert years
    assert all("whole" in title for title in years)
    assert all("whole" in title or "all sources" in title for title in sources)


@pytest.mark.parametrize(
    ("settings", "title"),
    [
        ('title = "{{ A }} Pool"', "{{ A }} Pool"),
        ('title = "B"\nmade_up = true', "B (made-up claims)"),
    ],
)
def test_the_title_says_when_claims_are_made_up(tmp_path, settings, title):
    [dashboard] = of_kind(written(tmp_path, settings), "dashboards")
    assert dashboard["dashboard_title"] == title


def test_datasets_on_another_database_have_other_names(tmp_path):
    one, other = (
        {dataset["table_name"] for dataset in of_kind(written(tmp_path, *given), "datasets")}
        for given in (["", READER], ["", "postgresql://reader@127.0.0.1/other"])
    )
    assert one and one.isdisjoint(other)


def test_superset_is_told_to_ask_for_the_password(tmp_path):
    [database] = of_kind(written(tmp_path), "databases")
    assert database["sqlalchemy_uri"] == (
        "postgresql+psycopg2://reader:XXXXXXXXXX@127.0.0.1:5432/claims?sslmode=require"
    )


@pytest.mark.parametrize(
    "server",
    [
        "postgresql://reader:hunter2@127.0.0.1/claims",
        "postgresql://reader:x@hunter2@127.0.0.1/claims",
        "postgresql://reader:hunter2/x@127.0.0.1/claims",
        "postgresql://reader@127.0.0.1/claims?password=hunter2",
        "postgresql://reader@127.0.0.1/claims?sslpassword=hunter2",
        "host=127.0.0.1 password=hunter2",
        "postgresql://127.0.0.1/claims",
        "mysql://reader@127.0.0.1/claims",
    ],
)
def test_a_password_or_a_wrong_address_is_refused_and_not_shown(tmp_path, server):
    (tmp_path / "claimlife.toml").touch()
    said = refusal(tmp_path, "dashboard", server)
    assert "postgresql://reader@HOST/DATABASE" in said
    assert "hunter2" not in said
    assert not (tmp_path / "dashboard.zip").exists()
