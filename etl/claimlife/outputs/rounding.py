"""Rounding amounts to whole numbers that still add up, as an auditor will check."""

import math
from collections.abc import Sequence
from itertools import cycle, islice


def footed(amounts: Sequence[float], total: int | None = None) -> list[int]:
    """Whole numbers that sum to `total`, or to the rounded sum. The nearest to a half give way.

    A gap that rounding cannot explain is left to be seen.

    >>> footed([1.4, 1.3, 1.3, 0.0]), footed([1.4, 1.3], total=900)
    ([2, 1, 1, 0], [1, 1])
    """
    wholes = [round(amount) for amount in amounts]
    short = (round(math.fsum(amounts)) if total is None else total) - sum(wholes)
    if abs(short) > len(wholes) + 1:
        return wholes
    sign = 1 if short > 0 else -1
    order = sorted(range(len(wholes)), key=lambda n: sign * (wholes[n] - amounts[n]))
    for place in islice(cycle([n for n in order if amounts[n]] or order), abs(short)):
        wholes[place] += sign
    return wholes


def cross_footed(cells: Sequence[Sequence[float]]) -> list[list[int]]:
    """Whole numbers whose rows and columns sum to what `footed` makes of their totals.

    >>> cross_footed([[0.5, 0.5], [0.5, 0.5]])
    [[0, 1], [1, 0]]
    """
    across = footed([math.fsum(row) for row in cells])
    down = footed([math.fsum(column) for column in zip(*cells, strict=True)], sum(across))
    wholes = [footed(row, total) for row, total in zip(cells, across, strict=True)]
    while True:
        over = [sum(row[n] for row in wholes) - total for n, total in enumerate(down)]
        if not any(over):
            return wholes
        giver, taker = over.index(max(over)), over.index(min(over))
        _, _, place = min(
            (
                not (row[giver] and row[taker]),
                (whole[taker] - row[taker]) - (whole[giver] - row[giver]),
                n,
            )
            for n, (row, whole) in enumerate(zip(cells, wholes, strict=True))
        )
        wholes[place][giver] -= 1
        wholes[place][taker] += 1
