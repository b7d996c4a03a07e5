"""The pension of each permanent-total claim, on the basis's terms and the claim's own."""

from dataclasses import replace

import numpy as np
import pandas as pd

from claimlife.actuarial.arrays import BoolArray, FloatArray, IntArray
from claimlife.actuarial.contingencies.lives import FOREVER, TableLives
from claimlife.actuarial.contingencies.projection import BenefitStreams, Stream, chunks, time_to_pay
from claimlife.actuarial.contingencies.spouses import SpouseLives
from claimlife.actuarial.mortality.life_table import LifeTable
from claimlife.analyses.fitted_tables import NotFitted
from claimlife.analyses.inputs import Inputs
from claimlife.analyses.valuation.claim_terms import Terms
from claimlife.analyses.valuation.claims import flags, numbers, or_else, years_until
from claimlife.analyses.valuation.method import Method, apply_exclusions, claimant_faults
from claimlife.analyses.valuation.rate_files import remarriage_table
from claimlife.errors import ClaimlifeError
from claimlife.settings.basis import Basis

HAS_DIED = "the claimant has died, and only the estimate values survivors' benefits"
_NEVER = LifeTable.from_hazard("no remarriage", {"U": np.zeros(1)}, 1)


class NoSpouseTable(ClaimlifeError):
    """The basis has a spouse or a survivor to value, and only a table of injured workers."""


def pension(inputs: Inputs, basis: Basis, claims: pd.DataFrame) -> Method:
    terms, is_owed = Terms.of(inputs, basis, claims), flags(claims, "is_pension")
    has_spouse = is_owed & (terms.number("spouse_share") * terms.number("married_share") > 0)
    _refuse_double_counting(terms, is_owed, has_spouse)
    try:
        table = terms.tables(lambda each: each.table)
        worker = terms.claimants(table, terms.closure_rates(table))
        spouses = _spouses(terms, worker) if has_spouse.any() else None
    except NotFitted as missing:
        return Method.without_table("pension", is_owed, missing.table)

    amount = terms.annual_benefit
    unpaid = terms.number("cap") - numbers(claims, "indemnity_paid")
    ages = [terms.number(name) for name in ("start_age", "end_age", "step_down_age")]
    faults = {
        HAS_DIED: flags(claims, "is_survivors"),
        **claimant_faults(claims, table),
        "its indemnity looks settled": flags(claims, "is_indemnity_settled"),
        "no annual benefit is given or can be derived": ~(amount > 0),
        "its terms depend on the claimant's true age, which is unknown": (
            np.isnan(claims["age"].to_numpy()) & (has_spouse | ~np.isnan(ages).all(axis=0))
        ),
        "it has a cap, and the indemnity paid so far is unknown": (
            ~np.isnan(terms.number("cap")) & np.isnan(unpaid)
        ),
    }
    if spouses:
        youngest = spouses.spouse.each(lambda cohort: max(cohort.table.first_age, 1))
        faults["the spouse is younger than the table's first age"] = has_spouse & (
            spouses.spouse.age < youngest
        )
    is_valued, reasons = apply_exclusions(is_owed, faults)
    amount = np.where(is_valued, amount, 0)
    if not is_valued.any():
        return Method("pension", is_valued, reasons, amount, table=table)

    start, end = _period(terms)
    own = BenefitStreams(
        worker,
        _streams(terms, amount),
        terms.number("cost_of_living"),
        terms.interest,
        terms.payments,
    ).between(start, end)
    end = np.minimum(end, _time_to_cap(own, unpaid))
    benefits = [own.between(0, end)]
    if spouses:
        stream = Stream.lifelong("spouse", amount * terms.number("spouse_share"))
        benefits.append(replace(own, lives=replace(spouses, covered=end), streams=(stream,)))
    return Method("pension", is_valued, reasons, amount, tuple(benefits), table)


