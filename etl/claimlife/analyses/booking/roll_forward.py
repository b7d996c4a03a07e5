"""The roll-forward of the whole estimate: its opening, its tables, and the check that it closes."""

import pandas as pd

from claimlife.analyses.booking import booking_notes, provenance, renaming, restating, revaluing
from claimlife.analyses.booking.dated_estimate import NO_CLAIM, YEAR, DatedEstimate, moving, negated
from claimlife.analyses.booking.movements import Chain, Movements, movements
from claimlife.analyses.booking.opening import Opening, choose_opening
from claimlife.analyses.booking.period import Period
from claimlife.analyses.booking.step_names import STEPS
from claimlife.analyses.inputs import Inputs
from claimlife.analyses.results import Query, Results, Rows
from claimlife.analyses.unpaid.components import MEASURES
from claimlife.errors import NotEstimable
from claimlife.progress import detail

_NAMES = ["claim_key", "claim_number", "source", "injury_year", "is_open"]
# A claim that a correction has removed keeps the names that it had.
_NAMED = f"""
    select moved.*, {", ".join(f"names.{name}" for name in _NAMES)}
    from moved inner join (
        select claim_id, {", ".join(_NAMES)} from results.unpaid_claims
        union all by name (from removed)
    ) as names using (claim_id)
"""
_BY_CLAIM = [step for step in STEPS if step != "interest"]


def roll_estimate_forward(inputs: Inputs) -> Results:
    opening = choose_opening(inputs)
    if opening is None or (closing := DatedEstimate.served(inputs)).by_year.empty:
        return
    detail(f"Rolling the estimate forward from {opening.day}")
    if (chain := _chain(inputs, opening, closing)) is None:
        return
    moved = movements(chain, Period.since(inputs, opening.day))
    check_closing(moved.steps, closing)

    dates = {"opening_date": chain.opening.day, "closing_date": closing.day}
    by_year = _by_year(moved.steps)
    yield Rows(
        "results.unpaid_roll_forward",
        by_year.assign(**dates, is_opening_booked=opening.is_booked),
    )
    own = moved.steps[moved.steps["claim_id"] != NO_CLAIM]
    by_claim = moving(_summed(own, ["claim_id", "step"]))
    then = chain.opening.claims
    removed = then[~then["claim_id"].isin(closing.claims["claim_id"])].drop_duplicates("claim_id")
    removed = removed.reindex(columns=["claim_id", *_NAMES]).assign(is_open=False)
    removed = removed.astype({"claim_key": "str", "claim_number": "str"})
    yield Query("results.claim_steps", _NAMED, {"moved": _ordered(by_claim), "removed": removed})
    each = _each_claim(by_claim, moved, closing).assign(**dates)
    yield Query("results.claim_movements", _NAMED, {"moved": each, "removed": removed})
    yield from booking_notes.describe_roll_forward(inputs, opening, by_year, closing)


def check_closing(steps: pd.DataFrame, closing: DatedEstimate) -> None:
    """The steps must lead to the estimate's own tables, for each injury year and each claim."""
    for keys, moved, held in (
        (YEAR[:2], steps, closing.by_year),
        (["claim_id"], steps[steps["claim_id"] != NO_CLAIM], closing.claims),
    ):
        columns = [*keys, *MEASURES]
        gaps = _summed(pd.concat([moved[columns], negated(held[columns])]), keys)[MEASURES]
        if not (gap := abs(gaps.to_numpy(dtype=float)).max(initial=0)) < 0.005:
            raise NotEstimable(
                f"The roll-forward misses the estimate by {gap:,.2f}, so none is shown. This is a "
                "fault in claimlife: please report it."
            )


def _chain(inputs: Inputs, opening: Opening, closing: DatedEstimate) -> Chain | None:
    """None if the opening's assumptions cannot be used, which has been said."""
    if (stored := opening.stored) is None:
        if not provenance.evaluated(inputs, opening.day):
            raise NotEstimable(
                f"No roll-forward of the estimate: none was kept at {opening.day}, and no file in "
                "force is so early."
            )
        then = revaluing.recalculated(inputs, opening.day)
        then = then.under_present_ids(renaming.present_ids(inputs))
        return Chain(
            then, then, closing, closing, closing, inputs.settings.unpaid.unallocated_expense
        )
    links = renaming.present_ids(inputs, stored)
    then = stored.figures().under_present_ids(links)
    restated = restating.restated_opening(inputs, stored, then)
    restated = then if restated is then else restated.under_present_ids(links)
    if (today := restating.on_opening_assumptions(inputs, closing)) is None:
        return None
    ratio = (stored.settings() or inputs.settings).unpaid.unallocated_expense
    return Chain(then, restated, *today, closing, ratio)


def _by_year(steps: pd.DataFrame) -> pd.DataFrame:
    keys = ["step", *YEAR[:2]]
    touched = steps[steps["claim_id"] != NO_CLAIM].groupby(keys, observed=True)["claim_id"]
    rows = _summed(steps, keys).join(touched.nunique().rename("claims"), on=keys)
    return _ordered(moving(rows).fillna({"claims": 0}))


def _each_claim(by_claim: pd.DataFrame, moved: Movements, closing: DatedEstimate) -> pd.DataFrame:
    wide = by_claim.pivot(index="claim_id", columns="step", values="unpaid")
    wide = wide.set_axis(wide.columns.astype(str), axis="columns").reindex(columns=_BY_CLAIM)
    wide["closing"] = closing.claims.set_index("claim_id")["unpaid"].reindex(wide.index)
    wide = wide.join(moved.claims.drop(columns="outcome")).fillna(0.0)
    return wide.assign(
        outcome=moved.claims["outcome"].reindex(wide.index).fillna("removed"),
        change_in_cost=wide["closing"] - wide["payments"] - wide["opening"],
    ).reset_index()


def _summed(rows: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    return rows.groupby(keys, observed=True)[MEASURES].sum(skipna=False).round(4).reset_index()


def _ordered(rows: pd.DataFrame) -> pd.DataFrame:
    return rows.assign(step_order=rows["step"].cat.codes + 1, step=rows["step"].astype(str))
