"""A sheet whose cells are all in memory. A row's line is its row number."""

from collections.abc import Callable, Iterator, Sequence
from datetime import time

import numpy as np
import pyarrow as pa

from claimlife.ingest.reading import size_limits
from claimlife.ingest.reading.grid import Header, Merge, Sheet, SheetRows

Values = Sequence[Sequence[object]]
"""Rows of equal width."""


def held_sheet(
    name: str, values: Callable[[int | None], Values], merges: Sequence[Merge] = ()
) -> Sheet:
    """`values` gives so many rows from the top, or all."""

    def rows(header: Header, places: Sequence[int]) -> Iterator[SheetRows]:
        held = values(None)
        width = len(held[0]) if held else 0

        def texts(mask: pa.Array) -> pa.Array:
            picked = (held[at] for at in np.flatnonzero(mask).tolist())
            return pa.array(["\t".join(map(_as_text, row)) for row in picked], pa.string())

        # The cells come as Python objects, so these formats are turned to text cell by cell.
        cells = [
            pa.array([_as_text(row[place]) for row in held], pa.string())
            if place < width
            else pa.nulls(len(held), pa.string())
            for place in places
        ]
        yield SheetRows(pa.array(np.arange(1, len(held) + 1)), cells, texts)

    top = [list(map(_as_text, row)) for row in values(size_limits.SAMPLE_LINES)]
    return Sheet(name, list(enumerate(top, 1)), rows, merges)


def _as_text(value: object) -> str:
    if isinstance(value, str):
        return value.replace("\0", " ")
    if isinstance(value, float):
        # Excel keeps 15 digits, and a claim number stored as a number must not gain ".0".
        return f"{value:.15g}"
    # Day zero in a date's format comes as a time of day.
    return "0" if value == time() else str(value)
