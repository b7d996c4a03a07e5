"""Users' rates of death and improvement scales, from CSV, Excel or XTbML."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

import numpy as np
import pandas as pd

from claimlife.actuarial.mortality.improvement import Improvement
from claimlife.actuarial.mortality.life_table import HOLD_LAST_RATE, SEXES, LifeTable
from claimlife.errors import ClaimlifeError
from claimlife.ingest import read_table
from claimlife.settings.tables import ImprovementSpec, RatesFile, for_sex
from claimlife.tables import xtbml
from claimlife.tables.rate_checks import (
    refuse,
    refuse_gaps,
    refuse_percent_signs,
    with_sex_codes,
    with_whole_ages,
)

Columns = dict[str, Literal["text", "number", "date"]]

# A header that states its own unit. A q is a probability, unless `per` says otherwise.
RATE_UNITS = {"q": 1, "qx": 1, "q_x": 1, "q_per_1000": 1_000, "q_per_100000": 100_000}
SEX_COLUMNS = ["male", "female", "unisex"]
YEAR_COLUMNS = [str(year) for year in range(1900, 2151)]
LARGEST_IMPROVEMENT = 0.2


@dataclass(frozen=True)
class TablePlace:
    """One sheet or sub-table of a file, and the sex that the settings take from it, if any."""

    path: Path
    sex: str | None
    sheet: str | None
    sub_table: int | None
    per: int | None

    def numbers(self, columns: list[str]) -> pd.DataFrame:
        wanted: Columns = {"sex": "text", **dict.fromkeys(["age", *columns], "number")}
        rows = read_table(self.path, wanted, required=["age"], sheet=self.sheet)
        if self.per not in (None, 1):
            refuse_percent_signs(self.path, [each for each in columns if each in rows], self.sheet)
        return rows

    def own_rows(self, rows: pd.DataFrame) -> pd.DataFrame:
        """The rows that have a value, and are for this place's sex."""
        rows = with_sex_codes(self.path, rows[rows["value"].notna()])
        if self.sex and set(rows["sex"]) != {"U"}:
            rows = rows[rows["sex"] == self.sex]
        if rows.empty:
            for_whom = f" for sex {self.sex}" if self.sex else ""
            raise ClaimlifeError(f"{self.path.name} has no rates{for_whom}. Check the file.")
        return with_whole_ages(self.path, rows.assign(sex=self.sex or rows["sex"]))


def read_life_table(name: str, spec: RatesFile, folder: Path) -> LifeTable:
    parts, sources, all_cause = [], [], True
    for place in _places(spec, folder):
        if xtbml.is_xtbml(place.path):
            sub_table = _death_rates_sub_table(place)
            rows, unit = sub_table.values, _xtbml_unit(place, sub_table)
            sources.append(f"{place.path.name} ({sub_table.title})")
            all_cause &= sub_table.content_code != xtbml.ACCIDENTAL_DEATH
        else:
            rows, unit = _death_rates(place)
            sources.append(place.path.name)
        parts.append(_checked_rates(place.path, place.own_rows(rows), unit))
    rates, source = pd.concat(parts), ", ".join(dict.fromkeys(sources))
    ends = rates.groupby("sex").last()
    if (ends["q"] < 1)[ends["age"] < ends["age"].max()].any():
        ages = " and ".join(f"{age} for {sex}" for sex, age in ends["age"].items())
        raise ClaimlifeError(f"{source}: the rates end at age {ages}. End them at the same age.")
    rule = HOLD_LAST_RATE
    if (ends["q"] == 1).all():
        rule = "Nobody outlives the rate of 1. A claimant already older has about 7 months to live."
    return LifeTable.from_rates(
        name, rates, all_cause=all_cause, source=f"Read from {source}.", closing_rule=rule
    )


