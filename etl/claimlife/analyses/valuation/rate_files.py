"""The files of rates that a basis may name: a yield curve, and remarriage by age."""

from pathlib import Path

import numpy as np
import pandas as pd

from claimlife.actuarial.contingencies.annuities import OLDEST_AGE
from claimlife.actuarial.discounting import YieldCurve
from claimlife.actuarial.mortality.life_table import LifeTable
from claimlife.analyses.valuation.side_files import read_once, refuse_any
from claimlife.errors import ClaimlifeError
from claimlife.ingest import read_table
from claimlife.settings.basis import RATE_LIMITS

LONGEST_TERM = 150


@read_once
def yield_curve(path: Path, file: str) -> YieldCurve:
    rates = read_table(path, {"term": "number", "rate": "number"}, ["term", "rate"])
    if rates.empty:
        raise ClaimlifeError(f"{file} has no rates. Give a line for each term, in years.")
    lowest, highest = RATE_LIMITS
    faults = {
        "term and rate are both needed. Give both, or remove the line.": rates.isna().any(axis=1),
        f"term must be from 0 to {LONGEST_TERM} years. Write 6 months as 0.5.": (
            ~rates["term"].between(0, LONGEST_TERM)
        ),
        f"rate must be between {lowest} and {highest}. Write 3.5% as 0.035.": (
            ~rates["rate"].between(lowest, highest)
        ),
        "an earlier line has the same term. Keep one curve in the file.": (
            rates["term"].duplicated()
        ),
    }
    refuse_any(file, rates, faults)
    rates = rates.sort_values("term")
    return YieldCurve.through(rates["term"], rates["rate"])


@read_once
def remarriage_table(path: Path, file: str) -> LifeTable:
    """Yearly chances of remarrying by age: the first holds at younger ages, and none at older."""
    rates = read_table(path, {"age": "number", "rate": "number"}, ["age", "rate"])
    if rates.empty:
        raise ClaimlifeError(f"{file} has no rates. Give one line for each age.")
    faults = {
        "rate must be at least 0 and below 1. Write 5% as 0.05.": (
            ~rates["rate"].between(0, 1, "left")
        ),
        "ages must be whole, and rise by one from line to line.": (
            ~rates["age"].isin(range(OLDEST_AGE)) | (rates["age"].diff().fillna(1) != 1)
        ),
    }
    refuse_any(file, rates, faults)
    age = np.arange(int(rates["age"].max()) + 2)
    rate = np.interp(age, rates["age"], rates["rate"], right=0)
    return LifeTable.from_rates(file, pd.DataFrame({"sex": "U", "age": age, "q": rate}))
