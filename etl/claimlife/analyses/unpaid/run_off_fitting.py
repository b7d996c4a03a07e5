"""Fits a source's run-off to its own history, or says why that cannot be done."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from claimlife.actuarial.calendar_time import years_between
from claimlife.actuarial.unpaid.awards import AwardExperience
from claimlife.actuarial.unpaid.cash_flows import KINDS, UNSPLIT
from claimlife.actuarial.unpaid.run_off import LEAST_FOR_DEVELOPMENT, LEAST_FOR_REGRESSION, RunOff

NO_HISTORY = "its source has no two evaluations one to two years apart with amounts paid"
THIN_HISTORY = "its source has followed too few open claims for a year"
UNSEEN_CLOSINGS = "its source drops claims before showing what was paid to close them"
BROKEN_HISTORY = "its source's earlier amounts cannot be compared with its latest"
NO_PAST_RESERVES = "its source gives no case reserves in its earlier files"

LONGEST_YEAR = 1.1
_PREFIXES = ("", *(f"{kind}_" for kind in KINDS[:UNSPLIT]))


@dataclass(frozen=True, eq=False)
class RunOffFit:
    run_off: RunOff | None = None
    reason: str | None = None
    """Why there is no `run_off`."""
    awards: AwardExperience | None = None
    breaks: Mapping[str, str] = field(default_factory=dict)
    """The date of each carrier's last break in its paid amounts, if it has had one."""


def fit_run_off(
    years: pd.DataFrame, has_case_reserves: bool, tail_factor: float | None
) -> RunOffFit:
    """The run-off that these claim-years support, or the reason that they support none.

    `years` are one source's, less its claims for life.
    """
    if years.empty:
        return RunOffFit(reason=NO_HISTORY)
    years = _as_single_years(years)
    awards = AwardExperience.fit(years[years["is_open"] & years["is_future_medical"]])
    if years.loc[years["is_open"], "share"].sum() < LEAST_FOR_DEVELOPMENT:
        return RunOffFit(reason=THIN_HISTORY)
    closings = years[years["is_open"] & ~years["is_open_next"]]
    if closings["has_disappeared"].mean() > 0.5:
        return RunOffFit(reason=UNSEEN_CLOSINGS, awards=awards)
    if has_case_reserves:
        years = _with_known_reserves(years)
        if not (years["case"] > 0).any():
            return RunOffFit(reason=NO_PAST_RESERVES, awards=awards)
    years = _with_ratings_apart(_with_last_payments(years, closings))
    run_off = RunOff.fit(years, tail_factor, is_counted=not has_case_reserves)
    return RunOffFit(run_off, None if run_off else THIN_HISTORY, awards)


def _as_single_years(years: pd.DataFrame) -> pd.DataFrame:
    """Evaluations well over a year apart are used only for want of others.

    What a claim did in 18 months it then does in a year two times in three, and otherwise it stands
    still. That keeps what is paid for each unit of case reserve that is used up.
    """
    part = 1 / years_between(years["evaluation_date"], years["end_date"])
    is_long = part < 1 / LONGEST_YEAR
    if not is_long.any():
        return years
    if years["share"][years["is_open"] & ~is_long].sum() >= LEAST_FOR_REGRESSION:
        return years[~is_long]
    part = np.where(is_long, part, 1)
    # Such a year does not end where the claim's next begins.
    years = years.assign(end_date=years["end_date"].mask(is_long))
    still = years.assign(
        **{f"{prefix}paid_next": 0 * years[f"{prefix}paid_next"] for prefix in _PREFIXES},
        **{f"{prefix}case_next": years[f"{prefix}case"] for prefix in _PREFIXES},
        is_open_next=years["is_open"],
        has_disappeared=False,
        has_died=False,
        is_for_life_next=False,
    )
    moved, still = (
        frame.assign(weight=frame["weight"] * chance, share=frame["share"] * chance)
        for frame, chance in ((years, part), (still, 1 - part))
    )
    return pd.concat([moved, still[is_long]], ignore_index=True)


def _with_known_reserves(years: pd.DataFrame) -> pd.DataFrame:
    """A claim that stays open may have its reserve left blank, and is then left out.

    One that closes never is, so those that close are thinned to match.
    """
    years = years[years["case_reserve"].notna() | ~years["is_open"]]
    stays = years["is_open"] & years["is_open_next"]
    is_known = years["has_case_next"].astype(float).where(stays)
    if is_known.all():
        return years
    known = is_known.groupby([years["carrier"], years["evaluation_date"]]).transform("mean")
    kept = is_known.fillna(known.where(years["is_open"])).fillna(1)
    return years.assign(weight=years["weight"] * kept, share=years["share"] * kept)[kept > 0]


def _with_ratings_apart(years: pd.DataFrame) -> pd.DataFrame:
    """A claim that becomes one for life leaves the run-off, and takes its case reserve with it."""
    is_rated = years["is_open"] & years["is_open_next"] & years["is_for_life_next"]
    return years.assign(
        case_for_life=years["case_next"].where(is_rated, 0),
        is_open_next=years["is_open_next"] & ~is_rated,
        **{f"{p}case_next": years[f"{p}case_next"].mask(is_rated, 0) for p in _PREFIXES},
    )


def _with_last_payments(years: pd.DataFrame, closings: pd.DataFrame) -> pd.DataFrame:
    """A claim that left the list paid, to close, the same share of its case reserve as others."""
    seen = closings[~closings["has_disappeared"]]
    if not years["has_disappeared"].any() or not (held := seen["weight"] @ seen["case"]):
        return years
    share = np.where(years["has_disappeared"], seen["weight"] @ seen["paid_next"] / held, 0)
    return years.assign(
        **{
            f"{prefix}paid_next": years[f"{prefix}paid_next"]
            + share * years[f"{prefix}case"].fillna(0)
            for prefix in _PREFIXES
        }
    )
