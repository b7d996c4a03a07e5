"""The ratios that show why methods part: counts, average costs, closure, paid over incurred."""

import pandas as pd

from claimlife.actuarial.development.triangle import MEASURES, Triangle

RATIOS = {
    "paid_to_incurred": ("paid", "incurred"),
    "closure_rate": ("closed_claims", "reported_claims"),
    "average_paid": ("paid", "reported_claims"),
    "average_incurred": ("incurred", "reported_claims"),
    "average_case_reserve": ("case_reserve", "open_claims"),
}
ORIGINS_COMPARED = 3


def diagnostics(triangle: Triangle) -> pd.DataFrame:
    """A row for each origin and age at which any cohort has a column's or its latest amounts.

    Beside each ratio, `earlier_` gives that of the three origins before, at the same age.
    """
    cells = triangle.cells
    is_latest = cells["months"] == triangle.ages[cells["row"]]
    is_wanted = (cells["months"] % 12).isin([*triangle.ages % 12, triangle.months[0] % 12])
    cells = cells.reindex(columns=["origin", "months", *MEASURES]).assign(is_latest=is_latest)
    rows = cells[is_wanted].groupby(["origin", "months"]).sum(min_count=1)
    rows["case_reserve"] = rows["incurred"] - rows["paid"]
    rows["closed_claims"] = rows["reported_claims"] - rows["open_claims"]
    earlier = rows.groupby("months").shift(1)
    for back in range(2, ORIGINS_COMPARED + 1):
        earlier = earlier.add(rows.groupby("months").shift(back), fill_value=0)
    for prefix, totals in (("", rows), ("earlier_", earlier)):
        for name, (top, bottom) in RATIOS.items():
            rows[prefix + name] = totals[top] / totals[bottom].where(totals[bottom] > 0)
    return rows.assign(is_latest=rows["is_latest"] > 0).reset_index()


def changes(rows: pd.DataFrame) -> dict[str, float]:
    """The latest ratios over those of earlier origins at the same ages, less 1."""
    found = {}
    for name, (top, bottom) in RATIOS.items():
        latest = rows[rows["is_latest"]].dropna(subset=[name, f"earlier_{name}"])
        if (expected := latest[bottom] @ latest[f"earlier_{name}"]) > 0:
            found[name] = float(latest[top].sum() / expected - 1)
    return found
