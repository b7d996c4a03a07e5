"""Each annuity behind the estimate, with all that is needed to value it again."""

from collections.abc import Iterator
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd

from claimlife.actuarial.arrays import IntArray
from claimlife.actuarial.contingencies.annuities import TICKS, Instalments
from claimlife.actuarial.contingencies.by_claim import ByClaim
from claimlife.actuarial.contingencies.lives import (
    FOREVER,
    CurveLives,
    ExpectedLives,
    Lives,
    TableLives,
)
from claimlife.actuarial.contingencies.projection import (
    BenefitStreams,
    Projection,
    Stream,
    chunks,
    project_stream,
)
from claimlife.actuarial.contingencies.spouses import SpouseLives
from claimlife.actuarial.contingencies.survivor_benefits import NextInLine, Remarriages
from claimlife.analyses.results import Results, Rows
from claimlife.analyses.unpaid.estimate import ClaimEstimates
from claimlife.analyses.valuation.claim_results import ROWS_AT_ONCE, as_text
from claimlife.analyses.valuation.claim_terms import Terms
from claimlife.analyses.valuation.survivors import Survivors


def list_annuities(found: ClaimEstimates) -> Results:
    overridden = found.claims.loc[found.claims["method"] == "override", "claim_id"]
    for frame in chain(_of_survivors(found.death_claims.survivors), _of_claimants(found)):
        yield Rows("results.unpaid_annuities", frame[~frame["claim_id"].isin(overridden)])


def _of_claimants(found: ClaimEstimates) -> Iterator[pd.DataFrame]:
    for valuation in (each.valuation for each in found.for_life):
        for kind, method in zip(("indemnity", "medical"), valuation.counted, strict=True):
            for benefit in method.benefits:
                person = "spouse" if isinstance(benefit.lives, SpouseLives) else "claimant"
                for stream in benefit.streams:
                    value = method.parts[stream.name]
                    for rows in chunks(np.flatnonzero(stream.amount > 0), ROWS_AT_ONCE):
                        frame = _described(valuation.terms, rows, benefit, stream, value, rows)
                        labels = {"part": stream.name, "kind": kind, "person": person}
                        yield frame.assign(
                            **{k: as_text(ByClaim.same(v, len(rows))) for k, v in labels.items()}
                        )


def _of_survivors(survivors: Survivors) -> Iterator[pd.DataFrame]:
    for each in survivors.entitlements:
        benefit, (stream,) = each.benefit, each.benefit.streams
        people = survivors.people.iloc[each.people]
        number = (survivors.people.groupby("row").cumcount() + 1).iloc[each.people]
        value, every = project_stream(benefit, stream), np.arange(len(benefit))
        frame = _described(survivors.terms, survivors.rows(each), benefit, stream, value, every)
        part = "remarriage_" if isinstance(benefit.lives, Remarriages) else "survivor_"
        if isinstance(benefit.lives, Remarriages):
            frame["amount"] *= benefit.lives.years
        yield frame.assign(
            part=(part + number.astype(str)).to_numpy(),
            kind="indemnity",
            person=people["relation"].to_numpy(),
            survivors_line=people["line"].to_numpy(),
        )


def _described(
    terms: Terms,
    claims: IntArray,
    benefit: BenefitStreams,
    stream: Stream,
    value: Projection,
    rows: IntArray,
) -> pd.DataFrame:
    """`claims` are the rows of `terms` to which those `rows` of the benefit belong."""
    benefit, stream = benefit.take(rows), stream.take(rows)
    lives, ending = _person(benefit.lives), _remarrying(benefit.lives)
    cohorts = ByClaim(lives.cohorts, lives.cohort)
    rate = benefit.curves.array(lambda curve: np.nan if curve.rate is None else curve.rate)
    files = terms.bases.take(claims).map(lambda basis: basis.yield_curve)
    table = cohorts.map(lambda cohort: cohort.table.name)
    if isinstance(benefit.lives, CurveLives):
        table = table.map(lambda _: "cox")
    is_plain = lives.each(
        lambda each: not (each.closure_force or each.remarriage or each.table.is_generational)
    )
    is_plain &= (stream.start == 0) & (stream.end >= FOREVER) & ~np.isnan(rate)
    columns: dict[str, Any] = {
        **{name: terms.claims[name].to_numpy()[claims] for name in ("claim_id", "valuation_date")},
        "segment": terms.labels[claims],
        "age": lives.age,
        "sex": as_text(cohorts.map(lambda cohort: cohort.sex)),
        "life_table": as_text(table),
        "birth_year": lives.each(lambda cohort: cohort.birth_year or np.nan),
        "closure_rate": -np.expm1(-lives.closure_force),
        "remarriage": as_text(ending),
        "amount": stream.amount / (TICKS if stream.name.startswith("procedure") else 1),
        "growth": benefit.growth,
        "interest": rate,
        "yield_curve": pd.Series(as_text(files)).where(np.isnan(rate)),
        "payments": as_text(benefit.timings.map(_timing)),
        "start_years": stream.start,
        "end_years": np.where(stream.end < FOREVER, stream.end, np.nan),
        "is_plain": is_plain & isinstance(benefit.lives, TableLives),
        "unpaid": value.undiscounted[rows],
        "discounted": value.reserve[rows],
    }
    return pd.DataFrame(columns)


def _person(lives: Lives) -> TableLives:
    """The life of the one who is paid."""
    match lives:
        case TableLives():
            return lives
        case SpouseLives(spouse=own) | Remarriages(spouse=own) | NextInLine(own=own):
            return own
        case ExpectedLives(lives=own) | CurveLives(fallback=own):
            return own
    raise TypeError(type(lives).__name__)


def _remarrying(lives: Lives) -> ByClaim[str | None]:
    if isinstance(lives, SpouseLives) and (single := lives.unmarried):
        tables = ByClaim(single.cohorts, single.cohort).map(lambda cohort: cohort.table)
        return tables.map(lambda table: table.name if table.force["U"].any() else None)
    own = _person(lives)
    rates = ByClaim(own.cohorts, own.cohort).map(lambda cohort: cohort.remarriage)
    return rates.map(lambda table: table.name if table else None)


def _timing(payments: Instalments) -> str:
    if payments.per_year is None:
        return "continuous"
    frequency = {52: "weekly", 12: "monthly", 1: "annual"}[payments.per_year]
    return f"{frequency}_{'due' if payments.is_due else 'immediate'}"
