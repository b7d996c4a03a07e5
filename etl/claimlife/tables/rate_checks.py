"""Checks that every file of rates shares. Each refusal names the file and the line."""

from pathlib import Path

import numpy as np
import pandas as pd

from claimlife.errors import ClaimlifeError
from claimlife.ingest import read_table

OLDEST_AGE = 150
SEX_CODES = {
    **dict.fromkeys(["m", "male", "males", "men"], "M"),
    **dict.fromkeys(["f", "female", "females", "women"], "F"),
    **dict.fromkeys(["u", "unisex", "total", "both", "unknown"], "U"),
}


def refuse(path: Path, rows: pd.DataFrame, is_wrong: "pd.Series[bool]", message: str) -> None:
    """Stop at the first wrong row, if there is one. `message` may name its columns in braces."""
    if is_wrong.any():
        row = rows[is_wrong].head(1).to_dict("records")[0]
        line = f", line {row['line']}" if "line" in row else ""
        raise ClaimlifeError(f"{path.name}{line}: {message.format_map(row)}")


def with_sex_codes(path: Path, rows: pd.DataFrame) -> pd.DataFrame:
    """`rows` with sex as M, F or U; U throughout if the file has no such column."""
    if "sex" not in rows:
        return rows.assign(sex="U")
    refuse(path, rows, rows["sex"].isna(), "sex is blank. Write M, F, or U for both together.")
    codes = rows["sex"].astype(str).str.strip().str.lower().map(SEX_CODES)
    refuse(path, rows, codes.isna(), 'sex is "{sex}". Write M, F, or U for both together.')
    return rows.assign(sex=codes)


def with_whole_ages(path: Path, rows: pd.DataFrame, column: str = "age") -> pd.DataFrame:
    age = rows[column]
    refuse(path, rows, age.isna(), f"{column} is blank. Fill it in, or delete the row.")
    refuse(
        path,
        rows,
        (age != np.floor(age)) | ~age.between(0, OLDEST_AGE),
        f"{column} is {{{column}:g}}. Give whole ages from 0 to {OLDEST_AGE}.",
    )
    return rows.astype({column: "int64"})


def refuse_percent_signs(path: Path, columns: list[str], sheet: str | None) -> None:
    """Refuse a cell that is written with a percent sign.

    For columns whose unit is stated: "90%" is read as 0.9, and would be scaled down twice.
    """
    if columns:
        cells = read_table(path, dict.fromkeys([*columns, "age"], "text"), sheet=sheet)
        has_sign = cells[columns].apply(lambda column: column.str.endswith("%")).any(axis="columns")
        refuse(path, cells, has_sign, "a value has a % sign, but its unit is set. Remove the sign.")


def refuse_gaps(path: Path, rows: pd.DataFrame, column: str, within: list[str]) -> None:
    """Refuse a repeated or skipped value of `column`, in rows sorted by it."""
    rows = rows.assign(before=rows.groupby(within)[column].shift())
    step = rows[column] - rows["before"]
    where = ", ".join(f"{name} {{{name}}}" for name in within)
    repeated = f"{column} {{{column}}} appears twice for {where}. Keep one row."
    refuse(path, rows, step == 0, repeated)
    skipped = (
        f"{column} {{{column}}} follows {{before:g}} for {where}. Give a rate for every {column}."
    )
    refuse(path, rows, step > 1, skipped)