def read_improvement(spec: ImprovementSpec, folder: Path) -> Improvement:
    if spec.rate is not None:
        rows = pd.DataFrame({"sex": list(spec.rate), "value": list(spec.rate.values())})
        rows = rows.assign(age=0, year=spec.base_year)
    else:
        rows = pd.concat([_scale(place, spec.base_year) for place in _places(spec, folder)])
    ages, years = (range(rows[axis].min(), rows[axis].max() + 1) for axis in ("age", "year"))
    grids = {}
    for sex, own in rows.groupby("sex"):
        grid = own.pivot_table(index="age", columns="year", values="value")
        nearest = grid.reindex(ages, method="nearest").reindex(columns=years, method="nearest")
        grids[str(sex)] = nearest.to_numpy()
    grids.setdefault("U", np.mean(list(grids.values()), axis=0))
    rates = {sex: grids.get(sex, grids["U"]) for sex in SEXES}
    return Improvement(rates, ages[0], years[0], spec.base_year)


def _places(spec: RatesFile, folder: Path) -> Iterator[TablePlace]:
    for sex in spec.sexes or (None,):
        key = sex or "U"
        path = folder / str(for_sex(spec.file, key))
        if not path.is_file():
            raise ClaimlifeError(f"{path} does not exist. Correct the table's file setting.")
        place = TablePlace(
            path, sex, for_sex(spec.sheet, key), for_sex(spec.sub_table, key), spec.per
        )
        if place.sheet if xtbml.is_xtbml(path) else place.sub_table:
            raise ClaimlifeError(
                f"{path.name}: sheet is for Excel and sub_table is for XTbML. Remove the other."
            )
        yield place


def _death_rates_sub_table(place: TablePlace) -> xtbml.SubTable:
    sub_table = xtbml.read_xtbml(place.path, place.sub_table)
    if sub_table.content_code in xtbml.NOT_DEATH_RATES:
        raise ClaimlifeError(
            f'{place.path.name} holds "{sub_table.content}", not rates of death. Name a mortality '
            "table; an improvement scale goes under [table.improvement]."
        )
    if sub_table.axes != ("age",):
        raise ClaimlifeError(
            f"{place.path.name} gives rates by {' and '.join(sub_table.axes)}, not by age alone. "
            "Of a select table, choose the ultimate rates with sub_table."
        )
    return sub_table


def _xtbml_unit(place: TablePlace, sub_table: xtbml.SubTable) -> int:
    if sub_table.is_scaled and place.per is None:
        raise ClaimlifeError(f"{place.path.name} has a scaling factor. State its unit with per.")
    return place.per or 1


def _death_rates(place: TablePlace) -> tuple[pd.DataFrame, int]:
    """Columns age, value and perhaps sex, and the unit of the values."""
    rows, file = place.numbers([*RATE_UNITS, *SEX_COLUMNS]), place.path.name
    found = [column for column in RATE_UNITS if column in rows]
    by_sex = [column for column in SEX_COLUMNS if column in rows]
    if len(found) + bool(by_sex) != 1:
        raise ClaimlifeError(
            f"{file} needs either one column of rates, headed q, q_per_1000 or q_per_100000, "
            "or one for each sex, headed male and female."
        )
    if by_sex:
        if place.per is None:
            raise ClaimlifeError(
                f"{file} does not say what unit its rates are in. "
                "Name it in a [[table]] section with per = 1, 1000 or 100000."
            )
        return rows.melt(["line", "age"], by_sex, var_name="sex"), place.per
    unit = RATE_UNITS[found[0]]
    if unit != 1 and place.per not in (None, unit):
        raise ClaimlifeError(f"{file} is headed {found[0]}, but per is {place.per}. Correct one.")
    return rows.rename(columns={found[0]: "value"}), place.per or unit


