"""Charts of a developed triangle, for the report and for `claimlife triangle`."""

from collections.abc import Callable

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from claimlife.actuarial.development.methods import BLENDED, TITLES
from claimlife.outputs.report import charts

Draw = Callable[[Axes], None]

MOST_LINES = 12
MOST_YEARS = 30


def by_age(cells: pd.DataFrame, column: str, title: str, is_share: bool = False) -> Draw:
    """A line for each of the latest origins. `cells` has origin, months and `column`."""

    def draw(axes: Axes) -> None:
        origins = list(cells.dropna(subset=column).groupby("origin"))[-MOST_LINES:]
        colours = mpl.colormaps["viridis"](np.linspace(0.85, 0, len(origins)))
        for (origin, own), colour in zip(origins, colours, strict=True):
            axes.plot(own["months"], own[column], "o-", color=colour, label=charts.label(origin))
        axes.set(title=title, xlabel="Months from the start of the year")
        axes.xaxis.set_major_locator(MaxNLocator(steps=[1.2, 2.4, 6], integer=True))
        axes.yaxis.set_major_formatter(charts.percent if is_share else charts.money)
        if column == "paid":
            axes.legend(loc="upper left", bbox_to_anchor=(1, 1), labelspacing=0.25, handlelength=1)

    return draw


def by_method(amounts: pd.DataFrame, title: str) -> Draw:
    """`amounts` has a row for each origin, and a column for each method."""
    shown = amounts.filter([*BLENDED, "claim_level", "selected"]).tail(MOST_YEARS)

    def draw(axes: Axes) -> None:
        places = np.arange(len(shown))
        for method in map(str, shown.columns):
            (line,) = axes.plot(places, shown[method], marker="o", label=TITLES[method])
            if method == "selected":
                line.set(color="#333", linestyle="--")
        every = -(-len(shown) // 6)
        axes.set_xticks(places[::every], [charts.label(each, 10) for each in shown.index[::every]])
        axes.set(title=title, xlabel="Year of injury")
        axes.yaxis.set_major_formatter(charts.money)
        axes.legend()

    return draw


def diagnostic_panels(cells: pd.DataFrame) -> list[Draw]:
    """Those that the data allows."""
    wanted = (
        ("paid", "Paid", False),
        ("incurred", "Incurred", False),
        ("paid_to_incurred", "Paid over incurred", True),
        ("closure_rate", "Closed over reported claims", True),
        ("average_incurred", "Incurred for each reported claim", False),
        ("average_case_reserve", "Case reserve for each open claim", False),
    )
    return [by_age(cells, *panel) for panel in wanted if cells[panel[0]].notna().any()]
