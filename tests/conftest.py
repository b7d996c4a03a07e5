import shutil
from contextlib import ExitStack
from types import SimpleNamespace

import pytest
from hypothesis import settings as hypothesis_settings

from claimlife.duck import unoptimised
from claimlife.pipeline.new_projects import write_booked_demo
from claimlife.project import Project
from claimlife.settings import Settings, parse_toml
from claimlife.warehouse.catalog import catalog, create_empty
from claimlife.warehouse.connection import native, writing
from support.projects import shared_project
from support.sandbox import Sandbox

pytest_plugins = [
    "pytester",
    "support.dbt_reuse",
    "support.scheduling",
    "support.left_out",
    "support.public_data",
    "support.small_project",
]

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


def project_of(folder, settings):
    def write(root):
        (root / "inbox").mkdir()
        for path in folder.iterdir():
            shutil.copyfile(path, root / "inbox" / path.name)
        (root / "claimlife.toml").write_text(settings)

    return write


@pytest.fixture(scope="session")
def call_project(tmp_path_factory, call_files):
    write = project_of(call_files, CALL_SETTINGS)
    return shared_project(tmp_path_factory, "call", write)


@pytest.fixture(scope="session")
def lossrx_project(tmp_path_factory, shared_data):
    write = project_of(shared_data / "lossrx", LOSSRX_SETTINGS)
    return shared_project(tmp_path_factory, "lossrx", write)


@pytest.fixture(scope="session")
def demo_project(tmp_path_factory):
    return shared_project(tmp_path_factory, "demo", write_booked_demo)


def empty_tables(settings):
    """One script, which takes far less time than its statements would one by one."""
    statements = []
    for table in catalog(settings).values():
        if table.columns and all(column.data_type for column in table.columns):
            create_empty(SimpleNamespace(execute=statements.append), table)
    return ";".join(["begin", *dict.fromkeys(statements), "commit"])


@pytest.fixture
def make_sandbox(tmp_path):
    """Makes a Sandbox on a warehouse in memory whose tables are all there, and all empty."""

    def make(toml=""):
        settings = parse_toml(toml, Settings)
        connection = stack.enter_context(writing(":memory:", settings.resources))
        with unoptimised(native(connection)):
            native(connection).execute(empty_tables(settings))
        return Sandbox(Project(tmp_path), settings, connection)

    with ExitStack() as stack:
        yield make


@pytest.fixture
def sandbox(make_sandbox):
    return make_sandbox()
