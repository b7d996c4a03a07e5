"""The benefits in payment on death claims, for the survivors that a file lists."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd

from claimlife.actuarial.arrays import BoolArray, FloatArray, IntArray
from claimlife.actuarial.calendar_time import DAYS_PER_YEAR, years_between
from claimlife.actuarial.contingencies.annuities import OLDEST_AGE
from claimlife.actuarial.contingencies.lives import FOREVER, TableLives
from claimlife.actuarial.contingencies.projection import BenefitStreams, Stream
from claimlife.actuarial.contingencies.survivor_benefits import Entitlement, Families
from claimlife.analyses.inputs import Inputs
from claimlife.analyses.valuation.claim_terms import Terms
from claimlife.analyses.valuation.claims import flags, numbers, or_else, years_until
from claimlife.analyses.valuation.method import apply_exclusions
from claimlife.analyses.valuation.pensions import NoSpouseTable, assumed_spouses
from claimlife.analyses.valuation.rate_files import remarriage_table
from claimlife.analyses.valuation.side_files import refuse_any, with_claims
from claimlife.analyses.valuation.survivors_file import read_survivors
from claimlife.settings.basis import CHILD_END_AGE, Basis
from claimlife.tables import STANDARD_TABLES

UNLISTED = "the claimant has died, and no survivors are listed"
NONE_ENTITLED = "every survivor listed is past their end age or date"
_MOST_SHARES = 1.02
"""Rounded shares may come to a little over 1."""


@dataclass(frozen=True, eq=False)
class Survivors:
    """Death claims, and what is paid on them."""

    terms: Terms
    is_valued: BoolArray
    reasons: "pd.Categorical[str]"
    annual_amount: FloatArray
    """For each claim, at today's level."""
    people: pd.DataFrame
    """The lines that are valued, each with the `row` of its claim."""
    entitlements: tuple[Entitlement, ...]

    def rows(self, entitlement: Entitlement) -> IntArray:
        return self.people["row"].to_numpy(dtype=np.int64)[entitlement.people]


def listed_survivors(inputs: Inputs) -> pd.DataFrame | None:
    """The file's lines, each with its claim."""
    file = inputs.settings.valuation.survivors
    return None if file is None else with_claims(inputs, file, read_survivors(inputs, file))


def assumed_survivors(terms: Terms) -> pd.DataFrame:
    """Lines as if each worker of known age had left a spouse, and nobody else."""
    _, age = assumed_spouses(terms)
    born = terms.claims["valuation_date"] - pd.to_timedelta(np.rint(DAYS_PER_YEAR * age), unit="D")
    lines = terms.claims[["claim_id"]].assign(relation="spouse", birth_date=born, line=0)
    return lines[(age > 0) & (age < OLDEST_AGE)]


def value_survivors(terms: Terms, lines: pd.DataFrame | None, *, is_past: bool) -> Survivors:
    """Value the benefits of the listed survivors, or say why a claim's cannot be.

    `terms` are those of the death claims.
    """
    claims, size = terms.claims, len(terms.claims)
    if lines is None or not lines["claim_id"].isin(claims["claim_id"]).any():
        everyone = np.ones(size, dtype=bool)
        is_valued, reasons = apply_exclusions(everyone, {UNLISTED: everyone})
        return Survivors(terms, is_valued, reasons, np.zeros(size), pd.DataFrame(), ())
    listed = _people(terms, lines)
    people = listed[listed["end"] > 0]
    if is_past or terms.inputs.as_of is not None:
        people = _as_they_were(people)
    else:
        _check(terms, people)
    people = _with_amounts(terms, people)

    def any_of(rows: "pd.Series[int]") -> BoolArray:
        return np.asarray(np.isin(np.arange(size), rows))

    is_short = any_of(people.loc[~(people["amount"] >= 0), "row"])
    room = terms.number("cap") - numbers(claims, "indemnity_paid")
    faults = {
        UNLISTED: ~any_of(listed["row"]),
        NONE_ENTITLED: ~any_of(people["row"]),
        "its indemnity looks settled": is_short & flags(claims, "is_indemnity_settled"),
        "no annual benefit is given or can be derived": (
            is_short & ~(numbers(claims, "annual_benefit") > 0)
        ),
        "the survivors' own amounts leave nothing of the annual benefit to share": is_short,
        "it has a cap, and the indemnity paid so far is unknown": (
            ~np.isnan(terms.number("cap")) & np.isnan(room)
        ),
    }
    is_valued, reasons = apply_exclusions(np.ones(size, dtype=bool), faults)
    people = people[is_valued[people["row"]]].reset_index(drop=True)
    counted = people[~(people["is_sharing"] & people.duplicated(["row", "is_sharing"]))]
    amount = np.bincount(counted["row"], counted["amount"], size).astype(float)
    if people.empty:
        return Survivors(terms, is_valued, reasons, amount, people, ())
    families = _families(terms, people).capped(room[people["row"]])
    return Survivors(terms, is_valued, reasons, amount, people, tuple(families.entitlements()))


