"""Reading the bookings and kept estimates in history/."""

from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
from pydantic import ValidationError

from claimlife.actuarial.mortality.life_table import LifeTable
from claimlife.analyses.booking import layout, table_json
from claimlife.analyses.booking.dated_estimate import DatedEstimate
from claimlife.errors import ClaimlifeError
from claimlife.files import read_record
from claimlife.settings import Settings


@dataclass(frozen=True, eq=False)
class Stored:
    folder: Path
    record: dict[str, Any]
    """Its valuation.json."""

    @property
    def valuation_date(self) -> date:
        return date.fromisoformat(self.record["valuation_date"])

    @property
    def revision(self) -> int:
        return int(self.record["revision"])

    @property
    def is_booked(self) -> bool:
        return self.folder.parent.name == layout.BOOKINGS

    @property
    def name(self) -> str:
        """From the project folder."""
        return "/".join(self.folder.parts[-3:])

    def frame(self, part: str) -> pd.DataFrame:
        path = self.folder / f"{part}.parquet"
        try:
            with path.open("rb") as file:
                table = pq.ParquetFile(file, page_checksum_verification=True).read()
        except PermissionError:
            raise
        except (OSError, pa.ArrowException):
            raise layout.damaged(path) from None
        frame: pd.DataFrame = table.to_pandas()
        return frame

    def figures(self) -> DatedEstimate:
        return DatedEstimate(self.valuation_date, *map(self.frame, layout.FIGURES))

    def tables(self) -> dict[str, LifeTable]:
        """By their names in its settings."""
        stored = read_record(self.folder / layout.TABLES) or {"tables": {}}
        return {name: table_json.restored(name, each) for name, each in stored["tables"].items()}

    def settings(self) -> Settings | None:
        """None if this release cannot read them."""
        try:
            return Settings.model_validate(self.record["stated_settings"])
        except ValidationError:
            return None

    @property
    def copies(self) -> dict[str, Path]:
        """Where each file that its settings name is kept."""
        inputs = self.record["inputs"]
        return {each["file"]: self.folder / each["copy"] for each in inputs if "copy" in each}


def stored_in(folder: Path) -> list[Stored]:
    """By date, and then revision."""
    found = []
    for path in folder.glob(f"*/{layout.RECORD}"):
        if not layout.FOLDER_NAME.fullmatch(path.parent.name):
            continue
        if (record := read_record(path)) is None:
            raise layout.damaged(path)
        if record["format_version"] > layout.FORMAT_VERSION:
            raise ClaimlifeError(f"{path} was written by a newer claimlife. Upgrade to read it.")
        found.append(Stored(path.parent, record))
    return sorted(found, key=lambda each: (each.valuation_date, each.revision))


def standing(stored: list[Stored]) -> dict[date, Stored]:
    """The last revision of each date."""
    return {each.valuation_date: each for each in stored}
