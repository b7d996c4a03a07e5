"""Reading the retentions file: the excess cover of each policy period, by date of injury."""

import re
from collections.abc import Mapping
from difflib import get_close_matches
from pathlib import Path

import numpy as np
import pandas as pd

from claimlife.errors import ClaimlifeError, suggestion
from claimlife.ingest.reading.grid import Grid, key
from claimlife.ingest.reading.header_rows import Vocabulary
from claimlife.ingest.side_table import (
    Kind,
    column_meaning,
    column_places,
    read_columns,
    refuse_line,
)

COLUMNS: dict[str, Kind] = {
    "start_date": "date",
    "end_date": "date",
    "retention": "number",
    "limit": "number",
    "source": "text",
}
REQUIRED = ("start_date", "end_date", "retention")
NO_END = pd.Timestamp("9999-12-31")
_OTHER_NAMES = {
    "start_date": ("Start", "From", "Effective", "Effective Date", "Inception", "Policy Start"),
    "end_date": ("End", "To", "Expiration", "Expiration Date", "Expiry", "Policy End"),
    "retention": ("SIR", "Self-Insured Retention", "Specific Retention", "Deductible"),
    "limit": ("Excess Limit", "Specific Limit", "Policy Limit", "Cover Limit"),
}
_UNLIMITED = {
    "retention": "unlimited|none|no (excess|cover|coverage)",
    "limit": "statutory( limits?)?|stat[.]?|unlimited|none|no limit",
}
_LARGEST = 1e13
_DAY = pd.Timedelta(days=1)


def read_retentions(path: Path, name: str) -> pd.DataFrame:
    """The file's lines, each with its `line`. An infinite retention or limit stands for none."""

    def choose(grid: Grid) -> tuple[Mapping[str, int], Mapping[str, Kind]]:
        places = column_places(grid, name, COLUMNS, REQUIRED, _OTHER_NAMES)
        _refuse_near_misses(grid, name, places)
        return places, COLUMNS

    words = Vocabulary(column_meaning(COLUMNS, _OTHER_NAMES), REQUIRED, tallest=1)
    given = read_columns(path, words, choose, None, unlimited=_UNLIMITED)
    types = {"text": "str", "number": "float64", "date": "datetime64[s]"}
    lines = given.reindex(columns=["line", *COLUMNS])
    lines = lines.astype({column: types[kind] for column, kind in COLUMNS.items()})
    lines = lines.dropna(how="all", subset=list(COLUMNS))
    lines = lines.fillna({"limit": np.inf, "end_date": NO_END})
    _check(lines, name)
    return lines


def in_sequence(lines: pd.DataFrame, name: str, sources: Mapping[str, list[str]]) -> pd.DataFrame:
    """The periods in order of date, with the last day that each covers as its `end_date`.

    A policy that expires on its anniversary, or as the next starts, does not cover that day.
    `sources` gives, for each source, those that now have its claims.
    """
    if len(unknown := lines[lines["source"].notna() & ~lines["source"].isin(list(sources))]):
        source = unknown["source"].iloc[0]
        refuse_line(name, unknown, f'no source is named "{source}". {suggestion(source, sources)}')
    held = lines["source"].astype(object).map(dict(sources))
    lines = lines.assign(source=held).explode("source").astype({"source": "str"})
    lines = lines.sort_values(["start_date", "line"]).reset_index(drop=True)
    start, end = lines["start_date"], lines["end_date"]
    following = lines.groupby("source", dropna=False)[["start_date", "line"]].shift(-1)
    if (overlaps := end > following["start_date"]).any():
        at = int(overlaps.argmax())
        refuse_line(
            name,
            lines[overlaps],
            f"the period from {start[at]:%Y-%m-%d} has not ended when that of line"
            f" {following['line'][at]:.0f} starts, on {following['start_date'][at]:%Y-%m-%d}.\n"
            "Correct a date. Write several layers as one line, with their limits added together.",
        )
    is_anniversary = (end.dt.month == start.dt.month) & (end.dt.day == start.dt.day)
    has_expired = (end == following["start_date"]) | (is_anniversary & (end < NO_END))
    return lines.assign(end_date=end.mask(has_expired, end - _DAY))


def _refuse_near_misses(grid: Grid, name: str, places: Mapping[str, int]) -> None:
    """Other columns are ignored, unless one may be an optional column under another name."""
    absent = [column for column in COLUMNS if column not in places]
    for at, header in enumerate(grid.header.names):
        meant = [
            c for c in absent if c in key(header) or get_close_matches(key(header), [c], 1, 0.75)
        ]
        if meant and at not in places.values() and not re.search(r"(?i)\bagg", header):
            raise ClaimlifeError(
                f'{name}, line {grid.header.last_line}: "{header[:60]}" would be ignored.\n'
                f'Name it "{meant[0]}" if that is what it is. Otherwise remove it.'
            )


def _check(lines: pd.DataFrame, name: str) -> None:
    if lines.empty:
        raise ClaimlifeError(f"{name} has no periods.\nGive a line for each policy period.")
    faults = {
        "start_date is blank. Give the first day of injury that is covered.": (
            lines["start_date"].isna()
        ),
        "end_date is not after start_date. Correct one.": lines["end_date"] <= lines["start_date"],
        'retention is blank. Give an amount, or "none" for a period with no excess cover.': (
            lines["retention"].isna()
        ),
        "retention is negative. Write it as a positive amount.": lines["retention"] < 0,
        'limit is not above 0. Give an amount, or "statutory" for no limit.': lines["limit"] <= 0,
    }
    for column in ("retention", "limit"):
        amounts = lines[column]
        is_odd = amounts.between(0, 100, "neither") | amounts.between(_LARGEST, np.inf, "left")
        faults[f"{column} is not a likely amount. Write it in full, as in 500000."] = is_odd
    for message, is_faulty in faults.items():
        if is_faulty.any():
            refuse_line(name, lines[is_faulty], message)