def _people(terms: Terms, lines: pd.DataFrame) -> pd.DataFrame:
    """These claims' lines, each with its claim's `row`, an `age`, and years until its own `end`."""
    row = pd.Index(terms.claims["claim_id"]).get_indexer(pd.Index(lines["claim_id"]))
    people = lines.assign(row=row)[row >= 0].sort_values(["row", "line"], ignore_index=True)
    own = terms.take(people["row"].to_numpy())
    people["valuation_date"] = own.claims["valuation_date"]
    people["age"] = age = years_between(people["birth_date"], people["valuation_date"])

    # A line's own age or date stands for the usual age, as for a student.
    end = np.fmin(numbers(people, "end_age") - age, years_until(people, "end_date"))
    is_minor = (people["relation"] == "child").to_numpy() & ~flags(people, "is_disabled")
    usual = or_else(own.number("child_end_age"), CHILD_END_AGE) - age
    people["end"] = or_else(end, np.where(is_minor, usual, FOREVER))
    people["share"] = numbers(people, "share")
    return pd.DataFrame(people)


def _as_they_were(people: pd.DataFrame) -> pd.DataFrame:
    """Today's lines at an earlier date, when some were unborn and others had yet to drop out."""
    people = people.loc[people["age"] >= 0]
    shares = people.groupby("row")["share"].transform("sum")
    return people.assign(share=people["share"] / shares.where(shares > _MOST_SHARES, 1))


def _check(terms: Terms, people: pd.DataFrame) -> None:
    tables = terms.take(people["row"].to_numpy()).tables(partial(_population_table, terms.inputs))
    faults = {
        "birth_date is after the valuation date. Correct it, or add the line later.": people["age"]
        < 0,
        f"this survivor would be older than {OLDEST_AGE}. Correct birth_date.": (
            people["age"] > OLDEST_AGE
        ),
        "this spouse would be a child. Correct birth_date or relation.": (
            (people["relation"] == "spouse") & (people["age"] < 14)
        ),
        "this survivor is younger than the table's first age. Name another spouse_table.": (
            (people["age"] < tables.array(lambda table: table.first_age))
            & (people["end"] >= FOREVER)
        ),
        "this claim's shares come to more than 1. Correct them, or give annual_benefit.": (
            people.groupby("row")["share"].cumsum() > _MOST_SHARES
        ),
    }
    refuse_any(str(terms.inputs.settings.valuation.survivors), people, faults)


def _with_amounts(terms: Terms, people: pd.DataFrame) -> pd.DataFrame:
    """Those with no amount or share have, between them, what is left of the claim's benefit."""
    whole = terms.annual_benefit[people["row"]]
    whole = np.where(whole > 0, whole, np.nan)
    share = numbers(people, "share")
    stated = numbers(people, "annual_benefit") * terms.first_rise[people["row"]]
    is_sharing = np.isnan(share) & np.isnan(stated)
    people = people.assign(is_sharing=is_sharing, amount=or_else(stated, share * whole))
    left = whole - people.groupby("row")["amount"].transform("sum")
    return people.assign(amount=people["amount"].mask(is_sharing, left.where(left >= 0.005)))


def _families(terms: Terms, people: pd.DataFrame) -> Families:
    own = terms.take(people["row"].to_numpy())
    claims, is_spouse = own.claims, (people["relation"] == "spouse").to_numpy()
    sex = numbers(people, "sex", np.where(is_spouse, assumed_spouses(own)[0], 2)).astype(np.int64)
    tables = own.tables(partial(_population_table, terms.inputs))
    lives = _until_remarriage(own, own.lives(tables, sex, people["age"].to_numpy()), is_spouse)

    began = or_else(
        years_until(people, "death_date"),
        or_else(years_until(claims, "pension_date"), years_until(claims, "injury_date")),
    )
    end = or_else(years_until(claims, "end_date"), began + own.number("term_years"))
    start = np.fmax(years_until(claims, "start_date"), 0)
    stream = Stream.lifelong("survivor", people["amount"].to_numpy()).between(
        start, np.maximum(np.fmin(end, people["end"].to_numpy()), 0)
    )
    return Families(
        people["row"].to_numpy(),
        people["is_sharing"].to_numpy(),
        lives,
        BenefitStreams(lives, (stream,), own.number("cost_of_living"), own.interest, own.payments),
        numbers(people, "remarriage_years", np.nan_to_num(own.number("remarriage_years"))),
    )


def _until_remarriage(own: Terms, lives: TableLives, is_spouse: BoolArray) -> TableLives:
    parts = [(np.flatnonzero(~is_spouse), lives.take(np.flatnonzero(~is_spouse)))]
    for file, rows in own.bases.map(lambda basis: basis.remarriage).groups():
        rows = rows[is_spouse[rows]]
        table = remarriage_table(own.inputs, file) if file else None
        cohorts = tuple(replace(cohort, remarriage=table) for cohort in lives.cohorts)
        parts.append((rows, replace(lives.take(rows), cohorts=cohorts)))
    return TableLives.joined(parts)


def _population_table(inputs: Inputs, basis: Basis) -> str:
    """A table of the actuary's own may describe injured workers, so it must be named for this."""
    name = basis.spouse_table or basis.table
    if inputs.origin(name).is_own or not (basis.spouse_table or name in STANDARD_TABLES):
        raise NoSpouseTable(
            f'Basis "{basis.name}": survivors cannot be valued on "{name}", which may describe'
            ' injured workers.\nSet spouse_table, such as spouse_table = "us_2024".'
        )
    return name
