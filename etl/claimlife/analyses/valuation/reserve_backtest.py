"""Value the book as of an earlier evaluation, and compare what was expected with what followed."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd

from claimlife.actuarial.arrays import BoolArray, FloatArray
from claimlife.actuarial.contingencies.annuities import CONTINUOUS
from claimlife.actuarial.contingencies.lives import Lives, TableLives, distinct
from claimlife.actuarial.contingencies.projection import BenefitStreams, chunks, project
from claimlife.analyses.inputs import Inputs
from claimlife.analyses.reopening import reopening_backtest
from claimlife.analyses.results import Note, Results, Rows
from claimlife.analyses.valuation import as_of
from claimlife.analyses.valuation.basis_valuation import BasisValuation
from claimlife.analyses.valuation.claims import flags, read_claims, valuation_date
from claimlife.analyses.valuation.method import Method
from claimlife.errors import NotEstimable
from claimlife.progress import step

Row = dict[str, object]
VARIANCE_STEPS = 24


def backtest(inputs: Inputs) -> Results:
    day = inputs.settings.valuation.backtest_from
    if day is None:
        return
    with step(f"Backtesting from {day}"):
        claims, start, rows, omission = as_of.as_it_stood(
            inputs, day, "backtest_from", partial(_against_outcomes, inputs), as_of.REOPENINGS
        )
    if omission:
        yield Note.warning(f"The backtest leaves out reopenings. {omission}")
    if not rows:
        raise NotEstimable(f"Nothing could be valued as of {day}, so there is no backtest.")
    if claims["is_adjusted"].any():
        yield Note.warning(
            "The backtest uses the adjustments file. A line with no effective_date may hold what"
            f" was not known on {day}."
        )
    table = pd.DataFrame(rows).assign(start_date=start, end_date=valuation_date(inputs))
    table["ratio"] = table["actual"] / table["expected"].where(table["expected"] > 0)
    yield Rows("results.backtest", table)
    yield from _state_finding(table, start)


def _against_outcomes(
    now: Inputs, then: Inputs
) -> tuple[pd.DataFrame, pd.Timestamp, list[Row], str | None]:
    """The claims and the date of then, the rows, and why reopenings have none, if so."""
    claims, start = read_claims(then), valuation_date(then)
    outcomes = as_of.outcomes(now, claims)
    rows = [
        row | {"basis": basis.name}
        for basis in (now.settings.bases if len(claims) else ())
        for row in _compare(then, BasisValuation.of(then, basis, claims), outcomes)
        if row["claims"]
    ]
    try:
        reopened = reopening_backtest.backtest(then=then, now=now)
    except NotEstimable as reason:
        return claims, start, rows, str(reason)
    return claims, start, rows + [{"basis": "all", **row} for _, row in reopened.iterrows()], None


def _compare(inputs: Inputs, valuation: BasisValuation, outcomes: pd.DataFrame) -> Iterator[Row]:
    years = outcomes["years"].to_numpy()
    is_followed = flags(outcomes, "is_known") & (years > 0) & ~flags(outcomes, "is_unreported")
    has_died, is_closed = flags(outcomes, "has_died"), flags(outcomes, "is_closed")
    for method in valuation.methods.values():
        if not method.benefits:
            continue
        lives, rows = method.benefits[0].lives, method.is_valued & is_followed
        paid = outcomes["indemnity_paid" if method.name == "pension" else "medical_paid"].to_numpy()
        # What a claim was paid after it disappeared is unknown.
        yield _payments(
            method,
            # The formula has no chance in it, so it is judged by the projection's.
            method if method.name == "pension" else valuation.methods["medical_projected"],
            years,
            paid,
            rows & ~np.isnan(paid) & ~flags(outcomes, "is_disappeared"),
        )
        if method.name == "medical_projected":
            yield _count("medical_claim_endings", _ending(lives, years), is_closed, rows)
        elif method.name == "pension" and inputs.origin(valuation.basis.table).includes_closures:
            yield _count("pensioner_endings", _ending(lives, years), is_closed, rows)
        elif isinstance(lives, TableLives):
            closing = _closing(lives, years)
            yield _count("pensioner_deaths", _ending(lives, years) - closing, has_died, rows)
            yield _count("pensioner_closures", closing, is_closed & ~has_died, rows)


def _payments(
    method: Method, chances: Method, years: FloatArray, paid: FloatArray, rows: BoolArray
) -> Row:
    """The variance is that of the claims' lifetimes, or the scatter of their amounts if more."""
    every = np.asarray(sum(project(b.between(0, years)).undiscounted for b in method.benefits))
    expected, actual = every[rows], paid[rows]
    ratio = actual.sum() / expected.sum() if expected.sum() > 0 else 1.0
    scatter = float(np.sum((actual - ratio * expected) ** 2))
    lifetimes = sum(_variance(own, years)[rows].sum() for own in chances.benefits[:1])
    return _row(f"{method.name}_payments", expected, actual, max(scatter, lifetimes))


