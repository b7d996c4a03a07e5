"""From a table's name in the settings to the table."""

from claimlife.actuarial.life_table import LifeTable
from claimlife.project import Project
from claimlife.settings import Settings
from claimlife.tables.standard import standard_table


def load_table(name: str, project: Project, settings: Settings) -> LifeTable:
    return standard_table(name)
