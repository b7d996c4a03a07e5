"""`claimlife.value`, against pyliferisk and closed forms. FLAT has a force of 0.05 at all ages."""

import numpy as np
import pandas as pd
import pyliferisk
import pytest

import claimlife
from support.valuation import flat_table, peer_table

FLAT = flat_table(0.05)
MAN = {"sex": "M", "age": 60, "annual_benefit": 10_000}


def test_each_row_is_its_annuity_and_keeps_its_place_and_columns():
    frame = pd.DataFrame(
        {"Name": ["a", "b", "c"], "Sex": ["male", "F", None], "Age": [60, 45, 70]}, index=[7, 3, 3]
    ).assign(**{"Annual Benefit": 10_000})
    found = claimlife.value(frame, "us_1979_81", payments="annual_due", interest=0.04)
    for column, interest in {"discounted": 0.04, "unpaid": 0}.items():
        lives = zip("MFU", frame["Age"], strict=True)
        expected = [10_000 * pyliferisk.aax(peer_table(sex, interest), age) for sex, age in lives]
        assert found[column].tolist() == pytest.approx(expected)
    pd.testing.assert_frame_equal(found[frame.columns], frame)
    assert "unpaid" not in frame


def test_a_rows_own_terms_and_dates_replace_the_keys():
    born = {**MAN, "age": None, "birth_date": "1964-12-31"}
    rows = [
        born,
        {**born, "end_date": "2029-12-31"},
        {**MAN, "end_age": 63},
        {**MAN, "term_years": 2},
    ]
    found = claimlife.value(pd.DataFrame(rows), FLAT, valuation_date="2024-12-31", end_age=70)
    years = np.array([10, 5, 3, 2])
    assert found["unpaid"].tolist() == pytest.approx(10_000 * -np.expm1(-0.05 * years) / 0.05)


def test_medical_care_and_the_pension_erode_one_retention():
    rows = [
        {**MAN, "annual_medical": 5_000, "total_paid": 125_000},
        {"age": 9, "annual_medical": 1},
    ]
    both, care = (r for _, r in claimlife.value(pd.DataFrame(rows), FLAT, retention=5e5).iterrows())
    assert both[["pension", "medical", "unpaid"]].tolist() == pytest.approx([2e5, 1e5, 3e5])
    assert both["discounted"] == pytest.approx(10_000 / (0.05 + np.log(1.035)) + 1e5)
    # 375,000 is left, at 15,000 a year: 25 years.
    assert both["retained"] == pytest.approx(3e5 * -np.expm1(-0.05 * 25))
    assert care[["pension", "medical"]].tolist() == pytest.approx([0, 20])


def test_a_claim_files_headers_are_read_and_like_names_pass_through():
    own = pd.DataFrame({"sex": ["M"], "birth_date": ["1960-01-01"], "annual_benefit": [1_000]})
    theirs = own.set_axis(["Gender", "DOB", "Annual Pension"], axis="columns").assign(
        indemnity_unpaid=1, closure_date="soon", payments=2, name="x"
    )
    ours, found, both = (
        claimlife.value(frame, valuation_date="2024-12-31")["unpaid"][0]
        for frame in (own, theirs, own.assign(gender="F"))
    )
    assert ours == found == both


def test_ids_survive_a_left_join_and_no_rows_give_no_rows():
    frame = pd.DataFrame([{**MAN, "claim_id": 2**62 + 1, "name": "a"}])
    joined = pd.DataFrame({"name": ["a", "b"]}).merge(claimlife.value(frame), how="left")
    assert joined["claim_id"][0] == 2**62 + 1
    assert claimlife.value(frame[:0])["unpaid"].sum() == 0


@pytest.mark.parametrize(
    ("row", "keys", "words"),
    [
        ({"age": None}, {}, "Row second: it has no age"),
        ({"age": "sixty"}, {}, "Row second: age is not a number"),
        ({"age": 150}, {}, "Row second: .* older than 130"),
        ({"sex": "X"}, {}, "sex is not M, F or U"),
        ({"annual_benefit": -1}, {}, "annual_benefit is negative"),
        ({"annual_benefit": None}, {}, "Write 0 if there is none"),
        ({"cost_of_living": 2}, {}, r"Row second: cost_of_living: .* Write 3\.5% as 0\.035"),
        ({"age": None, "birth_date": "1960-01-01"}, {}, "need a valuation date"),
        ({"injury_date": "2020-01-01", "term_years": 9}, {}, "need a valuation date"),
        ({"injury_date": "2020-01-01"}, {"term_years": 9}, "need a valuation date"),
        ({}, {"cost_of_living_month": 7}, "need a valuation date"),
        ({"one_off_cost": 9}, {}, '"one_off_cost" would not be used'),
        ({"procedure_cost": 9}, {}, '"procedure_cost" would not be used'),
        ({"birth_date": "01/02/1960"}, {}, "birth_date is not a date"),
        ({"step_down_age": 65}, {}, "go together"),
        ({"anual_medical": 1}, {}, '"anual_medical" would not be used. .* annual_medical'),
        ({"COLA": 0.02}, {}, "If it stands for cost_of_living"),
        ({"interest": 0.02}, {}, "interest is the same for every row"),
        ({}, {"discount_rate": 0.04}, "Give the rate as interest="),
        ({}, {"yield_curve": {1: 0.03}}, "yield_curve is the name of a file"),
        ({"AGE": 1}, {}, "two columns for age"),
        ({}, {"cap": 9}, r"Row first \(and 1 more\): .* indemnity paid so far is unknown"),
        ({}, {"intrest": 0.04}, 'Did you mean "interest"'),
        ({}, {"interest": 4}, r"Write 3\.5% as 0\.035"),
        ({}, {"table": "us_2042"}, 'Did you mean "us_2024"'),
        ({}, {"table": "adb_1996"}, "only some causes"),
        ({}, {"medical_table": "cox"}, "value has no project"),
        ({}, {"valuation_date": "31/12/2024"}, "Give a date"),
    ],
)
def test_what_cannot_be_valued_is_refused_with_its_row_and_cure(row, keys, words):
    with pytest.raises(claimlife.ClaimlifeError, match=words):
        claimlife.value(pd.DataFrame([MAN, MAN | row], index=["first", "second"]), **keys)


def test_every_public_name_completes_and_a_table_is_shown_in_a_line():
    assert {"refresh", "estimate", "value", "develop"} <= set(dir(claimlife))
    assert all(callable(getattr(claimlife, name)) for name in claimlife.__all__)
    assert repr(claimlife.standard_table("us_2024")).startswith("<LifeTable us_2024: ages 0-100")
