"""The pension of each permanent-total claim, on the basis's terms and the claim's own."""

from dataclasses import replace

import numpy as np
import pandas as pd

from claimlife.actuarial.annuities import Payments
from claimlife.actuarial.arrays import BoolArray, FloatArray
from claimlife.actuarial.lives import FOREVER, TableLives
from claimlife.actuarial.projection import Benefit, Stream, chunks, time_to_pay
from claimlife.actuarial.spouses import SpouseLives
from claimlife.analyses.inputs import Inputs
from claimlife.analyses.results import Unsupported
from claimlife.analyses.valuation import assumptions
from claimlife.analyses.valuation.claims import flags, numbers, term, years_until
from claimlife.analyses.valuation.method import Method, claimant_faults, sift
from claimlife.errors import ClaimlifeError
from claimlife.settings.basis import Basis


def pension(inputs: Inputs, basis: Basis, claims: pd.DataFrame) -> Method:
    is_owed = flags(claims, "is_pension")
    has_spouse = is_owed & (
        term(claims, basis, "spouse_share") * term(claims, basis, "married_share") > 0
    )
    _refuse_double_counting(inputs, basis, claims, has_spouse)
    try:
        table = assumptions.life_table(inputs, basis, basis.table)
    except Unsupported:
        return Method.without_table("pension", is_owed, basis.table)
    worker = assumptions.claimant_lives(
        claims, basis, table, assumptions.closure_rates(claims, basis, table)
    )
    try:
        spouses = _spouses(inputs, basis, claims, worker) if has_spouse.any() else None
    except Unsupported:
        return Method.without_table("pension", is_owed, str(basis.spouse_table))

    amount = numbers(claims, "annual_benefit")
    unpaid = term(claims, basis, "cap") - numbers(claims, "indemnity_paid")
    ages = [term(claims, basis, name) for name in ("start_age", "end_age", "step_down_age")]
    faults = {
        "the claimant has died, and survivors' benefits in payment are not valued": flags(
            claims, "is_survivors"
        ),
        **claimant_faults(claims, table),
        "its indemnity looks settled": flags(claims, "is_indemnity_settled"),
        "no annual benefit is given or can be derived": ~(amount > 0),
        "its terms depend on the claimant's true age, which is unknown": (
            np.isnan(claims["age"].to_numpy()) & (has_spouse | ~np.isnan(ages).all(axis=0))
        ),
        "it has a cap, and the indemnity paid so far is unknown": (
            ~np.isnan(term(claims, basis, "cap")) & np.isnan(unpaid)
        ),
    }
    if spouses:
        youngest = max(spouses.spouse.cohorts[0].table.first_age, 1)
        faults["the spouse is younger than the table's first age"] = has_spouse & (
            spouses.spouse.age < youngest
        )
    is_valued, reasons = sift(is_owed, faults)
    amount = np.where(is_valued, amount, 0)
    if not is_valued.any():
        return Method("pension", is_valued, reasons, amount, table=table)

    start, end = _period(claims, basis)
    own = Benefit(
        worker,
        _streams(claims, basis, amount),
        term(claims, basis, "cost_of_living"),
        basis.interest,
        Payments.named(basis.payments),
    ).between(start, end)
    end = np.minimum(end, _time_to_cap(own, unpaid))
    benefits = [own.between(0, end)]
    if spouses:
        stream = Stream.lifelong("spouse", amount * term(claims, basis, "spouse_share"))
        benefits.append(replace(own, lives=replace(spouses, covered=end), streams=(stream,)))
    return Method("pension", is_valued, reasons, amount, tuple(benefits), table)


def _period(claims: pd.DataFrame, basis: Basis) -> tuple[FloatArray, FloatArray]:
    """Years until each pension starts and ends. A claim's own date replaces the basis's ages."""
    age = claims["age"].to_numpy()
    awarded = years_until(claims, "pension_date")
    term_years = term(claims, basis, "term_years")
    if not np.isnan(term_years).all():
        awarded = _or_else(awarded, years_until(claims, "injury_date"))
    start = np.fmax(awarded, term(claims, basis, "start_age") - age)
    start = _or_else(years_until(claims, "start_date"), start)
    end = np.fmin(start + term_years, term(claims, basis, "end_age") - age)
    end = _or_else(years_until(claims, "end_date"), end)
    return np.fmax(start, 0), np.fmin(np.maximum(end, 0), FOREVER)


def _streams(claims: pd.DataFrame, basis: Basis, amount: FloatArray) -> tuple[Stream, ...]:
    """A claimant who is past the step-down age is taken to be stepped down already."""
    full = Stream.lifelong("benefit", amount)
    wait = term(claims, basis, "step_down_age") - claims["age"].to_numpy()
    is_ahead = wait > 1e-9
    if not is_ahead.any():
        return (full,)
    step = np.where(is_ahead, wait, FOREVER)
    reduced = np.where(is_ahead, amount * term(claims, basis, "step_down_share"), 0)
    return full.between(0, step), Stream.lifelong("stepped_down", reduced).between(step, FOREVER)


def _time_to_cap(benefit: Benefit, unpaid: FloatArray) -> FloatArray:
    time = np.full(len(unpaid), FOREVER)
    for rows in chunks(np.flatnonzero(~np.isnan(unpaid)), 16_384):
        time[rows] = time_to_pay([benefit.take(rows)], unpaid[rows])
    return time


def _spouses(inputs: Inputs, basis: Basis, claims: pd.DataFrame, worker: TableLives) -> SpouseLives:
    """Unless the file says otherwise, of the other sex and `spouse_age_gap` years apart."""
    own_sex = claims["sex"].to_numpy(dtype=np.int64)
    sex = numbers(claims, "spouse_sex", np.array([1.0, 0.0, 2.0])[own_sex]).astype(np.int64)
    assumed = claims["age"].to_numpy() + np.array([-1, 1, 0])[own_sex] * basis.spouse_age_gap
    age = _or_else(-years_until(claims, "spouse_birth_date"), assumed)
    table = assumptions.life_table(inputs, basis, basis.spouse_table or basis.table)
    unmarried = None
    if basis.remarriage:
        remarriage = assumptions.remarriage_table(inputs, basis.remarriage)
        unmarried = assumptions.lives_on(remarriage, claims, basis, sex, age)
    return SpouseLives(
        worker,
        assumptions.lives_on(table, claims, basis, sex, age),
        term(claims, basis, "married_share"),
        np.full(len(claims), FOREVER),
        unmarried,
    )


def _refuse_double_counting(
    inputs: Inputs, basis: Basis, claims: pd.DataFrame, has_spouse: BoolArray
) -> None:
    place = f'Basis "{basis.name}"'
    origin = inputs.origin(basis.table)
    if origin.includes_closures:
        if term(claims, basis, "closure_rate").any():
            raise ClaimlifeError(
                f"{place}: a termination table already counts closures, so closure_rate would count"
                " them twice.\nRemove closure_rate, or name a life table."
            )
        if has_spouse.any():
            raise ClaimlifeError(
                f"{place}: a termination table does not tell deaths from closures, so it cannot"
                " value a spouse's benefit.\nName a life table, with closure_rate."
            )
    if has_spouse.any() and basis.spouse_table is None and origin.kind == "fitted":
        raise ClaimlifeError(
            f"{place}: the fitted table describes injured workers, not their spouses.\n"
            'Add spouse_table, such as spouse_table = "us_2024".'
        )


def _or_else(values: FloatArray, default: FloatArray) -> FloatArray:
    return np.where(np.isnan(values), default, values)
