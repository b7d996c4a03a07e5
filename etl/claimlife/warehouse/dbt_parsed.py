"""Has dbt build a few models in other files, from the one parse that the main build has made."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from claimlife.warehouse.dbt import Dbt
from claimlife.warehouse.dbt_folder import OWN


@dataclass(frozen=True)
class Parsed:
    dbt: Dbt
    parents: dict[str, list[str]]
    """Each of our models, with those that it reads."""
    _built: defaultdict[Path, set[str]] = field(default_factory=lambda: defaultdict(set))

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

    def run(self, database: Path, models: Sequence[str]) -> None:
        """Build `models` and all that they read, less those built already.

        They are not tested again: the file has a part of the data that the main build has passed.
        """
        needed = list(models)
        for name in needed:
            needed += [parent for parent in self.parents[name] if parent not in needed]
        if lacking := sorted(set(needed) - self._built[database]):
            replace(self.dbt, database=database).run("--select", *lacking)
            self._built[database].update(lacking)
