"""A caller's frame of claims, checked and put in the shape that a valuation takes."""

from datetime import date
from difflib import get_close_matches

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from pydantic import ValidationError

from claimlife.actuarial.calendar_time import years_between
from claimlife.actuarial.mortality.life_table import SEXES
from claimlife.analyses.valuation.adjustments import AMOUNTS, SINGLE_DATES, SINGLE_NUMBERS
from claimlife.errors import ClaimlifeError
from claimlife.ingest.side_table import column_meaning
from claimlife.settings.base import slug
from claimlife.settings.basis import Assumptions, ClaimTerms
from claimlife.settings.loading import explain
from claimlife.tables.rate_checks import SEX_CODES

NUMBERS = ("age", *SINGLE_NUMBERS, "indemnity_paid", "total_paid")
DATES = ("valuation_date", "birth_date", "injury_date", "pension_date", *SINGLE_DATES)
SEX_COLUMNS = ("sex", "spouse_sex")
_UNDER_OTHER_NAMES = (*SEX_COLUMNS, "birth_date", "spouse_birth_date", "annual_benefit")
# A column named `payments` is more likely to be money than their timing.
_FOR_ALL_ROWS = sorted(Assumptions.model_fields.keys() - {*ClaimTerms.model_fields, "payments"})
_MEANT = {
    "cola": "cost_of_living",
    "discount_rate": "interest",
    "monthly_benefit": "annual_benefit",
    "weekly_benefit": "annual_benefit",
}
_NOT_PRICED = ("one_off_cost", "procedure_cost")
_ANY_DAY = date(1999, 12, 31)


def read_claims(
    frame: pd.DataFrame, day: date | None, *, needs_date: bool, has_term: bool
) -> pd.DataFrame:
    """A caller's claims, checked and in the shape that a valuation takes.

    `day` is the valuation date of rows that give none. Other columns are passed over.
    `has_term` says that the basis sets term_years, which counts from a row's injury_date.
    """
    claims = _typed(frame)
    for names in (("age", "birth_date"), AMOUNTS):
        if claims.columns.intersection(list(names)).empty:
            raise ClaimlifeError(f"The frame has no column named {' or '.join(names)}. Add one.")
    claims = _with_dates_and_ages(frame, claims, day, needs_date, has_term)
    _check_terms(frame, claims)
    amounts = claims.reindex(columns=list(AMOUNTS))
    refuse(frame, amounts.isna().all(axis="columns"), "it has no amount. Write 0 if there is none.")
    if "spouse_birth_date" in claims:
        is_known = pd.Series(1.0, claims.index).where(claims["spouse_birth_date"].notna())
        claims["married_share"] = claims.get("married_share", is_known).fillna(is_known)
    return claims.assign(
        **amounts.fillna(0.0),
        claim_id=claims.index,
        is_pension=amounts["annual_benefit"] > 0,
        sex=claims.reindex(columns=["sex"])["sex"].fillna(SEXES.index("U")),
    )


def refuse(frame: pd.DataFrame, is_wrong: ArrayLike, message: str) -> None:
    """Stop at the first wrong row, and name it as the caller's frame does."""
    if len(rows := np.flatnonzero(is_wrong)):
        others = f" (and {len(rows) - 1:,} more)" if len(rows) > 1 else ""
        raise ClaimlifeError(f"Row {frame.index[rows[0]]}{others}: {message}")


def _typed(frame: pd.DataFrame) -> pd.DataFrame:
    if not isinstance(frame, pd.DataFrame):
        raise ClaimlifeError(f"The claims are a {type(frame).__name__}. Give a pandas DataFrame.")
    claims = pd.DataFrame(index=pd.RangeIndex(len(frame)))
    names = _names([str(header) for header in frame.columns])
    for place, name in enumerate(names):
        if name not in (*NUMBERS, *DATES, *SEX_COLUMNS):
            _refuse_if_meant(frame.columns[place], name, names)
            continue
        if name in claims:
            raise ClaimlifeError(f"The frame has two columns for {name}. Keep one.")
        given = frame.iloc[:, place].reset_index(drop=True)
        claims[name], wanted = _converted(name, given)
        is_unread = claims[name].isna() & given.notna()
        if is_unread.any():
            is_unread &= given.astype("str").str.strip() != ""
            refuse(frame, is_unread, f"{name} is not {wanted}. Correct it.")
    return claims


