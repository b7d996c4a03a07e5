"""The archive: every accepted file's bytes, and a manifest of how each arrived.

Bytes are made durable before the manifest names them, so a crash leaves at worst a file that
nothing refers to, which the next refresh takes in again. The manifest has a spare in history/,
written second, by which one that is lost or has been put back from a backup is noticed.
"""

import shutil
from collections.abc import Mapping, Sequence
from datetime import UTC, datetime
from pathlib import Path, PurePosixPath

from pydantic import BaseModel, Field, ValidationError

from claimlife.errors import ClaimlifeError
from claimlife.files import read_record, replacing, sha256_of, write_record
from claimlife.project import Project

FORMAT_VERSION = 1
HOW_TO_REPAIR = (
    "Restore archive/ from the latest backup, or run `claimlife verify --repair`, which puts the "
    "manifest right from the project's other records and keeps withdrawn files withdrawn."
)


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
    reader: int = 1
    """The version of the reader that took it in, by whose rules it can always be read."""


class Manifest(BaseModel, frozen=True):
    format_version: int
    arrivals: list[Arrival]
    revision: int = 0
    """Counts the times that it has been written."""
    erased: list[str] = Field(default_factory=list)
    """The sha256 of each content that `erase` has removed, which is never taken in again."""


EMPTY = Manifest(format_version=FORMAT_VERSION, arrivals=[])


class Archive:
    def __init__(self, project: Project) -> None:
        self.root = project.root
        self.manifest = project.archive / "manifest.json"
        self.spare = project.history / "manifest.json"
        self.files = project.archive / "files"
        self.cache = project.archive / "cache"

    def read(self) -> Manifest:
        """The manifest, if it is sound and is the latest that was written."""
        manifest, spare = read_manifest(self.manifest), read_manifest(self.spare)
        if manifest is None:
            if self.manifest.exists() or self.spare.exists() or any(self.files.glob("*/*")):
                raise ClaimlifeError(
                    f"archive/manifest.json is missing or damaged.\n{HOW_TO_REPAIR}"
                )
            return EMPTY
        if spare and spare != manifest and spare.revision >= manifest.revision:
            raise ClaimlifeError(
                "archive/manifest.json is older than its copy in history/, so files could be "
                f"lost or withdrawn ones return.\n{HOW_TO_REPAIR}"
            )
        return manifest

    def arrivals(self) -> list[Arrival]:
        """In order of arrival."""
        return self.read().arrivals

    def record(self, arrivals: Sequence[Arrival], erased: Sequence[str] = ()) -> None:
        """Write the manifest anew. `erased` adds to the contents erased before."""
        earlier = [m for path in (self.manifest, self.spare) if (m := read_manifest(path))]
        gone = {*erased, *(sha256 for each in earlier for sha256 in each.erased)}
        manifest = Manifest(
            format_version=FORMAT_VERSION,
            arrivals=list(arrivals),
            revision=max((each.revision for each in earlier), default=0) + 1,
            erased=sorted(gone - {arrival.sha256 for arrival in arrivals}),
        )
        write_record(self.manifest, manifest.model_dump(mode="json"))
        write_record(self.spare, manifest.model_dump(mode="json"), like=self.manifest)

    def clear_erased(self) -> None:
        for sha256 in self.read().erased:
            if (self.files / sha256).exists():
                shutil.rmtree(self.files / sha256)

    def has_spare(self) -> bool:
        return read_manifest(self.spare) == read_manifest(self.manifest)

    def path(self, arrival: Arrival) -> Path | None:
        """Where the bytes are, under the first name that they had."""
        kept = sorted((self.files / arrival.sha256).glob("*"))
        return next((path for path in kept if not path.name.startswith(".")), None)

    def is_sound(self, arrival: Arrival) -> bool:
        kept = self.path(arrival)
        return kept is not None and sha256_of(kept) == arrival.sha256

    def sound_bytes(self, arrival: Arrival, inbox: Mapping[str, str]) -> Path:
        """A copy that matches its hash: the archive's, or else one in the `inbox`."""
        for name, sha256 in inbox.items():
            if sha256 == arrival.sha256:
                return self.root / name
        kept = self.path(arrival)
        if kept is None or sha256_of(kept) != arrival.sha256:
            raise ClaimlifeError("\n".join(lost_original(arrival)))
        return kept

    def store(self, arrival: Arrival, original: Path) -> None:
        """Copy the bytes in, unless they are there and sound."""
        if self.is_sound(arrival):
            return
        if not self.manifest.exists():
            self.record([])
        name = PurePosixPath(arrival.name).name[-100:].lstrip(".")
        target = self.path(arrival) or self.files / arrival.sha256 / name
        with replacing(target, like=original, folders=True) as temporary:
            shutil.copyfile(original, temporary)
            if sha256_of(temporary) != arrival.sha256:
                raise changed_while_read(arrival.name)


def read_manifest(path: Path) -> Manifest | None:
    """None if it is missing or damaged."""
    content = read_record(path) or {}
    version = content.get("format_version")
    if isinstance(version, int) and version > FORMAT_VERSION:
        raise ClaimlifeError(
            f"{path} has format version {version}, and this claimlife reads up to "
            f"{FORMAT_VERSION}.\nUpgrade claimlife."
        )
    if "revision" in content and "checksum" not in content:
        return None
    try:
        return Manifest.model_validate(content)
    except ValidationError:
        return None


def lost_original(arrival: Arrival) -> tuple[str, str]:
    """The problem and its cure."""
    return (
        f"The archive's copy of {arrival.name} is missing or damaged.",
        f"Restore archive/files/{arrival.sha256} from a backup, or put the file back in the inbox.",
    )


def changed_while_read(name: str) -> ClaimlifeError:
    return ClaimlifeError(
        f"{name} changed while it was being read.\nRefresh again once it is completely written."
    )
