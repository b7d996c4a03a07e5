"""A warehouse's estimate as the files of a booking or a kept estimate."""

import hashlib
from collections.abc import Iterator
from contextlib import suppress
from datetime import date
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from claimlife import __version__
from claimlife.actuarial.mortality.life_table import LifeTable
from claimlife.analyses.booking import layout, provenance, table_json
from claimlife.analyses.booking.dated_estimate import DatedEstimate
from claimlife.analyses.booking.stored import Stored
from claimlife.analyses.inputs import Inputs
from claimlife.analyses.valuation.as_of import table_names
from claimlife.errors import NotEstimable
from claimlife.files import encode_record
from claimlife.settings.base import named_files
from claimlife.settings.basis import Basis

Files = list[tuple[Path, bytes]]

# They say where the work is done and sent, and one may hold a password.
NOT_KEPT = {"publish", "resources", "spark"}


def next_folder(parent: Path, day: date, after: int = 0) -> Path:
    """No number is used twice, even if the folder that has it was cut short."""
    names = (layout.FOLDER_NAME.fullmatch(path.name) for path in parent.glob(f"{day}.*"))
    return parent / f"{day}.{max([after, *(int(name[2]) for name in names if name)]) + 1:03}"


def encode(
    inputs: Inputs, figures: DatedEstimate, folder: Path, **facts: Any
) -> tuple[Stored, Files]:
    """The record is the last of the files. `facts` go into it."""
    settings = inputs.settings
    side_files = list(_side_files(inputs))
    record = {
        "format_version": layout.FORMAT_VERSION,
        "valuation_date": figures.day.isoformat(),
        "revision": int(folder.suffix[1:]),
        "version": __version__,
        "note": None,
        **facts,
        "is_as_of": inputs.as_of is not None,
        "basis": settings.bases[0].name,
        "totals": figures.totals,
        "evaluated": provenance.evaluated(inputs, figures.day),
        "inputs": [*provenance.claim_files(inputs, figures.day), *(each for each, _ in side_files)],
        "settings": settings.model_dump(mode="json", by_alias=True, exclude=NOT_KEPT),
        "stated_settings": settings.model_dump(
            mode="json", by_alias=True, exclude=NOT_KEPT, exclude_unset=True
        ),
    }
    tables = {
        name: table_json.described(table) for name, table in tables_of(inputs, settings.bases[0])
    }
    files = [
        *(
            (folder / f"{part}.parquet", _parquet(getattr(figures, part)))
            for part in layout.FIGURES
        ),
        *((folder / each["copy"], content) for each, content in side_files if "copy" in each),
        (folder / layout.TABLES, encode_record({"tables": tables})),
        (folder / layout.RECORD, encode_record(record)),
    ]
    return Stored(folder, record), files


def tables_of(inputs: Inputs, basis: Basis) -> Iterator[tuple[str, LifeTable]]:
    """Those that the basis names. Cox curves are no table, and nor is a fit that failed."""
    for name in sorted(table_names(basis) - {"cox"}):
        with suppress(NotEstimable):
            yield name, inputs.table(name)


def _side_files(inputs: Inputs) -> Iterator[tuple[dict[str, str], bytes]]:
    """A file of renumberings is hashed and not copied, as the claim files that it links are."""
    keys = {name: key for key, name in named_files(inputs.settings)}
    paths = {name: inputs.library.folder / name for name in inputs.library.behind(sorted(keys))}
    for number, name in enumerate((name for name in paths if paths[name].is_file()), 1):
        content, key = paths[name].read_bytes(), keys.get(name, "file")
        entry = {"file": name, "sha256": hashlib.sha256(content).hexdigest()}
        if key != "renumbered":
            copy = f"{number}.{key}{paths[name].suffix}"
            entry["copy"] = copy if layout.COPY_NAME.fullmatch(copy) else f"{number}.{key}"
        yield entry, content


def _parquet(frame: pd.DataFrame) -> bytes:
    table = pa.Table.from_pandas(frame, preserve_index=False).replace_schema_metadata()
    sink = pa.BufferOutputStream()
    repeated = ["source", "injury_year", "component", "method"]
    pq.write_table(
        table, sink, use_dictionary=repeated, write_statistics=False, write_page_checksum=True
    )
    return bytes(sink.getvalue())
