"""The settings in claimlife.toml, one module to a section."""

from claimlife.project import Project
from claimlife.settings.loading import load_toml, parse_toml
from claimlife.settings.model import Settings

__all__ = ["Settings", "load_settings", "load_toml", "parse_toml"]


def load_settings(project: Project) -> Settings:
    return load_toml(project.settings_file, Settings)
