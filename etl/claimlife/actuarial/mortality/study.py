"""The mortality study on a plain frame of ages, lives and deaths, with no project."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from claimlife.actuarial.arrays import BoolArray, FloatArray
from claimlife.actuarial.contingencies.annuities import OLDEST_AGE
from claimlife.actuarial.graduation.fitted import MIN_DEATHS, Graduation
from claimlife.actuarial.graduation.law_fitting import METHODS, fit_law
from claimlife.actuarial.graduation.laws import LAWS
from claimlife.actuarial.graduation.table_multiple import fit_table_multiple
from claimlife.actuarial.graduation.whittaker import fit_whittaker_henderson
from claimlife.actuarial.mortality.actual_expected import compare, with_credibility
from claimlife.actuarial.mortality.credibility import FULL_CREDIBILITY_DEATHS
from claimlife.actuarial.mortality.experience import Experience, table_q
from claimlife.actuarial.mortality.life_table import SEXES, LifeTable
from claimlife.errors import ClaimlifeError, suggestion

MIN_LIVES = 30
PAPER_FIT = ("makeham", "weighted_least_squares")
# Every law and method. Each law's first method is its default.
FITS = (
    *((law, method) for law in LAWS for method in METHODS),
    ("table_multiple", "maximum_likelihood"),
    ("whittaker_henderson", "maximum_likelihood"),
)


def graduate(
    cells: pd.DataFrame,
    law: str = "makeham",
    method: str | None = None,
    *,
    table: LifeTable | None = None,
    min_lives: float = MIN_LIVES,
    min_deaths: float = MIN_DEATHS,
    centre_ages: bool = False,
    smoothing: float | None = None,
) -> Graduation:
    """Graduate `cells`, which has columns age, deaths, and lives or years (the time lived).

    Rows of one age are summed. `law` is gompertz, makeham, logistic, table_multiple (of `table`)
    or whittaker_henderson (whose `smoothing` is automatic unless given). The first three take any
    `method`: weighted_least_squares (the default), unweighted_least_squares or
    maximum_likelihood. A fit that fails, or has too few deaths, raises FitError.

    >>> cells = pd.DataFrame({"age": [50, 60, 70, 80], "years": 1000, "deaths": [10, 20, 40, 80]})
    >>> fit = graduate(cells, "gompertz", "maximum_likelihood")
    >>> round(fit.estimates["C"].estimate ** 10, 4)  # The force doubles in ten years.
    2.0
    >>> fit.rates["fitted_deaths"].round(2).tolist()
    [10.0, 20.0, 40.0, 80.0]
    """
    method = choose_method(law, method)
    if law == "table_multiple" and table is None:
        raise ClaimlifeError('The law "table_multiple" needs a table.')
    if smoothing is not None and not (law == "whittaker_henderson" and 0 < smoothing < np.inf):
        raise ClaimlifeError('smoothing must be above 0, and is for "whittaker_henderson" only.')
    rows = _rows(cells, centre_ages)
    measures = {"lives": rows.lives, "deaths": rows.deaths, "exposure": rows.exposure}
    sums = pd.DataFrame(measures).groupby(rows.age).sum()
    data = Experience(
        sums.index.to_numpy(),
        sums["lives"].to_numpy(),
        sums["deaths"].to_numpy(),
        None if rows.years is None else sums["exposure"].to_numpy(),
        rows.age_offset,
    ).with_at_least(min_lives)
    if law == "whittaker_henderson":
        return fit_whittaker_henderson(data, min_deaths, smoothing)
    if law == "table_multiple" and table is not None:
        expected = np.bincount(rows.age, rows.expected(_table_hazard(cells, rows, table)))
        return fit_table_multiple(data, table, expected[data.age].astype(float), min_deaths)
    return fit_law(data, law, method, min_deaths)


def actual_against_expected(
    cells: pd.DataFrame,
    table: LifeTable,
    by: str | Sequence[str] = (),
    *,
    amount: str | None = None,
    centre_ages: bool = False,
    confidence: float = 0.95,
    full_credibility_deaths: float = FULL_CREDIBILITY_DEATHS,
) -> pd.DataFrame:
    """Deaths against `table`'s, with intervals, tests and credibility, for each group in `by`.

    `cells` is as for `graduate`; columns sex and calendar_year, if it has them, choose the table's
    rates. `amount` names a column that weights each life in the row, such as its benefit.

    >>> flat = LifeTable.from_rates("flat", pd.DataFrame({"sex": "U", "age": [0], "q": [0.01]}))
    >>> cells = pd.DataFrame({"age": 60, "state": ["CA", "NY"], "lives": 1000, "deaths": [5, 20]})
    >>> actual_against_expected(cells, flat, by="state")[["state", "ratio", "ratio_lower"]].round(2)
      state  ratio  ratio_lower
    0    CA    0.5         0.16
    1    NY    2.0         1.22
    """
    keys = [by] if isinstance(by, str) else list(by)
    _require_columns(cells, keys)
    if not (0 < confidence < 1 and full_credibility_deaths > 0):
        raise ClaimlifeError("confidence must be between 0 and 1, and credibility needs deaths.")
    rows = _rows(cells, centre_ages)
    hazard = _table_hazard(cells, rows, table)
    _refuse(cells, np.isnan(hazard), f"{table.name} has no rate at this age")
    size = np.ones(len(cells)) if amount is None else _numbers(cells, amount)
    measures = pd.DataFrame(
        {
            "exposure": size * rows.exposure,
            "actual": size * rows.deaths,
            "expected": size * rows.expected(hazard),
            "variance": size**2 * rows.variance(hazard),
        }
    )
    labels = [cells[key].reset_index(drop=True) for key in keys] or [pd.Series(0, measures.index)]
    groups = measures.groupby(labels, dropna=False).sum().reset_index(drop=not keys)
    by_amount = amount is not None
    compared = compare(
        groups, is_exact=rows.years is not None, by_amount=by_amount, confidence=confidence
    )
    return with_credibility(compared, full_credibility_deaths, by_amount=by_amount)


def choose_method(law: str, method: str | None) -> str:
    """`method`, or the law's default, if the law can be fitted that way."""
    methods = [each for name, each in FITS if name == law]
    if not methods:
        raise ClaimlifeError(f'"{law}" is not a law. {suggestion(law, dict(FITS))}')
    if method is not None and method not in methods:
        raise ClaimlifeError(f'{law} is not fitted by "{method}". {suggestion(method, methods)}')
    return method or methods[0]


