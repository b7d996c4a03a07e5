"""Lays out the dbt project that a refresh runs: ours and the project's own, side by side.

It is a copy inside the project, because dbt writes beside its models and the package is read-only.
"""

import json
import re
from pathlib import Path
from typing import Any

from claimlife.dbt_home import DBT_PROJECT
from claimlife.project import OWN_DBT_FOLDERS, Project
from claimlife.settings import Settings
from claimlife.warehouse.catalog import extra_columns, name_beside, read_yaml

OWN = "own"
"""The folder, within the copy, of the project's own models, tests, macros and seeds."""

_SUFFIXES = {".sql", ".yml", ".yaml", ".csv", ".md"}


def lay_out(folder: Path, project: Project, settings: Settings, *, unit_tests: bool) -> None:
    """Make `folder` the dbt project, leaving dbt's own `target` folder and its partial parse."""
    config = read_yaml((DBT_PROJECT / "dbt_project.yml").read_text(encoding="utf-8"))
    files: dict[Path, bytes] = {}
    is_brief = not (unit_tests or own_files(project))
    for own, key in OWN_DBT_FOLDERS.items():
        for path in _files_under(DBT_PROJECT / config[key][0]):
            content = path.read_bytes()
            if path.suffix == ".yml":
                document = _fitted(read_yaml(content.decode()), settings, unit_tests)
                content = json.dumps(
                    _brief(document) if is_brief else document, default=str
                ).encode()
            files[folder / path.relative_to(DBT_PROJECT)] = content
        for path in _files_under(project.root / own):
            files[folder / OWN / path.relative_to(project.root)] = path.read_bytes()
        config[key].append(f"{OWN}/{own}")
    _enable_own_seeds(config, project)
    files[folder / "dbt_project.yml"] = json.dumps(config).encode()

    for stale in set(_files_under(folder)) - set(files):
        if stale.relative_to(folder).parts[0] != "target":
            stale.unlink()
    for path, content in files.items():
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)


def own_files(project: Project) -> list[Path]:
    return [path for own in OWN_DBT_FOLDERS for path in _files_under(project.root / own)]


def may_read_results(project: Project) -> bool:
    """Whether any of the project's own files names a schema that the analyses write to."""
    files = (path for path in own_files(project) if path.suffix != ".csv")
    return any(re.search(rb"(?i)\b(results|audit|raw)\b", path.read_bytes()) for path in files)


def _files_under(folder: Path) -> list[Path]:
    return sorted(path for path in folder.rglob("*") if path.suffix in _SUFFIXES and path.is_file())


def _fitted(document: dict[str, Any], settings: Settings, unit_tests: bool) -> dict[str, Any]:
    """A model's YAML, with the columns that the settings add written into its contract."""
    if not unit_tests:
        document.pop("unit_tests", None)
    for model in document.get("models", []):
        kinds = model.get("config", {}).get("meta", {}).get("extra_columns", ())
        extra = extra_columns(tuple(kinds), settings)
        for declared in model.get("columns", []):
            declared["name"] = name_beside(declared["name"], extra)
        for column in extra:
            model["columns"].append(vars(column) | {"quote": True})
    return document


def _brief(document: dict[str, Any]) -> dict[str, Any]:
    """Less what only readers and a project's own models use, which dbt is slow to parse."""
    for model in document.get("models", []):
        for entry in (model, *model.get("columns", [])):
            entry.pop("description", None)
    sources = [
        {"name": "raw", "tables": [{"name": table["name"]} for table in source["tables"]]}
        for source in document.pop("sources", [])
        if source["name"] == "raw"
    ]
    return document | ({"sources": sources} if sources else {})


def _enable_own_seeds(config: dict[str, Any], project: Project) -> None:
    for path in _files_under(project.root / "seeds"):
        if path.suffix == ".csv":
            level = config["seeds"]["claimlife"]
            for name in path.relative_to(project.root / "seeds").with_suffix("").parts:
                level = level.setdefault(name, {})
            level |= {"+enabled": True, "+schema": None}
