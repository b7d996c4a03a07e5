"""A change to one assumption wherever it is set, to see how far the estimate rests on it."""

from typing import NamedTuple

UNSPLIT_MEDICAL = 0.5
"""The share taken to be medical, of payments that a file does not split."""


class Shift(NamedTuple):
    interest: float = 0.0
    """Added to every rate and curve. Medical costs that are not discounted stay so."""
    medical_trend: float = 0.0
    """Added to every trend, and to the inflation that other claims' medical payments carry on."""
    mortality: float = 1.0
    """Multiplies the rates of every life table."""


NO_SHIFT = Shift()
