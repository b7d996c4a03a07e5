"""From a table's name in the settings to the table."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

import numpy as np

from claimlife.actuarial.mortality.life_table import LifeTable, Origin, kind_of
from claimlife.actuarial.mortality.table_adjustments import extended, multiplied, set_back
from claimlife.errors import ClaimlifeError, suggestion
from claimlife.project import Project
from claimlife.settings import Settings
from claimlife.settings.tables import TableSpec
from claimlife.tables.building import Built, Reweigh, build
from claimlife.tables.own_percentages import Study, blended_percentages, file_cells, warehouse_cells
from claimlife.tables.reading import read_improvement, read_life_table
from claimlife.tables.recipe import RecipeFile, is_recipe
from claimlife.tables.standard import STANDARD_TABLES, standard_table

FITTED_NAMES = ("fitted", "termination")
# A table that stops short of this age is carried on, since holding its last rate would have
# people live far too long.
OLD_AGE = 100
EXTENSION = "us_2011"


def load_table(name: str, project: Project, settings: Settings) -> LifeTable:
    """The table called `name`: a standard table, a [[table]], a file of rates or a recipe.

    A table that rests on the project's own experience is refused.
    """
    return Library(project.root, settings).table(name)


def input_files(project: Project, settings: Settings) -> list[str]:
    """Every name that may be a file, in the settings or in a recipe that they name."""
    return Library(project.root, settings).behind(settings.input_files)


def is_fitted(name: str) -> bool:
    return kind_of(name) in FITTED_NAMES


@dataclass
class Library:
    """Finds tables by name, and remembers what a reader should know about each."""

    folder: Path
    settings: Settings
    study: Study | None = None
    given: Mapping[str, LifeTable] = field(default_factory=dict)
    """Tables that stand in place of those of their names."""
    built: dict[str, Built] = field(default_factory=dict)
    cautions: list[str] = field(default_factory=list)
    files: list[Path] = field(default_factory=list)
    """Every file that was read."""
    _open: list[str] = field(default_factory=list)
    _found: dict[str, LifeTable] = field(default_factory=dict)

    def table(self, name: str) -> LifeTable:
        if name in self._open:
            chain = " -> ".join([*self._open, name])
            raise ClaimlifeError(f"A table is made from itself ({chain}). Give it another base.")
        if name not in self._found:
            self._open.append(name)
            try:
                table = self.given.get(name) or self._find(name)
            finally:
                self._open.pop()
            origin = self.origin(name)
            # The same object where it can be, since annuities are cached by table.
            self._found[name] = table if table.origin == origin else replace(table, origin=origin)
        return self._found[name]

    def origin(self, name: str) -> Origin:
        """What the table called `name` is made from, whether or not it can be made."""
        if name in self.given and self.given[name].origin.is_own:
            return self.given[name].origin
        bases, root = {spec.name: spec.base for spec in self.settings.tables}, name
        while base := bases.pop(root, None):
            root = base
        kind = "given" if root in self._specs else kind_of(root)
        return Origin(kind, tuple(sorted(filter(is_fitted, self.behind([name])))))

    def behind(self, names: Iterable[str]) -> list[str]:
        """`names`, and every table and file that they are made from, however indirectly."""
        found = list(names)
        for name in found:
            found += [each for each in dict.fromkeys(self._parts_of(name)) if each not in found]
        return found

    @property
    def _specs(self) -> dict[str, TableSpec]:
        return {spec.name: spec for spec in self.settings.tables}

    def _parts_of(self, name: str) -> Iterator[str]:
        if spec := self._specs.get(name):
            yield from spec.input_files
        if is_recipe(name) and (self.folder / name).is_file():
            recipe = RecipeFile.at(self.folder / name).recipe
            yield from ((Path(name).parent / each).as_posix() for each in recipe.files)
            if recipe.experience and recipe.experience.relative_to:
                yield recipe.experience.relative_to

    def build(self, name: str, path: Path) -> Built:
        file = RecipeFile.at(path)
        self.files += file.inputs
        built = self.built[name] = build(name, file, self._reweigh(name, file))
        deaths = built.steps.loc[built.steps["step"] == "actual_deaths", "value"]
        own = file.recipe.experience
        if own and not deaths.any():
            self.cautions.append(
                f"Table {name} found no deaths at its ages, so it keeps its stated percentages."
            )
        elif own and not own.file and self.settings.mortality.has_half_year_bias:
            self.cautions.append(
                f"Table {name} rests on annual exposure, which shows about 4% too many deaths. "
                "Set [mortality] centre_ages = true."
            )
        return built

    def _find(self, name: str) -> LifeTable:
        specs = self._specs
        if name in specs:
            if name in STANDARD_TABLES or is_fitted(name):
                raise ClaimlifeError(f'A [[table]] is named "{name}", which is taken. Rename it.')
            return self._from_spec(specs[name])
        if name in STANDARD_TABLES:
            return standard_table(name)
        if is_fitted(name):
            return self._study(name).table(name)
        if (self.folder / name).is_file():
            return self._from_spec(TableSpec.model_validate({"name": name, "file": name}))
        if Path(name).suffix:
            raise ClaimlifeError(
                f"The table {self.folder / name} does not exist. Correct its name."
            )
        known = [*STANDARD_TABLES, *specs, *FITTED_NAMES]
        raise ClaimlifeError(f'There is no table "{name}". {suggestion(name, known)}')

    def _from_spec(self, spec: TableSpec) -> LifeTable:
        for part in (spec, spec.improvement or spec):
            self.files += [self.folder / name for name in (part.file or {}).values()]
        table = self._unadjusted(spec)
        if spec.all_cause is not None:
            table = replace(table, all_cause=spec.all_cause)
        table = self._closed(table, spec)
        if spec.multiplier:
            table = _noted(multiplied(table, spec.multiplier), "Multiplied by", spec.multiplier)
        if spec.set_back:
            table = _noted(set_back(table, spec.set_back), "Years set back:", spec.set_back)
        if scale := spec.improvement:
            if table.is_generational:
                raise ClaimlifeError(
                    f'Table "{spec.name}" adds improvement to "{spec.base}", which has its own. '
                    "Base it on the unimproved table."
                )
            table = replace(table, improvement=read_improvement(scale, self.folder))
            table = _noted(table, f"Improved from {scale.base_year} by", scale.file or scale.rate)
        return table

    def _unadjusted(self, spec: TableSpec) -> LifeTable:
        if spec.base is not None:
            base = self.table(spec.base)
            source = f"From {spec.base}: {base.source}".rstrip(":. ") + "."
            return replace(base, name=spec.name, source=source)
        files = list((spec.file or {}).values())
        if any(map(is_recipe, files)):
            if len(files) > 1 or spec.sheet or spec.sub_table or spec.per:
                raise ClaimlifeError(
                    f'Table "{spec.name}" is a recipe, which gives its own sexes, sheet and unit. '
                    "Name one file, and remove sheet, sub_table and per."
                )
            return self.build(spec.name, self.folder / files[0]).table
        table = read_life_table(spec.name, spec, self.folder)
        if table.stated_sexes == ("U",):
            self.cautions.append(f"Table {spec.name} has one set of rates, used for both sexes.")
        if spec.all_cause is None and table.all_cause and _spares_most(table):
            self.cautions.append(
                f"Most lives on table {spec.name} would pass age {OLD_AGE}, so it is taken to "
                "cover only some causes of death. If not, set all_cause = true in a [[table]]."
            )
            return replace(table, all_cause=False)
        return table

    def _closed(self, table: LifeTable, spec: TableSpec) -> LifeTable:
        if spec.extend_with:
            reference = self.table(spec.extend_with)
            if not reference.first_age <= table.last_age < reference.last_age:
                raise ClaimlifeError(
                    f'Table "{spec.name}" ends at age {table.last_age}, and "{spec.extend_with}" '
                    "does not carry on from there. Change or remove extend_with."
                )
            return extended(table, reference)
        if spec.file and table.all_cause and _stops_short(table):
            table = extended(table, standard_table(EXTENSION))
            self.cautions.append(f"Table {spec.name} stops short of old age. {table.closing_rule}")
        return table

    def _reweigh(self, name: str, file: RecipeFile) -> Reweigh | None:
        own = file.recipe.experience
        if own is None:
            return None
        reference = self.table(own.relative_to) if own.relative_to else None
        if own.file:
            cells = file_cells(file.path.parent / own.file)
        else:
            cells = warehouse_cells(self._study(name), self.settings.mortality)
            if reference and not reference.all_cause:
                raise ClaimlifeError(
                    f"{file.path.name}: the warehouse counts deaths of every cause, and "
                    f'"{own.relative_to}" does not. Set relative_to to an all-cause table.'
                )
            if not file.recipe.all_cause:
                self.cautions.append(
                    f"Table {name} assumes that its causes of death bear the same ratio to the "
                    "population as all causes do: claim files give no cause of death."
                )
        return partial(blended_percentages, cells=cells, spec=own, relative_to=reference)

    def _study(self, name: str) -> Study:
        if self.study is None:
            raise ClaimlifeError(
                f'Table "{name}" comes from the project\'s own experience, so that experience '
                "cannot be measured against it.\nTake it out of [mortality] tables; it can still "
                "be the table of a [[basis]]."
            )
        return self.study


def _stops_short(table: LifeTable) -> bool:
    return table.last_age < OLD_AGE and any(rates[-1] < 1 for rates in table.rates.values())


def _spares_most(table: LifeTable) -> bool:
    """True of accident rates, and of no real table of all deaths. A CSV file cannot say which."""
    if table.first_age > OLD_AGE - 10 or table.rates["U"][-1] == 1:
        return False
    whole = extended(table, standard_table(EXTENSION)) if _stops_short(table) else table
    age = np.array([float(max(OLD_AGE, table.last_age))])
    return bool(whole.cumulative_hazard("U", age)[0] < np.log(2))


def _noted(table: LifeTable, change: str, by_sex: Mapping[str, object] | None) -> LifeTable:
    values = by_sex or {}
    amounts = [
        f"{value} ({sex})" if len(values) > 1 else str(value) for sex, value in values.items()
    ]
    return replace(table, source=f"{table.source} {change} {', '.join(amounts)}.")
