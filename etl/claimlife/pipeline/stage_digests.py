"""What each stage of a build rests on, as a digest. A stage is run again only if that changes."""

import hashlib
import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property

from pydantic import BaseModel

from claimlife.analyses import plan
from claimlife.analyses.analysis import Analysis
from claimlife.analyses.fitted_tables import fits_in_use
from claimlife.analyses.needs import earlier_analyses, names_behind
from claimlife.files import sha256_of
from claimlife.pipeline import freshness
from claimlife.pipeline.variables import MODEL_SETTINGS
from claimlife.project import Project
from claimlife.settings import Settings
from claimlife.settings.basis import Assumptions
from claimlife.tables import Library, input_files
from claimlife.warehouse.dbt_folder import own_files

MODELS = "models"
"""The stage that loads the files and runs dbt. Every other is an analysis, and rests on it."""


@dataclass(frozen=True)
class BuildInputs:
    """All that a build is made from."""

    project: Project
    settings: Settings
    inputs: list[dict[str, str]]
    """As in the record of a run."""
    as_of: date | None
    history: Mapping[str, str]
    """The hash of each file kept in history/, by its path in the project."""
    valuation_date: date = date.max
    """It is known once there are models."""

    @cached_property
    def fingerprint(self) -> str:
        """Of everything but the history."""
        return freshness.fingerprint(_plain(self.settings), self.inputs, self.as_of)

    def valued_at(self, day: date | None) -> "BuildInputs":
        return replace(self, valuation_date=day or date.max)

    def digests(self) -> dict[str, str]:
        library = Library(self.project.root, self.settings)
        own = {path.relative_to(self.project.root).as_posix() for path in own_files(self.project)}
        found: dict[str, str] = {}
        for analysis in plan.BEFORE_MODELS:
            found[analysis.name] = self._of(analysis, library, found)
        models = freshness.fingerprint(
            _plain(self.settings.only(MODEL_SETTINGS)),
            [each for each in self.inputs if "source" in each or each["file"] in own],
            self.as_of,
            found,
        )
        found = {MODELS: models}
        for analysis in plan.AFTER_MODELS:
            found[analysis.name] = self._of(analysis, library, found)
        return found

    def _of(self, analysis: Analysis, library: Library, earlier: Mapping[str, str]) -> str:
        names = names_behind(analysis, library)
        before = (each for each in earlier_analyses(analysis, library) if not each.only_saves_time)
        rests_on = [
            _plain(self.settings.only(analysis.settings)),
            _plain([spec for spec in self.settings.tables if spec.name in names]),
            [each for each in self.inputs if each["file"] in names],
            sorted(each for each in self.history.items() if self._reads(analysis, each[0])),
            fits_in_use(library) if analysis.sees_fits_in_use else None,
            analysis.asks and analysis.asks(self.project, self.settings, self.valuation_date),
            [earlier.get(each.name) for each in before],
            earlier.get(MODELS),
        ]
        return hashlib.sha256(json.dumps(rests_on, default=str).encode()).hexdigest()

    def _reads(self, analysis: Analysis, kept_file: str) -> bool:
        _, folder, name = kept_file.split("/", 2)
        is_later = name[0].isdigit() and name >= self.valuation_date.isoformat()
        return folder in analysis.history and not (analysis.looks_back and is_later)


def side_files(project: Project, settings: Settings) -> list[dict[str, str]]:
    """The hash of each file that the settings name, and of the project's own dbt files."""
    files = {name: project.root / name for name in input_files(project, settings)} | {
        path.relative_to(project.root).as_posix(): path for path in own_files(project)
    }
    return [{"file": name, "sha256": sha256_of(p)} for name, p in files.items() if p.is_file()]


def _plain(value: object) -> object:
    if isinstance(value, BaseModel):
        # A basis that states a default differs from one that falls back on it.
        stated = sorted(value.model_fields_set) if isinstance(value, Assumptions) else None
        return [_plain(vars(value)), stated]
    if isinstance(value, Mapping):
        return {str(key): _plain(each) for key, each in value.items()}
    if isinstance(value, Iterable) and not isinstance(value, str):
        return [_plain(each) for each in value]
    return value
