"""Tables for a command run outside a refresh, which sees a project through its served warehouse."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import pandas as pd

from claimlife.actuarial.mortality.life_table import LifeTable
from claimlife.errors import ClaimlifeError, suggestion
from claimlife.progress import log
from claimlife.project import Project
from claimlife.settings import Settings, load_settings
from claimlife.tables import STANDARD_TABLES, Library
from claimlife.tables.building import Built
from claimlife.tables.exporting import copy_recipe, export_table, refuse_overwriting
from claimlife.tables.recipe import RecipeFile, is_recipe, shipped_recipes
from claimlife.warehouse.served import open_served


@dataclass(frozen=True)
class ServedStudy:
    project: Project

    def read(self, sql: str, *parameters: str) -> pd.DataFrame:
        with open_served(Project.at(self.project.root)) as connection:
            return connection.execute(sql, parameters).df()

    def table(self, name: str) -> LifeTable:
        """A fitted table as the last refresh stored it: one rate for each whole age."""
        about = self.read("select * from results.life_tables where life_table = ?", name)
        if about.empty:
            raise ClaimlifeError(
                f'The last refresh stored no table "{name}". `claimlife table list` shows those it '
                "did; another fit is stored once a [[basis]] or a [[table]] names it."
            )
        rates = self.read("select * from results.life_table_rates where life_table = ?", name)
        source, closing_rule = about.loc[0, "source"], about.loc[0, "closing_rule"]
        return LifeTable.from_rates(name, rates, source=str(source), closing_rule=str(closing_rule))


def find_tables(folder: Path, *names: str) -> list[LifeTable]:
    """The named tables, each under the name as it was typed."""
    return _found(_library(folder), folder, names)


def export_named(
    folder: Path, name: str, out: Path, *, sex: str | None, year: int | None
) -> list[Path]:
    """Write a table's rates or, if `out` is a recipe, its shipped recipe. Returns the files."""
    if is_recipe(out.name):
        recipes = shipped_recipes()
        if name not in recipes:
            raise ClaimlifeError(f'"{name}" has no shipped recipe. {suggestion(name, recipes)}')
        return copy_recipe(RecipeFile.at(recipes[name]), out)
    library = _library(folder)
    (table,) = _found(library, folder, [name])
    refuse_overwriting([out], library.files)
    export_table(table, out, sex=sex, year=year)
    return [out]


def build_recipe(folder: Path, recipe: str) -> Built:
    """Build the recipe in a file, or the shipped one of that name."""
    shipped = shipped_recipes()
    for path in (Path(recipe), folder / recipe, shipped.get(recipe)):
        if path and path.is_file():
            library = _library(folder)
            built = library.build(path.stem, path)
            _warn(library)
            return built
    raise ClaimlifeError(f"There is no recipe {recipe}. Name a file, or {' or '.join(shipped)}.")


def listing(folder: Path) -> pd.DataFrame:
    """The standard tables, the project's own, and any others that its last refresh stored."""
    library = _library(folder)
    project = Project(library.folder)
    names = [*STANDARD_TABLES, *(spec.name for spec in library.settings.tables)]
    if project.settings_file.exists() and project.warehouse.exists():
        stored = ServedStudy(project).read("select life_table from results.life_tables")
        names += list(stored["life_table"])
    rows: list[list[str | None]] = []
    for name in dict.fromkeys(names):
        try:
            table = library.table(name)
        except ClaimlifeError as error:
            rows.append([name, None, None, None, "Cannot be made: " + " ".join(str(error).split())])
        else:
            deaths = "all causes" if table.all_cause else "accidents"
            ages = f"{table.first_age}-{table.last_age}"
            rows.append([name, deaths, ages, " ".join(table.stated_sexes), table.source])
    return pd.DataFrame(rows, columns=["name", "deaths", "ages", "sexes", "source"])


def _found(library: Library, folder: Path, names: Sequence[str]) -> list[LifeTable]:
    tables = [replace(library.table(_as_typed(name, folder)), name=name) for name in names]
    _warn(library)
    return tables


def _library(folder: Path) -> Library:
    """The current folder need not be a project, but a folder named with -p must be."""
    project = Project(folder.resolve())
    is_loose = folder == Path() and not project.settings_file.exists()
    settings = Settings.model_validate({}) if is_loose else load_settings(Project.at(folder))
    return Library(project.root, settings, ServedStudy(project))


def _as_typed(name: str, folder: Path) -> str:
    """A file is looked for in the current folder first, then in the project."""
    is_here = folder != Path() and Path(name).suffix and Path(name).is_file()
    return str(Path(name).resolve()) if is_here else name


def _warn(library: Library) -> None:
    for caution in dict.fromkeys(library.cautions):
        log.warning("%s", caution)
