"""Tables that rest on the project's own experience, and what the warehouse keeps of them."""

import numpy as np
import pandas as pd
import pytest

from claimlife.errors import ClaimlifeError
from claimlife.tables import load_table, standard_table

OWN = '[[table]]\nname = "own"\nfile = "own.toml"\n'
RECIPE = """
all_cause = {all_cause}
per = 1000
rates = {{ file = "groups.csv", causes = ["rate"] }}
basic = {{ percent = "percent" }}
single_ages = {{ interpolation = "none" }}
[experience]
full_credibility_deaths = 400
{more}
"""
GROUPS = """sex,age_from,age_to,rate,percent
M,60,79,20,100
M,80,99,100,100
M,100,,400,100
F,60,79,10,50
F,80,99,80,100
F,100,,300,100
"""
CELLS = pd.DataFrame(
    [
        ("M", 30, 1000, 900, 7),
        ("M", 65, 2000, 1900, 70),
        ("F", 70, 2000, 1900, 30),
        ("M", 85, 4000, 3600, 600),
    ],
    columns=["sex", "age", "lives", "years", "deaths"],
).assign(calendar_year=2020)


@pytest.fixture
def study(make_sandbox, tmp_path):
    def make(settings="", all_cause="true", more="", cells=CELLS):
        (tmp_path / "own.toml").write_text(RECIPE.format(all_cause=all_cause, more=more))
        (tmp_path / "groups.csv").write_text(GROUPS)
        sandbox = make_sandbox(OWN + settings)
        sandbox.write("marts.fct_experience", cells)
        return sandbox

    return make


def q(sandbox, sex, age):
    return sandbox.table("own").q(sex, np.array([age]))[0]


def record(sandbox):
    sandbox.run("life_tables")
    return [note.message for note in sandbox.notes]


def test_each_group_moves_towards_its_own_ratio_as_far_as_it_is_credible(study):
    sandbox = study()
    # 100 deaths against 2,000 x 0.02 + 2,000 x 0.005 = 50, and Z = sqrt(100 / 400): 1.5 times.
    assert (q(sandbox, "M", 60), q(sandbox, "F", 79)) == pytest.approx((0.03, 0.0075))
    # 600 against 400, fully credible. Nobody is exposed from 100.
    assert (q(sandbox, "M", 90), q(sandbox, "M", 100)) == pytest.approx((0.15, 0.4))


def test_exact_exposure_expects_years_times_the_force(study):
    sandbox = study('[mortality]\nexposure = "exact"')
    assert q(sandbox, "M", 90) == pytest.approx(0.1 * 600 / (3600 * -np.log(0.9)))


def test_buhlmann_straub_does_not_believe_a_handful_of_deaths(study):
    cells = CELLS[1:2].assign(lives=50, deaths=4)
    sandbox = study(more='credibility = "buhlmann_straub"', cells=cells)
    # The collective ratio is 4, with a weight of sqrt(4 / 400).
    assert (q(sandbox, "M", 60), q(sandbox, "M", 90)) == pytest.approx((0.02 * 1.3, 0.1 * 1.3))


def test_buhlmann_straub_pools_groups_that_do_not_differ(study):
    sandbox = study(
        more='credibility = "buhlmann_straub"', cells=CELLS.assign(deaths=[0, 50, 25, 600])
    )
    assert q(sandbox, "F", 100) == pytest.approx(0.3 * 1.5)


def test_accident_rates_take_an_all_cause_ratio_only_as_a_stated_assumption(study):
    sandbox = study(all_cause="false", more='relative_to = "us_2011"')
    expected = 4000 * standard_table("us_2011").q("M", np.array([85]))[0]
    assert q(sandbox, "M", 90) == pytest.approx(0.1 * 600 / expected)
    assert any("claim files give no cause of death" in note for note in record(sandbox))


def test_all_cause_deaths_are_never_set_against_accident_rates(study):
    with pytest.raises(ClaimlifeError, match="Set relative_to to an all-cause table"):
        study(all_cause="false", more='relative_to = "adb_1996"').table("own")


def test_a_file_of_accidental_deaths_needs_no_warehouse(study, tmp_path):
    sandbox = study(all_cause="false", more='file = "deaths.csv"')
    (tmp_path / "deaths.csv").write_text("sex,age,lives,deaths\nF,85,10000,400\n")
    table = load_table("own", sandbox.project, sandbox.settings)
    assert table.q("F", np.array([85])) == pytest.approx(0.04)


def test_experience_cannot_be_measured_against_a_table_made_from_it(study):
    sandbox = study()
    with pytest.raises(ClaimlifeError, match=r"Take it out of \[mortality\] tables"):
        load_table("own", sandbox.project, sandbox.settings)


def test_with_no_experience_the_stated_percentages_stand_and_it_is_said(study):
    sandbox = study(cells=CELLS[:0])
    assert q(sandbox, "F", 60) == pytest.approx(0.005)
    assert record(sandbox) == [
        "Table own found no deaths at its ages, so it keeps its stated percentages."
    ]


def test_the_warehouse_keeps_the_recipe_its_steps_and_the_tables_used(study, tmp_path):
    sandbox = study('[[basis]]\ntable = "us_2024"\n[termination]\ntable = "us_2024"')
    record(sandbox)
    tables = sandbox.read("select * from results.life_tables").set_index("life_table")
    assert set(tables.index) == {"us_1979_81", "us_2024", "own"}
    assert tables.loc["own", "recipe"] == (tmp_path / "own.toml").read_text()
    steps = sandbox.read(
        "select step, value from results.life_table_steps where sex = 'M' and age_from = 60"
    )
    assert dict(steps.to_numpy()) == pytest.approx(
        {
            "cause:rate": 20,
            "population_rate": 20,
            "stated_percent": 100,
            "actual_deaths": 100,
            "expected_deaths": 60,
            "experience_percent": 200,
            "credibility": 0.5,
            "percent": 150,
            "basic_rate": 30,
            "loading": 0,
            "loaded_rate": 30,
            "interpolated_rate": 30,
            "final_rate": 30,
        }
    )
    newborn = sandbox.read(
        "select q, life_expectancy from results.life_table_rates "
        "where life_table = 'us_2024' and sex = 'F' and age = 0"
    )
    assert newborn.round({"life_expectancy": 1}).to_numpy().tolist() == [[0.005161, 81.4]]


def test_a_table_may_adjust_a_fit_and_is_skipped_with_it(make_sandbox):
    toml = '[[table]]\nname = "own"\nbase = "fitted"\nmultiplier = 2'
    assert record(make_sandbox(toml))[0].startswith("Table own could not be made.")
    sandbox = make_sandbox(toml)
    sandbox.given_tables["fitted"] = standard_table("us_2024")
    assert q(sandbox, "M", 60) == pytest.approx(2 * 0.010888)


@pytest.mark.parametrize("centre_ages", ["true", "false"])
def test_a_table_built_on_uncentred_ages_is_warned_of(study, centre_ages):
    sandbox = study(f"[mortality]\ncentre_ages = {centre_ages}")
    sandbox.run("life_tables")
    is_warned = any("centre_ages = true" in note.message for note in sandbox.notes)
    assert is_warned == (centre_ages == "false")
