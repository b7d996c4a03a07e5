"""Triangles for tests: the textbooks', the CAS insurers', and small ones written in place."""

from pathlib import Path

import pandas as pd

PUBLISHED = Path(__file__).resolve().parents[1] / "actuarial/development/published"


def textbook(name):
    return pd.read_csv(PUBLISHED / f"{name}_triangle.csv").rename(columns={"amount": "paid"})


def known_in_1997(shared_data):
    """Each insurer's triangle, without the outcome."""
    cells = pd.read_csv(shared_data / "cas_wc_1988_97.csv")
    return dict(list(cells[cells["origin"] + cells["lag"] <= 1998].groupby("insurer")))


def square(cells, measure="paid"):
    return cells.pivot(index="origin", columns="lag", values=measure).to_numpy(dtype=float)


def cells_of(first_origin=2021, **measures):
    """A long frame, from a list of rows for each measure. None is a cell not observed."""
    columns = {
        measure: {
            (origin, lag): amount
            for origin, row in enumerate(rows, first_origin)
            for lag, amount in enumerate(row, 1)
            if amount is not None
        }
        for measure, rows in measures.items()
    }
    return pd.DataFrame(columns, dtype=float).rename_axis(["origin", "lag"]).reset_index()
