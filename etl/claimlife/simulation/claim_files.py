"""Writing a book's reports as the files that carriers send."""

from collections.abc import Collection, Iterable, Iterator
from itertools import chain, groupby
from pathlib import Path
from typing import Literal

import numpy as np
import pandas as pd
import pyarrow as pa
from numpy.typing import ArrayLike, NDArray
from pyarrow import csv, parquet

from claimlife.simulation.book import Book, by_level
from claimlife.simulation.reporting import CHUNK_CLAIMS, Listing, reports
from claimlife.simulation.vocabulary import STATE_CODES

Characters = NDArray[np.uint8]

_CALL_BENEFIT_CODES = {
    "permanent_total": 2,
    "permanent_partial": 3,
    "future_medical": 3,
    "temporary": 4,
    "other": 6,
}
_MONEY = ("medical_paid", "medical_incurred", "indemnity_paid", "indemnity_incurred")


def write_loss_runs(
    book: Book,
    folder: Path,
    *,
    format: Literal["csv", "parquet"] = "csv",
    listing: Listing = "all",
    omit: Collection[str] = (),
) -> list[Path]:
    """Write a file for each evaluation, with claimlife's own headers less those in `omit`."""
    return [
        write_table(pieces, folder / f"{evaluation}.{format}", omit)
        for evaluation, pieces in _by_evaluation(book, listing)
    ]


def write_claims(book: Book, path: Path, *, omit: Collection[str] = ()) -> Path:
    """Write one row per claim, as at the last evaluation. The suffix decides the format."""
    last = str(book.design.last_evaluation)
    pieces = next(pieces for when, pieces in _by_evaluation(book, "all") if when == last)
    return write_table(pieces, path, omit)


def write_call(book: Book, folder: Path) -> list[Path]:
    """Write the call's 73-column layout, a file a year. It has no place for medical-only claims."""
    if book.design.months_between % 12 or book.design.last_evaluation.month != 12:
        raise ValueError("The call holds evaluations at 31 December only.")
    folder.mkdir(parents=True, exist_ok=True)
    paths = []
    for evaluation, pieces in _by_evaluation(book, "open_and_just_closed"):
        year = int(evaluation[:4])
        paths.append(folder / f"call_{year}.dat")
        with paths[-1].open("wb") as file:
            for report in pieces:
                in_call = report[report["benefit_type"].isin(list(_CALL_BENEFIT_CODES))]
                file.write(_call_records(in_call, year))
    return paths


def _by_evaluation(book: Book, listing: Listing) -> Iterator[tuple[str, Iterator[pd.DataFrame]]]:
    chunks = -(-len(book.claims) // CHUNK_CLAIMS)
    dates = np.repeat(book.design.evaluations.astype(str), chunks).tolist()
    dated = zip(dates, reports(book, listing), strict=True)
    for evaluation, pairs in groupby(dated, key=lambda pair: pair[0]):
        yield evaluation, (report for _, report in pairs)


def write_table(pieces: Iterable[pd.DataFrame], path: Path, omit: Collection[str]) -> Path:
    path.parent.mkdir(parents=True, exist_ok=True)
    tables = (_typed(report.drop(columns=list(omit))) for report in pieces)
    first = next(tables)
    writer = parquet.ParquetWriter if path.suffix == ".parquet" else csv.CSVWriter
    with writer(str(path), first.schema) as file:
        for table in chain([first], tables):
            file.write_table(table)
    return path


def _typed(report: pd.DataFrame) -> pa.Table:
    """Dates without times, money as decimals and labels as plain text."""
    table = pa.Table.from_pandas(report, preserve_index=False)

    def stored_type(field: pa.Field) -> pa.DataType:
        if field.name.endswith(("_paid", "_incurred", "_benefit")):
            return pa.decimal128(18, 2)
        if pa.types.is_timestamp(field.type):
            return pa.date32()
        return pa.string() if pa.types.is_dictionary(field.type) else field.type

    return table.cast(pa.schema([(field.name, stored_type(field)) for field in table.schema]))


def _call_records(report: pd.DataFrame, year: int) -> bytes:
    def constant(text: str) -> Characters:
        return np.tile(np.frombuffer(text.encode(), np.uint8), (len(report), 1))

    def character(column: str, codes: dict[str, str], missing: str = " ") -> Characters:
        values = by_level(report[column], {level: ord(code) for level, code in codes.items()})
        return np.where(report[column].isna(), ord(missing), values).astype(np.uint8)[:, None]

    carriers = {carrier: int(carrier) for carrier in report["carrier"].cat.categories}
    reason = character("close_reason", {"death": "2", "other": "3"}, missing="1")
    reason[report["status"].isna().to_numpy()] = ord(" ")
    fields = [
        constant(f"{year % 100:02}"),
        _digits(by_level(report["carrier"], carriers), 5),
        constant("WC"),
        _digits(report.index.to_numpy() + 1, 8),
        constant(" " * 8),
        _digits(by_level(report["state"], STATE_CODES), 2),
        _month_day_year(report["injury_date"]),
        _month_day_year(report["pension_date"]),
        _digits(report["age_at_injury"], 2),
        character("sex", {"M": "M", "F": "F"}, missing="U"),
        _digits(by_level(report["benefit_type"], _CALL_BENEFIT_CODES), 1),
        *(_digits(report[column].round(), 7) for column in _MONEY),
        reason,
        character("injury_kind", {"disease": "1", "trauma": "2"}),
        constant("\n"),
    ]
    return np.hstack(fields).tobytes()


def _digits(numbers: ArrayLike, width: int) -> Characters:
    """Zero-padded whole numbers. One too large for the field fills it with nines."""
    whole = np.minimum(np.asarray(numbers), 10**width - 1).astype(np.uint32)
    places = 10 ** np.arange(width - 1, -1, -1, dtype=np.uint32)
    return np.asarray(whole[:, None] // places % 10 + ord("0"), dtype=np.uint8)


def _month_day_year(dates: "pd.Series[pd.Timestamp]") -> Characters:
    number = dates.dt.month * 10_000 + dates.dt.day * 100 + dates.dt.year % 100
    characters = _digits(number.fillna(0), 6)
    characters[dates.isna().to_numpy()] = ord(" ")
    return characters
