"""The work behind `claimlife fit`: one file read, studied and laid out."""

import json
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from claimlife.actuarial.graduation.fitted import FitError, Graduation
from claimlife.actuarial.mortality.actual_expected import AGE_BANDS, band_labels
from claimlife.actuarial.mortality.life_table import LifeTable
from claimlife.actuarial.mortality.study import FITS, RowError, actual_against_expected, graduate
from claimlife.errors import ClaimlifeError
from claimlife.files import write_atomically
from claimlife.ingest import read_table
from claimlife.ingest.reading.masking import shown
from claimlife.progress import log
from claimlife.project import Project
from claimlife.settings import Settings
from claimlife.tables import load_table

AGE_GROUP = r"(?i)\d *(?:\+|(?:[^.,\d\w]|to) *\d|plus|and|or|&)|[<>]|under|over"
# For each column that the text shows, its heading and its format.
COMPARISON = {
    "level": ("ages", "{}"),
    "exposure": ("exposure", "{:,.1f}"),
    "actual": ("deaths", "{:,.0f}"),
    "expected": ("expected", "{:,.1f}"),
    "observed_rate": ("rate", "{:.5f}"),
    "expected_rate": ("table", "{:.5f}"),
    "ratio": ("A/E", "{:.1%}"),
    "interval": ("95% interval", "{}"),
    "z": ("z", "{:.2f}"),
}
PARAMETERS = {
    "parameter": ("parameter", "{}"),
    "estimate": ("estimate", "{:.6g}"),
    "std_error": ("std error", "{:.3g}"),
}
ALL_FITS = {
    "law": ("law", "{}"),
    "method": ("method", "{}"),
    "aic": ("AIC", "{:.1f}"),
    "chi_square_p_value": ("chi-square", "{:.3f}"),
    "signs_p_value": ("signs", "{:.3f}"),
    "runs_p_value": ("runs", "{:.3f}"),
}


@dataclass(frozen=True, eq=False)
class FileStudy:
    fit: Graduation
    standard: LifeTable
    comparison: pd.DataFrame
    fits: pd.DataFrame
    """Every law and method, best AIC first, with the reason for any that failed."""

    def as_text(self) -> str:
        fit, data = self.fit, self.fit.experience
        exposure = "lives" if data.years is None else "years lived"
        limits = self.comparison[["ratio_lower", "ratio_upper"]].map("{:.1%}".format)
        interval = limits["ratio_lower"] + " to " + limits["ratio_upper"]
        failed = self.fits[~self.fits["is_usable"]]
        return "\n".join(
            [
                f"Actual against expected on {self.standard.name}, exposure in {exposure}",
                _columns(self.comparison.assign(interval=interval), COMPARISON),
                f"\n{fit.law} by {fit.method}: ages {data.age[0]}-{data.age[-1]}, "
                f"{data.deaths.sum():,.0f} deaths",
                _columns(fit.parameters.reset_index(), PARAMETERS),
                f"  R squared {fit.r_squared(centred=True):.1%} centred, "
                f"{fit.r_squared(centred=False):.1%} uncentred",
                "\nEvery graduation, best AIC first, with the p-value of each test",
                _columns(self.fits[self.fits["is_usable"]], ALL_FITS),
                *(
                    f"  {row.law} by {row.method} failed: {row.reason}."
                    for row in failed.itertuples()
                ),
            ]
        )

    def as_csv(self) -> str:
        return self.fit.rates.to_csv(index=False, lineterminator="\n")

    def as_json(self) -> str:
        frames = {
            "parameters": self.fit.parameters.reset_index(),
            "rates": self.fit.rates,
            "actual_expected": self.comparison,
            "fits": self.fits,
        }
        names = {"law": self.fit.law, "method": self.fit.method, "table": self.standard.name}
        records = {
            name: frame.astype(object).where(frame.notna(), None).to_dict("records")
            for name, frame in frames.items()
        }
        return json.dumps({**names, **records}, indent=2, allow_nan=False) + "\n"

    def write_table(self, path: Path, blend_years: int | None) -> None:
        table = self.fit.life_table(self.standard, blend_years)
        text = table.to_frame().to_csv(index=False, lineterminator="\n", float_format="%.10g")
        try:
            write_atomically(path, text.encode())
        except OSError as error:
            raise ClaimlifeError(f"{path} cannot be written: {error.strerror}.") from None
        log.info("Wrote %s. %s", path, table.closing_rule)


