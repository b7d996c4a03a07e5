"""Looking back: the book as it stood at an earlier evaluation, and what became of its claims."""

from collections.abc import Callable, Collection, Sequence
from datetime import date
from functools import partial
from typing import TypeVar

import duckdb
import numpy as np
import pandas as pd

from claimlife.actuarial.calendar_time import years_between
from claimlife.analyses.inputs import Inputs
from claimlife.errors import NotEstimable
from claimlife.progress import log
from claimlife.settings.basis import Basis

Found = TypeVar("Found")

VALUATION_MODELS = ("int_reserve_inputs", "dim_evaluations")
_NAMES = ("dim_claims", "claim_aliases")
"""Read only where the settings pick claims out, and then for few of their columns."""
REOPENINGS = ("fct_reopening_triangle", "fct_reopening_costs")
_BEHIND_FITS = {
    "fitted": ("fct_experience",),
    "termination": ("termination_by_age", "termination_cohort"),
    "cox": ("termination_by_age", "termination_cohort"),
}

SPAN = "select min(evaluation_date), max(evaluation_date) from marts.dim_evaluations"
OUTCOMES = """
    select
        claim_id, valuation_date, is_closed, has_died, is_disappeared, is_unreported,
        cast(indemnity_paid as double) as indemnity_paid,
        cast(medical_paid as double) as medical_paid
    from intermediate.int_outcomes
"""


def as_it_stood(
    inputs: Inputs,
    day: date,
    setting: str,
    work: Callable[[Inputs], Found],
    models: Sequence[str] = (),
) -> Found:
    """`work` as of the day that `setting` gives, with the bases' tables fitted to that data."""
    first, last = inputs.read(SPAN).iloc[0]
    if not first <= pd.Timestamp(day) < last:
        raise NotEstimable(
            f"{setting} is {day}, but it must be on or after the first evaluation and before the"
            " latest."
        )
    tables = {name for basis in inputs.settings.bases for name in table_names(basis)}
    return as_of(inputs, day, work, [*VALUATION_MODELS, *models], tables)


def as_of(
    inputs: Inputs,
    day: date,
    work: Callable[[Inputs], Found],
    models: Sequence[str],
    tables: Collection[str],
    rerun: Sequence[str] = (),
    *,
    views: Sequence[str] = (),
    keep: bool = True,
) -> Found:
    """`work` on a warehouse as of `day`, in which any fits behind `tables` are made afresh.

    Only `models` are built, with those that they and the fits rest on. That is for speed alone: if
    the work turns out to read another, the rest are built and it is done again. With `keep` it can
    be done on any other basis without dbt, since all else that one could need is there as a view.
    """
    kinds = {inputs.origin(name).kind for name in inputs.library.behind(sorted(tables))}
    models = [*models, *(name for kind in sorted(kinds) for name in _BEHIND_FITS.get(kind, ()))]
    views = [*views, *_NAMES, *(name for names in _BEHIND_FITS.values() for name in names if keep)]
    side_build = partial(inputs.side_build, as_of=day, fits=kinds, rerun=rerun, keep=keep)
    try:
        with side_build(models=models, views=views) as then:
            return work(then)
    except duckdb.CatalogException as missing:
        log.debug("Building every model as of %s: %s", day, missing)
    with side_build() as then:
        return work(then)


def table_names(basis: Basis) -> set[str]:
    return {str(name) for each in basis.variants for name in each.tables.values()}


def under_present_ids(claims: pd.DataFrame, links: pd.DataFrame) -> pd.DataFrame:
    """A kept valuation's claims, with the ids that they have now that some are linked.

    Where it held one claim twice, the id goes to the later, and the other is no longer known.
    """
    ids = claims["claim_id"].to_numpy(copy=True)
    place = pd.Index(links["alias_id"]).get_indexer(pd.Index(ids))
    ids[place >= 0] = links["claim_id"].to_numpy()[place[place >= 0]]
    linked = claims.assign(claim_id=ids)[place >= 0]
    linked = linked.sort_values(["valuation_date", "is_disappeared"], ascending=[False, True])
    ids[claims.index.isin(linked.index[linked["claim_id"].duplicated()])] = -1
    return claims.assign(claim_id=ids)


def outcomes(inputs: Inputs, claims: pd.DataFrame) -> pd.DataFrame:
    """For each of an earlier valuation's claims: the years since, how it ended, and what was paid.

    A claim that is no longer in the data has `is_known` false and no years.
    """
    now = inputs.read(OUTCOMES).set_index("claim_id")
    is_known = claims["claim_id"].isin(now.index).to_numpy()
    now = now.reindex(claims["claim_id"]).set_axis(claims.index)
    years = np.fmax(years_between(claims["valuation_date"], now["valuation_date"]), 0)
    states = now[["is_closed", "has_died", "is_disappeared", "is_unreported"]].eq(True)
    paid = {name: now[name] - claims[name] for name in ("indemnity_paid", "medical_paid")}
    return states.astype(bool).assign(is_known=is_known, years=years, **paid)
