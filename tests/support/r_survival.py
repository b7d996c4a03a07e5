"""R's figures for the survival tests. make_figures.R, beside them, says how they were made."""

from pathlib import Path

import pandas as pd

FOLDER = Path(__file__).parents[1] / "actuarial" / "survival" / "r_figures"


def r_table(name):
    return pd.read_csv(FOLDER / f"{name}.csv")


def r_figures(*names):
    return r_table("figures").set_index("figure")["value"][list(names)].tolist()
