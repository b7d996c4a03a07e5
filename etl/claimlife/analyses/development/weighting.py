"""The actuary's weights among the methods, which leave the actuary's overrides standing."""

import pandas as pd

from claimlife.actuarial.development.selections import Selections
from claimlife.analyses.unpaid.liability import YEAR, Liability
from claimlife.phrases import listed


def selected_unpaid(
    selections: Selections, methods: pd.DataFrame, liability: Liability, limit: float
) -> tuple["pd.Series[float]", str]:
    """What is selected, and any words on how overrides bore on it.

    `methods` has what is unpaid by source and origin, with claim_level among its columns.
    """
    overrides = liability.overrides
    amounts = overrides[overrides["is_applied"].astype(bool) & overrides["change"].notna()]
    keys, own = methods.index.to_frame(), methods["claim_level"]
    origins = keys["origin"]
    # Weighing ones and a zero gives the weight that the other methods have.
    ones = pd.DataFrame(1.0, methods.index, methods.columns).assign(claim_level=0.0)
    elsewhere = selections.weigh(ones, origins, default="claim_level")

    is_fixed = pd.Series(False, methods.index)
    for source, year in amounts.loc[amounts["claim_id"].isna(), YEAR].to_numpy():
        is_fixed |= (origins == year) & (pd.isna(source) or keys["source"] == source)
    is_free = ~is_fixed & (elsewhere > 0)
    weighed = selections.weigh(methods[is_free], origins[is_free], default="claim_level")
    weighed = weighed.reindex(methods.index).where(is_free, own)

    claims = _overridden_claims(liability.claims, amounts.dropna(subset="claim_id"), limit)
    claims = claims.reindex(methods.index).where(is_free)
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
    words = f"Overrides stand, whatever {selections.name} selects. {' '.join(said)}" if said else ""
    return weighed + on_top + raised, words


def _overridden_claims(claims: pd.DataFrame, overrides: pd.DataFrame, limit: float) -> pd.DataFrame:
    """By year, within the limit on each claim: what lies above it stays whatever is selected."""
    changes = overrides[["claim_id", "change"]].astype({"claim_id": "int64", "change": float})
    claims = claims[claims["claim_id"].isin(changes["claim_id"])].merge(changes, on="claim_id")
    room = (limit - claims["paid"].fillna(0)).clip(lower=0)
    unpaid = claims["unpaid"].clip(upper=room)
    change = unpaid - (claims["unpaid"] - claims["change"].round(2)).clip(upper=room)
    amounts = pd.DataFrame({"unpaid": unpaid, "change": change}, dtype=float)
    return amounts.groupby([claims[key] for key in YEAR]).sum()
