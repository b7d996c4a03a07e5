"""Made-up histories written as loss runs, and the models built on them without the analyses."""

from contextlib import contextmanager
from datetime import date

import pandas as pd

from claimlife.ingest import take_in
from claimlife.pipeline.build import Build
from claimlife.project import Project
from claimlife.settings import load_settings
from support.sandbox import Sandbox


def add_source(root, name, reports, settings=""):
    """`reports` are dicts of standard columns. Any others of `settings` follow the source's own."""
    folder = root / "inbox" / name
    folder.mkdir(parents=True)
    pd.DataFrame(reports).astype(object).to_csv(folder / "run.csv", index=False)
    with (root / "claimlife.toml").open("a") as file:
        file.write(f'\n[[source]]\nname = "{name}"\nfiles = "inbox/{name}/*"\n{settings}\n')


def yearly(number, first_year=2021, **columns):
    """A claim's reports at successive year-ends. A list gives a value for each."""
    count = max((len(value) for value in columns.values() if isinstance(value, list)), default=1)
    return [
        {"claim_number": number, "evaluation_date": date(first_year + index, 12, 31)}
        | {name: v[index] if isinstance(v, list) else v for name, v in columns.items()}
        for index in range(count)
    ]


@contextmanager
def modelled(root, as_of=None):
    """A sandbox on the project's marts, once dbt has built and tested them."""
    project = Project.at(root)
    project.work.mkdir(exist_ok=True)
    settings = load_settings(project)
    folder = project.work / str(as_of)
    folder.mkdir()
    build = Build(project, settings, take_in(project, settings), folder / "built.duckdb")
    with build.side_build(as_of=as_of) as side:
        yield Sandbox(project, settings, side.connection, as_of)
