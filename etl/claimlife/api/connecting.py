"""Reading a project's warehouse with SQL."""

from pathlib import Path

import sqlalchemy

from claimlife.project import Project
from claimlife.warehouse.connection import engine
from claimlife.warehouse.served import served_file


def connect(project: str | Path = ".") -> sqlalchemy.Engine:
    """A read-only SQLAlchemy engine on the warehouse of the project in that folder.

    It sees a refresh as soon as all of this process's connections to the old file have closed.
    """
    return engine(served_file(Project.at(project)), read_only=True)
