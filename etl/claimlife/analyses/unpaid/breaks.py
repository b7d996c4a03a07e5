"""Evaluations at which a whole book's paid amounts moved for some reason other than payment.

What claims seem to have paid across such a break is no guide to what they will pay.
"""

from collections.abc import Iterable, Sequence
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from claimlife.actuarial.arrays import BoolArray
from claimlife.actuarial.calendar_time import years_between
from claimlife.analyses.inputs import Warehouse

UNITS, FALL, RESTATEMENT = "units", "fall", "restatement"

_MOVES = """
    with pairs as (
        select
            now.source, now.carrier, now.evaluation_date, earlier.evaluation_date as previous_date,
            now.paid::double as paid, earlier.paid::double as before,
            now.case_reserve, earlier.case_reserve as case_before,
            abs(now.paid - earlier.paid) > 1 as has_moved,
            now.standing = 'closed' and earlier.standing = 'closed' as stayed_closed
        from intermediate.int_claim_years as now
        inner join intermediate.int_unpaid_dates as dates using (source, carrier, evaluation_date)
        inner join intermediate.int_claim_years as earlier
            on now.claim_id = earlier.claim_id
            and earlier.evaluation_date = dates.previous_evaluation_date
        where earlier.paid > 0 and now.paid is not null and now.duration > earlier.duration
    )
    select
        source, carrier, evaluation_date, previous_date,
        count(*) filter (has_moved) as moved,
        count(*) filter (has_moved and paid < before) as fell,
        sum(before - paid) filter (paid < before) / sum(before) filter (has_moved) as share_lost,
        count(*) filter (stayed_closed) as closed,
        count(*) filter (stayed_closed and has_moved) as closed_moved,
        sum(abs(paid - before)) filter (stayed_closed) / sum(before) filter (stayed_closed)
            as closed_share,
        median(paid / before) filter (has_moved) as ratio,
        (sum(case_reserve) / nullif(sum(case_before), 0))::double as case_ratio
    from pairs group by all order by source, carrier, evaluation_date
"""


def read_breaks(warehouse: Warehouse) -> pd.DataFrame:
    """One row for each, with its `kind`, and the powers of ten by which it moved the `scale`."""
    return find_breaks(warehouse.read_once(_MOVES))


def find_breaks(moves: pd.DataFrame) -> pd.DataFrame:
    """Each is judged on what was known at its own date."""
    ratio, case = (moves[name].astype(float) for name in ("ratio", "case_ratio"))
    # A count that starts again leaves the case reserves as they were.
    is_scaled = (ratio > 50) | (ratio.between(1e-4, 1 / 50) & ~(case > 1 / 50))
    has_fallen = (moves["fell"] >= np.maximum(moves["moved"] / 3, 10)) & (moves["share_lost"] > 0.1)
    length = years_between(moves["previous_date"], moves["evaluation_date"])
    yearly = moves[["closed_moved"]].assign(exposure=moves["closed"] * length)
    before = yearly.groupby([moves["source"], moves["carrier"]]).cumsum() - yearly
    usual = (before["closed_moved"] * length / before["exposure"].where(lambda x: x > 0)).fillna(1)
    is_restated = (moves["closed_moved"] >= 20) & (moves["closed_share"] > 0.01)
    is_restated &= moves["closed_moved"] > (5 * usual).clip(0.1, 0.5) * moves["closed"]
    signs = [is_scaled & (moves["moved"] >= 5), has_fallen, is_restated]
    kind = np.select(signs, [UNITS, FALL, RESTATEMENT], "")
    scale = np.log10(ratio.where(kind == UNITS, 1.0))
    return pd.DataFrame(moves.assign(kind=kind, scale=scale)[kind != ""])


def known_by(breaks: pd.DataFrame, source: str, day: date | None) -> pd.DataFrame:
    own = breaks[breaks["source"] == source]
    return own[own["evaluation_date"] <= pd.Timestamp(day)] if day else own


def is_spoilt(years: pd.DataFrame, breaks: pd.DataFrame) -> BoolArray:
    """Of one source's claim-years: those that span a break, or are in other units than today's."""
    spans, scale = np.zeros(len(years), dtype=bool), np.zeros(len(years))
    for carrier, day, moved in breaks[["carrier", "evaluation_date", "scale"]].to_numpy():
        is_before = ((years["carrier"] == carrier) & (years["evaluation_date"] < day)).to_numpy()
        spans |= is_before & (years["end_date"] >= day).to_numpy()
        scale += moved * is_before
    return np.asarray(spans | (np.abs(scale) >= 1))


def is_just_after(claims: pd.DataFrame, breaks: Iterable[Sequence[Any]]) -> BoolArray:
    """Of one source's claims: those whose last year's payments were counted across a break.

    Each of `breaks` is a carrier and a date.
    """
    found = np.zeros(len(claims), dtype=bool)
    for carrier, day in breaks:
        since = (claims["evaluation_date"] - pd.Timestamp(day)).dt.days
        found |= ((claims["carrier"] == carrier) & since.between(0, 349)).to_numpy()
    return found