def _variance(benefit: BenefitStreams, years: FloatArray) -> FloatArray:
    """Of what each claim is paid within its `years`, given that it may end at any time in them."""
    # It goes by the square of the amount, so it is worked out once for claims otherwise alike.
    size = np.asarray(sum(abs(stream.amount) for stream in benefit.streams))
    size = np.where(size > 0, size, 1.0)
    terms = (each for s in benefit.streams for each in (s.amount / size, s.start, s.end))
    profile, example = distinct(*benefit.lives.keys, benefit.growth, years, *terms)
    variance = np.zeros(len(example))
    for some in chunks(np.arange(len(example))):
        rows = example[some]
        part, time = benefit.take(rows), years[rows, None] * np.linspace(0, 1, VARIANCE_STEPS + 1)
        ending = -np.diff(part.lives.survival(time), append=0)
        paid = part.accrued(np.hstack([(time[:, 1:] + time[:, :-1]) / 2, time[:, -1:]]))
        mean = np.sum(ending * paid, axis=1, keepdims=True)
        variance[some] = np.sum(ending * (paid - mean) ** 2, axis=1) / size[rows] ** 2
    return np.asarray(variance[profile] * size**2)


def _count(measure: str, chance: FloatArray, happened: BoolArray, rows: BoolArray) -> Row:
    return _row(
        measure, chance[rows], happened[rows].astype(float), np.sum((chance * (1 - chance))[rows])
    )


def _row(measure: str, expected: FloatArray, actual: FloatArray, variance: float) -> Row:
    return {
        "measure": measure,
        "claims": len(actual),
        "expected": expected.sum(),
        "actual": actual.sum(),
        "z": (actual.sum() - expected.sum()) / np.sqrt(variance) if variance > 0 else np.nan,
    }


def _ending(lives: Lives, years: FloatArray) -> FloatArray:
    """The chance that each claim ends, by any cause, within its `years`."""
    surviving = [
        lives.take(rows).survival(years[rows, None]) for rows in chunks(np.arange(len(years)))
    ]
    return 1 - np.concatenate(surviving)[:, 0]


def _closing(lives: TableLives, years: FloatArray) -> FloatArray:
    """The chance of closing before death: the force of closure times the expected time open."""
    limits = np.stack([np.zeros(len(years)), years], axis=1)
    return np.asarray(
        lives.closure_force * -np.diff(lives.deferred(limits, 0.0, CONTINUOUS)[1])[:, 0]
    )


def _state_finding(table: pd.DataFrame, start: pd.Timestamp) -> Results:
    basis = table["basis"].iloc[0]
    is_shown = table["basis"].isin([basis, "all"]) & (
        table["measure"] != "medical_formula_payments"
    )
    outcomes = ", ".join(
        f"{row['measure'].replace('_', ' ')} "
        + (f"{row['ratio']:.0%}" if row["expected"] > 0 else f"{row['actual']:,.0f} against none")
        for _, row in table[is_shown].iterrows()
        if row["expected"] or row["actual"]
    )
    place = "" if basis == "all" else f' on basis "{basis}"'
    if outcomes:
        yield Note.finding(f"Actual against expected since {start:%Y-%m-%d}{place}: {outcomes}.")
