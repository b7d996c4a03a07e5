"""Keeping one claim's bad year from setting the ratios of a thin band."""

import numpy as np
import pandas as pd

from claimlife.actuarial.arrays import FloatArray
from claimlife.actuarial.unpaid.bands import Bands, share_of

OF_BAND = 0.25
"""The most that an open claim may add to its band, as a share of the band's case reserves."""
OF_RARE = 0.1
"""The most that one claim may give of a rare cost, such as closed claims', as a share of it all."""


def spread_over_open(opened: pd.DataFrame) -> pd.DataFrame:
    bands, case = Bands.of(opened), opened["case"].to_numpy()
    usual = np.average(opened["paid_next"], weights=opened["weight"])
    volume = bands.total(np.maximum(case, usual))[bands.duration]
    return _spread(opened, case + OF_BAND * volume * _part_of_one(opened))


def spread_over_closed(closed: pd.DataFrame) -> pd.DataFrame:
    whole = closed["weight"].to_numpy() @ np.maximum(_outcome(closed), 0)
    return _spread(closed, OF_RARE * whole * _part_of_one(closed))


def spread_ratio(opened: pd.DataFrame, bands: Bands, amount: FloatArray) -> FloatArray:
    """A rare amount over the case reserves. What one claim adds beyond its limit falls on all."""
    case = opened["case"].to_numpy()
    whole, volume = (np.array([opened["weight"].to_numpy() @ x]) for x in (amount, case))
    kept = np.minimum(amount, OF_RARE * whole * _part_of_one(opened))
    return bands.ratio(kept, case) + share_of(whole - bands.weight @ kept, volume)


def _spread(years: pd.DataFrame, most: FloatArray) -> pd.DataFrame:
    """Limit each year's payments and closing reserve to `most`, and raise all to the same total."""
    outcome, weight = _outcome(years), years["weight"].to_numpy()
    if not (outcome > most).any():
        return years
    is_cost = outcome > 0
    kept = np.minimum(most / np.where(is_cost, outcome, 1), 1)
    load = (weight * is_cost) @ outcome / ((weight * is_cost) @ (kept * outcome))
    money = years.filter(regex="^((medical|indemnity|expense)_)?(paid|case)_next$")
    return years.assign(**money.mul(np.where(is_cost, kept * load, 1), axis=0))


def _outcome(years: pd.DataFrame) -> FloatArray:
    return (years["paid_next"] + years["case_next"]).to_numpy()


def _part_of_one(years: pd.DataFrame) -> FloatArray:
    """In a sample, one claim stands for several."""
    return (years["share"] / years["weight"]).to_numpy()
