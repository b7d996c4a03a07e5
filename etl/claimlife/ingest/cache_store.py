"""Where each file's reading is kept, and how it is known to be whole.

An entry is the files of one key: `KEY.parquet` and any others that the reader wrote beside it,
the summary `KEY.json`, and last `KEY.seal`, which holds the hashes of the rest. An entry that
does not match its seal is as good as missing, so the file is read again.
"""

import hashlib
import json
import shutil
from collections import defaultdict
from functools import cache, cached_property
from pathlib import Path

from pydantic import BaseModel, ValidationError

from claimlife.access import restrict
from claimlife.dbt_home import SEEDS
from claimlife.files import read_record, replacing, sha256_of, write_record
from claimlife.ingest.archive import Arrival
from claimlife.ingest.cache import ReadingSummary
from claimlife.ingest.file_dates import date_in_name
from claimlife.progress import log
from claimlife.settings.sources import LINK_KEYS, Source

# Release 1.0.0 sealed nothing, so its entries are found by working out its keys.
_FIRST_READER = "e114175736ab7b701a0d61ae27a3bb4a25c71f5f5fd38b1c5d17e83f408505ef"
_FIRST_SETTINGS = (
    *("name", "layout", "where", "attributes", "evaluation_date", "number_by_row"),
    *("date_order", "decimal_mark", "encoding", "sheet", "columns", "codes"),
)


class Seal(BaseModel, frozen=True):
    original: str
    """The sha256 of the file that was read."""
    request: str
    """A digest of what was asked of the reader, whatever its version."""
    hashes: dict[str, str]


class Cache:
    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def entry(self, arrival: Arrival, source: Source) -> Path:
        """The Parquet file, whose name changes with anything that could change what is read."""
        return self.folder / f"{_digest(_reader_version(), _request(arrival, source))}.parquet"

    def summary(self, entry: Path) -> ReadingSummary | None:
        """None if any part of the entry is missing or is not as it was written."""
        if not self.is_sound(entry):
            if entry.with_suffix(".seal").exists():
                log.warning("archive/cache/%s is damaged, so its file is read again", entry.name)
            return None
        try:
            return ReadingSummary.model_validate_json(entry.with_suffix(".json").read_bytes())
        except ValidationError:
            return None

    def keep(
        self,
        arrival: Arrival,
        source: Source,
        written: Path,
        summary: ReadingSummary,
        *,
        like: Path,
    ) -> None:
        """Move in and seal the files of `written`'s key, no more open than the original `like`."""
        written.with_suffix(".json").write_bytes(summary.model_dump_json().encode())
        parts = sorted(written.parent.glob(f"{written.stem}.*"))
        hashes = {part.name: sha256_of(part) for part in parts}
        for part in parts:
            restrict(part, like, folders=True)
            with replacing(self.folder / part.name, like=part) as temporary:
                shutil.move(part, temporary)
        seal = Seal(original=arrival.sha256, request=_request(arrival, source), hashes=hashes)
        write_record(self.folder / f"{written.stem}.seal", seal.model_dump())

    def is_sound(self, entry: Path) -> bool:
        seal = read_seal(entry)
        if seal is None or entry.name not in seal.hashes:
            return False
        try:
            return all(sha256_of(self.folder / name) == was for name, was in seal.hashes.items())
        except (OSError, ValueError):
            return False

    def earlier(self, arrival: Arrival, source: Source) -> Path | None:
        """What an earlier release read from the same file under the same settings, if it is kept.

        It lasts until all the files have been read anew.
        """
        request, present = _request(arrival, source), self.entry(arrival, source)
        for entry in sorted(self._sealed.get(request, ())):
            if entry != present and self.is_sound(entry):
                return entry
        settings = source.model_dump(mode="json", include=set(_FIRST_SETTINGS))
        key = _digest(_FIRST_READER, arrival.sha256, _named_date(arrival, source), settings)
        first = self.folder / f"{key}.parquet"
        return first if first.is_file() else None

    def damaged(self) -> list[Path]:
        """The entries that were sealed, and are not as they were then."""
        entries = (path.with_suffix(".parquet") for path in sorted(self.folder.glob("*.seal")))
        return [entry for entry in entries if not self.is_sound(entry)]

    def parts(self, entry: Path) -> list[Path]:
        return sorted(self.folder.glob(f"{entry.stem}.*"))

    def remove(self, entry: Path) -> None:
        for part in self.parts(entry):
            part.unlink()

    def keep_readings_of(self, originals: set[str]) -> None:
        """Remove every entry but those sealed as read from one of these contents."""
        seals = {path: read_seal(path) for path in self.folder.glob("*.seal")}
        self.prune({path for path, seal in seals.items() if seal and seal.original in originals})

    def prune(self, used: set[Path]) -> None:
        keys = {entry.stem for entry in used}
        for path in self.folder.glob("*"):
            if path.name.partition(".")[0] not in keys:
                path.unlink()

    @cached_property
    def _sealed(self) -> dict[str, list[Path]]:
        """The entries by request."""
        entries = defaultdict(list)
        for path in self.folder.glob("*.seal"):
            if seal := read_seal(path):
                entries[seal.request].append(path.with_suffix(".parquet"))
        return entries


def read_seal(entry: Path) -> Seal | None:
    try:
        record = read_record(entry.with_suffix(".seal")) or {}
        return Seal.model_validate(record) if "checksum" in record else None
    except (OSError, ValidationError):
        return None


def _request(arrival: Arrival, source: Source) -> str:
    # Without defaults, so that a release which adds a setting asks the same as the one before.
    unread = {"files", "max_rejected", "open_only", *LINK_KEYS}
    settings = source.model_dump(mode="json", exclude=unread, exclude_defaults=True)
    return _digest(arrival.sha256, _named_date(arrival, source), settings)


def _named_date(arrival: Arrival, source: Source) -> str:
    return str(date_in_name(arrival.name, day_first=source.date_order == "dmy"))


def _digest(*parts: object) -> str:
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()[:32]


@cache
def _reader_version() -> str:
    """A digest of the reader itself, so that a release that reads differently reads again."""
    package = Path(__file__).parent
    files = [
        *sorted(package.rglob("*.py")),
        *(package.parent / "settings" / name for name in ("sources.py", "claim_columns.py")),
        *sorted((SEEDS / "ingest").glob("*.csv")),
    ]
    return hashlib.sha256(b"".join(path.read_bytes() for path in files)).hexdigest()
