"""Each method on triangles small enough to work by hand."""

import numpy as np
import pandas as pd
import pytest

from claimlife import ClaimlifeError, develop
from claimlife.actuarial.development.diagnostic_ratios import changes
from claimlife.actuarial.development.inverse_power import InversePower
from support.triangles import cells_of, textbook

PAID = [[100, 200, 240], [120, 260], [90]]
INCURRED = [[200, 280, 300], [220, 340], [210]]
PREMIUM = [[400] * 3, [500] * 2, [450]]
PAID_2, PAID_1 = 240 / 200, 460 / 220
INCURRED_2, INCURRED_1 = 300 / 280, 620 / 420


def small(**others):
    return cells_of(paid=PAID, incurred=INCURRED, **others)


def at_ages(origins):
    rows = [(o, m, paid) for o, own in origins.items() for m, paid in own.items()]
    return pd.DataFrame(rows, columns=["origin", "months", "paid"])


def test_chain_ladders_with_a_tail():
    found = develop(small(), tail=1.3)
    paid = [240 * 1.3, 260 * PAID_2 * 1.3, 90 * PAID_1 * PAID_2 * 1.3]
    assert found.ultimates["paid_chain_ladder"].tolist() == pytest.approx(paid)
    # 240 of 300 is paid at the last lag, so a tail of 1.3 on paid is one of 1.04 on incurred.
    incurred = np.array([300, 340 * INCURRED_2, 210 * INCURRED_1 * INCURRED_2]) * 1.04
    assert found.ultimates["incurred_chain_ladder"].tolist() == pytest.approx(incurred)


def test_with_no_tail_incurred_counts_only_what_is_paid_by_the_last_lag():
    found = develop(small(), tail=False)
    assert found.ultimates["incurred_chain_ladder"][2022] == pytest.approx(340 * INCURRED_2 * 0.8)
    assert (found.tail, found.by_origin["unpaid"][2021]) == (0, 0)


def test_case_development():
    # Case reserves of 100 and 100 paid 240 and left 160. Then 80 paid 40 and left 60.
    by_last_lag = 90 + 120 * (240 / 200 + 160 / 200 * 40 / 80)
    left = 120 * 160 / 200 * 60 / 80
    assert develop(small(), False).ultimates["case_development"][2023] == pytest.approx(by_last_lag)
    with_tail = develop(small(), 1.3).ultimates["case_development"][2023]
    assert with_tail == pytest.approx((by_last_lag + left) * 1.04)


def test_the_default_is_the_mean_of_three_methods_and_the_tail_is_shown_apart():
    found = develop(small(premium=PREMIUM), tail=1.3)
    three = found.ultimates[["paid_chain_ladder", "incurred_chain_ladder", "case_development"]]
    assert found.unpaid == pytest.approx(three.sum().mean() - (240 + 260 + 90))
    assert found.unpaid - found.tail == pytest.approx(develop(small(), tail=False).unpaid)


def test_cape_cod_and_bornhuetter_ferguson():
    ultimates = develop(small(premium=PREMIUM), tail=False).ultimates.loc[2023]
    developed = 1 / (PAID_1 * PAID_2)
    ratio = (240 + 260 + 90) / (400 + 500 / PAID_2 + 450 * developed)
    assert ultimates["paid_cape_cod"] == pytest.approx(90 + 450 * ratio * (1 - developed))
    earlier = (240 + 260 * PAID_2) / (400 + 500)
    expected = 90 + 450 * earlier * (1 - developed)
    assert ultimates["paid_bornhuetter_ferguson"] == pytest.approx(expected)


def test_a_selected_loss_ratio_is_of_ultimate_losses():
    chosen = pd.DataFrame({"item": ["expected_loss_ratio"], "value": [0.7]})
    found = develop(small(premium=PREMIUM), 1.3, selections=chosen).ultimates.loc[2023]
    unreported = 1 - 1 / (INCURRED_1 * INCURRED_2 * 1.04)
    assert found["incurred_bornhuetter_ferguson"] == pytest.approx(210 + 450 * 0.7 * unreported)
    unpaid = 1 - 1 / (PAID_1 * PAID_2 * 1.3)
    assert found["paid_bornhuetter_ferguson"] == pytest.approx(90 + 450 * 0.7 * unpaid)


@pytest.mark.parametrize("wrong", [10_000, 1e10, 0, -5e6])
def test_one_wrong_premium_is_set_aside_and_spoils_no_other_year(wrong):
    cells = textbook("taylor_ashe").assign(premium=1e7)
    right = develop(cells, False).ultimates["paid_cape_cod"]
    found = develop(cells.assign(premium=cells["premium"].mask(cells["origin"] == 8, wrong)), False)
    assert np.isnan(found.ultimates["paid_cape_cod"][8])
    assert found.ultimates["paid_cape_cod"].drop(8).tolist() == pytest.approx(
        right.drop(8), rel=0.02
    )
    assert any("premium or payroll of 8" in each for each in found.warnings)


def test_a_book_that_grows_fast_keeps_its_premiums():
    cells = textbook("taylor_ashe")
    growth = np.where(cells["origin"] == 10, 6, 1)
    found = develop(cells.assign(paid=cells["paid"] * growth, premium=1e7 * growth), False)
    assert found.ultimates["paid_cape_cod"].notna().all()


def test_the_curve_recovers_its_own_factors():
    factors = 1 + 3 * np.arange(1.0, 10) ** -2.5
    curve = InversePower.fit(factors, np.arange(9.0, 0, -1))
    assert (curve.level, curve.decay) == pytest.approx((3, 2.5))
    paid = np.cumprod([100, *factors])
    found = develop(cells_of(paid=[paid[: 10 - origin] for origin in range(10)]))
    assert found.tail_factor == pytest.approx(np.prod(1 + 3 * np.arange(10.0, 50) ** -2.5))


