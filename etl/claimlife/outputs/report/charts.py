"""One look for every chart, drawn to inline SVG."""

import io
import math
import re
import warnings
from collections.abc import Callable, Sequence
from typing import Any

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler
from matplotlib.ticker import FuncFormatter

from claimlife.outputs.report.blocks import Chart

# Okabe and Ito's colours, which readers with any common colour blindness can tell apart.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#555555")
BLUE, RED = COLOURS[:2]
GREY = "#8a8f98"

_STYLE: dict[Any, Any] = {
    "svg.fonttype": "none",
    "svg.hashsalt": "claimlife",
    "font.size": 9,
    # Users' labels are text, even with dollar signs in them.
    "text.parse_math": False,
    "axes.prop_cycle": cycler(color=COLOURS),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": GREY,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.titlesize": 9,
    "axes.titlelocation": "left",
    "grid.color": "#e9ebee",
    "legend.frameon": False,
    "legend.fontsize": 8,
    "lines.linewidth": 1.6,
    "lines.markersize": 3.5,
}

percent = FuncFormatter(lambda value, _: f"{100 * value:.4g}%")
plain = FuncFormatter(lambda value, _: f"{value:,.6g}")


def _money(value: float, _: object) -> str:
    for size, letter in ((1e9, "bn"), (1e6, "m"), (1e3, "k")):
        if abs(value) >= size:
            return f"{value / size:,.4g}{letter}"
    return f"{value:,.0f}"


money = FuncFormatter(_money)


def chart(title: str, caption: str, draw: Callable[[Axes], None], height: float = 3.3) -> Chart:
    return panels(title, caption, [draw], height=height)


def panels(
    title: str,
    caption: str,
    draws: Sequence[Callable[[Axes], None]],
    *,
    across: int = 2,
    height: float = 2.7,
) -> Chart:
    """Several small charts as one, `height` inches to a row."""
    svg = picture(draws, "svg", across=across, height=height).decode()
    # Every figure numbers its groups alike, and a page's ids must differ.
    return Chart(title, caption, re.sub(r'<g id="[^"]*"', "<g", svg[svg.index("<svg") :]))


def picture(
    draws: Sequence[Callable[[Axes], None]], format: str, *, across: int = 2, height: float = 2.7
) -> bytes:
    """The charts as one file: svg, png or pdf."""
    across = min(across, len(draws))
    down = math.ceil(len(draws) / across)
    unsigned = dict.fromkeys(["Creator", "Date", "Format", "Type"]) if format == "svg" else None
    with mpl.rc_context(_STYLE), warnings.catch_warnings():
        # The browser draws the text, with its own fonts.
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure = Figure(figsize=(8.4, height * down), layout="constrained")
        for place, draw in enumerate(draws, 1):
            draw(figure.add_subplot(down, across, place))
        drawing = io.BytesIO()
        figure.savefig(drawing, format=format, dpi=150, metadata=unsigned)
    return drawing.getvalue()


def label(text: object, width: int = 34) -> str:
    """A user's text, short enough for an axis or a legend, which hides a leading underscore."""
    line = " ".join(str(text).replace("_", " ").split())
    return line if len(line) <= width else line[: width - 1] + "…"


def intervals(axes: Axes, names: Sequence[object], middle: Any, lower: Any, upper: Any) -> None:
    """Estimates with their intervals, one to a row from the top."""
    places = range(len(names))
    axes.hlines(places, lower, upper, color=BLUE, linewidth=1.2)
    axes.plot(middle, places, "o", color=BLUE)
    axes.set_yticks(places, [label(name) for name in names])
    axes.set_ylim(len(names) - 0.4, -0.6)
    axes.grid(axis="y", visible=False)
