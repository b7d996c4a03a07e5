"""The steps from one amount to another, each with a bar that starts where the last one ended."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate

from claimlife.outputs.report.blocks import number
from claimlife.outputs.rounding import footed

MOST_STEPS = 7


@dataclass(frozen=True)
class Step:
    """A row of a waterfall. Its bar's start and width are percentages."""

    name: str
    amount: str
    start: float
    width: float
    kind: str


def waterfall(
    start: tuple[str, float], moves: Sequence[tuple[str, float]], end: tuple[str, float]
) -> list[Step]:
    """The steps add up as they are shown. If there are too many, the smallest are put together."""
    moves = [move for move in moves if abs(move[1]) >= 0.5]
    if len(moves) > MOST_STEPS:
        largest = sorted(moves, key=lambda move: -abs(move[1]))[: MOST_STEPS - 1]
        rest = [amount for name, amount in moves if (name, amount) not in largest]
        moves = [*(m for m in moves if m in largest), (f"{len(rest)} smaller steps", sum(rest))]
    first, last = round(start[1]), round(end[1])
    amounts = footed([amount for _, amount in moves], last - first)
    levels = list(accumulate(amounts, initial=first))
    low = min(0, last, *levels)
    size = max(0, last, *levels) - low or 1

    def step(name: str, before: int, after: int, *, is_total: bool = False) -> Step:
        kind = "total" if is_total else "up" if after > before else "down"
        amount = number(after - before, "whole" if is_total else "move")
        left, width = min(before, after) - low, abs(after - before)
        return Step(name, amount, round(100 * left / size, 2), round(100 * width / size, 2), kind)

    return [
        step(start[0], 0, first, is_total=True),
        *map(step, (name for name, _ in moves), levels, levels[1:]),
        step(end[0], 0, last, is_total=True),
    ]
