"""Charts of a developed triangle, for the report and for `claimlife triangle`."""

import numpy as np
import pandas as pd

from claimlife.actuarial.development.methods import BLENDED, TITLES
from claimlife.outputs.charts import COLOURS, INK, Axis, Mark, Plot, label, money
from claimlife.outputs.names import percent

MOST_LINES = 12
MOST_YEARS = 30

_OLD_TO_NEW = np.array([(170, 215, 60), (50, 175, 130), (45, 110, 145), (70, 10, 90)])
_PANELS = (
    ("paid", "Paid", money),
    ("incurred", "Incurred", money),
    ("paid_to_incurred", "Paid over incurred", percent),
    ("closure_rate", "Closed over reported claims", percent),
    ("average_incurred", "Incurred for each reported claim", money),
    ("average_case_reserve", "Case reserve for each open claim", money),
)


def diagnostic_panels(cells: pd.DataFrame) -> list[Plot]:
    """Those that the data allows, with a line for each of the latest origins, by its months."""
    origins = list(cells.groupby("origin"))[-MOST_LINES:]
    lines = list(zip(origins, _shades(len(origins)), strict=True))
    months = Axis("Months from the start of the year", unit=12)
    return [
        Plot(
            [
                Mark("line", own["months"], own[column], name=label(origin), colour=colour)
                for (origin, own), colour in lines
            ],
            months,
            Axis(format=format),
            title,
        )
        for column, title, format in _PANELS
        if cells[column].notna().any()
    ]


def by_method(amounts: pd.DataFrame, title: str) -> Plot:
    """`amounts` has a row for each origin, and a column for each method."""
    shown = amounts.filter([*BLENDED, "claim_level", "selected"]).tail(MOST_YEARS)
    places = range(len(shown))
    marks = [
        Mark("dashes", places, shown[method], name=TITLES[method], colour=INK)
        if method == "selected"
        else Mark("line", places, shown[method], name=TITLES[method], colour=colour)
        for method, colour in zip(map(str, shown.columns), COLOURS, strict=False)
    ]
    origins = Axis("Year of injury", names=[label(each, 10) for each in shown.index])
    return Plot(marks, origins, Axis(format=money), title)


def _shades(count: int) -> list[str]:
    places, stops = np.linspace(len(_OLD_TO_NEW) - 1, 0, count)[::-1], range(len(_OLD_TO_NEW))
    shades = np.array([np.interp(places, stops, part) for part in _OLD_TO_NEW.T]).T
    return ["#{:02x}{:02x}{:02x}".format(*shade) for shade in shades.astype(int)]
