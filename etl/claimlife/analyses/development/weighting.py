"""The actuary's weights among the methods, which leave the actuary's overrides standing."""

import numpy as np
import pandas as pd

from claimlife.actuarial.development.selections import Selections
from claimlife.analyses.context import Context
from claimlife.phrases import listed

OVERRIDDEN_YEARS = """
    select source, injury_year from results.unpaid_overrides
    where is_applied and claim_id is null and change is not null
"""

# Within the limit on each claim, since what lies above it stays whatever is selected.
OVERRIDDEN_CLAIMS = """
    with claims as (
        select
            claims.source, claims.injury_year, claims.unpaid, overrides.change,
            greatest(cast(:limit as double) - coalesce(claims.paid, 0), 0) as room
        from results.unpaid_overrides as overrides
        inner join results.unpaid_claims as claims using (claim_id)
        where overrides.is_applied and overrides.change is not null
    )
    select
        source, injury_year as origin,
        sum(least(unpaid, room)) as unpaid,
        sum(least(unpaid, room) - least(unpaid - change, room)) as change
    from claims group by all
"""


def selected_unpaid(
    context: Context, selections: Selections, methods: pd.DataFrame
) -> "pd.Series[float]":
    """`methods` has what is unpaid by source and origin, with claim_level among its columns."""
    keys, own = methods.index.to_frame(), methods["claim_level"]
    origins = keys["origin"]
    # Weighing ones and a zero gives the weight that the other methods have.
    ones = pd.DataFrame(1.0, methods.index, methods.columns).assign(claim_level=0.0)
    elsewhere = selections.weigh(ones, origins, default="claim_level")

    is_fixed = pd.Series(False, methods.index)
    for source, year in context.read(OVERRIDDEN_YEARS).to_numpy():
        is_fixed |= (origins == year) & (pd.isna(source) or keys["source"] == source)
    is_free = ~is_fixed & (elsewhere > 0)
    weighed = selections.weigh(methods[is_free], origins[is_free], default="claim_level")
    weighed = weighed.reindex(methods.index).where(is_free, own)

    limit = context.settings.development.claim_limit or np.inf
    claims = context.read(OVERRIDDEN_CLAIMS, limit=limit).set_index(["source", "origin"])
    claims = claims.astype(float).reindex(methods.index).where(is_free)
    on_top = (claims["change"] * elsewhere).fillna(0)
    raised = (claims["unpaid"] - weighed - on_top).clip(lower=0).fillna(0)

    def years(is_meant: "pd.Series[bool]") -> str:
        return listed(sorted(set(origins[is_meant])))

    said = []
    if (is_spared := is_fixed & (elsewhere > 0)).any():
        said.append(f"The amount given for {years(is_spared)} takes no selection.")
    if on_top.any():
        said.append(
            f"Those of claims in {years(on_top != 0)} put {on_top.sum():+,.0f} on top of the "
            "weighted methods."
        )
    if raised.any():
        said.append(
            f"The selection for {years(raised > 0)} is raised by {raised.sum():,.0f}, to cover the "
            "overridden claims."
        )
    if said:
        context.finding(f"Overrides stand, whatever {selections.name} selects. {' '.join(said)}")
    return weighed + on_top + raised
