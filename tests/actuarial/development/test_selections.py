import io

import pandas as pd
import pytest

from claimlife import ClaimlifeError, develop
from support.triangles import cells_of

CELLS = cells_of(
    paid=[[100, 200, 240], [120, 260], [90]], incurred=[[200, 280, 300], [220, 340], [210]]
)


def selected(*lines, cells=CELLS, tail=True):
    text = "\n".join(["item,origin,lag,method,value", *lines])
    return develop(cells, tail, selections=pd.read_csv(io.StringIO(text)))


def test_factors_and_a_tail():
    found = selected("paid_factor,,1,,2", "Paid Factor,,2,,1.1", "tail,,,,1.5")
    assert found.ultimates["paid_chain_ladder"][2023] == pytest.approx(90 * 2 * 1.1 * 1.5)
    assert found.factors["observed"][0] == pytest.approx(460 / 220)
    assert (found.factors["source"][0], found.tail_source) == ("selected", "selected")


def test_a_years_own_weights_replace_those_for_every_year():
    found = selected(
        "weight,,,incurred_chain_ladder,1",
        "weight,2023,,paid_chain_ladder,0.25",
        "weight,2023,,case_development,0.75",
    )
    by_method, ultimate = found.ultimates, found.by_origin["ultimate"]
    assert ultimate[2022] == pytest.approx(by_method["incurred_chain_ladder"][2022])
    mixed = 0.25 * by_method["paid_chain_ladder"] + 0.75 * by_method["case_development"]
    assert ultimate[2023] == pytest.approx(mixed[2023])
    assert found.quantile(0.5) == pytest.approx(ultimate.sum() - 590)


def test_a_year_with_no_weights_keeps_the_blend():
    found = selected("weight,2023,,paid_chain_ladder,1")
    assert found.by_origin["ultimate"][2022] == pytest.approx(found.ultimates["blend"][2022])


def test_a_selected_factor_stands_in_for_one_that_cannot_be_measured():
    cells = cells_of(paid=[[0, 5, 6], [0, 5], [3]])
    found = selected("paid_factor,,1,,2", cells=cells, tail=False)
    assert found.unpaid == pytest.approx(1 + 3 * (2 * 1.2 - 1))


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        (["tale,,,,1.1"], 'line 1: this item cannot be selected. Did you mean "tail"'),
        (["tail,,,,0.05"], "such as 1.05"),
        (["tail,,,,"], "Give a number above 0"),
        (["tail,2022,,,1.1"], "does not vary by origin"),
        (["tail,,,,1.1", "tail,,,,1.2"], "line 2: this repeats"),
        (["paid_factor,,,,1.1"], "needs a lag"),
        (["paid_factor,,12,,1.1"], "from lag 1 to lag 2, and a lag is not in months"),
        (["weight,2022,,blend,50"], "from 0 to 1"),
        (["weight,2022,,blend,0.5"], "add up to 0.5"),
        (["weight,2030,,blend,1"], "no such year"),
        (["weight,,,paid_cape_cod,1"], "not a method for this data"),
        (["expected_loss_ratio,,,,0.7"], "without premium"),
    ],
)
def test_a_selection_that_cannot_be_followed_is_refused(lines, message):
    with pytest.raises(ClaimlifeError, match=message):
        selected(*lines)


def test_a_rate_for_each_hundred_of_payroll_is_refused():
    with pytest.raises(ClaimlifeError, match="not for each 100"):
        selected("expected_loss_ratio,,,,1.5", cells=CELLS.assign(premium=20_000))


def test_a_weight_on_a_method_with_no_estimate_is_refused():
    cells = CELLS.assign(premium=CELLS["origin"].map({2021: 400, 2022: 400}))
    with pytest.raises(ClaimlifeError, match="paid_cape_cod has no estimate for 2023"):
        selected("weight,,,paid_cape_cod,1", cells=cells)


def test_two_tails_are_refused():
    with pytest.raises(ClaimlifeError, match="Keep one"):
        selected("tail,,,,1.1", tail=False)
