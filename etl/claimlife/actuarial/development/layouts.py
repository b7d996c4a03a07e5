"""A user's triangle, long or laid out as in a spreadsheet, as checked cells."""

import re
from collections.abc import Hashable

import numpy as np
import pandas as pd

from claimlife.actuarial.development.impossible_shapes import YEARS, refuse_impossible
from claimlife.actuarial.development.triangle import MEASURES
from claimlife.errors import ClaimlifeError

_NAMES = {
    "origin": "origin originyear injuryyear accidentyear lossyear policyyear fiscalyear year ay fy",
    "lag": "lag developmentlag developmentperiod development dev age",
    "months": "months developmentmonths agemonths maturity",
    "paid": "paid totalpaid paidloss paidlosses cumulativepaid amount",
    "incurred": "incurred totalincurred incurredloss incurredlosses cumulativeincurred",
    "premium": "premium earnedpremium payroll exposure",
    "reported_claims": "reportedclaims",
    "open_claims": "openclaims",
}
_COLUMN_OF = {word: column for column, words in _NAMES.items() for word in words.split()}
_AGE = re.compile(r"(?:lag|dev|age|year)?[ _]*(\d{1,4})(?:\.0)?[ _]*(?:months?|mos?|m)?\.?")
_TOTAL = r"(?i)\b(?:(?:sub)?totals?|sum|summe|gesamt)\b"
_SEVERAL_YEARS = r"(?i)prior|earlier|before|older|^\s*(?:<|≤|pre\b|pre\d)"

MOST_LAGS = 200


def column_named(header: Hashable) -> str | None:
    """The column that a header stands for, whatever its case and spacing."""
    return _COLUMN_OF.get(re.sub(r"[\W_]", "", str(header).lower()))


def age_named(header: Hashable) -> int | None:
    """The lag, months or year of evaluation that heads a column of a spreadsheet's triangle.

    >>> age_named("24 months"), age_named(3), age_named("Total")
    (24, 3, None)
    """
    match = _AGE.fullmatch(str(header).strip().lower())
    return int(match[1]) if match else None


def tidy(
    frame: pd.DataFrame, name: str = "The triangle", incremental: bool = False
) -> pd.DataFrame:
    """Columns origin, months, paid and whichever others `frame` has, with cumulative amounts."""
    _refuse_transposed(frame, name)
    is_wide = not {"lag", "months"} & set(map(column_named, frame.columns))
    if is_wide and any(age_named(header) is not None for header in frame.columns):
        cells = _melted(frame, name)
    else:
        cells = _named(frame if frame.index.names == [None] else frame.reset_index(), name)
    if missing := [c for c in ("origin", "paid") if c not in cells] or _lacks_age(cells):
        raise ClaimlifeError(
            f"{name} has no column named {' or '.join(missing)}. Give origin, lag (from 1) and "
            "paid, or a row for each origin under a heading for each lag."
        )
    cells = _single_origins(cells, name)
    for column in cells.columns.difference(["origin", "line"]):
        numbers = pd.to_numeric(cells[column], errors="coerce").astype(float)
        is_bad = cells[column].notna() & ~np.isfinite(numbers)
        _refuse(name, cells, is_bad, f"{column} is not a number. Give one, or leave a blank.")
        cells[column] = numbers
    cells = cells.dropna(subset=cells.columns.intersection(list(MEASURES)).tolist(), how="all")
    if cells.empty:
        raise ClaimlifeError(f"{name} has no amounts. Check that it is the right table.")
    _refuse(name, cells, cells["origin"].isna(), "the origin is blank. Fill it in.")
    is_number = pd.to_numeric(cells["origin"], errors="coerce").notna()
    _refuse(
        name,
        cells,
        ~is_number & bool(is_number.any()),
        "the origin is not like the others. Remove the row, or give it a year.",
    )
    cells = cells.assign(origin=_origins(cells["origin"]))
    cells = cells.assign(months=_months(cells, name)).drop(columns="lag", errors="ignore")
    _refuse(
        name,
        cells,
        cells.duplicated(["origin", "months"]),
        "origin {origin} has two rows at this age. Give one triangle, with one row for each cell.",
    )
    cells = cells.sort_values(["origin", "months"], ignore_index=True).dropna(axis=1, how="all")
    if "premium" in cells:
        first = cells.groupby("origin")["premium"].transform("first")
        differs = cells["premium"].notna() & (cells["premium"] != first)
        _refuse(name, cells, differs, "origin {origin} has a second premium. Give it only one.")
    cells = _accumulated(cells, name) if incremental else cells
    _refuse_blank_latest(cells, name)
    refuse_impossible(cells, name)
    return cells


def _refuse_transposed(frame: pd.DataFrame, name: str) -> None:
    """Years across the top are evaluations only if there are years down the side too."""
    years = [header for header in frame.columns if (age_named(header) or 0) >= YEARS[0]]
    others = frame.drop(columns=years).drop(columns="line", errors="ignore")
    if len(years) < 2 or "paid" in map(column_named, others.columns):
        return
    sides = [frame.index, *(column for _, column in others.items())]
    if not any((age_named(label) or 0) >= YEARS[0] for side in sides for label in side):
        raise ClaimlifeError(
            f"{name} has years across the top, and none down the side. If its rows are ages, "
            "transpose it to give a row for each origin. If not, give each origin as a year."
        )


