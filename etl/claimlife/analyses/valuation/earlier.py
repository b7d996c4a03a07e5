"""Looking back: the book as it stood at an earlier evaluation, and what became of its claims."""

from contextlib import AbstractContextManager
from datetime import date

import numpy as np
import pandas as pd

from claimlife.actuarial.calendar_time import years_between
from claimlife.analyses.inputs import Inputs
from claimlife.analyses.results import Unsupported

SPAN = "select min(evaluation_date), max(evaluation_date) from marts.dim_evaluations"
OUTCOMES = """
    select
        claim_id, valuation_date, is_closed, has_died, is_disappeared, is_unreported,
        cast(indemnity_paid as double) as indemnity_paid,
        cast(medical_paid as double) as medical_paid
    from intermediate.int_outcomes
"""


def as_it_stood(inputs: Inputs, day: date, setting: str) -> AbstractContextManager[Inputs]:
    """A side build as of `day`, with the tables that the bases need fitted to the data of then."""
    first, last = inputs.read(SPAN).iloc[0]
    if not first <= pd.Timestamp(day) < last:
        raise Unsupported(
            f"{setting} is {day}, but it must be on or after the first evaluation and before the"
            " latest."
        )
    return inputs.side_build(as_of=day)


def under_present_ids(inputs: Inputs, claims: pd.DataFrame) -> pd.DataFrame:
    """A kept valuation's claims, with the ids that they have now that some are linked.

    Where it held one claim twice, the id goes to the later, and the other is no longer known.
    """
    links = inputs.read("select alias_id, claim_id from raw.claim_links")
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
