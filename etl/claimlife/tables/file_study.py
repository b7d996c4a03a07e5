"""The mortality study on one file of ages, lives and deaths, for `claimlife fit`."""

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
from claimlife.ingest import read_table
from claimlife.ingest.reading.masking import shown
from claimlife.progress import log
from claimlife.project import Project
from claimlife.settings import Settings
from claimlife.tables import load_table
from claimlife.tables.exporting import write_or_refuse

AGE_GROUP = r"(?i)\d *(?:\+|(?:[^.,\d\w]|to) *\d|plus|and|or|&)|[<>]|under|over"


@dataclass(frozen=True, eq=False)
class FileStudy:
    fit: Graduation
    standard: LifeTable
    comparison: pd.DataFrame
    fits: pd.DataFrame
    """Every law and method, best AIC first, with the reason for any that failed."""

    def write_table(self, path: Path, blend_years: int | None) -> None:
        table = self.fit.life_table(self.standard, blend_years)
        text = table.to_frame().to_csv(index=False, lineterminator="\n", float_format="%.10g")
        write_or_refuse(path, text.encode())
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
