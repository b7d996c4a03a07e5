"""What an estimate expected to pay over a period, and how far its discount unwinds meanwhile."""

from collections.abc import Iterable, Iterator

import numpy as np

from claimlife.actuarial.arrays import FloatArray, IntArray

_LEAST_PACE = 0.001
_HALVINGS = 48


def yearly_shares(
    unpaid: FloatArray, first_year: FloatArray, group: IntArray, flows: FloatArray
) -> Iterator[FloatArray]:
    """Each claim's payments in year 1, year 2 and so on, given those of its group in `flows`.

    After the first year a claim goes on paying that year's share of what it has left. The pace of
    a whole group is then changed until its claims together pay its flows, so none pays more than
    it holds.

    >>> unpaid, first = np.array([100.0, 100.0]), np.array([50.0, 10.0])
    >>> years = yearly_shares(unpaid, first, np.array([0, 0]), np.array([[60.0, 34.0, 106.0]]))
    >>> [paid.round(2).tolist() for paid in years]
    [[50.0, 10.0], [25.0, 9.0], [25.0, 81.0]]
    """
    yield first_year
    rest = np.maximum(unpaid - first_year, 0)
    pace = np.clip(first_year / np.where(unpaid > 0, unpaid, 1), _LEAST_PACE, 1 - _LEAST_PACE)
    force, before = -np.log1p(-pace), np.zeros(len(unpaid))
    for wanted in np.cumsum(flows[:, 1:], axis=1).T:
        low, high = np.zeros(len(flows)), np.ones(len(flows))
        for _ in range(_HALVINGS):
            middle = (low + high) / 2
            # Stretched so that the span from 0 to 1 covers any number of years.
            so_far = -rest * np.expm1(-force * (middle / (1 - middle))[group])
            is_short = np.bincount(group, so_far, len(flows)) < wanted
            low, high = np.where(is_short, middle, low), np.where(is_short, high, middle)
        yield so_far - before
        before = so_far


def within(yearly: Iterable[FloatArray], years: FloatArray) -> FloatArray:
    """By year and claim, the payments that fall within each claim's `years`. A year pays evenly."""
    parts = zip(range(max(int(np.ceil(years.max(initial=0))), 1)), yearly, strict=False)
    return np.array([paid * np.clip(years - year, 0, 1) for year, paid in parts])


def unwinding(
    value: FloatArray, rate: FloatArray, payments: FloatArray, years: FloatArray
) -> FloatArray:
    """The interest on `value` over `years`, with each year's `payments` made in its middle.

    >>> one = np.ones(1)
    >>> unwinding(1000 * one, 0.21 * one, np.array([100 * one]), one).round(2).tolist()
    [200.0]
    """
    interest, force = np.zeros(len(value)), np.log1p(rate)
    for year, paid in enumerate(payments):
        growth = force * np.clip(years - year, 0, 1)
        earned = value * np.expm1(growth) - paid * np.expm1(growth / 2)
        interest, value = interest + earned, value + earned - paid
    return interest
