import pytest

from claimlife.ingest import take_in, withdraw
from claimlife.settings import load_settings
from support.projects import shared_project
from support.small_project import write_evaluation, write_small


@pytest.fixture
def with_withdrawn(tmp_path_factory, tmp_path):
    """The small project, with a wrong file for 2019 that is withdrawn and still in the inbox."""

    def write(root):
        project = shared_project(tmp_path_factory, "small", write_small).copy(root).project
        write_evaluation(root, 2019)
        take_in(project, load_settings(project))
        withdraw(project, "2019.csv")

    return shared_project(tmp_path_factory, "withdrawn", write).copy(tmp_path / "project")
