"""Has dbt build a few models in other files, from the one parse that the main build has made."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace
from pathlib import Path

from claimlife.warehouse.dbt import Dbt
from claimlife.warehouse.dbt_folder import OWN


@dataclass(frozen=True)
class Parsed:
    dbt: Dbt
    parents: dict[str, list[str]]
    """Each of our models, with those that it reads."""

    @classmethod
    def of(cls, dbt: Dbt) -> "Parsed":
        """Parsed for its own file, since for any other dbt would start from nothing."""
        manifest = dbt.quietly("parse")
        models = {
            key: node
            for key, node in manifest.nodes.items()
            if node.resource_type == "model" and Path(node.original_file_path).parts[0] != OWN
        }
        parents = {
            node.name: [models[key].name for key in node.depends_on.nodes if key in models]
            for node in models.values()
        }
        return cls(replace(dbt, manifest=manifest), parents)

    def with_parents(self, models: Iterable[str]) -> set[str]:
        """These, and all that they read."""
        needed = list(models)
        for name in needed:
            needed += [parent for parent in self.parents[name] if parent not in needed]
        return set(needed)

    def run(self, database: Path, models: Collection[str], views: Collection[str]) -> None:
        """Build `models`, and define `views` without working out their rows.

        They are not tested again: the file has a part of the data that the main build has passed.
        """
        if selected := sorted({*models, *views}):
            variables = {**self.dbt.variables, "as_views": sorted(views)}
            replace(self.dbt, database=database, variables=variables).run("--select", *selected)
