"""The seven coding faults that Gillam met, planted so that his rules undo them.

Cleaned, a book with faults has the annual exposure of the same book without them, less the claims
whose benefit type is wrong.
"""

from typing import Any

import numpy as np
import pandas as pd
from numpy.random import Generator

from claimlife.simulation.design import FAULTS, Design


def choose_faults(
    design: Design, claims: pd.DataFrame, reopenings: pd.DataFrame, random: Generator
) -> dict[str, Any]:
    """Each claim's fault, if it draws one that its history can hold, and where it strikes."""
    evaluations = design.evaluations.astype("datetime64[s]")
    count = len(evaluations)
    # The claim is open at evaluations first_open to first_closed - 1.
    first_open = np.searchsorted(evaluations, claims["injury_date"].to_numpy())
    first_closed = np.searchsorted(evaluations, claims["close_date"].to_numpy())
    times_open = first_closed - first_open
    dies = (claims["close_reason"] == "death").to_numpy()
    somewhere = random.random(len(claims))
    any_open = first_open + (somewhere * times_open).astype(int)
    between_open = first_open + 1 + (somewhere * (times_open - 2)).astype(int)
    places = {
        "wrong_benefit_type": (times_open >= 1, first_open),
        "blank_status": (times_open >= 1, any_open),
        "after_death": ((times_open >= 1) & dies & (first_closed + 1 < count), first_closed + 1),
        "reopened": (times_open >= 3, between_open),
        "disappeared": ((times_open >= 1) & ~dies & (first_closed < count), first_closed),
        "hole": (times_open >= 3, between_open),
        "conflicting_age": (times_open >= 2, any_open),
    }
    shares = np.cumsum([design.faults.get(fault, 0.0) for fault in FAULTS])
    drawn = np.searchsorted(shares, random.random(len(claims)), side="right")
    drawn[reopenings["claim"].to_numpy()] = len(FAULTS)
    codes = np.full(len(claims), -1, dtype=np.int8)
    struck = np.full(len(claims), np.datetime64("NaT", "s"))
    for code, fault in enumerate(FAULTS):
        fits, place = places[fault]
        rows = fits & (drawn == code)
        codes[rows], struck[rows] = code, evaluations[place[rows]]
    return {"fault": pd.Categorical.from_codes(codes, pd.Index(FAULTS)), "fault_date": struck}


def is_withheld(claims: pd.DataFrame, evaluation: np.datetime64) -> np.ndarray:
    """The claims that a fault keeps out of `evaluation`."""
    fault, struck = claims["fault"], claims["fault_date"]
    hole = (fault == "hole") & (struck == evaluation)
    return (hole | ((fault == "disappeared") & (struck <= evaluation))).to_numpy()


def is_revived(claims: pd.DataFrame, evaluation: np.datetime64) -> np.ndarray:
    """The dead claimants whom a fault puts into `evaluation`."""
    return ((claims["fault"] == "after_death") & (claims["fault_date"] == evaluation)).to_numpy()


def miscode(report: pd.DataFrame, claims: pd.DataFrame, evaluation: np.datetime64) -> None:
    """Spoil `report` in place. `claims` holds the truth about each of its rows."""
    fault = claims["fault"]
    now = fault.where(claims["fault_date"] == evaluation)
    report.loc[fault == "wrong_benefit_type", "benefit_type"] = "other"
    report.loc[now == "blank_status", "status"] = None
    revived = now == "after_death"
    report.loc[revived, "status"] = "open"
    report.loc[revived, ["close_reason", "close_date", "death_date"]] = None
    closed = now == "reopened"
    report.loc[closed, "status"] = "closed"
    report.loc[closed, "close_reason"] = "other"
    older = now == "conflicting_age"
    report.loc[older, "age_at_injury"] += 2
    report.loc[older, "birth_date"] -= pd.Timedelta(days=731)