def _period(terms: Terms) -> tuple[FloatArray, FloatArray]:
    """Years until each pension starts and ends. A claim's own date replaces the basis's ages."""
    claims, age = terms.claims, terms.claims["age"].to_numpy()
    awarded = years_until(claims, "pension_date")
    term_years = terms.number("term_years")
    if not np.isnan(term_years).all():
        awarded = or_else(awarded, years_until(claims, "injury_date"))
    start = np.fmax(awarded, terms.number("start_age") - age)
    start = or_else(years_until(claims, "start_date"), start)
    end = np.fmin(start + term_years, terms.number("end_age") - age)
    end = or_else(years_until(claims, "end_date"), end)
    return np.fmax(start, 0), np.fmin(np.maximum(end, 0), FOREVER)


def _streams(terms: Terms, amount: FloatArray) -> tuple[Stream, ...]:
    """A claimant who is past the step-down age is taken to be stepped down already."""
    full = Stream.lifelong("benefit", amount)
    wait = terms.number("step_down_age") - terms.claims["age"].to_numpy()
    is_ahead = wait > 1e-9
    if not is_ahead.any():
        return (full,)
    step = np.where(is_ahead, wait, FOREVER)
    reduced = np.where(is_ahead, amount * terms.number("step_down_share"), 0)
    return full.between(0, step), Stream.lifelong("stepped_down", reduced).between(step, FOREVER)


def _time_to_cap(benefit: BenefitStreams, unpaid: FloatArray) -> FloatArray:
    time = np.full(len(unpaid), FOREVER)
    for rows in chunks(np.flatnonzero(~np.isnan(unpaid)), 16_384):
        time[rows] = time_to_pay([benefit.take(rows)], unpaid[rows])
    return time


def assumed_spouses(terms: Terms) -> tuple[IntArray, FloatArray]:
    """Their sex and age: the other sex, and `spouse_age_gap` years apart."""
    own_sex = terms.claims["sex"].to_numpy(dtype=np.int64)
    gap = np.array([-1, 1, 0])[own_sex] * terms.number("spouse_age_gap")
    return np.array([1, 0, 2])[own_sex], terms.claims["age"].to_numpy() + gap


def _spouses(terms: Terms, worker: TableLives) -> SpouseLives:
    """As assumed, unless the adjustments file says otherwise."""
    claims, (sex, age) = terms.claims, assumed_spouses(terms)
    sex = numbers(claims, "spouse_sex", sex.astype(float)).astype(np.int64)
    age = or_else(-years_until(claims, "spouse_birth_date"), age)
    files, unmarried = terms.bases.map(lambda basis: basis.remarriage), None
    if any(files.values):
        rates = files.map(lambda file: remarriage_table(terms.inputs, file) if file else _NEVER)
        unmarried = terms.lives(rates, sex, age)
    return SpouseLives(
        worker,
        terms.lives(terms.tables(lambda basis: basis.spouse_table or basis.table), sex, age),
        terms.number("married_share"),
        np.full(len(claims), FOREVER),
        unmarried,
    )


def _refuse_double_counting(terms: Terms, is_owed: BoolArray, has_spouse: BoolArray) -> None:
    # An award has no pension, and its closure rate may be one that the estimate has learnt.
    has_closure = is_owed & (terms.number("closure_rate") > 0)
    for basis, rows in terms.bases.groups():
        place, origin = f'Basis "{basis.name}"', terms.inputs.origin(basis.table)
        if origin.includes_closures and (basis.closure_rate or has_closure[rows].any()):
            raise ClaimlifeError(
                f"{place}: a termination table already counts closures, so closure_rate would count"
                " them twice.\nRemove closure_rate, or name a life table."
            )
        if origin.includes_closures and has_spouse[rows].any():
            raise ClaimlifeError(
                f"{place}: a termination table does not tell deaths from closures, so it cannot"
                " value a spouse's benefit.\nName a life table, with closure_rate."
            )
        if has_spouse[rows].any() and basis.spouse_table is None and origin.kind == "fitted":
            raise NoSpouseTable(
                f"{place}: the fitted table describes injured workers, not their spouses.\n"
                'Add spouse_table, such as spouse_table = "us_2024".'
            )