def _single_origins(cells: pd.DataFrame, name: str) -> pd.DataFrame:
    """Without the totals. A row of several years is refused, since it has no one age."""
    labels = cells["origin"].astype("str")
    _refuse(
        name,
        cells,
        labels.str.contains(_SEVERAL_YEARS),
        '"{origin}" holds years of different ages, which would distort the factors and the tail. '
        "Give each year a row, or remove the row and estimate those years apart.",
    )
    return cells[~labels.str.contains(_TOTAL)]


def _lacks_age(cells: pd.DataFrame) -> list[str]:
    return [] if {"lag", "months"} & set(cells) else ["lag"]


def _named(frame: pd.DataFrame, name: str) -> pd.DataFrame:
    """The columns that we know. Our own name for one wins over another."""
    columns = {"line": frame["line"]} if "line" in frame else {}
    for column in _NAMES:
        headers = [header for header in frame.columns if column_named(header) == column]
        exact = [header for header in headers if str(header).strip().lower() == column]
        if len(headers := exact or headers) > 1:
            raise ClaimlifeError(
                f'{name} has both "{headers[0]}" and "{headers[1]}". Name one of them {column}.'
            )
        if headers:
            columns[column] = frame[headers[0]]
    return pd.DataFrame(columns).reset_index(drop=True)


def _melted(frame: pd.DataFrame, name: str) -> pd.DataFrame:
    ages = {header: age for header in frame.columns if (age := age_named(header)) is not None}
    rows = _named(frame.drop(columns=list(ages)), name).filter(["origin", "premium", "line"])
    if "origin" not in rows:
        is_first = frame.columns[0] not in ages and column_named(frame.columns[0]) is None
        rows["origin"] = np.asarray(frame.iloc[:, 0] if is_first else frame.index)
    cells = pd.concat(
        [rows.assign(lag=age, paid=frame[header].to_numpy()) for header, age in ages.items()],
        ignore_index=True,
    )
    if min(ages.values()) >= YEARS[0]:
        cells = _single_origins(cells[cells["paid"].notna()], name)
        years = pd.to_numeric(cells["origin"], errors="coerce")
        _refuse(name, cells, years.isna(), "the origin is not a year. Give one, as in the header.")
        cells = cells.assign(lag=cells["lag"] - years + 1)
        return cells[(cells["lag"] >= 1) | (cells["paid"] != 0)]
    if min(ages.values()) == 0:
        return cells.assign(lag=cells["lag"] + (1 if 1 in ages.values() else 12))
    return cells


def _origins(origins: "pd.Series[float]") -> "pd.Series[int] | pd.Series[str]":
    """Whole numbers where all are, so that 10 follows 9."""
    if pd.api.types.is_datetime64_any_dtype(origins):
        return origins.astype("str")
    numbers = pd.to_numeric(origins, errors="coerce")
    return numbers.astype(int) if (numbers % 1 == 0).all() else origins.astype("str")


def _months(cells: pd.DataFrame, name: str) -> "pd.Series[int]":
    column = "months" if "months" in cells else "lag"
    ages = cells[column]
    _refuse(
        name,
        cells,
        ~((ages >= 1) & (ages % 1 == 0)),
        f"{column} is {{{column}:g}}. Count in whole numbers, with the origin's own year as "
        "lag 1, or 12 months.",
    )
    # Lags follow one another; ages such as 12, 24, 36 or 9, 21, 33 are months.
    steps = np.diff(np.unique(ages))
    is_months = column == "months" or (ages.min() >= 3 and bool(len(steps)) and steps.min() >= 3)
    months = ages if is_months else 12 * ages
    _refuse(
        name,
        cells,
        months > 12 * MOST_LAGS,
        f"{column} is {{{column}:g}}. Give the age since the origin began, not a date.",
    )
    apart = months.groupby(cells["origin"]).max().sort_values().diff().dropna()
    if len(apart) > 1 and 0 < apart.median() < 12:
        raise ClaimlifeError(
            f"{name} has ages in months, but its origins are less than a year apart. "
            "Number the ages 1, 2, 3 instead."
        )
    return months.astype(int)


def _accumulated(cells: pd.DataFrame, name: str) -> pd.DataFrame:
    amounts = cells.columns.intersection(["paid", "incurred", "reported_claims"]).tolist()
    place = cells["months"].rank(method="dense") - 1
    _refuse(
        name,
        cells,
        (place != cells.groupby("origin").cumcount()) | cells[amounts].isna().any(axis=1),
        "origin {origin} lacks an amount at or before this age, so its increments cannot be added "
        "up. Write 0 where nothing moved.",
    )
    return cells.assign(**{each: cells.groupby("origin")[each].cumsum() for each in amounts})


def _refuse_blank_latest(cells: pd.DataFrame, name: str) -> None:
    latest = cells.drop_duplicates("origin", keep="last")
    for measure in cells.columns.intersection(["paid", "incurred"]):
        _refuse(
            name,
            latest,
            latest[measure].isna(),
            f"origin {{origin}} has no {measure} at its latest age. Fill it in.",
        )


def _refuse(name: str, cells: pd.DataFrame, is_wrong: "pd.Series[bool]", message: str) -> None:
    if is_wrong.any():
        row = cells[is_wrong].head(1).to_dict("records")[0]
        place = f"{name}, line {row['line']:.0f}" if "line" in row else name
        raise ClaimlifeError(f"{place}: {message.format_map(row)}")
