"""The layout of a project folder."""

from dataclasses import dataclass
from fnmatch import fnmatch
from pathlib import Path

from claimlife.errors import ClaimlifeError, refuse_undecodable

OWN_DBT_FOLDERS = {
    "models": "model-paths",
    "tests": "test-paths",
    "macros": "macro-paths",
    "seeds": "seed-paths",
}
"""Where a project keeps dbt files of its own, each with its key in dbt_project.yml."""


@dataclass(frozen=True)
class Project:
    """A folder that holds settings, an inbox, and all that claimlife makes from them."""

    root: Path

    @classmethod
    def at(cls, folder: str | Path) -> "Project":
        """The project in `folder`, which must exist."""
        project = cls(Path(folder).resolve())
        if not project.settings_file.is_file():
            raise ClaimlifeError(
                f"{project.root} has no claimlife.toml, so it is not a project.\n"
                "Name a project's folder (in a command, with -p DIR), or make one with "
                "`claimlife init DIR`."
            )
        refuse_undecodable(project.root)
        return project

    def keeps(self, path: Path) -> bool:
        """Whether `path` is, or lies in, a place where the project keeps its own state."""
        places = (self.archive, self.history, self.work, self.spark_builds)
        return (
            any(map(path.is_relative_to, (*places, self.settings_file, self.format_file)))
            or path.name.startswith(self.warehouse.name)
            or fnmatch(path.name, "warehouse.*.duckdb*")
        )

    @property
    def settings_file(self) -> Path:
        return self.root / "claimlife.toml"

    @property
    def format_file(self) -> Path:
        return self.root / "format-version"

    @property
    def archive(self) -> Path:
        """Every accepted file's bytes, kept for good."""
        return self.root / "archive"

    @property
    def history(self) -> Path:
        """Records of runs and valuations, which outlive the warehouse."""
        return self.root / "history"

    @property
    def work(self) -> Path:
        """Scratch space: safe to delete while no refresh runs."""
        return self.root / ".claimlife"

    @property
    def build_folder(self) -> Path:
        """Where the next warehouse is built, on the same disk so that it can be renamed in."""
        return self.work / "build"

    @property
    def side_warehouses(self) -> Path:
        """Warehouses built at earlier dates or under other rules, kept to save building again."""
        return self.work / "sides"

    @property
    def warehouse(self) -> Path:
        return self.root / "warehouse.duckdb"

    @property
    def kept_build(self) -> Path:
        """A finished warehouse that could not yet take the served one's place."""
        return self.root / "warehouse.new.duckdb"

    @property
    def spark_builds(self) -> Path:
        return self.root / "warehouse.parquet"
