"""Plots of lines as a file of their own, for `claimlife triangle`."""

import io
import math
import warnings
from collections.abc import Sequence
from typing import Any

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from claimlife.outputs.charts import GREY, Plot

_STYLE: dict[Any, Any] = {
    "svg.fonttype": "none",
    "svg.hashsalt": "claimlife",
    "font.size": 9,
    # Users' labels are text, even with dollar signs in them.
    "text.parse_math": False,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": GREY,
    "axes.grid": True,
    "axes.titlesize": 9,
    "axes.titlelocation": "left",
    "grid.color": "#e9ebee",
    "legend.frameon": False,
    "legend.fontsize": 8,
    "lines.linewidth": 1.6,
    "lines.markersize": 3.5,
}


def picture(plots: Sequence[Plot], format: str) -> bytes:
    """The plots, two to a row, as one file: svg, png or pdf."""
    across = min(2, len(plots))
    down = math.ceil(len(plots) / across)
    unsigned = dict.fromkeys(["Creator", "Date", "Format", "Type"]) if format == "svg" else None
    with mpl.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure = Figure(figsize=(8.4, 2.7 * down), layout="constrained")
        for place, plot in enumerate(plots, 1):
            _draw(plot, figure.add_subplot(down, across, place), is_first=place == 1)
        drawing = io.BytesIO()
        figure.savefig(drawing, format=format, dpi=150, metadata=unsigned)
    return drawing.getvalue()


def _draw(plot: Plot, axes: Axes, *, is_first: bool) -> None:
    lines = [
        axes.plot(mark.x, mark.y, "o--" if mark.kind == "dashes" else "o-", color=mark.colour)[0]
        for mark in plot.marks
    ]
    names = [mark.name for mark in plot.marks]
    axes.set(title=plot.title, xlabel=plot.x.title)
    axes.yaxis.set_major_formatter(lambda value, _: plot.y.format(value))
    if plot.x.names:
        every = math.ceil(len(plot.x.names) / 6)
        axes.set_xticks(range(0, len(plot.x.names), every), plot.x.names[::every])
        axes.legend(lines, names)
        return
    axes.xaxis.set_major_locator(MaxNLocator(steps=[1.2, 2.4, 6], integer=True))
    if is_first:
        axes.legend(
            lines, names, loc="upper left", bbox_to_anchor=(1, 1), labelspacing=0.25, handlelength=1
        )
