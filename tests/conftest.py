import shutil
from contextlib import ExitStack
from pathlib import Path

import pytest
from hypothesis import settings as hypothesis_settings

from claimlife.pipeline.new_projects import write_booked_demo
from claimlife.project import Project
from claimlife.settings import Settings, parse_toml
from claimlife.warehouse.catalog import catalog, create_empty
from claimlife.warehouse.connection import native, writing
from support.context import Context
from support.needs import missing
from support.projects import shared_project
from support.small_project import small  # noqa: F401

hypothesis_settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
hypothesis_settings.load_profile("seeded")

CALL_SETTINGS = """
[[source]]
name = "carriers"
files = "inbox/*.dat"
layout = "ncci_call"

[mortality]
unisex = true
"""

LOSSRX_SETTINGS = """
[[source]]
name = "tpa"
files = "inbox/*"
where = { coverage = "WC" }
attributes = ["department"]
[source.columns]
claim_number = "occurrence_number"
evaluation_date = "eval_date"
injury_date = "loss_date"
[source.codes.status]
open = ["O"]
reopened = ["R"]
closed = ["C", "I"]

[mortality]
cohort = "all"

[termination]
cohort = "all"
"""


# The demo is built twice, with a booking between, and the French file has 64,000 claims.
SLOW_FIXTURES = {"demo_project", "french_project"}


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if SLOW_FIXTURES.intersection(getattr(item, "fixturenames", ())):
            item.add_marker(pytest.mark.slow)


@pytest.fixture(scope="session")
def shared_data():
    """Claim files that are kept beside the checkout, not in it."""
    folder = Path(__file__).resolve().parents[2] / "shared" / "data"
    if not folder.is_dir():
        missing("../shared/data is missing: its claim files are not part of this repository")
    return folder


def project_of(folder, settings):
    def write(root):
        (root / "inbox").mkdir()
        for path in folder.iterdir():
            shutil.copyfile(path, root / "inbox" / path.name)
        (root / "claimlife.toml").write_text(settings)

    return write


@pytest.fixture(scope="session")
def call_project(tmp_path_factory, shared_data):
    write = project_of(shared_data / "ncci_call", CALL_SETTINGS)
    return shared_project(tmp_path_factory, "call", write)


@pytest.fixture(scope="session")
def lossrx_project(tmp_path_factory, shared_data):
    write = project_of(shared_data / "lossrx", LOSSRX_SETTINGS)
    return shared_project(tmp_path_factory, "lossrx", write)


@pytest.fixture(scope="session")
def demo_project(tmp_path_factory):
    return shared_project(tmp_path_factory, "demo", write_booked_demo)


@pytest.fixture
def make_context(tmp_path):
    """Makes a Context on a warehouse in memory whose tables are all there, and all empty."""

    def make(toml=""):
        settings = parse_toml(toml, Settings)
        connection = stack.enter_context(writing(":memory:", settings.resources))
        for table in catalog(settings).values():
            if table.columns and all(column.data_type for column in table.columns):
                create_empty(native(connection), table)
        return Context(Project(tmp_path), settings, connection)

    with ExitStack() as stack:
        yield make


@pytest.fixture
def context(make_context):
    return make_context()
