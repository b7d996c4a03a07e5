"""The loss runs of the made-up pool: what has been paid, and what its adjusters hold."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from numpy.random import Generator
from scipy.special import exprel

from claimlife.actuarial.arrays import BoolArray, FloatArray
from claimlife.simulation.book import days, elapsed_years
from claimlife.simulation.pool import Pool
from claimlife.simulation.reporting import reports

CASE_ADEQUACY = 0.8
"""The case reserve over what an open claim has yet to pay, on average."""
EXPENSE_SHARE = 0.06
ACUTE_YEARS = 0.4
"""The mean time from the report until a bill for acute care is paid."""
UNRATED_YEARS = 7.0
"""The longest that an adjuster allows for before a claim is rated."""
COLUMNS = [
    *("claim_number", "occurrence_number", "evaluation_date", "injury_date", "report_date"),
    *("status", "benefit_type", "department", "state", "sex", "birth_date", "years_employed"),
    *("occupation", "body_part", "cause", "injury_kind", "close_date", "close_reason"),
    *("reopen_date", "pension_date", "death_date", "annual_benefit"),
    *("indemnity_paid", "indemnity_incurred", "medical_paid", "medical_incurred"),
    *("expense_paid", "expense_incurred"),
]


def loss_runs(pool: Pool) -> Iterator[pd.DataFrame]:
    """One for each evaluation, with every claim reported by then."""
    book = pool.book
    random = np.random.default_rng([book.design.seed, 3])
    for on, report in zip(book.design.evaluations, reports(book), strict=True):
        report = report[days(book.claims["report_date"])[report.index] <= on]
        claims = book.claims.loc[report.index]
        kind, is_fatal = claims["benefit_type"], claims["benefit_type"] == "death"
        closed = days(claims["close_date"])
        # A claim that closes sooner than its rating was due is rated as it closes, unless total.
        is_rated = days(claims["rating_date"]) <= np.minimum(on, closed)
        is_rated |= (closed <= on) & (kind != "permanent_total").to_numpy()
        is_for_life = is_rated & kind.isin(["permanent_total", "death"]).to_numpy()
        yield report.assign(
            **claims[["occurrence_number", "report_date", "department"]].to_dict("series"),
            benefit_type=report["benefit_type"].where(is_rated, "temporary"),
            pension_date=claims["rating_date"].where(is_for_life & ~is_fatal),
            death_date=report["death_date"].mask(is_fatal, claims["death_date"]),
            annual_benefit=claims["annual_benefit"].where(is_for_life),
            **_money(pool, claims, report, on, is_for_life, random),
        )[COLUMNS]


def _money(
    pool: Pool,
    claims: pd.DataFrame,
    report: pd.DataFrame,
    on: np.datetime64,
    is_for_life: BoolArray,
    random: Generator,
) -> dict[str, FloatArray]:
    """`report` has the book's own medical payments, which are continuing care and reopenings."""
    design = pool.book.design
    injury, closed = days(claims["injury_date"]), days(claims["close_date"])
    benefit, is_open = claims["annual_benefit"].to_numpy(), on < closed
    force = np.log1p(design.medical_trend)
    until = np.minimum(on, closed) + 1
    care = claims["annual_medical"].to_numpy() * np.exp(
        force * elapsed_years(np.datetime64(design.last_evaluation) + 1, until)
    )

    # An award of future medical care ends the indemnity.
    is_award = (claims["benefit_type"] == "future_medical").to_numpy()
    stops = np.minimum(closed, np.where(is_award, days(claims["rating_date"]), closed)) + 1
    is_settled = (claims["close_reason"] == "other").to_numpy() & (
        is_for_life | (claims["benefit_type"] != "permanent_total").to_numpy()
    )
    lump = claims["settles_for"].to_numpy() * is_settled
    acute, acute_share = claims["acute_care"].to_numpy(), _acute_share(claims, until)
    indemnity = benefit * (
        elapsed_years(injury, np.minimum(until, stops)) + lump * ~is_open * ~is_award
    )
    medical = acute * acute_share + care * lump * ~is_open

    # The adjuster foresees roughly how long a claim will last, but of a pensioner only the age.
    age = elapsed_years(days(claims["birth_date"]), until)
    expectancy = np.maximum(0.85 * (83 - age), 5)
    foreseen = np.minimum(elapsed_years(until, closed + 1) + lump, UNRATED_YEARS)
    years = np.where(is_for_life, expectancy, foreseen)
    years_paid = np.where(is_award, np.maximum(elapsed_years(until, stops), 0), years)
    error = claims["case_adequacy"].to_numpy() * np.where(
        is_for_life, 1, random.gamma(12, 1 / 12, len(claims))
    )
    held = CASE_ADEQUACY * error * is_open
    indemnity_case = held * benefit * years_paid
    medical_case = held * (acute * (1 - acute_share) + care * years * exprel(force * years))

    has_reopened = report["reopen_date"].notna().to_numpy()
    reopened_case = (report["medical_incurred"] - report["medical_paid"]).to_numpy() * has_reopened
    # Lawyers and examiners are paid on disputed claims, and a pension is no longer disputed.
    disputed = np.minimum(elapsed_years(injury, np.minimum(until, stops)), 3) * benefit + medical
    expense = EXPENSE_SHARE * (benefit > 0)
    paid_and_case = {
        "indemnity": (indemnity, indemnity_case),
        "medical": (medical + report["medical_paid"].to_numpy(), medical_case + reopened_case),
        "expense": (expense * disputed, expense * (indemnity_case + medical_case) * ~is_for_life),
    }
    amounts = {}
    for part, (paid, case) in paid_and_case.items():
        amounts[f"{part}_paid"] = np.round(paid, 2)
        # Adjusters hold round sums.
        amounts[f"{part}_incurred"] = np.round(paid, 2) + np.ceil(case / 50) * 50
    return amounts


def _acute_share(claims: pd.DataFrame, until: np.ndarray) -> FloatArray:
    """Bills fall away from the day of the report, and the last is paid as the claim closes."""
    reported = days(claims["report_date"])
    so_far, whole = (
        -np.expm1(-elapsed_years(reported, day) / ACUTE_YEARS)
        for day in (until, days(claims["close_date"]) + 1)
    )
    return np.asarray(so_far / whole)