def study_file(
    path: Path,
    law: str,
    method: str | None,
    *,
    table: str,
    sheet: str | None,
    min_lives: float,
    min_deaths: int,
    centre_ages: bool,
    single_ages: bool = False,
) -> FileStudy:
    _refuse_named_groups(path, sheet)
    cells = _read(path, sheet)
    if not single_ages:
        _refuse_spaced_groups(path, cells["age"])
    standard = load_table(table, Project(Path.cwd()), Settings.model_validate({}))
    fit_by = partial(
        graduate,
        cells,
        table=standard,
        min_lives=min_lives,
        min_deaths=min_deaths,
        centre_ages=centre_ages,
    )
    try:
        comparison = _compare(cells, standard, centre_ages)
        chosen = fit_by(law, method)
    except RowError as error:
        raise ClaimlifeError(
            f"{path}, line {error.label}: {error.cause}. Correct or remove the row."
        ) from None
    except FitError as error:
        raise FitError(f"{path} cannot be fitted by {law}: {error}.") from None
    rows = []
    for each_law, each_method in FITS:
        row = {"law": each_law, "method": each_method}
        try:
            rows.append({**row, "is_usable": True, **fit_by(each_law, each_method).summary})
        except FitError as error:
            rows.append({**row, "is_usable": False, "reason": str(error)})
    return FileStudy(chosen, standard, comparison, pd.DataFrame(rows).sort_values("aic"))


def _read(path: Path, sheet: str | None) -> pd.DataFrame:
    cells = read_table(
        path,
        {"age": "number", "lives": "number", "years": "number", "deaths": "number", "sex": "text"},
        required=("age", "deaths"),
        sheet=sheet,
    ).set_index("line")
    if "lives" not in cells and "years" not in cells:
        raise ClaimlifeError(
            f'{path} has no exposure. Add a column "lives" (exposed at the start of the year) '
            'or "years" (time lived).'
        )
    if cells.empty:
        raise ClaimlifeError(f"{path} has no rows below its header.")
    if "sex" in cells:
        cells["sex"] = cells["sex"].fillna("U").str.upper().replace({"UNKNOWN": "U"})
    return cells


def _refuse_named_groups(path: Path, sheet: str | None) -> None:
    """A group's deaths would be set against the rate at its youngest age."""
    cells = read_table(path, {"age": "text", "deaths": "text"}, ("age", "deaths"), sheet)
    groups = cells[cells["age"].str.contains(AGE_GROUP, na=False)]
    if len(groups):
        raise ClaimlifeError(
            f"{path}, line {groups['line'].iloc[0]}: age is {shown(groups['age'].iloc[0])}, a "
            "group of ages, and only single ages can be fitted.\nSplit the group by age, or remove "
            "the row."
        )


def _refuse_spaced_groups(path: Path, ages: "pd.Series[float]") -> None:
    steps = np.diff(np.unique(ages.dropna()))
    if len(steps) > 1 and np.median(steps) > 1 and np.mean(steps == np.median(steps)) > 0.5:
        raise ClaimlifeError(
            f"{path}: the ages go up by {np.median(steps):g}, so each row seems to be a group of "
            "ages, and only single ages can be fitted.\nGive a row for each age. If each row is "
            "for that one age, pass --single-ages."
        )


def _compare(cells: pd.DataFrame, standard: LifeTable, centre_ages: bool) -> pd.DataFrame:
    bands = pd.Categorical.from_codes(
        np.digitize(cells["age"], AGE_BANDS), pd.Index(band_labels(AGE_BANDS))
    )
    frames = (
        actual_against_expected(
            cells.assign(level=level), standard, "level", centre_ages=centre_ages
        )
        for level in ("all", bands)
    )
    return pd.concat(frames, ignore_index=True)


def _columns(frame: pd.DataFrame, layout: dict[str, tuple[str, str]]) -> str:
    """Plain aligned text, which reads the same in a pipe and at any width of terminal."""
    columns = []
    for name, (heading, form) in layout.items():
        cells = [heading, *("-" if pd.isna(value) else form.format(value) for value in frame[name])]
        align = str.ljust if form == "{}" else str.rjust
        columns.append([align(cell, max(map(len, cells))) for cell in cells])
    return "\n".join("  " + "  ".join(row) for row in zip(*columns, strict=True))
