"""Valuations kept in history/valuations, which outlive the warehouse.

Each is one Parquet file, DATE.REVISION.parquet, that only `erase` changes. It has a row for
each claim, with the inputs and a column "reserve:METHOD:BASIS" for each reserve. Its metadata,
under the key "claimlife", is JSON: format_version, valuation_date, is_as_of, totals and,
after release 1.0.0, version.
"""

import json
import re
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from claimlife import __version__
from claimlife.actuarial.arrays import FloatArray
from claimlife.analyses.booking.layout import damaged
from claimlife.analyses.inputs import Inputs
from claimlife.analyses.results import Keep, Results, Rows
from claimlife.analyses.valuation.method import Method
from claimlife.errors import ClaimlifeError
from claimlife.settings.basis import Basis

FOLDER = "valuations"
FORMAT_VERSION = 1
FILE_NAME = re.compile(r"(\d{4}-\d\d-\d\d)\.(\d+)\.parquet")
Summary = dict[str, Any]


@dataclass(frozen=True, eq=False)
class Record:
    """A valuation: the claims as they were valued, and their reserves by basis and method."""

    valuation_date: date
    claims: pd.DataFrame
    reserves: dict[tuple[str, str], FloatArray]
    totals: list[Summary]


@dataclass(frozen=True)
class KeptFile:
    path: Path
    valuation_date: date
    revision: int
    is_as_of: bool
    totals: list[Summary]
    version: str | None = __version__
    """None if release 1.0.0 kept it."""

    def read(self) -> Record:
        try:
            frame = pq.ParquetFile(self.path, page_checksum_verification=True).read().to_pandas()
        except (OSError, pa.ArrowException):
            raise damaged(self.path) from None
        keys = [(total["basis"], total["method"]) for total in self.totals]
        reserves = {key: frame.pop(_column(*key)).to_numpy() for key in keys}
        return Record(self.valuation_date, frame, reserves, self.totals)


def summarise(basis: Basis, method: Method) -> Summary:
    return {
        "basis": basis.name,
        "method": method.name,
        "is_in_total": basis.is_in_total(method.name),
        "assumptions": basis.model_dump_json(exclude_none=True),
        "claims": int(method.is_valued.sum()),
        "reserve": round(float(method.projection.reserve.sum()), 2),
        "undiscounted": round(float(method.projection.undiscounted.sum()), 2),
    }


def kept_files(folder: Path) -> list[KeptFile]:
    """Every kept valuation, by date and then revision."""
    files = [
        describe(path, int(name[2]))
        for path in folder.glob("*.parquet")
        if (name := FILE_NAME.fullmatch(path.name))
    ]
    return sorted(files, key=lambda file: (file.valuation_date, file.revision))


def keep(inputs: Inputs, record: Record) -> Results:
    """List the kept valuations, and add this one once its warehouse is served, if it is new.

    A run as of an earlier date may fill a gap, but never replaces a valuation made at the time.
    """
    folder, day = inputs.history(FOLDER), record.valuation_date
    files, is_as_of = kept_files(folder), inputs.as_of is not None
    last = next((file for file in reversed(files) if file.valuation_date == day), None)
    if last is None:
        is_new = bool(record.totals)
    elif is_as_of:
        is_new = last.is_as_of and last.totals != record.totals
    else:
        is_new = last.is_as_of or last.totals != record.totals
    if is_new:
        revision = last.revision + 1 if last else 1
        path = folder / f"{day}.{revision:03}.parquet"
        yield Keep(path, encode(record, is_as_of=is_as_of))
        files.append(KeptFile(path, day, revision, is_as_of, record.totals))
    latest = {file.valuation_date: file.revision for file in files}
    rows = [
        {
            **total,
            "valuation_date": file.valuation_date,
            "revision": file.revision,
            "is_latest": file.revision == latest[file.valuation_date],
            "is_as_of": file.is_as_of,
            "file": f"history/{FOLDER}/{file.path.name}",
        }
        for file in files
        for total in file.totals
    ]
    if rows:
        yield Rows("results.valuations", pd.DataFrame(rows))


def encode(record: Record, *, is_as_of: bool) -> bytes:
    described = {
        "format_version": FORMAT_VERSION,
        "valuation_date": record.valuation_date.isoformat(),
        "version": __version__,
        "is_as_of": is_as_of,
        "totals": record.totals,
    }
    table = pa.Table.from_pandas(record.claims, preserve_index=False)
    for key, reserves in record.reserves.items():
        table = table.append_column(_column(*key), pa.array(reserves, from_pandas=True))
    sink = pa.BufferOutputStream()
    pq.write_table(
        table.replace_schema_metadata({"claimlife": json.dumps(described)}),
        sink,
        use_dictionary=[name for name in table.column_names if name.endswith("_date")],
        write_statistics=False,
        write_page_checksum=True,
    )
    return bytes(sink.getvalue())


def describe(path: Path, revision: int) -> KeptFile:
    try:
        described = json.loads(pq.read_schema(path).metadata[b"claimlife"])
    except (OSError, pa.ArrowException, KeyError, TypeError, ValueError):
        raise damaged(path) from None
    if described["format_version"] > FORMAT_VERSION:
        raise ClaimlifeError(f"{path} was written by a newer claimlife. Upgrade to read it.")
    day = date.fromisoformat(described["valuation_date"])
    return KeptFile(
        path, day, revision, described["is_as_of"], described["totals"], described.get("version")
    )


def _column(basis: str, method: str) -> str:
    return f"reserve:{method}:{basis}"
