"""The warehouses that analyses have built aside: at an earlier date, or under another rule.

No basis bears on their models, so each is kept in .claimlife/ for as long as the served models
stand and an analysis uses it. Losing one costs only the time to build it again.
"""

import shutil
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from claimlife.access import restrict
from claimlife.files import read_record, sha256_of, write_record
from claimlife.project import Project

_SEAL = "seal.json"


@dataclass
class SideWarehouse:
    path: Path
    is_new: bool = True
    tables: list[str] = field(default_factory=list)
    """The models that have been built, if not all were."""
    views: list[str] = field(default_factory=list)
    """Those that have only been defined."""
    analyses: dict[str, str] = field(default_factory=dict)
    """The digest of each analysis whose results it holds."""
    users: list[str] = field(default_factory=list)
    """The analyses that it is kept for."""


@dataclass(frozen=True)
class SideWarehouses:
    project: Project
    made_from: str
    """A digest of all that their models rest on."""
    _open: dict[str, SideWarehouse] = field(default_factory=dict)

    @contextmanager
    def in_use(self, analyses: Collection[str]) -> Iterator[None]:
        """While `analyses` are run again. Those that none of them asks for are then let go."""
        try:
            yield
        except Exception:
            # After a mistake in the settings, the same will be asked for again.
            self._close(())
            raise
        self._close(analyses)

    def open(self, name: str) -> SideWarehouse:
        """The one of this name. It has no file yet unless it was kept, and is as it was left."""
        if name not in self._open:
            folder = self.project.side_warehouses / name
            path, seal = folder / self.project.warehouse.name, self._seal(folder)
            (folder / _SEAL).unlink(missing_ok=True)
            if seal and seal["files"] == _hashes(folder):
                self._open[name] = SideWarehouse(path, False, **seal["contents"])
            else:
                self.discard(name)
                folder.parent.mkdir(exist_ok=True)
                if self.project.warehouse.exists():
                    restrict(folder.parent, self.project.warehouse, folders=True)
                folder.mkdir()
                self._open[name] = SideWarehouse(path)
        return self._open[name]

    def discard(self, name: str) -> None:
        self._open.pop(name, None)
        shutil.rmtree(self.project.side_warehouses / name, ignore_errors=True)

    def _close(self, rerun: Collection[str]) -> None:
        for folder in list(self.project.side_warehouses.glob("*")):
            if (side := self._open.get(folder.name)) and side.users:
                contents = {
                    key: vars(side)[key] for key in ("tables", "views", "analyses", "users")
                }
                seal = {"made_from": self.made_from, "files": _hashes(folder), "contents": contents}
                write_record(folder / _SEAL, seal)
            elif not (kept := self._seal(folder)) or {*kept["contents"]["users"]} <= {*rerun}:
                self.discard(folder.name)
        self._open.clear()

    def _seal(self, folder: Path) -> Mapping[str, Any] | None:
        seal = read_record(folder / _SEAL) or {}
        return seal if "checksum" in seal and seal["made_from"] == self.made_from else None


def discard_all(project: Project) -> None:
    shutil.rmtree(project.side_warehouses, ignore_errors=True)


def _hashes(folder: Path) -> dict[str, str]:
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): sha256_of(path) for path in files}
