"""Backtest the triangle methods on the CAS insurers, and fit the constants of the range.

Prints the tables of docs/triangles.md. At each valuation date an insurer's triangle is the square
known then, and the outcome is what it went on to pay up to that square's last lag.
"""

import argparse
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import optimize, stats

from claimlife.actuarial.development import ranges
from claimlife.actuarial.development.develop import develop
from claimlife.actuarial.development.methods import METHODS
from claimlife.actuarial.development.ranges import Calibration, Evidence, Range
from claimlife.errors import NotEstimable

DATA = Path(__file__).resolve().parents[2] / "shared/data/cas_wc_1988_97.csv"
FIRST_ORIGIN, LAST_LAG = 1988, 10
DATES = range(1992, 1998)
TAIL_DATES = (1992, 1993, 1994)
# To hold 90% of new cases, a range must hold (n + 1) / n of that among the n that it was fitted to.
HELD_IN_SAMPLE = 0.9 * 57 / 56


def case(cells: pd.DataFrame, year: int, columns: Sequence[str]) -> dict[str, float]:
    """One insurer's estimates at the end of `year`, and what followed."""
    cells = cells[cells["origin"] <= year]
    lags = year - FIRST_ORIGIN + 1
    found = develop(cells[cells["origin"] + cells["lag"] <= year + 1][columns], tail=False)
    paid = found.by_origin["paid"].sum()
    at_lag = cells.groupby("lag")[["paid", "incurred"]].sum()
    curve = found.projections.patterns["paid"].curve
    growth = curve.tail(lags, LAST_LAG) - 1 if curve else 0.0
    return {
        **found.evidence._asdict(),
        **(found.ultimates.sum(skipna=False) - paid),
        "year": year,
        "outcome": at_lag["paid"][lags] - paid,
        "mack": found.std_errors["paid"],
        "case": found.by_origin.get("incurred", pd.Series([np.nan])).sum() - paid,
        "case_outcome": at_lag["incurred"][LAST_LAG] - paid,
        "curve": growth * at_lag["paid"][lags],
        "curve_outcome": at_lag["paid"][LAST_LAG] - at_lag["paid"][lags],
    }


def cases(cells: pd.DataFrame, *columns: str) -> pd.DataFrame:
    return pd.DataFrame(
        {"insurer": insurer, **case(own, year, ["origin", "lag", *columns])}
        for insurer, own in cells.groupby("insurer")
        for year in DATES
    )


def errors(rows: pd.DataFrame, calibration: Calibration) -> np.ndarray:
    """`Evidence.range(calibration).error`, for many cases at once."""
    parts = rows[["within", "chance", "parameters", "disagreement"]].to_numpy()
    horizons = np.array([ranges.horizon(lags) for lags in range(LAST_LAG + 1)])[rows["lags"]]
    return horizons * np.linalg.norm(parts * np.array(calibration)[[0, 1, 1, 2]], axis=1)


def holding(
    estimates: ArrayLike, outcomes: ArrayLike, error: Callable[[float], ArrayLike]
) -> float:
    """The argument of `error` at which the 90% ranges hold HELD_IN_SAMPLE of the outcomes."""
    estimates, outcomes = np.asarray(estimates), np.asarray(outcomes)

    def shortfall(size: float) -> float:
        low, high = (ranges.quantiles(estimates, np.asarray(error(size)), p) for p in (0.05, 0.95))
        return np.mean((low <= outcomes) & (outcomes <= high)) - HELD_IN_SAMPLE

    return float(optimize.bisect(shortfall, 0.01, 50, xtol=0.001))


def calibrate(rows: pd.DataFrame) -> Calibration:
    """The proportions by maximum likelihood, and then the size by the share held."""
    positive = rows[(rows["within"] > 0) & (rows["outcome"] > 0)]
    misses = np.log(positive["outcome"] / positive["within"]).to_numpy()
    squares = (
        np.column_stack(
            [errors(positive, Calibration(*one)) / positive["within"] for one in np.eye(3)]
        )
        ** 2
    )

    def deviance(constants: np.ndarray) -> float:
        scale = np.sqrt(np.log1p(squares @ constants**2))
        power = (ranges.DEGREES_OF_FREEDOM + 1) / 2
        density = power * np.log1p((misses / scale) ** 2 / ranges.DEGREES_OF_FREEDOM)
        return float(np.sum(np.log(scale) + density))

    start = [0.2, 1.0, 1.0 if squares[:, 2].any() else 0.0]
    shape = Calibration(*np.abs(optimize.minimize(deviance, start).x) * (np.array(start) > 0))
    error = errors(rows, shape)
    multiple = holding(rows["within"], rows["outcome"], lambda size: size * error)
    return Calibration(*(multiple * np.array(shape)))


def ranges_of(rows: pd.DataFrame, calibration: Calibration) -> list[Range]:
    return [Evidence(*row).range(calibration) for row in rows[list(Evidence._fields)].to_numpy()]


def held(each: Iterable[Range], outcomes: Iterable[float]) -> float:
    pairs = zip(each, outcomes, strict=True)
    return float(np.mean([r.quantile(0.05) <= paid <= r.quantile(0.95) for r, paid in pairs]))


