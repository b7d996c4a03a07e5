"""Whether the served warehouse is still what a refresh would build.

There are two tests. If no file has been touched, the answer needs neither the settings nor DuckDB.
If some have, a fingerprint of their content decides, so a file saved again rebuilds nothing.
"""

import glob
import hashlib
import json
from collections.abc import Iterable, Iterator
from dataclasses import asdict, dataclass
from pathlib import Path

from claimlife import __version__
from claimlife.files import sha256_of, signature, write_atomically
from claimlife.project import OWN_DBT_FOLDERS, Project
from claimlife.resources import DBT_PROJECT, PACKAGE


@dataclass(frozen=True)
class Served:
    """What the last complete refresh saw. Losing it costs one rebuild."""

    as_of: str | None
    fingerprint: str
    patterns: list[str]
    inputs_signature: str
    stored_signature: str
    inputs: list[dict[str, str]]
    notes: list[dict[str, str]]

    def is_untouched(self, project: Project, as_of: str | None) -> bool:
        return (
            as_of == self.as_of
            and inputs_signature(project, self.patterns) == self.inputs_signature
            and stored_signature(project) == self.stored_signature
        )

    def save(self, project: Project) -> None:
        write_atomically(_state_file(project), json.dumps(asdict(self)).encode())


def last_served(project: Project) -> Served | None:
    try:
        return Served(**json.loads(_state_file(project).read_bytes()))
    except (OSError, ValueError, TypeError):
        return None


def inputs_signature(project: Project, patterns: Iterable[str]) -> str:
    """Changes when the settings, a file that they name, or claimlife itself is touched."""
    named = [
        project.root / match
        for pattern in [*patterns, *OWN_DBT_FOLDERS]
        for match in (pattern, *glob.glob(pattern, root_dir=project.root, recursive=True))  # noqa: PTH207
    ]
    return signature([project.settings_file, *_expand(named), *_program_files()])


def stored_signature(project: Project) -> str:
    stored = [project.archive, project.root / "warehouse.parquet"]
    return signature([*_expand(stored), *project.root.glob("warehouse.duckdb*")])


def fingerprint(*content: object) -> str:
    """A digest of `content` and of the program that turns it into a warehouse."""
    program = [__version__, *(sha256_of(path) for path in _program_files())]
    return hashlib.sha256(json.dumps([content, program], default=str).encode()).hexdigest()


def _program_files() -> list[Path]:
    dbt_files = _expand(DBT_PROJECT / name for name in ("models", "seeds", "sql", "tests/dbt"))
    return sorted([*PACKAGE.rglob("*.py"), *dbt_files])


def _expand(paths: Iterable[Path]) -> Iterator[Path]:
    for path in paths:
        yield from (p for p in path.rglob("*") if p.is_file()) if path.is_dir() else [path]


def _state_file(project: Project) -> Path:
    return project.work / "served.json"
