"""Two causes of methods that part: a change in reserving, and one large claim."""

import numpy as np
import pandas as pd

from claimlife.actuarial.development.cautions import what_changed
from claimlife.actuarial.development.diagnostic_ratios import changes
from claimlife.actuarial.development.outliers import WildCell
from claimlife.actuarial.development.review import Development
from claimlife.analyses.inputs import Inputs
from claimlife.analyses.results import Note, ResultsThen

LADDERS_APART = 0.2
"""Of the larger chain ladder, once the diagnostics show that reserving has changed."""
MARKED_CHANGES = {"average_case_reserve": 0.2, "paid_to_incurred": 0.05}
"""Inflation alone raises the average case reserve, so it must move further."""

CLAIM_MOVES = """
    with amounts as (
        select
            least(arg_max(total_{measure}, evaluation_date), cast(:limit as double)) as closing,
            least(
                coalesce(
                    arg_max(total_{measure}, evaluation_date) filter (evaluation_date <= :start), 0
                ),
                cast(:limit as double)
            ) as opening
        from marts.fct_evaluations
        where evaluation_date <= :end and total_{measure} is not null and claim_id in (
            select claim_id from marts.dim_claims
            where source = :source and carrier = :carrier and injury_year = :origin
                and not is_non_claim
        )
        group by claim_id
    )
    select closing - opening as move from amounts order by abs(move) desc limit 1
"""


def warn_if_leaning_on_case(found: Development, unpaid: pd.DataFrame) -> ResultsThen[bool]:
    """Reserving has changed, and the estimate has followed the incurred methods away from paid."""
    if "incurred_chain_ladder" not in unpaid:
        return False
    columns = ["paid_chain_ladder", "incurred_chain_ladder", "claim_level", "selected"]
    paid, incurred, own, selected = unpaid[columns].dropna().sum()
    moved = changes(found.diagnostics)
    has_changed = any(abs(moved.get(name, 0)) >= least for name, least in MARKED_CHANGES.items())
    apart = incurred - paid
    if not has_changed or abs(apart) <= LADDERS_APART * max(abs(paid), abs(incurred)):
        return False
    # A wild payment throws out the paid chain ladder, which is then no yardstick.
    wild = found.wild_cell
    if (wild and wild.measure == "paid") or min(
        (own - paid) / apart, (selected - paid) / apart
    ) < 0.25:
        return False
    side = "above" if selected > paid else "below"
    booked = f", and {abs(selected - paid):,.0f} {side} it as selected"
    booked = booked if round(selected - own) else ""
    yield Note.warning(
        f"The claim-level estimate leans on case reserves, as the incurred methods do, and it is "
        f"{abs(own - paid):,.0f} {'above' if own > paid else 'below'} the paid chain ladder's "
        f"{paid:,.0f}{booked}. The incurred chain ladder gives {incurred:,.0f}."
        f"{what_changed(found.projections)} If reserving has changed, rather than costs or the "
        f"speed of payment, the estimate is too {'high' if own > paid else 'low'}: give weight to "
        "paid_chain_ladder in the selections file.",
        selected - paid,
    )
    return True


def driven_by(inputs: Inputs, found: Development, wild: WildCell) -> str:
    """What drives the factors, and the cure: a limit if it is one claim."""
    cells, limit = found.projections.triangle.cells, inputs.settings.development.claim_limit
    start, end = (
        cells[(cells["row"] == wild.row) & (cells["months"] == age)].iloc[0] for age in wild.months
    )
    move = inputs.read(
        CLAIM_MOVES.format(measure=wild.measure),
        source=end["source"],
        carrier=end["carrier"],
        origin=int(end["origin"]),
        start=start["evaluation_date"],
        end=end["evaluation_date"],
        limit=limit or np.inf,
    )["move"].sum()
    unusual = wild.amounts[1] - wild.amounts[0] * wild.usual_factor
    cure = f"{'Lower' if limit else 'Set'} claim_limit under [development]"
    factor = f"select the {wild.measure}_factor for lag {wild.lag}"
    if move / unusual > 0.5:
        return (
            f"One claim, which moved by {move:+,.0f}, drives the triangles' factors. "
            f"{wild.description} {cure}, or {factor}."
        )
    return (
        f"One cell drives the triangles' factors. {wild.description} {cure} if a few large claims "
        f"are the cause, or {factor}."
    )