def out_of_sample(rows: pd.DataFrame, dates: Sequence[int]) -> pd.DataFrame:
    """`rows`, each with a range fitted on the other insurers at those `dates`."""
    fitted, parts = rows[rows["year"].isin(dates)], []
    for insurer, own in rows.groupby("insurer"):
        calibration = calibrate(fitted[fitted["insurer"] != insurer])
        parts.append(own.assign(range=ranges_of(own, calibration)))
    return pd.concat(parts)


def coverage(rows: pd.DataFrame) -> str:
    widths = [(r.quantile(0.95) - r.quantile(0.05)) / abs(r.estimate) for r in rows["range"]]
    return f"{held(rows['range'], rows['outcome']):.0%}, {np.median(widths):.2f}"


def table(header: Sequence[object], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---", *["--:"] * (len(header) - 1)], *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)


def accuracy(rows: pd.DataFrame) -> str:
    def error(own: pd.DataFrame, method: str) -> str:
        own = own.dropna(subset=method)
        return f"{(own[method] - own['outcome']).abs().sum() / own['outcome'].sum():.1%}"

    return table(
        ["Weighted error", *DATES],
        [
            [f"`{method}`", *(error(own, method) for _, own in rows.groupby("year"))]
            for method in (*METHODS, "blend")
        ],
    )


def reliability(rows: pd.DataFrame, paid_only: pd.DataFrame) -> tuple[str, str]:
    tested = out_of_sample(rows, DATES)
    trials = {
        "Fitted on the other insurers": tested,
        "The same, from paid alone": out_of_sample(paid_only, DATES),
        "Fitted on the others, without 1997": out_of_sample(rows, DATES[:-1]),
        "Fitted on the others, at 1992 only": out_of_sample(rows, DATES[:1]),
    }
    lines = [
        [name, *(coverage(own) for _, own in each.groupby("year"))] for name, each in trials.items()
    ]
    lines.append(
        ["Mack's, on the paid chain ladder", *(_mack(own) for _, own in rows.groupby("year"))]
    )
    levels = ranges.CONFIDENCE_LEVELS
    enough = [
        (tested["outcome"] <= [r.quantile(p) for r in tested["range"]]).mean() for p in levels
    ]
    return (
        table(["90% range: held, width", *DATES], lines),
        table(
            ["Confidence", *(f"{p:.0%}" for p in levels)],
            [["Was enough", *(f"{share:.0%}" for share in enough)]],
        ),
    )


def _mack(rows: pd.DataFrame) -> str:
    reach, estimate = stats.norm.ppf(0.95) * rows["mack"], rows["paid_chain_ladder"]
    share = ((rows["outcome"] - estimate).abs() <= reach).mean()
    return f"{share:.0%}, {(2 * reach / estimate.abs()).median():.2f}"


def constants(rows: pd.DataFrame, paid_only: pd.DataFrame) -> dict[str, tuple[float, ...]]:
    """What actuarial/development/ranges.py should hold."""

    fitted, early = calibrate(rows), rows[rows["year"].isin(TAIL_DATES)]
    model = errors(early, Calibration(fitted.model, 0, 0))
    others = errors(early, fitted._replace(model=0))
    tail_error = holding(
        early["within"] + early["curve"],
        early["outcome"] + early["curve_outcome"],
        lambda size: np.hypot(model + size * early["curve"], others),
    )
    found = {
        "WITH_INCURRED": fitted,
        "PAID_ONLY": calibrate(paid_only),
        "TAIL_ERROR": (tail_error,),
        "CASE_ERROR": (holding(rows["case"], rows["case_outcome"], lambda s: s * rows["case"]),),
        "CASE_SHORTFALL": ((rows["case_outcome"] / rows["case"]).median(),),
    }
    return {name: tuple(round(float(x), 2) for x in values) for name, values in found.items()}


def other_facts(rows: pd.DataFrame, irregular: pd.DataFrame) -> str:
    answers, insurers = [], irregular.groupby("insurer")
    for _, own in insurers:
        try:
            answers.append(case(own, DATES[-1], ["origin", "lag", "paid", "incurred", "premium"]))
        except NotEstimable:
            continue
    answered, early = pd.DataFrame(answers), rows[rows["year"].isin(TAIL_DATES)]
    share = held(ranges_of(answered, ranges.WITH_INCURRED), answered["outcome"])
    return table(
        ["Other results", ""],
        [
            ["Irregular insurers with an answer", f"{len(answered)} of {insurers.ngroups}"],
            ["Their outcomes within the 90% range", f"{share:.0%}"],
            [
                "Curve from lags 5, 6 and 7 to lag 10, over what was paid",
                f"{early['curve'].sum() / early['curve_outcome'].sum():.2f}",
            ],
            [
                "Median outcome, with case reserves at lag 10, over case reserves",
                f"{(rows['case_outcome'] / rows['case']).median():.2f}",
            ],
        ],
    )


def measure(data: Path) -> tuple[list[str], dict[str, tuple[float, ...]]]:
    """The manual's tables, and the constants."""
    cells = pd.read_csv(data)
    regular = cells[cells["is_regular"]]
    rows, paid_only = cases(regular, "paid", "incurred", "premium"), cases(regular, "paid")
    others = other_facts(rows, cells[~cells["is_regular"]])
    return [accuracy(rows), *reliability(rows, paid_only), others], constants(rows, paid_only)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", nargs="?", type=Path, default=DATA)
    tables, fitted = measure(parser.parse_args().data)
    print(*tables, *(f"{name}: {values}" for name, values in fitted.items()), sep="\n\n")
