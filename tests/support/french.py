"""A French insurer's work accidents (Dutang and Charpentier's CASdatasets), refreshed once."""

import shutil

import pytest

from support.projects import shared_project

SETTINGS = """
[[source]]
name = "french"
files = "inbox/*"
evaluation_date = 2008-12-31
number_by_row = true
attributes = ["UWType"]
[source.columns]
sex = "Gender"
birth_date = "BirthDate"
injury_date = "OccurDate"
entry_date = "EntryDate"
close_date = "ExitDate"
status = "JobComebackType"
[source.codes.status]
open = ["on-going"]
closed = ["recovered", "disabled"]

[mortality]
cohort = "all"
exposure = "exact"

[termination]
cohort = "all"
formula = "age_at_injury * sex"
strata = ["UWType"]
holdout = 0
"""


@pytest.fixture(scope="session")
def french_project(tmp_path_factory, shared_data):
    def write(root):
        (root / "inbox").mkdir()
        name = "french_work_accidents.csv.gz"
        shutil.copyfile(shared_data / name, root / "inbox" / name)
        (root / "claimlife.toml").write_text(SETTINGS)

    return shared_project(tmp_path_factory, "french", write)