def _checked_rates(path: Path, rows: pd.DataFrame, unit: int) -> pd.DataFrame:
    rows = rows.assign(q=rows["value"] / unit).sort_values(["sex", "age"], kind="stable")
    rows = rows.reset_index(drop=True)
    refuse(
        path,
        rows,
        ~rows["q"].between(0, 1),
        f"the rate at age {{age}} is {{value:g}} per {unit:,}, which is outside 0 to 1. "
        "Correct it, or state the unit with per in a [[table]] section.",
    )
    is_certain = rows["q"] == 1
    has_ended = is_certain.groupby(rows["sex"]).cumsum() > is_certain
    refuse(
        path,
        rows,
        has_ended & ~rows["q"].isin([0, 1]),
        "age {age} has a rate, but an earlier rate of 1 ends the table. Correct one of them.",
    )
    refuse_gaps(path, rows[~has_ended | rows.duplicated(["sex", "age"])], "age", ["sex"])
    rows = rows[~has_ended]
    is_last = ~rows.duplicated("sex", keep="last")
    collapses = (rows["age"] > 60) & (rows["q"] < rows.groupby("sex")["q"].shift() / 5)
    refuse(
        path,
        rows,
        is_last & (collapses | (rows["q"] == 0)),
        "the last rate, at age {age}, drops to {value:g}, and every later age would follow it. "
        "Correct it, or delete the row.",
    )
    return rows[["sex", "age", "q"]]


def _scale(place: TablePlace, base_year: int) -> pd.DataFrame:
    """Columns sex, age, year and value: the yearly rate of improvement, per 1."""
    path = place.path
    if xtbml.is_xtbml(path):
        sub_table = xtbml.read_xtbml(path, place.sub_table)
        is_scale = sub_table.content_code in {xtbml.IMPROVEMENT_SCALE, ""}
        if not is_scale or set(sub_table.axes) - {"year"} != {"age"}:
            raise ClaimlifeError(
                f'{path.name} holds "{sub_table.content}" by {" and ".join(sub_table.axes)}. '
                "Name an improvement scale by age, or by age and year."
            )
        rows, unit = sub_table.values, _xtbml_unit(place, sub_table)
    else:
        rows, unit = _tabular_scale(place), place.per or 1
    rows = place.own_rows(rows if "year" in rows else rows.assign(year=base_year))
    is_year = rows["year"].isin(range(1800, 2201))
    refuse(path, rows, ~is_year, "year is {year:g}. Give a calendar year of four digits.")
    rows = rows.astype({"year": "int64"}).sort_values(["sex", "age", "year"], kind="stable")
    refuse(
        path,
        rows,
        ~(rows["value"].abs() / unit < LARGEST_IMPROVEMENT),
        f"improvement at age {{age}} is {{value:g}} per {unit:,} a year, which is not believable. "
        "If the file is in per cent, set per = 100.",
    )
    refuse_gaps(path, rows, "age", ["sex", "year"])
    refuse_gaps(path, rows, "year", ["sex", "age"])
    years = rows.groupby(["sex", "age"])["year"].transform("size")
    is_short = years < rows.groupby("sex")["year"].transform("nunique")
    refuse(path, rows, is_short, "age {age} lacks some of the years. Give every age every year.")
    return rows.assign(value=rows["value"] / unit)[["sex", "age", "year", "value"]]


def _tabular_scale(place: TablePlace) -> pd.DataFrame:
    rows = place.numbers(["year", "improvement", *SEX_COLUMNS, *YEAR_COLUMNS])
    if "improvement" in rows:
        return rows.rename(columns={"improvement": "value"})
    for axis, headers in (("year", YEAR_COLUMNS), ("sex", SEX_COLUMNS)):
        if present := [header for header in headers if header in rows]:
            others = [name for name in ("line", "sex", "age", "year") if name in rows]
            long = rows.melt([name for name in others if name != axis], present, var_name=axis)
            return long.astype({"year": float}) if axis == "year" else long
    raise ClaimlifeError(
        f"{place.path.name} needs a column headed improvement, or one for each sex or each year."
    )
