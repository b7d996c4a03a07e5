"""The archive: every accepted file's bytes, and a manifest of how each arrived.

Bytes are made durable before the manifest names them, so a crash leaves at worst a file that
nothing refers to, which the next refresh takes in again.
"""

import json
import shutil
from collections.abc import Mapping, Sequence
from datetime import UTC, datetime
from pathlib import Path, PurePosixPath

from pydantic import BaseModel, Field

from claimlife.errors import ClaimlifeError
from claimlife.files import replacing, sha256_of, write_atomically
from claimlife.project import Project

FORMAT_VERSION = 1


class Arrival(BaseModel, frozen=True):
    """Some content, seen under some name."""

    source: str
    name: str
    """The file's path from the project folder."""
    sha256: str = Field(pattern="^[0-9a-f]{64}$")
    batch: int
    """Counts the refreshes that took in files. Those of one batch have no order among them."""
    archived_at: datetime = Field(default_factory=lambda: datetime.now(UTC).replace(microsecond=0))
    is_withdrawn: bool = False


class _Manifest(BaseModel):
    format_version: int
    arrivals: list[Arrival]


class Archive:
    def __init__(self, project: Project) -> None:
        self.root = project.root
        self.manifest = project.archive / "manifest.json"
        self.files = project.archive / "files"
        self.cache = project.archive / "cache"

    def arrivals(self) -> list[Arrival]:
        """In order of arrival."""
        if not self.manifest.exists() and not any(self.files.glob("*/*")):
            return []
        try:
            content = json.loads(self.manifest.read_bytes())
            if content["format_version"] > FORMAT_VERSION:
                raise ClaimlifeError(
                    f"{self.manifest} has format version {content['format_version']}, and this "
                    f"claimlife reads up to {FORMAT_VERSION}.\nUpgrade claimlife."
                )
            return _Manifest.model_validate(content).arrivals
        except (FileNotFoundError, ValueError, KeyError, TypeError):
            raise ClaimlifeError(
                f"{self.manifest} is missing or damaged.\nRestore it from a backup. Failing that, "
                "move archive/ aside and copy the files in archive/files/ back to the inbox."
            ) from None

    def record(self, arrivals: Sequence[Arrival]) -> None:
        manifest = _Manifest(format_version=FORMAT_VERSION, arrivals=list(arrivals))
        write_atomically(self.manifest, manifest.model_dump_json(indent=1).encode() + b"\n")

    def path(self, arrival: Arrival) -> Path | None:
        """Where the bytes are, under the first name that they had."""
        kept = (self.files / arrival.sha256).glob("*")
        return next((path for path in kept if not path.name.startswith(".")), None)

    def sound_bytes(self, arrival: Arrival, inbox: Mapping[str, str]) -> Path:
        """A copy that matches its hash. One in the `inbox` mends the archive's own."""
        kept = self.path(arrival)
        for name, sha256 in inbox.items():
            if sha256 == arrival.sha256:
                if kept:
                    self.store(arrival, self.root / name)
                return self.root / name
        if kept is None or sha256_of(kept) != arrival.sha256:
            raise ClaimlifeError(
                f"The archive's copy of {arrival.name} is missing or damaged.\nRestore "
                f"archive/files/{arrival.sha256} from a backup, or put the file back in the inbox."
            )
        return kept

    def store(self, arrival: Arrival, original: Path) -> None:
        """Copy the bytes in, unless they are there and sound."""
        kept = self.path(arrival)
        if kept and sha256_of(kept) == arrival.sha256:
            return
        if not self.manifest.exists():
            self.record([])
        target = kept or self.files / arrival.sha256 / PurePosixPath(arrival.name).name[-100:]
        with replacing(target) as temporary:
            shutil.copyfile(original, temporary)
            if sha256_of(temporary) != arrival.sha256:
                raise changed_while_read(arrival.name)


def changed_while_read(name: str) -> ClaimlifeError:
    return ClaimlifeError(
        f"{name} changed while it was being read.\nRefresh again once it is completely written."
    )
