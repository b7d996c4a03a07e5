"""The dashboard in a real Superset, read by a role with the manual's grants, in Chromium.

Only `make test-dashboard` runs this file, once it has installed Superset and started PostgreSQL.
"""

import json
import os
import secrets
import subprocess
import time
from pathlib import Path
from typing import NamedTuple

import pytest
import sqlalchemy

from claimlife.analyses.unpaid.components import COMPONENTS
from claimlife.outputs.dashboard.definition import design
from claimlife.warehouse.served import open_served
from support.command import succeed
from support.dashboard import NO_OPENING, cells, expected_cells
from support.postgres import new_database, new_reader

SCRIPTS = Path(__file__).with_name("superset")
PYTHON = Path(os.environ["CLAIMLIFE_TEST_SUPERSET"], "bin", "python")
CHARTS = [chart for chart in design().charts if chart.metrics]
FILTERS = {"source": "pool", "first_year": 2010}


class Superset(NamedTuple):
    url: str
    admin_password: str


@pytest.fixture(scope="module")
def superset(tmp_path_factory):
    home, password = tmp_path_factory.mktemp("superset"), secrets.token_hex(12)
    environment = os.environ | {
        "SUPERSET_HOME": str(home),
        "SUPERSET_CONFIG_PATH": str(SCRIPTS / "superset_config.py"),
        "SUPERSET_SECRET_KEY": secrets.token_hex(24),
        "ADMIN_PASSWORD": password,
    }
    port, log = home / "port", home / "log"
    with log.open("w") as file:
        command = [PYTHON, SCRIPTS / "serve.py", port]
        server = subprocess.Popen(command, env=environment, stdout=file, stderr=file)
    try:
        deadline = time.monotonic() + 900
        while not (port.exists() and port.read_text()):
            assert server.poll() is None and time.monotonic() < deadline, log.read_text()
            time.sleep(1)
        yield Superset(f"http://127.0.0.1:{port.read_text()}", password)
    finally:
        server.kill()
        server.wait()


@pytest.fixture(scope="module")
def show(superset, tmp_path_factory):
    """Publishes a project, always to one database, imports its dashboard and looks at it."""
    url, folder, readers = new_database(), tmp_path_factory.mktemp("dashboard"), []

    def show(project, picture=None, source=None, first_year=None):
        with pytest.MonkeyPatch.context() as patch:
            patch.setenv("CLAIMLIFE_POSTGRES_URL", url)
            succeed(project.root, "publish")
        is_first = not readers
        if is_first:
            readers.append(sqlalchemy.make_url(new_reader(url)))
        address = readers[0].render_as_string().replace(":***", "")
        succeed(project.root, "dashboard", address, "--out", folder / "dashboard.zip")
        job = superset._asdict() | {
            "file": str(folder / "dashboard.zip"),
            "reader_password": readers[0].password,
            "is_first": is_first,
            "charts": len(design().charts),
            "source": source,
            "first_year": first_year,
            "picture": picture,
            "last_view": str(folder / "last_view.png"),
        }
        command = [PYTHON, SCRIPTS / "browse.py"]
        done = subprocess.run(command, input=json.dumps(job), capture_output=True, text=True)
        assert done.returncode == 0, f"{done.stderr}\nSee {folder / 'last_view.png'}"
        return json.loads(done.stdout)

    return show


@pytest.fixture(scope="module")
def demo(show, demo_project):
    return show(demo_project, os.environ.get("PICTURE"), **FILTERS)


def shown_cells(chart, records):
    """Superset gives a graph a column for each series."""
    if chart.kind in ("bars", "stacked_bars", "lines"):
        axis = chart.columns[0]
        rows = [[r[axis], series, r[series]] for r in records for series in r if series != axis]
    else:
        rows = [[record[name] for name in (*chart.columns, *chart.metrics)] for record in records]
    return cells(chart, rows)


@pytest.mark.parametrize("chart", CHARTS, ids=lambda chart: chart.title)
@pytest.mark.parametrize("view", ["whole", "filtered"])
def test_each_chart_gets_the_warehouses_figures(demo, demo_project, view, chart):
    # A chart that no filter reaches is not asked for again.
    rows = demo["whole"]["rows"] | demo[view]["rows"]
    with open_served(demo_project.project) as warehouse:
        expected = expected_cells(warehouse, chart, **(FILTERS if view == "filtered" else {}))
    assert expected
    assert shown_cells(chart, rows[chart.title]) == pytest.approx(expected)


def test_the_page_shows_the_estimate_and_that_claims_are_made_up(demo, demo_project):
    unpaid = demo_project.read("select sum(unpaid) from results.unpaid_by_year").iloc[0, 0]
    text = demo["whole"]["text"]
    # As a headline, and as the total of the components and of the roll-forward.
    assert text.count(f"{unpaid:,.0f}") == 3
    assert "Made up" in text


def test_the_browser_reaches_no_other_server(demo, superset):
    assert demo["reached"] == [superset.url.removeprefix("http://")]


def test_a_changed_dashboard_replaces_it_and_a_new_book_shows_no_error(
    demo, show, small, monkeypatch
):
    monkeypatch.setitem(COMPONENTS, "lifetime", "As a later release calls it")
    seen = show(small)["whole"]
    with open_served(small.project) as warehouse:
        for chart in CHARTS:
            shown = shown_cells(chart, seen["rows"][chart.title])
            assert shown == pytest.approx(expected_cells(warehouse, chart)), chart.title
    for words in (NO_OPENING, "No: it may change", "As a later release calls it"):
        assert words in seen["text"]
    assert "Made up" not in seen["text"]
