from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest

from claimlife.analyses.mortality.table_comparison import actual_against_expected
from claimlife.errors import ClaimlifeError, NotEstimable
from support.gillam import experience_mart

Q_60, Q_75 = 0.01368, 0.04507
CELLS = pd.DataFrame(
    {
        "age": [60, 60, 75, 75],
        "sex": ["M", "F", "M", "M"],
        "state": ["CA", "CA", "o'hio :x", None],
        "duration": [4, 5, 25, None],
        "calendar_year": [2020, 2020, 2021, 2021],
        "lives": [1000.0, 2000, 500, 100],
        "deaths": [20, 10, 30, 0],
    }
)


def compared(sandbox, mart=None):
    sandbox.write("marts.fct_experience", experience_mart(CELLS) if mart is None else mart)
    sandbox.run(actual_against_expected)
    rows = sandbox.read("select * from results.actual_expected order by level_order")
    return {key: group.set_index("level") for key, group in rows.groupby(["weight", "variable"])}


def test_every_variable_divides_the_same_total_and_blanks_are_a_level(sandbox):
    found = compared(sandbox)
    assert {variable for _, variable in found} >= {"all", "age", "sex", "carrier", "injury_kind"}
    for groups in found.values():
        assert groups["actual"].sum() == 60
        assert groups["expected"].sum() == pytest.approx(3000 * Q_60 + 600 * Q_75)
    assert found["count", "state"]["actual"].to_dict() == {"CA": 30, "o'hio :x": 30, "(blank)": 0}
    assert found["count", "calendar_year"].index.tolist() == ["2020", "2021"]
    levels = found["count", "duration_band"].index.tolist()
    assert levels == ["under 5", "5-9", "20 and over", "(blank)"]


def test_settings_combine_variables_and_move_the_bands(make_sandbox):
    found = compared(
        make_sandbox('[mortality]\nage_bands = [61]\ngroup_by = [["sex", "age_band"], "duration"]')
    )
    assert found["count", "sex, age_band"]["actual"].to_dict() == {
        "F, under 61": 10,
        "M, under 61": 20,
        "M, 61 and over": 30,
    }
    assert found["count", "duration"].index.tolist() == ["4", "5", "25", "(blank)"]


def test_a_sources_attribute_is_a_variable_even_if_it_is_a_word_of_sql(make_sandbox):
    sandbox = make_sandbox('[[source]]\nname = "a"\nfiles = "inbox/*"\nattributes = ["Group"]')
    found = compared(sandbox, experience_mart(CELLS).assign(group=["x", "y", "y", "y"]))
    assert found["count", "group"]["actual"].to_dict() == {"x": 20, "y": 40}


def test_a_mistyped_grouping_is_refused_with_the_nearest(make_sandbox):
    with pytest.raises(ClaimlifeError, match=r'"carier".*Did you mean "carrier"'):
        make_sandbox('[mortality]\ngroup_by = ["carier"]').run(actual_against_expected)


def test_amounts_weigh_each_life_by_its_benefit_and_leave_out_unknown_ones(sandbox):
    found = compared(sandbox, experience_mart(CELLS, benefit=np.array([30, 10, np.nan, np.nan])))
    overall = found["amount", "all"].loc["all"]
    assert overall["ratio"] == pytest.approx((20 * 30 + 10 * 10) / (50_000 * Q_60))
    size = (1000 * 30**2 + 2000 * 10**2) * (1 - Q_60) / 50_000
    assert overall["limited_credibility"] == pytest.approx(np.sqrt(700 / size / 1082))
    assert found["amount", "age"].index.tolist() == ["60"]


def test_credibility_follows_the_settings_and_is_estimated_within_each_variable(make_sandbox):
    found = compared(make_sandbox("[mortality]\nfull_credibility_deaths = 40"))
    women = found["count", "sex"].loc["F"]
    assert women["limited_rate"] == pytest.approx(0.5 * 10 / 2000 + 0.5 * Q_60)
    assert 0 < women["buhlmann_credibility"] < 1
    assert (found["count", "sex"].eval("buhlmann_rate * exposure")).sum() == pytest.approx(60)
    assert found["count", "all"]["buhlmann_credibility"].isna().all()


def test_deaths_at_ages_the_table_lacks_are_left_out_and_counted(sandbox):
    mart = experience_mart(CELLS)
    mart.loc[mart["age"] == 60, ["expected_deaths_us_1979_81", "variance_us_1979_81"]] = np.nan
    assert compared(sandbox, mart)["count", "all"]["ratio"].item() == pytest.approx(30 / 600 / Q_75)
    assert "30 deaths are at ages" in sandbox.notes[0].message


def test_exact_exposure_is_in_years(make_sandbox):
    found = compared(make_sandbox('[mortality]\nexposure = "exact"'))
    assert found["count", "all"]["exposure"].item() == 3600 - 60 / 2


def test_a_carrier_that_reports_no_deaths_is_warned_of(sandbox):
    cells = CELLS.assign(source="call", carrier=["1", "2", "1", "3"], deaths=[20, 0, 30, 0])
    compared(sandbox, experience_mart(cells))
    # Carrier 2 expects 2,000 x 0.01368 deaths. Carrier 3 expects 4.5, and may just be lucky.
    assert '"call" (carrier 2) reports no deaths where 27 are' in sandbox.notes[-1].message


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"carrier": "not in the study"}, 'in the cohort "permanent_disability"'),
        ({"birth_date": None}, "birth_date or an age_at_injury"),
        ({"entry_date": date(2021, 7, 1)}, "one evaluation"),
        ({}, "open at one year-end"),
    ],
)
def test_a_study_with_no_exposure_says_why(make_sandbox, changes, cause):
    sandbox = make_sandbox('[mortality]\ncohort = "permanent_disability"')
    book = {"source": "tpa", "carrier": "tpa"}
    spell = book | {"birth_date": date(1960, 1, 1), "entry_date": date(2021, 1, 1)}
    sandbox.write("intermediate.int_spells", pd.DataFrame([spell | changes]))
    latest = book | {"valuation_date": date(2021, 6, 30)}
    sandbox.write("intermediate.int_books", pd.DataFrame([latest]))
    with pytest.raises(NotEstimable, match=cause):
        list(actual_against_expected(sandbox.inputs))


def test_a_table_of_some_causes_only_is_refused(sandbox):
    sandbox.given_tables["us_1979_81"] = replace(sandbox.table("us_1979_81"), all_cause=False)
    with pytest.raises(ClaimlifeError, match="only some causes"):
        compared(sandbox)


def test_an_accident_only_table_is_refused(make_sandbox):
    sandbox = make_sandbox('[mortality]\ntables = ["us_2011", "adb_1996"]')
    with pytest.raises(ClaimlifeError, match='"adb_1996", which covers only some causes'):
        list(actual_against_expected(sandbox.inputs))
