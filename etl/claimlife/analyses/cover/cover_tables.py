"""The tables of excess cover, and what a refresh says of it."""

from dataclasses import asdict

import numpy as np
import pandas as pd

from claimlife.actuarial.arrays import FloatArray
from claimlife.actuarial.development.book_range import CLAIM_VARIATION
from claimlife.analyses.cover.occurrences import Occurrences, Policies
from claimlife.analyses.inputs import Inputs
from claimlife.analyses.results import Note, Query, Results, Rows
from claimlife.analyses.unpaid.ceding import Excess
from claimlife.analyses.unpaid.estimate import ClaimEstimates
from claimlife.ingest.retentions import NO_END
from claimlife.phrases import counted, listed
from claimlife.warehouse.claim_labels import CLAIM_LABELS

NOTICE_SHARE = 0.5
SCALES = (0.0, 0.5, 0.75, 1.0, 1.25, 1.5, 2.0, 3.0, 5.0)
"""Of every remaining cost, at which the excess is kept for the range."""

_KEYED = f"""
    with labelled as (
        select found.*, claim_key, claim_number
        from found inner join ({CLAIM_LABELS}) using (claim_id)
    ),

    shared as (
        select occurrence, min(claim_key) as first_key from labelled where is_shared group by all
    )

    select
        labelled.* exclude (weight, is_shared),
        if(occurrence >= 0, coalesce(first_key, claim_key), null) as occurrence_key
    from labelled left join shared using (occurrence)
"""
_OCCURRENCES = f"""
    with summed as (
        select
            occurrence, occurrence_key, min(source) as source, count(*) as claims,
            bool_or(is_open) as is_open, min(injury_year) as injury_year,
            sum(columns([
                'case_reserve', 'excess_paid', 'unpaid', 'discounted', 'excess', 'retained',
                'retained_discounted'
            ])::decimal(18, 4))
        from ({_KEYED}) where occurrence >= 0 group by all
    )

    select
        summed.* exclude (occurrence), terms.* exclude (occurrence, claim_id), occurrence_number,
        paid + coalesce(greatest(case_reserve, 0), 0) >= {NOTICE_SHARE} * retention
            as is_near_retention,
        (paid + coalesce(greatest(case_reserve, 0), 0)) / nullif(retention, 0) as share_of_retention
    from summed
    inner join terms using (occurrence)
    left join (from intermediate.int_occurrences where doubt is null) using (claim_id)
    where unpaid > 0 or paid > retention
"""
_DOUBTED = """
    select claim_id, occurrence_id, occurrence_number, doubt from intermediate.int_occurrences
    where doubt is not null order by claim_id
"""
_DOUBTS = {
    "different_dates": "has different injury dates",
    "too_many_claims": "is on over 100 claims",
    "catastrophe_code": "looks like a catastrophe code",
    "rounded": "was rounded by a spreadsheet",
}


def covered_tables(claims: pd.DataFrame, excess: Excess) -> Results:
    """results.unpaid_claims with each claim's occurrence, and the tables that only cover has."""
    found = excess.cover.occurrences
    is_covered, counts = np.isfinite(found.retention), np.bincount(found.of_claim)
    occurrence = np.where(is_covered[found.of_claim], found.of_claim, -1)
    keyed = {"found": claims.assign(occurrence=occurrence, is_shared=counts[found.of_claim] > 1)}
    yield Query("results.unpaid_claims", f"select * exclude (occurrence) from ({_KEYED})", keyed)
    terms = {
        "occurrence": np.arange(len(counts)),
        "claim_id": claims["claim_id"].to_numpy()[found.first],
        "injury_date": found.injury_date,
        "retention": _finite(found.retention),
        "cover_limit": _finite(found.limit),
        "paid": found.paid.round(4),
    }
    yield Query("results.occurrences", _OCCURRENCES, keyed | {"terms": pd.DataFrame(terms)})

    if (periods := found.policies.periods) is not None:
        shown = periods.assign(
            end_date=periods["end_date"].where(periods["end_date"] < NO_END),
            retention=_finite(periods["retention"].to_numpy()),
            cover_limit=_finite(periods["limit"].to_numpy()),
        )
        yield Rows("results.retentions", shown.drop(columns="limit"))
    for source, spreads in excess.cover.spreads.items():
        for is_open, spread in ((True, spreads.open), (False, spreads.closed)):
            rows = pd.DataFrame(asdict(spread)).assign(source=source, is_open=is_open)
            yield Rows("results.excess_spreads", rows)
    growth = excess.growth
    moved = (np.array(SCALES) - 1) * growth.years["unpaid"].sum()
    added = [growth.added_excess(np.full(len(growth.years), scale)).sum() for scale in SCALES]
    yield Rows("raw.excess_growth", pd.DataFrame({"unpaid": moved, "excess": added}))


def occurrence_keys(claim_keys: pd.Series, found: Occurrences) -> pd.Series:
    """As `covered_tables` stores them, for an estimate that is not stored."""
    is_shared = np.bincount(found.of_claim)[found.of_claim] > 1
    firsts = claim_keys[is_shared].groupby(found.of_claim[is_shared]).transform("min")
    return claim_keys.mask(is_shared, firsts).where(np.isfinite(found.retention)[found.of_claim])