def test_a_book_that_has_stopped_paying_has_no_tail():
    paid = [50, 90, 100, 100, 100, 100, 100]
    found = develop(cells_of(paid=[paid[: 7 - origin] for origin in range(7)]))
    assert found.tail_factor == pytest.approx(1, abs=1e-6)


def test_the_tail_covers_the_case_reserves_left_at_the_last_lag():
    paid = [[50, 90, 90, 90][: 4 - origin] for origin in range(4)]
    found = develop(cells_of(paid=paid, incurred=[[120] * len(row) for row in paid]))
    assert (found.tail_source, found.tail_factor) == ("case_reserves", pytest.approx(120 / 90))
    assert found.by_origin["ultimate"].tolist() == pytest.approx([120] * 4)


def test_a_tail_below_the_case_reserves_is_warned_of():
    assert any("alone need 1.250" in each for each in develop(small(), 1.02).warnings)


def test_a_history_that_starts_late():
    paid = [[None, None, 300, 330], [None, 200, 250], [100, 180], [110]]
    found = develop(cells_of(paid=paid), tail=False)
    assert found.by_origin["ultimate"][2024] == pytest.approx(110 * 1.8 * 1.25 * 1.1)


def test_a_missing_diagonal_is_bridged_only_where_no_other_origin_shows_the_lag():
    paid = [[100, 200, None, 300], [100, None, 260], [None, 190], [100]]
    factors = develop(cells_of(paid=paid), tail=False).factors
    assert factors["source"].tolist() == ["observed", "interpolated", "interpolated", "tail"]
    # Between mean ages of 18 and 42 months, 30 is ln(30 / 18) / ln(42 / 18) of the way.
    bridged = 200 + 100 * np.log(30 / 18) / np.log(42 / 18)
    assert factors["factor"][[0, 2]].tolist() == pytest.approx([2, 300 / bridged])


def test_a_new_insurers_empty_years_leave_its_later_lags_to_the_curve():
    paid = [[0] * 5, [0] * 4, [100, 200, 250], [100, 200], [100]]
    found = develop(cells_of(paid=paid), tail=False)
    # 1 + lag ** -2 passes through 2 and 1.25.
    assert found.factors["factor"][2:4].tolist() == pytest.approx([1 + 1 / 9, 1 + 1 / 16])
    assert "No payments were seen to develop from lag 3 and 4" in found.warnings[0]


def test_a_valuation_within_the_year_counts_only_the_injuries_so_far():
    diagonals = at_ages({2021: {9: 30, 21: 90, 33: 100}, 2022: {9: 30, 21: 90}, 2023: {9: 30}})
    ultimates = develop(diagonals, tail=False).by_origin["ultimate"]
    assert ultimates.tolist() == pytest.approx([100, 100, 100 * 9 / 12])


def test_a_valuation_within_the_year_counts_only_the_premium_earned_so_far():
    diagonals = at_ages({2021: {9: 30, 21: 90, 33: 100}, 2022: {9: 30, 21: 90}, 2023: {9: 30}})
    ultimates = develop(diagonals.assign(premium=200), tail=False).ultimates.loc[2023]
    # Whole years have cost half their premium, and nine months of this one have passed.
    assert ultimates["paid_bornhuetter_ferguson"] == pytest.approx(0.5 * 200 * 9 / 12)


def test_a_valuation_between_year_ends_is_interpolated():
    def paid(months):  # as the root of the mean time since injury, so the power is exact
        return 10 * min(months / 12, 1) * (months / 2 if months < 12 else months - 6) ** 0.5

    ages = {2020: [12, 24, 36, 48, 51], 2021: [12, 24, 36, 39], 2022: [12, 24, 27], 2024: [3]}
    found = develop(at_ages({o: {m: paid(m) for m in own} for o, own in ages.items()}), False)
    expected = [paid(51), paid(48), paid(48), paid(48) / 4]
    assert found.by_origin["ultimate"].tolist() == pytest.approx(expected)


def test_diagnostics_compare_the_latest_diagonal_with_earlier_years():
    found = develop(
        small(reported_claims=[[10, 12, 12], [10, 12], [12]], open_claims=[[5, 2, 1], [5, 4], [8]])
    )
    row = found.diagnostics.set_index(["origin", "months"]).loc[2023, 12]
    assert row[["closure_rate", "earlier_closure_rate"]].tolist() == pytest.approx([4 / 12, 0.5])
    assert row[["average_case_reserve", "earlier_average_case_reserve"]].tolist() == [15, 20]
    assert row[["average_paid", "paid_to_incurred"]].tolist() == pytest.approx([7.5, 90 / 210])
    assert changes(found.diagnostics)["closure_rate"] == pytest.approx((8 + 4) / (10 + 6) - 1)


def test_methods_that_part_are_warned_of_with_the_cause():
    strengthened = [[200, 280, 300], [220, 340], [600]]
    (warning,) = develop(cells_of(paid=PAID, incurred=strengthened), tail=False).warnings
    assert "paid over incurred is 37% lower" in warning  # 350 / (340 * 200/280 + 600 * 220/420)


@pytest.mark.parametrize(
    ("paid", "reason"),
    [
        ([[0, 0], [0]], "Every amount"),
        ([[0, 0], [5]], "no development can be measured"),
        ([[7]], "no development can be measured"),
        ([[0, 5, 6], [0, 5], [3]], "Origin 2023 cannot be developed"),
    ],
)
def test_too_little_development_is_refused_with_the_reason(paid, reason):
    with pytest.raises(ClaimlifeError, match=reason):
        develop(cells_of(paid=paid))