class RowError(ClaimlifeError):
    """A row that cannot be studied, with its label in the frame's index."""

    def __init__(self, label: object, cause: str) -> None:
        super().__init__(f"Row {label}: {cause}. Correct or remove it.")
        self.label, self.cause = label, cause


def _rows(cells: pd.DataFrame, centre_ages: bool) -> Experience:
    """The frame's rows, checked, and not yet summed by age."""
    age, deaths = _numbers(cells, "age"), _numbers(cells, "deaths")
    is_odd = (age != np.floor(age)) | (age > OLDEST_AGE)
    _refuse(cells, is_odd, f"age is not a whole number from 0 to {OLDEST_AGE}")
    years = _numbers(cells, "years") if "years" in cells else None
    if years is not None and "lives" not in cells:
        lives = years + deaths / 2
    else:
        lives = _numbers(cells, "lives")
    if years is None:
        _refuse(cells, deaths > lives, "there are more deaths than lives")
    else:
        _refuse(cells, (deaths > 0) & (years * lives == 0), "there are deaths but no exposure")
        # The margin allows for rounding, and for leap years counted in different ways.
        _refuse(cells, years > 1.01 * lives + 0.5, "years, the time lived, is more than lives")
    offset = 0.5 if centre_ages and years is None else 0.0
    return Experience(age.astype(np.int64), lives, deaths, years, offset)


def _table_hazard(cells: pd.DataFrame, rows: Experience, table: LifeTable) -> FloatArray:
    sex = np.asarray(cells["sex"].fillna("U") if "sex" in cells else ["U"] * len(cells))
    _refuse(cells, ~np.isin(sex, SEXES), "sex is not M, F or U")
    year = _numbers(cells, "calendar_year").astype(np.int64) if table.is_generational else None
    q = np.select(
        [sex == each for each in SEXES],
        [table_q(table, each, rows.age, year, rows.age_offset) for each in SEXES],
    )
    return -np.log1p(-q)


def _numbers(cells: pd.DataFrame, name: str) -> FloatArray:
    _require_columns(cells, [name])
    values = pd.to_numeric(cells[name], errors="coerce").to_numpy(dtype=float, na_value=np.nan)
    _refuse(cells, ~np.isfinite(values), f"{name} is blank or not a number")
    _refuse(cells, values < 0, f"{name} is negative")
    return values


def _require_columns(cells: pd.DataFrame, names: Sequence[str]) -> None:
    for name in names:
        if name not in cells:
            raise ClaimlifeError(f'There is no column "{name}". Add it, or rename one.')


def _refuse(cells: pd.DataFrame, is_bad: BoolArray, cause: str) -> None:
    if is_bad.any():
        raise RowError(cells.index[is_bad][0], cause)