def comment_on_cover(inputs: Inputs, estimate: ClaimEstimates, excess: Excess) -> Results:
    found, name = excess.cover.occurrences, inputs.settings.valuation.retentions
    yield from _warn_of_gaps(str(name), estimate, excess)
    yield from _warn_of_doubts(inputs, estimate, found)
    yield from warn_of_mergers(str(name), found.policies, estimate.claims, excess.claims.excess)
    said = []
    if (due := found.excess_paid.sum()) >= 0.5:
        passed = counted(int((found.paid > found.retention).sum()), "occurrence")
        said.append(
            f"{due:,.0f} has been paid above the retention on {passed}. It is due from the excess"
            " insurer unless already repaid, and is no part of the estimate."
        )
    if (assumed := _assumed_excess(estimate, excess)) >= 0.5:
        stated = inputs.settings.unpaid.claim_variation
        ground = "claim_variation says" if stated else "is assumed for want of history"
        said.append(
            f"{assumed:,.0f} of the excess is for the chance that claims cost more than expected."
            f" They are taken to vary by {stated or CLAIM_VARIATION:g} times their estimates, as"
            f" {ground}."
        )
    if name and any(basis.retention is not None for basis in inputs.settings.bases):
        said.append(f"{name} replaces the retention of each basis.")
    if said:
        yield Note.finding(" ".join(said))


def _assumed_excess(estimate: ClaimEstimates, excess: Excess) -> float:
    """What spreads that were not learnt add to the excess of occurrences with no lives in them."""
    cover, found = excess.cover, excess.cover.occurrences
    is_learnt = np.array([each.open.claim_years.any() for each in cover.spreads.values()])
    is_for_life = estimate.claims["method"].isin(["lifetime", "weighted_lifetime"]).to_numpy()
    is_assumed = np.bincount(found.of_claim, is_learnt[cover.source] | is_for_life) == 0
    start, end = found.layers
    at_mean = np.clip(excess.claims.costs.mean, start, end) - np.where(start < end, start, 0)
    added = np.bincount(found.of_claim, excess.claims.excess) - at_mean
    return float(added[is_assumed & (start < end)].sum())


def _warn_of_gaps(name: str, estimate: ClaimEstimates, excess: Excess) -> Results:
    found, late = excess.cover.occurrences, estimate.unreported
    unpaid = np.bincount(found.of_claim, estimate.payments.unpaid)
    is_bare = np.isnan(found.retention) & (unpaid >= 0.005)
    amount = unpaid[is_bare].sum() + excess.uncovered @ late.flows.sum(axis=1)
    if amount >= 0.5:
        days = pd.Series(found.injury_date[is_bare]).dt.date
        when = "claims not yet reported"
        if len(days):
            span = days.min() if days.nunique() == 1 else f"{days.min()} to {days.max()}"
            when = f"{counted(len(days), 'occurrence')}, dated {span}"
        yield Note.warning(
            f"{amount:,.0f} is unpaid on injuries in no period of {name} ({when}), and is wholly"
            ' retained. Add their periods, with a retention of "none" for any that had no cover.',
            amount,
        )


def warn_of_mergers(
    name: str, policies: Policies, claims: pd.DataFrame, excess: FloatArray
) -> Results:
    for old, new in policies.widened.items():
        if (amount := excess[(claims["source"] == new).to_numpy()].sum()) >= 0.5:
            yield Note.warning(
                f'The lines of {name} for "{old}" now cover all the claims of "{new}", which took'
                f" over several sources and cedes {amount:,.0f}. Give the others' claims their own"
                f' retention in the adjustments file, and name "{new}" on those lines.',
                amount,
            )


def _warn_of_doubts(inputs: Inputs, estimate: ClaimEstimates, found: Occurrences) -> Results:
    """Only of numbers whose claims would together pass a retention."""
    doubted = inputs.read(_DOUBTED)
    rows = np.searchsorted(estimate.claims["claim_id"].to_numpy(), doubted["claim_id"].to_numpy())
    rows = np.minimum(rows, len(estimate.claims) - 1)
    unpaid, retention = estimate.payments.unpaid[rows], found.retention[found.of_claim[rows]]
    cost = found.claim_paid[rows] + unpaid
    doubted = doubted.assign(
        cost=cost, unpaid=unpaid, retention=retention, above=np.clip(cost - retention, 0, unpaid)
    )
    numbers = doubted.groupby(["occurrence_id", "occurrence_number", "doubt"], as_index=False).agg(
        {"cost": "sum", "unpaid": "sum", "above": "sum", "retention": "min"}
    )
    together = (numbers["cost"] - numbers["retention"]).clip(0, numbers["unpaid"])
    numbers = numbers.assign(amount=together - numbers["above"]).query("amount >= 0.5")
    if len(numbers):
        largest = numbers.nlargest(3, "amount")[["occurrence_number", "doubt"]].to_numpy()
        named = listed([f'"{number[:30]}" {_DOUBTS[doubt]}' for number, doubt in largest])
        amount = numbers["amount"].sum()
        yield Note.warning(
            f"The claims under {counted(len(numbers), 'occurrence number')} each keep their own"
            f" retention, since {named}. Were each number one occurrence, about {amount:,.0f} more"
            " would be excess. Correct the files, or set occurrence_number = false under"
            " [source.columns] if the column does not number accidents.",
            amount,
        )


def _finite(amounts: FloatArray) -> FloatArray:
    return np.where(np.isfinite(amounts), amounts, np.nan)
