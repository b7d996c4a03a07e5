"""Charts as plain data, which `svg` draws for the report and `picture` as a file of their own."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal

from numpy.typing import ArrayLike

# Okabe and Ito's colours, which readers with any common colour blindness can tell apart.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#555555", "#b8b03a")
BLUE, RED = COLOURS[:2]
GREY, INK = "#8a8f98", "#333333"


def plain(value: float) -> str:
    return f"{value:,.6g}"


def year(value: float) -> str:
    return f"{value:.0f}"


def money(value: float) -> str:
    """
    >>> money(1_250_000), money(-40_000), money(950)
    ('1.25m', '-40k', '950')
    """
    for size, letter in ((1e9, "bn"), (1e6, "m"), (1e3, "k")):
        if abs(value) >= size:
            return f"{value / size:,.4g}{letter}"
    return f"{value:,.4g}"


def label(text: object, width: int = 34) -> str:
    """A user's text, short enough for an axis or a legend."""
    line = " ".join(str(text).split())
    return line if len(line) <= width else line[: width - 1] + "…"


@dataclass(frozen=True)
class Axis:
    """Without `low` or `high`, it reaches as far as the marks do."""

    title: str = ""
    format: Callable[[float], str] = plain
    low: float | None = None
    high: float | None = None
    is_log: bool = False
    unit: float = 0
    """If given, every tick is a multiple of it."""
    names: Sequence[str] = ()
    """For an axis of categories, which stand at 0, 1, 2 and so on from the top or the left."""


@dataclass(frozen=True)
class Mark:
    """One series. A band, whisker or bar runs from `y` to `to`, and a span from `x` to `to`."""

    kind: Literal["line", "dashes", "steps", "dots", "band", "whiskers", "spans", "bars", "tiles"]
    x: ArrayLike
    y: ArrayLike
    to: ArrayLike | None = None
    """For tiles, which fill the unit square about each point, their depth of colour from 0 to 1."""
    name: str = ""
    """For the legend."""
    colour: str = BLUE


@dataclass(frozen=True)
class Plot:
    marks: Sequence[Mark]
    x: Axis
    y: Axis
    title: str = ""
    rule: tuple[Literal["x", "y"], float] | None = None
    """A line to compare the marks with, at a value of one axis."""


def intervals(
    names: Sequence[str],
    estimates: tuple[ArrayLike, ArrayLike, ArrayLike],
    x: Axis,
    title: str = "",
) -> Plot:
    """Ratios to compare with 1, one to a row: each one's middle, lower limit and upper limit."""
    middle, lower, upper = estimates
    rows = range(len(names))
    marks = [Mark("spans", lower, rows, upper), Mark("dots", middle, rows)]
    return Plot(marks, x, Axis(names=[label(name) for name in names]), title, rule=("x", 1))
