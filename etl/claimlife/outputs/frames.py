"""A frame printed as aligned text or as CSV."""

import sys

import pandas as pd

from claimlife.outputs.aligned_text import MORE_ROWS, MOST_TABLE_ROWS, print_table
from claimlife.outputs.spreadsheet_text import as_spreadsheet_text


def print_frame(rows: pd.DataFrame, format: str, decimals: dict[str, int] | None = None) -> None:
    """`decimals` rounds columns for a person to read. CSV keeps every digit."""
    if format == "csv":
        safe = rows.apply(
            lambda cells: cells.map(as_spreadsheet_text) if cells.dtype == "str" else cells
        )
        safe.to_csv(sys.stdout, index=False, float_format="%.15g", lineterminator="\n")
        return
    shown = rows.head(MOST_TABLE_ROWS).round(decimals or {}).astype(object)
    print_table(list(shown.columns), shown.where(shown.notna(), None).to_numpy().tolist())
    if len(rows) > MOST_TABLE_ROWS:
        print(MORE_ROWS)
