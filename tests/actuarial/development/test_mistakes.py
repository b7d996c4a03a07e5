"""Mistakes in a triangle of one's own. Each is refused, or warned of with the money at stake."""

import numpy as np
import pandas as pd
import pytest

from claimlife import ClaimlifeError, develop
from claimlife.actuarial.development.layouts import tidy
from support.triangles import known_in_1997, textbook

# Ten origins of 1,000 each, so 2,025 is unpaid.
PATTERN = np.array([250, 500, 680, 800, 880, 930, 960, 980, 995, 1000.0])
SQUARE = pd.DataFrame([PATTERN] * 10, pd.Index(range(2015, 2025), name="origin"), range(1, 11))
CALENDAR = np.add.outer(range(10), range(10))
WIDE = SQUARE.where(CALENDAR < 10)
LONG = WIDE.rename_axis(columns="lag").stack().dropna().rename("paid").reset_index()
CASE = 0.7 * (1000 - LONG["paid"])


def with_cell(origin, lag, amount):
    changed = WIDE.copy()
    changed.loc[origin, lag] = amount
    return changed


def caution(frame, kind, tail=False, **options):
    (found,) = [each for each in develop(frame, tail, **options).cautions if each.kind == kind]
    return found


def factor(lag, value):
    return pd.DataFrame({"item": ["paid_factor"], "lag": [lag], "value": [value]})


@pytest.mark.parametrize(
    "frame",
    [
        WIDE,
        SQUARE,
        WIDE.reindex(range(2015, 2026)),
        WIDE.rename(columns=lambda lag: 12 * lag + 6),
        WIDE.rename(columns=lambda lag: 12 * lag - 6),
        WIDE.mul(1.3 ** np.arange(10), axis=0).reset_index(drop=True),
        LONG.assign(incurred=LONG["paid"] + CASE),
        textbook("raa"),
        textbook("taylor_ashe"),
    ],
)
def test_a_sound_triangle_has_no_warning(frame):
    assert develop(frame).warnings == []


@pytest.mark.parametrize(
    ("frame", "message"),
    [
        (WIDE.ffill(axis=1), "leave the future blank"),
        (WIDE.drop(2019).ffill(axis=1), "leave the future blank"),
        (WIDE.reindex(columns=range(1, 13)).ffill(axis=1), "leave the future blank"),
        (WIDE.iloc[:, :5].ffill(axis=1), "leave the future blank"),
        (WIDE.iloc[-3:, :3].ffill(axis=1), "leave the future blank"),
        (LONG.assign(incurred=CASE), "incurred as paid plus case reserves"),
        (LONG.assign(incurred=(LONG["paid"] + CASE) / 1000), "in the same unit"),
        (WIDE.T, "transpose it"),
        (WIDE.T.rename_axis("months").reset_index(), "transpose it"),
        (WIDE.rename(index={2015: "2015 & Prior"}), "estimate those years apart"),
        (WIDE.rename(index="AY{}".format).rename(index={"AY2015": "Pre-2016"}), "years apart"),
    ],
)
def test_what_no_real_triangle_shows_is_refused(frame, message):
    with pytest.raises(ClaimlifeError, match=message):
        develop(frame)


def test_a_total_row_is_left_out():
    with_total = pd.concat([WIDE, WIDE.sum().to_frame("Grand total").T])
    assert develop(with_total, False).unpaid == pytest.approx(2025)


def test_a_tail_as_a_percentage():
    with pytest.raises(ClaimlifeError, match=r"such as 1\.05"):
        develop(WIDE, 105)
    with pytest.raises(ClaimlifeError, match="line 1: the tail is 105"):
        develop(WIDE, selections=pd.DataFrame({"item": ["tail"], "value": [105]}))
    assert caution(WIDE, "large_tail", 5).amount == pytest.approx(4 * 10_000)


@pytest.mark.parametrize("value", [200, 0.2])
def test_a_factor_as_a_percentage_or_without_its_one(value):
    found = caution(WIDE, "odd_factor", selections=factor(1, value))
    assert found.amount == pytest.approx(abs(250 * value * 2 - 1000))


@pytest.mark.parametrize(
    ("origin", "lag", "times"), [(2015, 10, 10), (2015, 10, 0.1), (2016, 9, 1.3), (2020, 3, 10)]
)
def test_a_wild_cell_is_named(origin, lag, times):
    found = develop(with_cell(origin, lag, times * PATTERN[lag - 1]), False)
    assert found.warnings[0].startswith(f"For {origin}, paid goes from")
    assert found.wild_cell.unpaid_without == pytest.approx(2025, rel=0.08)


def test_selecting_the_factor_cures_a_wild_cell_and_the_tail_fitted_to_it():
    found = develop(with_cell(2015, 10, 10_000), selections=factor(9, 1000 / 995))
    assert found.tail_factor == pytest.approx(develop(WIDE).tail_factor)
    assert found.wild_cell is None


def test_cumulative_amounts_passed_as_incremental():
    added_up = sum(PATTERN.sum() - PATTERN.cumsum())
    found = caution(WIDE, "already_cumulative", incremental=True)
    assert found.amount == pytest.approx(added_up - 2025)
    increments = WIDE.diff(axis=1).fillna({1: 250})
    assert develop(increments, incremental=True).warnings == []


@pytest.mark.parametrize(
    ("frame", "kind", "amount"),
    [
        (with_cell(2024, 1, np.nan), "absent", 750),
        (LONG[LONG["origin"] != 2019], "absent", 70),
        (with_cell(2024, 1, np.nan).rename(index="FY{}".format), "absent", 750),
        (with_cell(2022, 3, np.nan), "behind", 680 - 500),
        (with_cell(2023, 3, 680), "ahead", 680 - 500),
        (with_cell(2024, 1, 0), "out_of_line", 750),
        (with_cell(2024, 1, 2500), "out_of_line", 9 * 750),
        (LONG.assign(incurred=1000 * LONG["paid"]), "unit", 999 * 7975),
        (WIDE.T.set_axis(range(1, 11), axis=1), "transposed", 2025),
        (
            LONG.assign(incurred=(LONG["paid"] + CASE).mask(LONG["origin"] == 2016, 100)),
            "incurred_below_paid",
            995 - 100,
        ),
    ],
)
def test_what_real_data_could_show_is_warned_of_with_its_amount(frame, kind, amount):
    assert caution(frame, kind).amount == pytest.approx(amount)


def test_a_tail_on_origins_long_past_the_last_lag_is_warned_of():
    assert "no amount for 2015, 2016" in caution(WIDE.iloc[:, :5], "behind", True).message
    assert develop(WIDE.iloc[:, :5], False).warnings == []


def test_a_last_diagonal_of_half_a_year():
    halfway = (SQUARE + SQUARE.shift(axis=1, fill_value=0)) / 2
    assert "about 6 of 12 months" in caution(WIDE.mask(CALENDAR == 9, halfway), "part_year").message


@pytest.mark.slow
def test_no_real_square_is_taken_for_a_mistake(shared_data):
    squares = pd.read_csv(shared_data / "cas_wc_1988_97.csv").groupby("insurer")
    for cells in (*known_in_1997(shared_data).values(), *(own for _, own in squares)):
        assert not tidy(cells[["origin", "lag", "paid", "incurred"]]).empty
