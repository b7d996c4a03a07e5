import pandas as pd
import pytest

from claimlife import ClaimlifeError, develop
from support.triangles import cells_of, textbook

LONG = textbook("raa")
WIDE = LONG.pivot(index="origin", columns="lag", values="paid")
INCREMENTS = WIDE.diff(axis=1).fillna({1: WIDE[1]})


@pytest.mark.parametrize(
    "frame",
    [
        LONG.sample(frac=1, random_state=1),
        LONG.set_axis(["Accident Year", "Development Lag", "amount"], axis=1),
        LONG.assign(lag=12 * LONG["lag"]),
        LONG.set_index(["origin", "lag"]),
        LONG.assign(origin="FY" + LONG["origin"].astype(str)),
        WIDE,
        WIDE.reset_index().rename(columns={"origin": "Yr"}),
        WIDE.rename(columns=lambda lag: f"{12 * lag} months").reset_index(),
        WIDE.rename(columns=lambda lag: lag - 1),
        LONG.assign(at=LONG["origin"] + LONG["lag"] - 1).pivot(
            index="origin", columns="at", values="paid"
        ),
    ],
)
def test_every_layout_gives_macks_reserve(frame):
    assert develop(frame, tail=False).unpaid == pytest.approx(52_135, abs=1)


def test_increments_are_added_up():
    assert develop(INCREMENTS, False, incremental=True).unpaid == pytest.approx(52_135, abs=1)


@pytest.mark.parametrize(
    ("frame", "message"),
    [
        (INCREMENTS, "say that these are incremental"),
        (WIDE.fillna(0), "leave the future blank"),
        (LONG.drop(columns="lag"), "no column named lag"),
        (LONG.rename(columns={"paid": "incurred"}), "no column named paid"),
        (LONG.assign(lag=LONG["lag"] - 1), "lag is 0"),
        (LONG.assign(lag=LONG["origin"] + LONG["lag"]), "not a date"),
        (pd.concat([LONG, LONG]), "origin 1981 has two rows"),
        (LONG.assign(paid="n/a"), "paid is not a number"),
        (LONG.assign(paid=float("inf")), "paid is not a number"),
        (LONG.assign(premium=LONG["lag"]), "a second premium"),
        (WIDE.rename(index={1990: "Average"}), "the origin is not like the others"),
        (LONG.head(0), "has no amounts"),
        (cells_of(paid=[[1, 2], [1]], incurred=[[2, None], [2]]), "no incurred at its latest"),
    ],
)
def test_a_triangle_that_would_mislead_is_refused(frame, message):
    with pytest.raises(ClaimlifeError, match=message):
        develop(frame)


def test_increments_with_a_gap_are_refused():
    with pytest.raises(ClaimlifeError, match="cannot be added"):
        develop(cells_of(paid=[[5, None, 1], [5, 2], [5]]), incremental=True)


@pytest.mark.parametrize("tail", [0.9, "yes", float("nan"), None])
def test_a_tail_must_be_a_factor(tail):
    with pytest.raises(ClaimlifeError, match="Give a factor"):
        develop(LONG, tail)