def _names(headers: list[str]) -> list[str]:
    """As in a claim file, "Gender" is sex, unless another column has that very name."""
    names = [slug(header) for header in headers]
    meaning = column_meaning([name for name in _UNDER_OTHER_NAMES if name not in names])
    return [meaning(header) or name for header, name in zip(headers, names, strict=True)]


def _refuse_if_meant(header: object, name: str, names: list[str]) -> None:
    """A column that was meant to count, and is passed over, would give a wrong value unseen."""
    absent = [each for each in (*AMOUNTS, *ClaimTerms.model_fields) if each not in names]
    meant = _MEANT.get(name) or next(
        iter(get_close_matches(name, [*absent, *_FOR_ALL_ROWS], n=1, cutoff=0.88)), None
    )
    if name in _NOT_PRICED:
        cure = "Only yearly amounts are valued. Drop it, and add its value to the result."
    elif meant in _FOR_ALL_ROWS:
        cure = f"{meant} is the same for every row. Pass it as {meant}=..., and drop the column."
    elif meant in absent and not name.endswith("_date"):
        cure = f"If it stands for {meant}, give it as that. If not, drop it."
    else:
        return
    raise ClaimlifeError(f'The column "{header}" would not be used. {cure}')


def _converted(name: str, given: pd.Series) -> tuple[pd.Series, str]:
    """The column, blank where it cannot be read, and what it should hold."""
    if name in SEX_COLUMNS:
        codes = {word: float(SEXES.index(sex)) for word, sex in SEX_CODES.items()}
        return given.astype("str").str.strip().str.lower().map(codes).astype(float), "M, F or U"
    if name in NUMBERS:
        numbers = pd.to_numeric(given, errors="coerce").astype(float)
        return numbers.where(np.isfinite(numbers)), "a number"
    if not pd.api.types.is_datetime64_dtype(given):
        # Only year first, since a day and a month could be taken for each other.
        given = pd.to_datetime(given.astype("str").str[:10], format="%Y-%m-%d", errors="coerce")
    return given, 'a date such as "2024-12-31"'


def _with_dates_and_ages(
    frame: pd.DataFrame, claims: pd.DataFrame, day: date | None, needs_date: bool, has_term: bool
) -> pd.DataFrame:
    blank = pd.Series(pd.NaT, claims.index, "datetime64[us]")
    dates = {name: claims.get(name, blank) for name in DATES}
    age, today = claims.reindex(columns=["age"])["age"], dates["valuation_date"]
    today = today.fillna(pd.Timestamp(day)) if day else today
    is_dated = pd.Series(needs_date, claims.index) | (age.isna() & dates["birth_date"].notna())
    for name in ("pension_date", *SINGLE_DATES):
        is_dated |= dates[name].notna()
    own_term = claims.reindex(columns=["term_years"])["term_years"]
    is_dated |= dates["injury_date"].notna() & (own_term.notna() | has_term)
    refuse(
        frame,
        is_dated & today.isna(),
        'its dates, table or rises need a valuation date. Give valuation_date="2024-12-31".',
    )
    # With no injury_date to count from, a term of years runs from now.
    injured = dates["injury_date"].where(today.notna())
    today = today.fillna(pd.Timestamp(_ANY_DAY))
    age = age.fillna(pd.Series(years_between(dates["birth_date"], today)))
    refuse(frame, age.isna(), "it has no age or birth_date. Give one.")
    refuse(frame, age < 0, "its age is below 0. Correct it, or the valuation date.")
    refuse(frame, dates["start_date"] >= dates["end_date"], "start_date is not before end_date.")
    return claims.assign(age=age, valuation_date=today, injury_date=injured.fillna(today))


def _check_terms(frame: pd.DataFrame, claims: pd.DataFrame) -> None:
    """A row's own value has the limits that the key has on a basis."""
    for name in claims.columns.intersection([*AMOUNTS, "rated_age"]):
        refuse(frame, claims[name] < 0, f"{name} is negative. Correct it.")
    for name in claims.columns.intersection(list(ClaimTerms.model_fields)):
        for extreme in claims[name].agg(["min", "max"]).dropna():
            try:
                ClaimTerms.model_validate({name: extreme})
            except ValidationError as error:
                refuse(frame, claims[name] == extreme, explain(error.errors()[0], ClaimTerms))
    steps = claims.reindex(columns=["step_down_age", "step_down_share"]).notna()
    message = "step_down_age and step_down_share go together. Give both or neither."
    refuse(frame, steps.sum(axis="columns") == 1, message)
