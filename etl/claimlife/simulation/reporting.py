"""What a book's carriers would report at each evaluation."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd
from scipy.special import exprel

from claimlife.actuarial.arrays import BoolArray, FloatArray
from claimlife.simulation import faults
from claimlife.simulation.book import Book, by_benefit, days, elapsed_years
from claimlife.simulation.design import Dates

Listing = Literal["all", "open", "open_and_just_closed"]
"""Which claims an evaluation lists. The call shows a claim as closed once, then drops it."""

CHUNK_CLAIMS = 250_000
_NO_DATE = np.datetime64("NaT", "D")
_DESCRIPTIONS = [
    "claim_number",
    "carrier",
    "state",
    "injury_date",
    "benefit_type",
    "injury_kind",
    "birth_date",
    "age_at_injury",
    "years_employed",
    "occupation",
    "body_part",
    "cause",
    "nature",
]


def reports(book: Book, listing: Listing = "all") -> Iterator[pd.DataFrame]:
    """Yield the reports in pieces of one evaluation each, indexed by row of `book.claims`.

    The columns are a loss run's. Pieces come in order of evaluation, and may be empty.
    """
    starts = range(0, len(book.claims), CHUNK_CLAIMS)
    histories = [_history(book, start, listing) for start in starts]
    for _ in book.design.evaluations:
        for history in histories:
            yield next(history)


class _Position(NamedTuple):
    """Where each claim stands at one evaluation."""

    is_open: BoolArray
    close_date: Dates
    """Of the latest spell to have begun; in the future for an open claim."""
    reopen_date: Dates
    paid_since_reopening: FloatArray
    unpaid_since_reopening: FloatArray


def _history(book: Book, start: int, listing: Listing) -> Iterator[pd.DataFrame]:
    design = book.design
    claims = book.claims.iloc[start : start + CHUNK_CLAIMS]
    reopenings = book.reopenings[book.reopenings["claim"].between(start, claims.index[-1])]
    random = np.random.default_rng([design.seed, 1, start])
    injury, first_close = days(claims["injury_date"]), days(claims["close_date"])
    paid_until, medical = injury, np.zeros(len(claims))
    was_open = np.zeros(len(claims), dtype=bool)
    for evaluation in design.evaluations:
        until = np.maximum(injury, np.minimum(first_close, evaluation) + 1)
        medical += _medical_payments(book, claims, paid_until, until, random)
        paid_until = until
        position = _position(claims, reopenings, evaluation)
        is_listed = {
            "all": injury <= evaluation,
            "open": position.is_open,
            "open_and_just_closed": position.is_open | was_open,
        }[listing]
        was_open = position.is_open
        is_listed = is_listed | faults.is_revived(claims, evaluation)
        rows = is_listed & ~faults.is_withheld(claims, evaluation)
        listed, position = claims[rows], _Position(*(column[rows] for column in position))
        report = _describe(listed, position, evaluation).assign(
            **_money(book, listed, position, medical[rows], until[rows])
        )
        if design.faults:
            faults.miscode(report, listed, evaluation)
        yield report


def _medical_payments(
    book: Book, claims: pd.DataFrame, start: Dates, end: Dates, random: np.random.Generator
) -> FloatArray:
    """A gamma process whose mean is each claim's yearly cost, trended continuously."""
    design = book.design
    force, years = np.log1p(design.medical_trend), elapsed_years(start, end)
    prices = np.exp(force * elapsed_years(np.datetime64(design.last_evaluation) + 1, start))
    variance = design.medical_noise**2
    use = random.gamma(years / variance, variance) if variance else years
    return np.asarray(claims["annual_medical"].to_numpy() * prices * exprel(force * years) * use)


def _position(claims: pd.DataFrame, reopenings: pd.DataFrame, on: np.datetime64) -> _Position:
    begun = reopenings[reopenings["reopened_date"] <= on]
    row = begun["claim"].to_numpy() - claims.index[0]
    opened, ends = days(begun["reopened_date"]), days(begun["reclosed_date"])
    progress = np.minimum(elapsed_years(opened, on + 1) / elapsed_years(opened, ends + 1), 1)
    cost = begun["cost"].to_numpy()
    is_latest = ~begun["claim"].duplicated(keep="last").to_numpy()
    close_date, reopen_date = days(claims["close_date"]), np.full(len(claims), _NO_DATE)
    close_date[row[is_latest]], reopen_date[row[is_latest]] = ends[is_latest], opened[is_latest]
    return _Position(
        (days(claims["injury_date"]) <= on) & (on < close_date),
        close_date,
        reopen_date,
        np.bincount(row, cost * progress, len(claims)).astype(float),
        np.bincount(row, cost * (1 - progress), len(claims)).astype(float),
    )


def _describe(claims: pd.DataFrame, position: _Position, on: np.datetime64) -> pd.DataFrame:
    is_open = position.is_open
    is_dead = ~is_open & (position.close_date == days(claims["death_date"]))
    status = np.where(is_open, ~np.isnat(position.reopen_date), 2)
    benefit_type = claims["benefit_type"]
    report = claims[_DESCRIPTIONS].assign(
        benefit_type=benefit_type.cat.set_categories(benefit_type.cat.categories.union(["other"])),
        sex=claims["sex"].mask(claims["is_sex_missing"]),
        status=pd.Categorical.from_codes(status, pd.Index(["open", "reopened", "closed"])),
        close_reason=pd.Categorical.from_codes(
            np.where(is_open, -1, is_dead), pd.Index(["other", "death"])
        ),
        pension_date=claims["injury_date"].where(benefit_type == "permanent_total"),
        close_date=np.where(is_open, _NO_DATE, position.close_date),
        reopen_date=position.reopen_date,
        death_date=np.where(is_dead, position.close_date, _NO_DATE),
    )
    report.insert(1, "evaluation_date", np.full(len(report), on, dtype="datetime64[s]"))
    return report


def _money(
    book: Book, claims: pd.DataFrame, position: _Position, medical: FloatArray, until: Dates
) -> dict[str, FloatArray]:
    """Cumulative amounts. What follows a reopening is all medical."""
    design = book.design
    benefit = claims["annual_benefit"].to_numpy()
    indemnity = benefit * elapsed_years(days(claims["injury_date"]), until)
    # The adjuster allows for a typical claim's duration, or two thirds of the years to age 85.
    years_to_85 = np.maximum(85 - elapsed_years(days(claims["birth_date"]), until), 3)
    years_left = np.minimum(by_benefit(design, claims, "median_years"), years_to_85 * 2 / 3)
    in_first_spell = position.is_open & np.isnat(position.reopen_date)
    allowed = years_left * claims["case_adequacy"].to_numpy() * in_first_spell
    margin = design.reopenings.reserve_margin if design.reopenings else 0.0
    medical = medical + position.paid_since_reopening
    medical_reserve = (
        allowed * claims["annual_medical"].to_numpy()
        + (1 + margin) * position.unpaid_since_reopening
    )
    amounts = {
        "medical_paid": medical,
        "medical_incurred": medical + medical_reserve,
        "indemnity_paid": indemnity,
        "indemnity_incurred": indemnity + allowed * benefit,
        "annual_benefit": np.where(claims["benefit_type"] == "permanent_total", benefit, np.nan),
    }
    return {name: np.round(amount, 2) for name, amount in amounts.items()}
