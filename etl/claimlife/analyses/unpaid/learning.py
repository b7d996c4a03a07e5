"""What each source's own history can teach, or why it cannot."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from claimlife.actuarial.unpaid.awards import AwardExperience
from claimlife.actuarial.unpaid.payments import KINDS, UNSPLIT
from claimlife.actuarial.unpaid.run_off import LEAST_FOR_DEVELOPMENT, RunOff
from claimlife.settings.unpaid import Unpaid

NO_HISTORY = "its source has no two evaluations a year apart with amounts paid"
THIN_HISTORY = "its source has followed too few open claims for a year"
UNSEEN_CLOSINGS = "its source drops claims before showing what was paid to close them"
NO_PAST_RESERVES = "its source's earlier files give no case reserves"


@dataclass(frozen=True, eq=False)
class Learned:
    run_off: RunOff | None = None
    reason: str | None = None
    """Why there is no `run_off`."""
    awards: AwardExperience | None = None


def learn(years: pd.DataFrame, has_case_reserves: bool, settings: Unpaid) -> Learned:
    """`years` are one source's, less its claims for life."""
    if years.empty:
        return Learned(reason=NO_HISTORY)
    awards = AwardExperience.fit(years[years["is_open"] & years["is_future_medical"]])
    if years.loc[years["is_open"], "share"].sum() < LEAST_FOR_DEVELOPMENT:
        return Learned(reason=THIN_HISTORY)
    closings = years[years["is_open"] & ~years["is_open_next"]]
    if closings["has_disappeared"].mean() > 0.5:
        return Learned(reason=UNSEEN_CLOSINGS, awards=awards)
    if has_case_reserves:
        is_known = years["case_reserve"].notna() & (years["has_case_next"] | ~years["is_open_next"])
        years = years[is_known | ~years["is_open"]]
        if not (years["case"] > 0).any():
            return Learned(reason=NO_PAST_RESERVES, awards=awards)
    years = _with_last_payments(years, closings)
    run_off = RunOff.fit(years, settings.tail_factor, is_counted=not has_case_reserves)
    return Learned(run_off, None if run_off else THIN_HISTORY, awards)


def _with_last_payments(years: pd.DataFrame, closings: pd.DataFrame) -> pd.DataFrame:
    """A claim that left the list paid, to close, the same share of its case reserve as others."""
    seen = closings[~closings["has_disappeared"]]
    if not years["has_disappeared"].any() or not (held := seen["weight"] @ seen["case"]):
        return years
    share = np.where(years["has_disappeared"], seen["weight"] @ seen["paid_next"] / held, 0)
    prefixes = ("", *(f"{kind}_" for kind in KINDS[:UNSPLIT]))
    return years.assign(
        **{
            f"{prefix}paid_next": years[f"{prefix}paid_next"]
            + share * years[f"{prefix}case"].fillna(0)
            for prefix in prefixes
        }
    )
